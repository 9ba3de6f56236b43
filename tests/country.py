#!/usr/bin/env python3
"""Measures the country model on WHO's files, and prints the figures of docs/evidence/country-checks.md.

    python3 tests/country.py PATH/TO/tbcal WHO_FOLDER [PART ...]

The parts are revisions, deaths, incidence, surveys, forecasts, imports, simulated and times; by default all are run.
The folder needs WHO's burden estimates, notifications, outcomes, prevalence surveys and registered deaths as CSV.
Only the standard library is used.
"""
import argparse
import csv
import functools
import itertools
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

PARSER = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
PARSER.add_argument("tbcal")
PARSER.add_argument("folder", type=Path)
PARSER.add_argument("parts", nargs="*")
PARSER.add_argument("--origins", type=int, nargs="+", default=[*range(2007, 2019), 2022], help="last years of forecasts")
PARSER.add_argument("--last-years", type=int, nargs="+", default=[2013, 2015, 2017, 2019], help="those of revisions")
PARSER.add_argument("--every", type=int, default=1, help="forecast only every Nth country from each origin")
PARSER.add_argument("--no-grids", action="store_true", help="do not choose the priors again on the other countries")
PARSER.add_argument("--replicates", type=int, default=200, help="simulated countries of each kind")
PARSER.add_argument("--threads")
ARGS = PARSER.parse_args()
sys.stdout.reconfigure(line_buffering=True)

# Bands and forecasts need no profile, and the model's likelihood has one maximum.
QUICKLY = ["--intervals", "none", "--starts", "1"]
YEARS_AHEAD = 5
PANDEMIC = (2020, 2021)


def tbcal(*words):
    """Runs a command in a folder of its own, and returns its JSON."""
    threads = ["--threads", ARGS.threads] if ARGS.threads and words[0] != "simulate" else []
    with tempfile.TemporaryDirectory() as out:
        command = [ARGS.tbcal, *map(str, words), *threads, "--json", "--out", out]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return json.loads(done.stdout)


def fit_each(codes, *options):
    """An option that is a path is a problem file, which takes the place of the model and the folder."""
    problem = [each for each in options if isinstance(each, Path)] or ["country", ARGS.folder]
    options = [each for each in options if not isinstance(each, Path)]
    choices = [word for code in codes for word in ("--where", f"iso3={code}")]
    fits = tbcal("batch", *problem, "--by", "iso3", *choices, *options)["fits"]
    failed = [fit["group"] for fit in fits if fit["status"] != "converged"]
    if failed:
        raise SystemExit(f"No fit for {failed}, with {options}")
    return {fit["group"]: fit for fit in fits}


def band(fit, output, year):
    """The estimate and the two ends of a trajectory in a year."""
    course = fit["trajectories"]
    return [course[output][key][course["years"].index(year)] for key in ("estimate", "lower", "upper")]


@functools.cache
def rows_with(header):
    """The rows of the latest CSV file that has a column."""
    for path in sorted(ARGS.folder.glob("*.csv"), reverse=True):
        with path.open(encoding="utf-8-sig") as file:
            reader = csv.DictReader(file)
            if header in reader.fieldnames and "iso3" in reader.fieldnames:
                return list(reader)
    raise SystemExit(f"No file in {ARGS.folder} has the column {header}.")


@functools.cache
def column(header):
    """A column's numbers by country and year."""
    values = defaultdict(dict)
    for row in rows_with(header):
        if row[header]:
            values[row["iso3"]][int(row["year"])] = float(row[header])
    return values


def best_on_the_others(errors):
    """For each country, the choice with the least error in all the others. errors[choice][country] is a sum."""
    totals = {choice: sum(by_country.values()) for choice, by_country in errors.items()}
    countries = next(iter(errors.values()))
    return {code: min(errors, key=lambda choice: totals[choice] - errors[choice][code]) for code in countries}


def largest(count):
    """The countries with most estimated cases in the last year, of those that have data from 2005."""
    cases = {code: by_year for code, by_year in column("e_inc_num").items() if 2005 in by_year}
    return sorted(cases, key=lambda code: -cases[code][max(cases[code])])[:count]


def revisions():
    codes = largest(30)

    def revised(some, *options):
        """For each last year and country: whether the band holds the later value, the revision, and the width."""
        later = fit_each(some, *QUICKLY, *options)
        rows = {}
        for year in ARGS.last_years:
            for code, fit in fit_each(some, *QUICKLY, *options, "--years", f"2000-{year}").items():
                (estimate, lower, upper), value = band(fit, "incidence", year), band(later[code], "incidence", year)[0]
                rows[year, code] = (lower <= value <= upper, value / estimate - 1, upper / lower)
        return rows, [code for code in some if later[code]["country"]["surveillance"] == "weak"]

    def summary(rows, year, some):
        held, revision, width = zip(*(rows[year, code] for code in some))
        return sum(held), statistics.median(revision), statistics.median(width)

    def report(label, rows):
        print(label)
        for year in ARGS.last_years:
            held, revision, width = summary(rows, year, codes)
            print(f"  from data to {year}: {held} held; median revision {revision:+.1%}; upper / lower {width:.2f}")

    usual, weak = revised(codes)
    report("The 30 with most cases, against the value from all the data", usual)
    if ARGS.no_grids:
        return

    # The priors of weak surveillance were chosen with these figures in view, so choose them again: the narrowest
    # bands among those that hold 9 in 10 of the other countries from every last year.
    grid = {(0.37, (0.8, 0.13)): usual}
    with tempfile.TemporaryDirectory() as folder:
        for early, error in itertools.product((0.25, 0.55), ((0.6, 0.1), (1, 0.17))):
            problem = Path(folder, "problem.json")
            settings = {"usual_reporting": [early, 0.92], "reporting_error": error}
            data = [{"file": str(ARGS.folder.resolve())}]
            problem.write_text(json.dumps({"model": "country", "settings": settings, "data": data}))
            grid[early, error] = usual | revised(weak, problem)[0]

    def fault(choice, others):
        figures = [summary(grid[choice], year, others) for year in ARGS.last_years]
        lacking = sum(max(0, 0.9 * len(others) - held) for held, _, _ in figures)
        return lacking, sum(width for _, _, width in figures)

    chosen = {code: min(grid, key=lambda choice: fault(choice, set(codes) - {code})) for code in codes}
    report("With the priors chosen on the other countries", {key: grid[chosen[key[1]]][key] for key in usual})
    print(f"  the choices: {dict(Counter(chosen.values()))}")


def deaths():
    codes = sorted({row["iso3"] for row in rows_with("tb_adj") if row["keep_vr"] == "TRUE"} & set(column("e_pop_num")))
    rows = []
    for code, fit in fit_each(codes, *QUICKLY).items():
        register = next((each for each in fit["country"]["fitted"] if each["output"] == "mortality_without_hiv"), None)
        if register is None:
            continue
        recorded = {each["year"]: each["value"] for each in register["values"]}
        error = statistics.median(abs(band(fit, "mortality_without_hiv", y)[0] / v - 1) for y, v in recorded.items())
        count = statistics.median(rate * column("e_pop_num")[code][year] / 1e5 for year, rate in recorded.items())
        said = any(each["code"] == "lack-of-fit" and "recorded deaths" in each["message"] for each in fit["warnings"])
        width = band(fit, "incidence", fit["country"]["last_year"])
        rows.append((code, error, count, said, width[2] / width[1]))

    for label, some in (("with a register", rows), ("with 30 deaths a year or more", [r for r in rows if r[2] >= 30])):
        over = [code for code, error, *_ in some if error >= 0.15]
        unsaid = [code for code, error, _, said, _ in some if error >= 0.15 and not said]
        print(f"Of {len(some)} countries {label}, {len(some) - len(over)} have a median error under 15%")
        print(f"  over: {over}; with no warning: {unsaid}")
        print(f"  upper / lower of the last year's incidence: {statistics.median(row[4] for row in some):.2f}")


def incidence():
    rate, codes = column("e_inc_100k"), largest(29)
    rising, outside, ratios, trends, risks = [], [], [], [], []
    for code, fit in fit_each(codes, *QUICKLY).items():
        before, after = band(fit, "incidence", 2005)[0], band(fit, "incidence", 2019)[0]
        if after > before and rate[code][2019] < rate[code][2005]:
            rising.append(code)
        if not column("e_inc_100k_lo")[code][2019] <= after <= column("e_inc_100k_hi")[code][2019]:
            outside.append(code)
        ratios.append(after / rate[code][2019])
        trends.append((math.log(after / before) - math.log(rate[code][2019] / rate[code][2005])) / 14)
        risks.append(band(fit, "infection_risk", 2019)[0])

    print(f"Of the 29 countries with most cases, rising over 2005-2019 where WHO's falls: {len(rising)} {rising}")
    print(f"  inside WHO's bounds in 2019: {29 - len(outside)}; outside: {outside}")
    print(f"  median ratio to WHO's: {statistics.median(ratios):.2f}")
    print(f"  median difference in yearly trend: {statistics.median(trends):+.1%}")
    print(f"  risk of infection: median {statistics.median(risks):.1%}, over 5% in {sum(r > 0.05 for r in risks)}")


def surveys():
    whole = {"case.type": "a", "sex": "a", "age.group": "all", "area.type": "a"}
    observed = [
        (row["iso3"], int(row["year"]), float(row["prev"]))
        for row in rows_with("prev")
        if all(row[key] == value for key, value in whole.items()) and int(row["year"]) >= 2000
    ]
    codes = sorted({code for code, _, _ in observed})
    blind = [*QUICKLY, "--set", "surveys=no", "--set", "deaths=no"]

    def report(label, fit_of):
        bands = [(band(fit_of(code), "prevalence", year), value) for code, year, value in observed]
        inside = sum(lower <= value <= upper for (_, lower, upper), value in bands)
        ratio = statistics.median(estimate / value for (estimate, _, _), value in bands)
        width = statistics.median(upper / lower for (_, lower, upper), _ in bands)
        print(f"{label}: {inside} of {len(bands)} inside; median ratio {ratio:.2f}; upper / lower {width:.1f}")

    report("Surveys predicted with no survey and no deaths", fit_each(codes, *blind).get)
    if ARGS.no_grids:
        return

    # The assumed rate of diagnosis was chosen with the surveys in view, so choose it again. This is the last year's.
    fits, errors = {}, {}
    for rate in (1.3, 2, 3):
        known = f"diagnosis_rate={rate},{rate / math.exp(1.96)},{rate * math.exp(1.96)}"
        fits[rate], errors[rate] = fit_each(codes, *blind, "--known", known), Counter()
        for code, year, value in observed:
            errors[rate][code] += math.log(band(fits[rate][code], "prevalence", year)[0] / value) ** 2
    chosen = best_on_the_others(errors)
    report("  with the rate of diagnosis chosen on the other countries", lambda code: fits[chosen[code]][code])
    print(f"  the choices: {dict(Counter(chosen.values()))}")


class Series:
    """The formula of NotificationForecast.cs, with what came to pass in the years that are scored."""

    def __init__(self, code, fit):
        counts, people = column("c_newinc")[code], column("e_pop_num")[code]
        self.known = {each["year"]: each["value"] for each in fit["country"]["observed_notifications"]}
        self.origin = max(self.known)
        self.offset = 0.5e5 / people[self.origin]
        self.count_variance = 2 / (counts[self.origin] + 0.5)
        years = range(self.origin + 1, self.origin + YEARS_AHEAD + 1)
        self.later = {y: 1e5 * counts[y] / people[y] for y in years if y in counts and y not in PANDEMIC}
        self.model = {year: band(fit, "notifications", year)[0] for year in (self.origin, *years)}

    @functools.cache
    def summary(self, memory):
        """The noise, the series' own trend, and the last year's surprise."""
        kept = [year for year in self.known if year not in PANDEMIC or self.origin <= PANDEMIC[-1]]
        logs = {year: math.log(self.known[year] + self.offset) for year in kept}
        changes = [(logs[b] - logs[a]) / (b - a) for a, b in zip(kept, kept[1:])]
        median = statistics.median(changes[-7:])
        weights = [(1 - memory) * memory**age for age in reversed(range(len(changes)))]
        noise = 0.005 + sum(w * abs(c - median) for w, c in zip(weights, changes)) + (1 - sum(weights)) * 0.05
        tamed = [min(max(change, median - 2 * noise), median + 2 * noise) for change in changes]
        return noise, sum(w * c for w, c in zip(weights, tamed)) / sum(weights), changes[-1] - median

    def centres(self, memory=0.7, halving=0.07, own=0.85, model=0.25, usual=-0.045, damping=0.9, passing=0.35):
        noise, trend, surprise = self.summary(memory)
        steadiness = 1 / (1 + (noise / halving) ** 2)
        level = math.log(self.known[self.origin] + self.offset) - passing * (1 - steadiness) * surprise
        weight = own * steadiness
        for year in self.later:
            years = sum(damping**step for step in range(1, year - self.origin + 1))
            other = model * math.log(self.model[year] / self.model[self.origin]) + (1 - model) * usual * years
            yield level + weight * trend * years + (1 - weight) * other

    def misses(self, constants):
        pairs = zip(self.later.values(), self.centres(*constants))
        return [math.log(rate + self.offset) - centre for rate, centre in pairs]

    def scaled_misses(self, constants, walk, drift):
        """Each miss in units of its scale, with that scale."""
        noise = self.summary(constants[0])[0]
        for year, miss in zip(self.later, self.misses(constants)):
            ahead = year - self.origin
            scale = math.sqrt(ahead * (walk * noise) ** 2 + (drift * ahead) ** 2 + self.count_variance)
            yield miss / scale, scale

    def baseline_error(self):
        return sum(abs(math.log(rate / self.known[self.origin])) for rate in self.later.values())


def forecasts():
    """A fit to the years up to the origin forecasts just as --holdout does; CountryFitTests holds that."""
    counts, people = column("c_newinc"), column("e_pop_num")
    steady = [c for c in counts if all(counts[c].get(y, 0) >= 100 and y in people[c] for y in range(2000, 2025))]
    series, scores = defaultdict(list), []
    for origin in ARGS.origins:
        codes, rows = steady[origin % ARGS.every :: ARGS.every], []
        for code, fit in fit_each(codes, *QUICKLY, "--set", "deaths=no", "--years", f"2000-{origin}").items():
            own = Series(code, fit)
            series[code].append(own)
            smoothed = {each["year"]: each for each in fit["country"]["notification_forecast"]}
            for (year, rate), centre in zip(own.later.items(), own.centres()):
                forecast = smoothed[year]
                assert math.isclose(forecast["value"], math.exp(centre) - own.offset, rel_tol=1e-9), code
                values = (own.model[year], forecast["value"], own.known[own.origin])
                rows.append((*(abs(math.log(v / rate)) for v in values), forecast["low"] <= rate <= forecast["high"]))
        report_forecasts(f"Notifications of {len(codes)} countries, 1-5 years from {origin}", rows)
        scores += rows
    report_forecasts("All origins", scores)
    if not ARGS.no_grids:
        forecasts_left_out(series)


def report_forecasts(label, rows):
    model, smoother, baseline, coverage = (statistics.mean(values) for values in zip(*rows))
    ratios = f"the model has {model / baseline:.3f} of it, the smoother {smoother / baseline:.3f}"
    print(f"{label}: the last value's error is {baseline:.3f}; {ratios}, whose intervals hold {coverage:.1%}")


def forecasts_left_out(series):
    """Learns the forecast's constants again for each country, from all the others."""
    grid = itertools.product(
        (0.6, 0.7, 0.8),  # memory
        (0.05, 0.07, 0.1),  # halving
        (0.7, 0.85, 1),  # own
        (0, 0.25, 0.5),  # model
        (-0.02, -0.045, -0.06),  # usual
        (0.8, 0.9),  # damping
        (0, 0.35),  # passing
    )
    constants = best_on_the_others({
        choice: {code: sum(abs(m) for each in own for m in each.misses(choice)) for code, own in series.items()}
        for choice in grid
    })

    def scaled(code, spread):
        return [pair for each in series[code] for pair in each.scaled_misses(constants[code], *spread)]

    # The spread is chosen by the likelihood of Student's t on four degrees of freedom.
    spreads = best_on_the_others({
        spread: {
            code: sum(math.log(scale) + 2.5 * math.log1p(z * z / 4) for z, scale in scaled(code, spread))
            for code in series
        }
        for spread in itertools.product((0.5, 0.65, 0.8), (0.015, 0.02, 0.025, 0.03, 0.04))
    })
    error = sum(abs(miss) for code, own in series.items() for each in own for miss in each.misses(constants[code]))
    baseline = sum(each.baseline_error() for own in series.values() for each in own)
    coverage = statistics.mean(abs(z) <= 2.7764 for code in series for z, _ in scaled(code, spreads[code]))
    print(f"  the smoother, learnt on the other countries: ratio {error / baseline:.3f}, cover {coverage:.1%}")


def imports():
    fit = fit_each(["USA"], "--intervals", "latest_recent_share")["USA"]
    share = fit["derived"]["latest_recent_share"]
    ends = f"{share['lower']:.0%} to {share['upper']:.0%}"
    print(f"The USA's share from recent transmission in its last year: {share['estimate']:.0%} ({ends})")


# The model's own priors: the median and the SD of the log, or for a trend the mean and the SD.
KNOWN = {
    "fast_progression_rate": (0.0826, 0.2), "stabilisation_rate": (0.872, 0.2), "reactivation_rate": (0.0006, 0.3),
    "clearance_rate": (0.036, 0.15), "reinfection_susceptibility": (0.3, 0.41), "symptom_onset_rate": (1.5, 0.5),
    "self_cure_rate": (1 / 6, 0.2), "tb_death_rate": (1 / 6, 0.28), "relapse_rate": (0.0015, 0.5),
    "hiv_tb_death_rate": (1, 0.4), "hiv_diagnosis_ratio": (1.5, 0.4), "mild_infectiousness": (0.5, 0.3),
    "transmission_elasticity": (0.75, 0.1), "diagnosis_rate": (1.5, 1), "diagnosis_2020": (0.75, 0.4),
    "diagnosis_2021": (0.85, 0.4), "treatment_deaths_of_tb": (0.5, 0.3), "starting_infection_rate": (0.015, 0.8),
}
TRENDS = {"contact_trend": (0, 0.015), "diagnosis_trend": (0.03, 0.02)}
TRENDS |= {f"trend_change_{year}": (0, 0.0125) for year in range(2005, 2024, 5)}


def walk(rng, length, correlation):
    """A stationary series with an SD of 1."""
    value = rng.gauss(0, 1)
    for _ in range(length):
        yield value
        value = correlation * value + rng.gauss(0, math.sqrt(1 - correlation**2))


def draw_country(rng):
    """A made-up country with weak surveillance, each of whose values is drawn from the model's priors."""
    while True:
        values = {name: median * rng.lognormvariate(0, error) for name, (median, error) in KNOWN.items()}
        leaving = values["diagnosis_rate"] + values["self_cure_rate"] + values["tb_death_rate"]
        asymptomatic = leaving / (leaving + values["symptom_onset_rate"])
        if rng.random() < math.exp(-0.5 * (math.log(asymptomatic / 0.5) / 0.2) ** 2):
            break
    values |= {name: rng.gauss(mean, error) for name, (mean, error) in TRENDS.items()}
    values["diagnosis_rate"] *= math.exp(values["diagnosis_trend"] * (2024 - 2015))
    for share in ("transmission_elasticity", "treatment_deaths_of_tb", "reinfection_susceptibility"):
        values[share] = min(values[share], 1)
    values |= {f"fatality_{2000 + 5 * i}": math.exp(0.35 * value) for i, value in enumerate(walk(rng, 6, 0.77))}

    for since_2000, value in enumerate(walk(rng, 25, 0.92)):
        fading = math.exp(-since_2000 / 7)
        z = -math.log(0.92) + math.log(0.92 / 0.37) * fading + (0.13 + 0.67 * fading) * value
        values[f"shortfall_{2000 + since_2000}"] = z
    values["reported_share"] = (1 + math.exp(values.pop("shortfall_2024") / 0.07)) ** -0.07
    settings = {"start": 1990, "hiv_share": rng.choice((0, 0.05, 0.4)), "surveillance": "weak"}
    return {"model": "country", "settings": settings, "parameters": values}


def observe(rng, name, country, outputs, with_survey_and_deaths):
    """The rows of a table: notifications with 3% scatter and, if asked, a survey in 2017 and deaths."""
    people = 2e7
    for index, year in enumerate(range(2000, 2025)):
        expected = {output: values[index] for output, values in outputs.items()}
        cases = expected["notifications"] * people / 1e5 * rng.gammavariate(1111, 1 / 1111)
        counted = max(1, round(rng.gauss(cases, math.sqrt(cases))))
        row = [name, year, people, counted, 100 * country["settings"]["hiv_share"]]
        if with_survey_and_deaths:
            deaths = expected["mortality"] * people / 1e5 * rng.lognormvariate(0, 0.05)
            row.append(max(0, round(rng.gauss(deaths, math.sqrt(deaths)))))
            survey = expected["prevalence"] * rng.lognormvariate(0, 0.12)
            row += [survey, survey / 1.265, survey * 1.265] if year == 2017 else ["", "", ""]
        yield row


def simulated():
    rng = random.Random(1)
    headers = ["name", "year", "population", "cases", "hiv_percent", "deaths", "prevalence", "low", "high"]
    for label, rich in (("notifications alone", False), ("notifications, a survey and deaths", True)):
        countries = {f"c{number}": draw_country(rng) for number in range(ARGS.replicates)}
        with tempfile.TemporaryDirectory() as folder:
            problem, table = Path(folder, "truth.json"), Path(folder, "table.csv")
            problem.write_text(json.dumps({"parts": countries}))
            truths = tbcal("simulate", problem, "--years", "2000-2024")["parts"]
            with table.open("w", newline="") as file:
                writer = csv.writer(file)
                writer.writerow(headers if rich else headers[:5])
                for name, country in countries.items():
                    writer.writerows(observe(rng, name, country, truths[name]["outputs"], rich))
            options = ["--by", "name", "--starts", "1", "--intervals", "latest_incidence"]
            fits = tbcal("batch", "country", table, *options)["fits"]

        places = {"profile": Counter(), "band": Counter()}
        for fit in (fit for fit in fits if fit["status"] == "converged"):
            truth = truths[fit["group"]]["outputs"]["incidence"][-1]
            found = fit["derived"]["latest_incidence"]
            profile = (found["lower"] or 0, found["upper"] or math.inf)
            ends = {"profile": profile, "band": band(fit, "incidence", 2024)[1:]}
            for kind, (lower, upper) in ends.items():
                places[kind]["below" if truth < lower else "above" if truth > upper else "inside"] += 1
        print(f"Of {len(fits)} simulated from {label}, the truth lies:")
        for kind, counts in places.items():
            print(f"  {counts['inside']} inside the {kind}, {counts['below']} below it and {counts['above']} above")


def times():
    began = time.perf_counter()
    tbcal("fit", "country", ARGS.folder, "--where", "iso3=VNM")
    print(f"Viet Nam, with every interval: {time.perf_counter() - began:.1f} s")

    began = time.perf_counter()
    fits = tbcal("batch", "country", ARGS.folder, "--by", "iso3")["fits"]
    print(f"All {len(fits)} countries: {time.perf_counter() - began:.0f} s; {dict(Counter(f['status'] for f in fits))}")
    codes = Counter(code for fit in fits for code in {warning["code"] for warning in fit["warnings"]})
    print(f"  warnings: {dict(codes.most_common())}")


PARTS = {part.__name__: part for part in (revisions, deaths, incidence, surveys, forecasts, imports, simulated, times)}
if __name__ == "__main__":
    for part_name in ARGS.parts or PARTS:
        if part_name not in PARTS:
            PARSER.error(f"{part_name} is not a part. Choose from {', '.join(PARTS)}.")
        PARTS[part_name]()
