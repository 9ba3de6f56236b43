"""What the jobs give."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from tbcal import _plots
from tbcal._conditions import InputError, as_warning

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_frame(columns: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame({column["name"]: _as_series(column["values"]) for column in columns})


def _as_series(values: Sequence[Any]) -> "pd.Series[Any]":
    # JSON does not tell 2 from 2.0, and a column's type must not hang on its values.
    is_numbers = not any(isinstance(value, str | bool) for value in values)
    return pd.Series(values, dtype="float64") if is_numbers else pd.Series(values)


class Result:
    """Tidy tables in `frames`, the `warnings`, and the whole `result` as the command's JSON has it.

    `lower` and `upper` are the ends of the interval that the report quotes. A value that the data do not determine is
    NaN, and so is an end with no known limit.
    """

    def __init__(self, answer: Mapping[str, Any]) -> None:
        self.frames: dict[str, pd.DataFrame] = {name: as_frame(columns) for name, columns in answer["frames"].items()}
        self.warnings = [as_warning(fields) for fields in answer["warnings"]]
        self.result: dict[str, Any] = answer["result"]
        self._text: str = answer["text"]
        self._full_text: str = answer["full_text"]

    def __repr__(self) -> str:
        return f"{self._text}\nData frames: {', '.join('.' + name for name in self.frames)}"

    def summary(self) -> str:
        """The findings and tables, with an account of how a fit's data were read."""
        return self._full_text

    def _frame(self, name: str) -> pd.DataFrame:
        return self.frames.get(name, pd.DataFrame())

    def _plot(self, what: str) -> "Figure":
        if what not in self.frames or what not in _plots.OF_FITS:
            raise InputError(f"This result has no {what!r} to plot.")
        return _plots.OF_FITS[what](self.frames[what])


class _Fitted(Result):
    @property
    def observed(self) -> pd.DataFrame:
        """The sample's own figures of each delay, in days; empty for other data."""
        return self._frame("observed")

    @property
    def estimates(self) -> pd.DataFrame:
        """Each parameter and derived quantity."""
        return self._frame("estimates")

    @property
    def fitted(self) -> pd.DataFrame:
        """Each observation with its fitted value and its prediction interval."""
        return self._frame("fitted")

    @property
    def risk_factors(self) -> pd.DataFrame:
        """The ratio and the test of each covariate; empty without covariates."""
        return self._frame("risk_factors")


class Fit(_Fitted):
    """A model fitted to data. `parameter_file` is the text of its parameters.json."""

    def __init__(self, answer: Mapping[str, Any]) -> None:
        super().__init__(answer)
        self.parameter_file: str = answer["parameter_file"]
        self.log_likelihood: float = self.result["log_likelihood"]
        self.aic: float = self.result["aic"]

    @property
    def trajectories(self) -> pd.DataFrame:
        """A country's epidemic by year; empty for other models."""
        return self._frame("trajectories")

    def plot(self, what: Literal["fitted", "risk_factors"] = "fitted") -> "Figure":
        """The data with the fit, or the ratios of the covariates."""
        return self._plot(what)


class Survey(_Fitted):
    """Each delay of a table of patients."""

    @property
    def characteristics(self) -> pd.DataFrame:
        """What was observed of each delay at each level of the patients' characteristics."""
        return self._frame("characteristics")

    def plot(self, what: Literal["observed", "fitted", "risk_factors"] = "observed") -> "Figure":
        """Each delay's median and quartiles, its data with its fit, or its risk factors."""
        return self._plot(what)


class Simulation(Result):
    """A model's run under its scenarios."""

    @property
    def outputs(self) -> pd.DataFrame:
        """Each output under each scenario. The first has intervals."""
        return self._frame("outputs")

    @property
    def derived(self) -> pd.DataFrame:
        """The derived quantities."""
        return self._frame("derived")

    @property
    def plans(self) -> pd.DataFrame:
        """What each plan costs and averts; empty without economics."""
        return self._frame("plans")

    @property
    def yearly(self) -> pd.DataFrame:
        """What a country's plans come to in each year; empty for other models."""
        return self._frame("yearly")

    def plot(self, output: str | None = None) -> "Figure":
        """An output, by default the first, under each scenario."""
        names = self.outputs["output"]
        rows = self.outputs[names.isin([output] if output else names.iloc[:1])]
        if rows.empty:
            raise InputError("This simulation has no such output to plot. Its .outputs has the names.")
        return _plots.scenarios(rows)


class Validation(Result):
    """Published figures, recomputed."""

    @property
    def claims(self) -> pd.DataFrame:
        """Each figure with its verdict."""
        return self._frame("claims")

    def plot(self) -> "Figure":
        """How far each computed figure is from the published one."""
        return _plots.claims(self.claims)
