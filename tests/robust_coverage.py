"""Measures the coverage, width and power of robust intervals, for docs/evidence/coverage.md.

    python3 tests/robust_coverage.py TBCAL [REPLICATES] [SEED] [dutch | others]

"dutch" draws data with lognormal AR(1) errors, and fits them as the README does: as independent negative binomial
counts. The truth is the Dutch AR(1) fit, rounded, with each autocorrelation in turn.
"others" draws counts that fall by 3% a year, with errors of many kinds, and fits their trend in the same way.
"""

import csv
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

PROBLEM = Path(__file__).resolve().parent.parent / "fits" / "netherlands.toml"
TRUTH = {"contact_rate": 16.1, "contact_trend": -0.0244, "reactivation_rate": 0.000197, "sigma": 0.083}
SCENARIO = 'scenarios = [{ name = "better_cure", from = 1990, set = { cure = 0.9 } }]'
SHOWN = ["contact_rate", "contact_trend", "reactivation_rate", "r0", "better_cure.incidence_2050"]

TREND = -0.03


class Design(NamedTuple):
    """Poisson counts whose logarithm also has a drift and independent noise, each with a standard deviation."""

    name: str
    years: int
    per_year: int
    count: float
    drift: float = 0
    persistence: float = 0
    noise: float = 0
    step: float = 0
    season: float = 0


DESIGNS = [
    Design("12 years of 500 cases, independent", 12, 1, 500),
    Design("25 years of 500 cases, independent noise of 10%", 25, 1, 500, noise=0.1),
    Design("12 years of 500 cases, drift of 5% (0.8)", 12, 1, 500, 0.05, 0.8),
    Design("25 years of 100 cases, drift of 10% (0.9)", 25, 1, 100, 0.1, 0.9),
    Design("25 years of 20 cases, drift of 10% (0.8)", 25, 1, 20, 0.1, 0.8),
    Design("25 years of 2,000 cases, random walk of 3% a year", 25, 1, 2000, step=0.03),
    Design("40 quarters of 300 cases, seasons, drift of 5% (0.85)", 10, 4, 300, 0.05, 0.85, season=0.1),
    Design("120 months of 200 cases, independent", 10, 12, 200),
    Design("60 months of 200 cases, drift of 5% (0.95)", 5, 12, 200, 0.05, 0.95),
    Design("120 months of 200 cases, drift of 5% (0.95)", 10, 12, 200, 0.05, 0.95),
    Design("120 months of 1,000 cases, noise of 8%, drift of 6% (0.98)", 10, 12, 1000, 0.06, 0.98, noise=0.08),
    Design("120 months of 200 cases, random walk of 1% a month", 10, 12, 200, step=0.01),
    Design("260 weeks of 50 cases, seasons, drift of 6% (0.98)", 5, 52, 50, 0.06, 0.98, season=0.1),
]


def run(tbcal, *arguments):
    done = subprocess.run([*tbcal, *map(str, arguments), "--json"], check=True, capture_output=True, text=True)
    return json.loads(done.stdout)


def study(tbcal, folder, years, autocorrelation, replicates, seed):
    problem = folder / "problem.toml"
    problem.write_text(f"base = '{PROBLEM}'\n{SCENARIO}\n", encoding="utf-8")
    data = [problem, "--years", f"1951-{1950 + years}"]
    values = {**TRUTH, "autocorrelation": autocorrelation}
    fixed = [word for name, value in values.items() for word in ("--fix", f"{name}={value}")]
    run(tbcal, "fit", *data, "--likelihood", "lognormal-ar1", *fixed, "--out", folder / "truth")
    options = ["--truth", folder / "truth", "--replicates", replicates, "--seed", seed]
    return run(tbcal, "coverage", *data, *options, "--out", folder / "study")


def dutch(tbcal, replicates, seed):
    print("| Years | ρ | " + " | ".join(f"`{name}`" for name in SHOWN) + " | Width | Failed |")
    print("|---" * (len(SHOWN) + 4) + "|")
    for years in (39, 20):
        for autocorrelation in (0, 0.5, 0.8, 0.95):
            with tempfile.TemporaryDirectory() as folder:
                result = study(tbcal, Path(folder), years, autocorrelation, replicates, seed)
            found = [{**result["parameters"], **result["derived"]}[name] for name in SHOWN]
            cells = [f"{100 * each['robust_coverage']:.1f} ({100 * each['coverage']:.0f})" for each in found]
            widths = [each["robust_width_ratio"] for each in found]
            width = f"{min(widths):.2f}-{max(widths):.2f}"
            print(f"| {years} | {autocorrelation} | {' | '.join(cells)} | {width} | {result['failed']} |", flush=True)


def draw(design, random):
    times = np.arange(design.years * design.per_year) / design.per_year
    drift = random.normal(0, design.drift, len(times))
    for i in range(1, len(times)):
        drift[i] = design.persistence * drift[i - 1] + np.sqrt(1 - design.persistence**2) * drift[i]
    errors = drift + random.normal(0, design.noise, len(times)) + random.normal(0, design.step, len(times)).cumsum()
    course = TREND * (times - times.mean()) + design.season * np.cos(2 * np.pi * times)
    return zip(times, random.poisson(design.count * np.exp(course + errors)))


def fit_trends(tbcal, folder, design, replicates, random):
    rows = [f"{each},{time},{count}\n" for each in range(replicates) for time, count in draw(design, random)]
    (folder / "counts.csv").write_text("replicate,time,y\n" + "".join(rows), encoding="utf-8")
    starts = {"level": np.log(design.count), "trend": 0, **({"season": 0} if design.season else {})}
    seasons = f" + season * cos({2 * np.pi} * t)" if design.season else ""
    lines = [
        'model = "custom"',
        *(f"parameters.{name} = {{ start = {start} }}" for name, start in starts.items()),
        "[[data]]",
        'file = "counts.csv"',
        f'observes = "exp(level + trend * t{seasons})"',
        'likelihood = "negative-binomial"',
    ]
    (folder / "problem.toml").write_text("\n".join(lines), encoding="utf-8")
    options = ["--by", "replicate", "--starts", 2, "--intervals", "trend", "--out", folder / "fits"]
    run(tbcal, "batch", folder / "problem.toml", *options)
    with open(folder / "fits" / "summary.csv", encoding="utf-8-sig") as summary:
        return list(csv.DictReader(summary))


def judge(fits, kind):
    """Coverage, width and power. A missing end is a miss. The right width is 3.92 times the estimates' scatter."""
    estimates, lower, upper = (
        np.array([float(fit[column] or "nan") for fit in fits])
        for column in ("trend", f"trend{kind}_lower", f"trend{kind}_upper")
    )
    width = np.nanmedian(upper - lower) / (3.92 * np.nanstd(estimates))
    return 100 * np.mean((lower < TREND) & (TREND < upper)), width, 100 * np.mean(upper < 0)


def others(tbcal, replicates, seed):
    print("| Series | Coverage | Width | Power |\n|---|---|---|---|")
    for index, design in enumerate(DESIGNS):
        with tempfile.TemporaryDirectory() as folder:
            fits = fit_trends(tbcal, Path(folder), design, replicates, np.random.default_rng([seed, index]))
        pairs = zip(judge(fits, "_robust"), judge(fits, ""), (0, 1, 0))
        cells = [f"{robust:.{places}f} ({profile:.{places}f})" for robust, profile, places in pairs]
        print(f"| {design.name} | {' | '.join(cells)} |", flush=True)


def main(tbcal, replicates=1000, seed=1, only=None):
    for table in (dutch, others):
        if only in (None, table.__name__):
            table(shlex.split(tbcal), int(replicates), int(seed))


if __name__ == "__main__":
    main(*sys.argv[1:])
