"""Measures how often a new scenario's interval, from a parameter file alone, holds the truth.

    python3 tests/draws_coverage.py TBCAL pathway|streaks|country [REPLICATES [SEED]]

Each replicate is a group of one batch. Its parameter file then becomes a part of one joint problem, with the scenario.
"""

import csv
import json
import math
import random
import shlex
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

TBCAL, DESIGN = shlex.split(sys.argv[1]), sys.argv[2]
REPLICATES, SEED = (int(word) for word in (sys.argv[3:5] + ["400", "1"][len(sys.argv) - 3 :]))
NAMES = [f"r{number}" for number in range(REPLICATES)]
RNG = random.Random(SEED)


def tbcal(folder, *words):
    command = [*TBCAL, *map(str, words), "--out", str(folder), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    return json.loads(done.stdout) if done.returncode in (0, 1) and done.stdout else sys.exit(done.stderr)


def simulate(folder, parts, plan, *options):
    problem = folder / "truth.json"
    problem.write_text(json.dumps({"parts": {name: part | plan for name, part in parts.items()}}))
    return tbcal(folder / "truth", "simulate", problem, *options)


def poisson(mean):
    count, left = 0, mean - RNG.expovariate(1)
    while left > 0:
        count, left = count + 1, left - RNG.expovariate(1)
    return count


def pathway(folder):
    """About 200 patients, with Kampala's values."""
    values = {"cohort_size": 2330, "p_first": 0.00543, "p_slope": 0.0105}
    plan = {"scenarios": [{"name": "new", "set": {"failure": 0.35}}]}
    plan["derived"] = {"days_saved": "mean_delay_days - new.mean_delay_days", "found": "new.programme_share"}
    truth = simulate(folder, {"all": {"model": "pathway", "parameters": values}}, plan)
    expected = truth["parts"]["all"]["outputs"]["patients"]
    later = values["cohort_size"] * truth["derived"]["all.programme_share"] - sum(expected)
    cells = [*enumerate(expected, 1), (f"{len(expected) + 1}+", later)]
    rows = [[name, doctors, poisson(mean)] for name in NAMES for doctors, mean in cells]
    truths = {name: {key: truth["derived"][f"all.{key}"] for key in plan["derived"]} for name in NAMES}
    return ["name", "doctors", "patients"], rows, plan, truths, ["pathway", "--intervals", "parameters"]


def streaks(folder):
    """39 years like the Dutch ones, whose errors have an SD of 8% and a lag-1 correlation of 0.8."""
    values = {"contact_rate": 16.1, "contact_trend": -0.0244, "reactivation_rate": 0.000197}
    plan = {"scenarios": [{"name": "new", "from": 1990, "set": {"cure": 0.9}}]}
    model = {"model": "transmission", "settings": {"start": 1950}, "parameters": values}
    truth = simulate(folder, {"all": model}, plan, "--years", "1951-1989")
    rows = []
    for name in NAMES:
        error = RNG.gauss(0, 0.083)
        for year, rate in enumerate(truth["parts"]["all"]["outputs"]["incidence"], 1951):
            rows.append([name, year, round(130 * rate * math.exp(error)), 13_000_000])
            error = 0.8 * error + RNG.gauss(0, 0.083 * 0.6)
    known = {key: truth["derived"][f"all.{key}"] for key in ("new.cases_averted", "new.incidence_2050")}
    options = ["--observes", "incidence", "--free", "reactivation_rate", "--intervals", "parameters", "--starts", "3"]
    return ["name", "year", "cases", "population"], rows, plan, dict.fromkeys(NAMES, known), ["transmission", *options]


def country(folder):
    """Countries drawn from the model's priors. Every other one has a survey and deaths."""
    sys.argv = ["country.py", "tbcal", "."]
    from country import draw_country, observe

    countries = {name: draw_country(RNG) for name in NAMES}
    for each in countries.values():
        each["settings"]["population"] = 2e7
        each["parameters"]["future_trend_change"] = RNG.gauss(0, 0.02)
    plan = {"scenarios": [{"name": "new", "from": 2026, "set": {"case_finding": 1.5}}]}
    truth = simulate(folder, countries, plan, "--years", "2000-2024", "--draws", "0")
    rows = []
    for number, (name, each) in enumerate(countries.items()):
        rows += [(row + [""] * 4)[:9] for row in observe(RNG, name, each, truth["parts"][name]["outputs"], number % 2)]
    keys = ("new.cases_averted", "new.deaths_averted", "new.incidence_2035")
    truths = {name: {key: truth["derived"][f"{name}.{key}"] for key in keys} for name in NAMES}
    headers = ["name", "year", "population", "cases", "hiv_percent", "deaths", "prevalence", "low", "high"]
    return headers, rows, plan, truths, ["country", "--set", "surveillance=weak", "--starts", "1", "--intervals", "none"]


def inline(value):
    """As TOML."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {inline(each)}" for key, each in value.items()) + " }"
    return "[" + ", ".join(map(inline, value)) + "]" if isinstance(value, list) else json.dumps(value)


def main(folder):
    designs = {"pathway": pathway, "streaks": streaks, "country": country}
    headers, rows, plan, truths, (model, *options) = designs[DESIGN](folder)
    with (folder / "table.csv").open("w", newline="") as file:
        csv.writer(file).writerows([headers, *rows])
    tbcal(folder / "fits", "batch", model, folder / "table.csv", "--by", "name", *options)

    files = {json.loads(path.read_text())["group"]: path for path in folder.glob("fits/**/parameters.json")}
    places = defaultdict(Counter)
    for first in range(0, len(files), 25):
        names = list(files)[first : first + 25]
        parts = "".join(f"{name} = {inline({'base': str(files[name]), **plan})}\n" for name in names)
        (folder / "plans.toml").write_text(f"[parts]\n{parts}")
        intervals = tbcal(folder / "run", "simulate", folder / "plans.toml", "--draws", "400")["intervals"]
        for name in names:
            for key, truth in truths[name].items():
                ends = intervals[f"{name}.{key}"]
                places[key]["below" if truth < ends["lower"] else "above" if truth > ends["upper"] else "inside"] += 1

    rough = sum("rough" in json.loads(path.read_text())["draws"] for path in files.values())
    print(f"{DESIGN}: {len(files)} of {REPLICATES} fits converged, and {rough} of them call their draws rough.")
    for key, count in places.items():
        print(f"  {key}: {100 * count['inside'] / len(files):.1f}% inside, {count['below']} below, {count['above']} above")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
