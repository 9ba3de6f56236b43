"""Fit the model by age to each country's calibration targets, and count those with every target inside its bounds.

    tests/by_age.py TBCAL FOLDER [--sample N] [--seed S] [--starts N]

FOLDER holds tbvax-targets.csv (from lshtm-tbmg/tbvax-pub) and, by country, the UN's population-who-bands.csv, births.csv
and death-rates-by-age.csv, and contacts-prem-2021.csv. A country that has no matrix there keeps the assumed one.
The targets of incidence, notifications, deaths and the asymptomatic share are used. Each fit has one thread and no profiles.
"""
import argparse
import csv
import json
import random
import resource
import shlex
import statistics
import subprocess
import tempfile
from pathlib import Path

MODEL = Path(__file__).resolve().parent.parent / "fits" / "viet-nam-by-age.toml"
OUTPUTS = {"inci": "incidence", "notif": "notifications", "deaths": "mortality", "subclinpr": "asymptomatic_share"}


def rows_by_country(path):
    countries = {}
    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            countries.setdefault(row["iso3"], []).append(row)
    return countries


def write_table(path, rows):
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def write_problem(folder, country, tables):
    """The targets are dated at mid-year, and the model's outputs cover the year."""
    targets = [
        row | {"name": OUTPUTS[row["name"].split("_")[1]], "year": int(float(row["year"]))}
        for row in tables["tbvax-targets"][country]
        if row["name"].startswith("TB_") and row["name"].split("_")[1] in OUTPUTS
    ]
    write_table(folder / "targets.csv", targets)
    for name, countries in tables.items():
        if country in countries:
            write_table(folder / f"{name}.csv", countries[country])

    has_matrix = country in tables["contacts-prem-2021"]
    mixing = 'contacts = { by = "age", file = "contacts-prem-2021.csv" }' if has_matrix else ""
    (folder / "problem.toml").write_text(f"""base = '{MODEL}'
data = []
scenarios = []
targets = "targets.csv"
[tables]
population = {{ file = "population-who-bands.csv", shift = 0.5, combine = "sum", over = "sex" }}
births = {{ file = "births.csv", column = "births", shift = 0.5 }}
other_death_rate = {{ file = "death-rates-by-age.csv", columns = {{ year = "from_year" }}, shift = 2.5, combine = "life-table", over = "sex" }}
[mixing]
{mixing}
[parameters]  # Viet Nam's own figure does not hold elsewhere
treatment_fatality = {{ start = 0.04, known = [0.04, 0.01, 0.16], source = "assumed", unit = "proportion" }}
""")
    return folder / "problem.toml"


def processor_time():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tbcal")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sample", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--starts", default="12")
    parser.add_argument("--only", nargs="+", metavar="ISO3")
    given = parser.parse_args()

    names = ["tbvax-targets", "population-who-bands", "births", "death-rates-by-age", "contacts-prem-2021"]
    tables = {name: rows_by_country(given.folder / f"{name}.csv") for name in names}
    countries = given.only or sorted(tables["tbvax-targets"])
    if given.sample:
        countries = sorted(random.Random(given.seed).sample(countries, given.sample))

    hits, seconds = 0, []
    for country in countries:
        with tempfile.TemporaryDirectory() as folder:
            problem = write_problem(Path(folder), country, tables)
            options = ["--starts", given.starts, "--threads", "1", "--intervals", "none", "--json", "--out", folder]
            before = processor_time()
            run = subprocess.run([*shlex.split(given.tbcal), "fit", problem, *options], capture_output=True, text=True)
            seconds.append(processor_time() - before)

        targets = json.loads(run.stdout or "{}").get("targets")
        missed = [
            f"{each['name']} {each['fitted']:.3g} ({each['lower']:.3g} to {each['upper']:.3g})"
            for each in targets or []
            if not each["hit"]
        ]
        hits += bool(targets) and not missed
        verdict = "; ".join(missed) or "every target hit" if targets else f"no fit: {run.stderr.strip()[-200:]}"
        print(f"{country} {seconds[-1]:5.1f} s  {verdict}", flush=True)
    print(f"{hits} of {len(countries)} countries, in a median of {statistics.median(seconds):.1f} s of processor time")


if __name__ == "__main__":
    main()
