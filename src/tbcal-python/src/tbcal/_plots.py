"""Plots in matplotlib. What was observed is dark or grey, and what was fitted is blue."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE = "#0072B2"
_RED = "#D55E00"
_COLOURS = ["black", _BLUE, _RED, "#009E73", "#CC79A7", "#E69F00"]
_MOST_TICKS = 12


def fitted(rows: pd.DataFrame) -> "Figure":
    return _in_panels(rows.assign(title=_part(rows) + rows["data"]), _draw_fitted)


def delays(rows: pd.DataFrame) -> "Figure":
    return _in_panels(rows.assign(title="Delays"), _draw_delays)


def ratios(rows: pd.DataFrame) -> "Figure":
    return _in_panels(rows.assign(title=_part(rows) + "risk factors"), _draw_ratios)


def scenarios(rows: pd.DataFrame) -> "Figure":
    return _in_panels(rows.assign(title=rows["output"]), _draw_scenarios)


def claims(rows: pd.DataFrame) -> "Figure":
    return _in_panels(rows.assign(title="Published figures"), _draw_claims)


OF_FITS = {"fitted": fitted, "observed": delays, "risk_factors": ratios}


def _part(rows: pd.DataFrame) -> "pd.Series[str]":
    return rows["delay"].astype(str) + ": " if "delay" in rows else pd.Series("", index=rows.index, dtype=str)


def _in_panels(rows: pd.DataFrame, draw: Callable[["Axes", pd.DataFrame], None]) -> "Figure":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("Plots need matplotlib. Install it with: pip install matplotlib") from error

    panels = rows.groupby("title", sort=False)
    across = math.ceil(math.sqrt(len(panels)))
    down = math.ceil(len(panels) / across)
    # A level with dollar signs is text, and not mathematics.
    with pyplot.rc_context({"text.parse_math": False}):
        figure = pyplot.figure(figsize=(2 + 4.5 * across, 1 + 3.3 * down), layout="constrained")
        for place, (title, own) in enumerate(panels, start=1):
            axes = figure.add_subplot(down, across, place)
            axes.spines[["top", "right"]].set_visible(False)
            axes.set_title(str(title))
            draw(axes, own)
            axes.legend(frameon=False, fontsize="small")
    return figure


def _draw_fitted(axes: "Axes", rows: pd.DataFrame) -> None:
    label = "Fitted, with prediction interval"
    axes.set(xlabel=rows["axis"].iloc[0], ylabel=rows["unit"].iloc[0])
    if rows["at"].isna().any():
        places = range(len(rows))
        axes.bar(places, rows["observed"], color="0.8", label="Observed")
        axes.vlines(places, rows["lower"], rows["upper"], color=_BLUE)
        axes.plot(places, rows["fitted"], "o", color=_BLUE, label=label)
        axes.margins(y=0.2)
        step = math.ceil(len(rows) / _MOST_TICKS)
        axes.set_xticks(places[::step], list(rows["label"])[::step], rotation=45, ha="right", rotation_mode="anchor")
        return
    axes.plot(rows["at"], rows["observed"], ".", color="black", label="Observed", zorder=3)
    for number, (_, strand) in enumerate(rows.sort_values("at").groupby("strand")):
        axes.fill_between(strand["at"], strand["lower"], strand["upper"], color=_BLUE, alpha=0.18, linewidth=0)
        style = "-" if len(strand) > 1 else "o"
        axes.plot(strand["at"], strand["fitted"], style, color=_BLUE, label=None if number else label)
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))


def _open_rows(axes: "Axes", labels: list[str]) -> "pd.Series[int]":
    """Gives each label a line, from the top."""
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -1.2)
    return pd.Series(range(len(labels)))


def _draw_delays(axes: "Axes", rows: pd.DataFrame) -> None:
    y = _open_rows(axes, [f"{delay} (n = {n:.0f})" for delay, n in zip(rows["delay"], rows["n"], strict=True)])
    axes.hlines(y - 0.1, rows["q1"], rows["q3"], color="0.8", linewidth=10)
    axes.plot(rows["median"], y - 0.1, "o", color="black", label="Observed median and quartiles")
    axes.hlines(y + 0.1, rows["lower"], rows["upper"], color=_BLUE)
    axes.plot(rows["fitted_median"], y + 0.1, "o", color=_BLUE, label="Fitted median, with its interval")
    axes.set(xlabel="days", xlim=(0, None))


def _draw_ratios(axes: "Axes", rows: pd.DataFrame) -> None:
    pairs = zip(rows["covariate"], rows["level"], strict=True)
    y = _open_rows(axes, [name if pd.isna(level) else f"{name}: {level}" for name, level in pairs])
    has_ends = (rows["lower"] + rows["upper"]).notna()
    axes.axvline(1, color="0.7", zorder=0)
    axes.hlines(y, rows["lower"], rows["upper"], color=_BLUE)
    axes.plot(rows["ratio"].where(has_ends), y, "o", color=_BLUE)
    axes.plot(rows["ratio"].mask(has_ends), y, "o", color=_BLUE, mfc="white", label="Reference, or no whole interval")
    axes.set(xlabel="ratio of delays", xscale="log")
    axes.xaxis.set_major_formatter("{x:g}")
    low, high = axes.get_xlim()
    axes.xaxis.set_minor_formatter("{x:g}" if high / low < 5 else "")


def _draw_scenarios(axes: "Axes", rows: pd.DataFrame) -> None:
    for number, (name, own) in enumerate(rows.groupby("scenario", sort=False)):
        colour = _COLOURS[number % len(_COLOURS)]
        style = "-" if number < len(_COLOURS) else "--"
        axes.fill_between(own["at"], own["lower"], own["upper"], color=colour, alpha=0.15, linewidth=0)
        axes.plot(own["at"], own["estimate"], style, color=colour, label=str(name), zorder=2 if number else 3)
    axes.set(xlabel=rows["axis"].iloc[0], ylabel=rows["unit"].iloc[0], ylim=(min(0, axes.get_ylim()[0]), None))


def _draw_claims(axes: "Axes", rows: pd.DataFrame) -> None:
    rows = rows[rows["relative_error"].notna()]
    places, names = pd.factorize(rows["paper" if rows["paper"].nunique() > 1 else "id"])
    _open_rows(axes, list(names))
    axes.tick_params(axis="y", labelsize=min(10, 220 / max(1, len(names))))
    errors = 100 * rows["relative_error"].to_numpy()
    differs = (rows["verdict"] == "differs").to_numpy()
    axes.axvline(0, color="0.7", zorder=0)
    axes.plot(errors[~differs], places[~differs], "o", color=_BLUE, mfc="none", label="Agrees")
    axes.plot(errors[differs], places[differs], "x", color=_RED, label="Differs")
    axes.set(xlabel="computed against published, %")
