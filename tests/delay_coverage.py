"""Measures the coverage and the false alarms that the pages on delays give.

    python3 tests/delay_coverage.py TBCAL [SURVEYS] [WORD...]

Each design is simulated here, apart from the product's own resampling, and its surveys are fitted by `tbcal batch`.
A fit or an end that fails counts as a miss. With words, only the designs whose names hold one of them are run.
"""

import collections
import csv
import dataclasses
import datetime
import json
import math
import pathlib
import random
import statistics
import subprocess
import sys
import tempfile
import typing

MEDIAN = 30
FIRST_DAY = datetime.date(2024, 1, 1)
STUDY_DAYS = 180
WEIBULL_SHAPE = 1.2
GAMMA_SHAPE = 1.5
SAME_DAY = 0.2
GAMMA_MEDIAN_AT_SCALE_1 = 1.18298694


def date(day):
    return FIRST_DAY + datetime.timedelta(days=day)


def lognormal(draws):
    return draws.lognormvariate(math.log(MEDIAN), 1)


def weibull(draws):
    return draws.weibullvariate(MEDIAN / math.log(2) ** (1 / WEIBULL_SHAPE), WEIBULL_SHAPE)


def gamma(draws):
    return draws.gammavariate(GAMMA_SHAPE, MEDIAN / GAMMA_MEDIAN_AT_SCALE_1)


def dated(draws, delay, first_onset, keeps, patients=300):
    """Patients with onsets up to the study's last day, kept or not by the day on which their delay ends."""
    rows = []
    while len(rows) < patients:
        onset = draws.randint(first_onset, STUDY_DAYS)
        end = onset + round(delay(draws))
        if keeps(end):
            rows.append({"onset_date": date(onset), "diagnosis_date": date(end)})
    return rows


def cut_off(delay):
    return lambda draws: dated(draws, delay, 0, lambda end: end <= STUDY_DAYS)


def complete(draws):
    return dated(draws, lognormal, 0, lambda end: True)


def diagnosed_in_period(draws):
    ends = [draws.randint(0, STUDY_DAYS) for _ in range(300)]
    return [{"onset_date": date(end - round(lognormal(draws))), "diagnosis_date": date(end)} for end in ends]


def late_entry(draws):
    rows = []
    while len(rows) < 300:
        entry, delay, last_seen = draws.choice([0, 7, 14, 21]), round(lognormal(draws)), 90
        if delay >= entry:
            rows.append({"entry": entry, "delay": min(delay, last_seen), "censored": int(delay > last_seen)})
    return rows


def risk_factors(delay):
    def survey(draws):
        rows = []
        for _ in range(300):
            has_hiv, age = draws.random() < 0.3, draws.randint(15, 80)
            days = delay(draws) * (0.7 if has_hiv else 1) * 1.01 ** (age - 40)
            rows.append(
                {
                    "hiv": "positive" if has_hiv else "negative",
                    "age": age,
                    "sex": draws.choice(["female", "male"]),
                    "delay": round(min(days, 120)),
                    "censored": int(days > 120),
                }
            )
        return rows

    return survey


def weighted(draws):
    """Long delays are sampled at a fifth of the rate of short ones."""
    rows = []
    while len(rows) < 300:
        delay = round(lognormal(draws))
        weight = 5 if delay > 60 else 1
        if draws.random() < 1 / weight:
            rows.append({"delay": delay, "survey_weight": weight})
    return rows


def clinics(count, spread=0.45, sizes=(25, 25), urban=0.5):
    """The area is a fact about the clinic, and the sex about the patient. Neither changes the delay."""

    def survey(draws):
        rows = []
        for clinic in range(count):
            factor, area = draws.lognormvariate(0, spread), "urban" if clinic < urban * count else "rural"
            for _ in range(draws.randint(*sizes)):
                sex, delay = draws.choice(["female", "male"]), round(factor * draws.lognormvariate(math.log(MEDIAN), 0.8))
                rows.append({"clinic": f"c{clinic}", "area": area, "sex": sex, "delay": delay})
        return rows

    return survey


def answers(answer):
    return lambda draws: [{"delay": answer(lognormal(draws), draws)} for _ in range(400)]


def nearest(days, unit):
    return unit * round(days / unit)


def rounded_at_random(days, draws):
    return nearest(days, draws.choices([1, 7, 30], [5, 3, 2])[0])


def rounded_more_when_long(days, draws):
    """As in real surveys: nobody calls a few days a month, and few count the days of a long delay."""
    if days > 15 and draws.random() < min(0.9, days / 60):
        return nearest(days, 30)
    return nearest(days, 7 if days > 4 and draws.random() < 0.5 else 1)


def rounded_by_length(days, _):
    return nearest(days, 1 if days < 10 else 7 if days < 30 else 30)


def rounded_down(days, draws):
    """Completed weeks and months, which the bands do not allow for."""
    unit = draws.choices([1, 7, 30], [5, 3, 2])[0]
    return round(days) if days < unit or unit == 1 else unit * math.floor(days / unit)


def on_the_day(days, draws):
    return 0 if draws.random() < SAME_DAY else max(1, round(days))


def onsets_by_month(draws):
    rows = []
    for _ in range(300):
        onset = draws.uniform(0, 365)
        written = date(int(onset)).strftime("%Y-%m" if draws.random() < 0.6 else "%Y-%m-%d")
        rows.append({"onset_date": written, "diagnosis_date": date(int(onset + lognormal(draws)))})
    return rows


def spreads(of_positive, delay=lambda draws, sigma: draws.lognormvariate(math.log(45), sigma), share=0.5):
    def survey(draws):
        rows = []
        for _ in range(400):
            has_hiv = draws.random() < share
            days = delay(draws, of_positive if has_hiv else 0.65)
            hiv = "positive" if has_hiv else "negative"
            rows.append({"delay": round(min(days, 60)), "censored": int(days > 60), "hiv": hiv})
        return rows

    return survey


def studies_of_means(heterogeneity, spreads, sizes=(50, 400)):
    def review(draws):
        rows = []
        for study in range(25):
            centre, spread = draws.gauss(math.log(MEDIAN), heterogeneity), draws.uniform(*spreads)
            days = [draws.lognormvariate(centre, spread) for _ in range(draws.randint(*sizes))]
            mean = statistics.fmean(days)
            deviation = math.sqrt(sum((day - mean) ** 2 for day in days) / (len(days) - 1))
            rows.append({"study": f"S{study}", "n": len(days), "mean": f"{mean:.2f}", "sd": f"{deviation:.2f}"})
        return rows

    return review


@dataclasses.dataclass
class Design:
    name: str
    simulate: typing.Callable
    options: str = ""
    model: str = "delay"
    truths: dict = dataclasses.field(default_factory=lambda: {"median": MEDIAN})


UNTIL_END = f"--study-end {date(STUDY_DAYS)}"
FACTORS = "--covariate hiv --covariate age --covariate sex --reference age=40"
RATIOS = {"hiv.positive.ratio": 0.7, "age.ratio": 1.01, "sex.male.ratio": 1}
IN_CLINICS = "--covariate area --covariate sex --intervals parameters"
CLUSTERED = f"{IN_CLINICS} --cluster clinic"
NO_EFFECT = {"area.urban.ratio": 1, "sex.male.ratio": 1}
HIV = {"hiv.positive.ratio": 1}
DESIGNS = [
    Design("study end, lognormal", cut_off(lognormal), UNTIL_END),
    Design("study end, gamma", cut_off(gamma), f"{UNTIL_END} --set distribution=gamma"),
    Design("study end, weibull", cut_off(weibull), f"{UNTIL_END} --set distribution=weibull"),
    Design("study end, not given", cut_off(lognormal)),
    Design("complete cohort", complete),
    Design("diagnosed in a period", diagnosed_in_period),
    Design("late entry, censored", late_entry),
    Design("risk factors, lognormal", risk_factors(lognormal), FACTORS, truths=RATIOS),
    Design("risk factors, weibull", risk_factors(weibull), f"{FACTORS} --set distribution=weibull", truths=RATIOS),
    Design("survey weights", weighted),
    Design("needless study end", diagnosed_in_period, UNTIL_END),
    Design("clinics, 12", clinics(12), CLUSTERED, truths=NO_EFFECT),
    Design("clinics, 30", clinics(30, sizes=(15, 15)), CLUSTERED, truths=NO_EFFECT),
    Design("clinics, 12 uneven", clinics(12, sizes=(5, 50), urban=1 / 3), CLUSTERED, truths=NO_EFFECT),
    Design("clinics, 30 uneven", clinics(30, sizes=(3, 30), urban=1 / 3), CLUSTERED, truths=NO_EFFECT),
    Design("clinics, odds", clinics(12), f"{CLUSTERED} --long-delay 30", truths={"area.urban.odds_ratio": 1}),
    Design("unread clinics, alike", clinics(12, spread=0), IN_CLINICS, truths=NO_EFFECT),
    Design("unread clinics, differing", clinics(12), IN_CLINICS, truths=NO_EFFECT),
    Design("heaped at random", answers(rounded_at_random)),
    Design("heaped more when long", answers(rounded_more_when_long)),
    Design("heaped by length", answers(rounded_by_length)),
    Design("heaped by length, ignored", answers(rounded_by_length), "--heaping none"),
    Design("heaped downwards", answers(rounded_down)),
    Design("same day", answers(on_the_day), truths={"same_day_share": SAME_DAY, "later_median": MEDIAN}),
    Design("onsets by month", onsets_by_month),
    Design("spread, equal", spreads(0.65), "--covariate hiv", truths=HIV),
    Design("spread, equal in a small level", spreads(0.65, share=0.06), "--covariate hiv", truths=HIV),
    Design("spread, unequal", spreads(1.3), "--covariate hiv", truths=HIV),
    Design("spread, let differ", spreads(1.3), "--covariate hiv --group hiv --differ sigma", truths=HIV),
    Design("means, heterogeneity 0.1", studies_of_means(0.1, (1.2, 1.2)), model="delay-studies"),
    Design("means, heterogeneity 0.3", studies_of_means(0.3, (1.2, 1.2)), model="delay-studies"),
    Design("means, unequal spreads", studies_of_means(0.1, (0.6, 1.5)), model="delay-studies"),
    Design("means, small studies", studies_of_means(0.1, (1.2, 1.2), (20, 60)), model="delay-studies"),
]


def fit_all(tbcal, design, surveys, folder):
    draws = random.Random(design.name)
    rows = [{"survey": f"s{k}", **row} for k in range(surveys) for row in design.simulate(draws)]
    with open(folder / "surveys.csv", "w", newline="") as file:
        table = csv.DictWriter(file, rows[0].keys())
        table.writeheader()
        table.writerows(rows)

    command = [tbcal, "batch", design.model, folder / "surveys.csv", "--by", "survey", "--out", folder / "fits"]
    subprocess.run([*command, *design.options.split(), "--threads", "1", "--starts", "2"], check=True, capture_output=True)
    return [json.loads(path.read_text()) for path in folder.glob("fits/groups/*/fit.json")]


def covers(estimate, truth):
    if "failed" in (estimate.get("lower_status"), estimate.get("upper_status")):
        return False
    ends = estimate.get("robust", estimate)
    return (ends.get("lower") or 0) <= truth <= (ends.get("upper") or math.inf)


def report(design, fits, surveys):
    usable = [fit for fit in fits if fit["status"] == "converged"]
    print(f"{design.name}: {len(usable)} of {surveys} converged")
    for name, truth in design.truths.items():
        estimates = [{**fit["parameters"], **fit["derived"]}[name] for fit in usable]
        coverage = sum(covers(estimate, truth) for estimate in estimates) / surveys
        bias = statistics.median(estimate["estimate"] for estimate in estimates) / truth - 1
        print(f"  {name}: covers {coverage:.1%}, median bias {bias:+.1%}")

    codes = collections.Counter(code for fit in fits for code in {warning["code"] for warning in fit["warnings"]})
    print("  warnings:", ", ".join(f"{code} {count / surveys:.1%}" for code, count in codes.items()), flush=True)


def main(tbcal, surveys="1000", *words):
    for design in DESIGNS:
        if not words or any(word in design.name for word in words):
            with tempfile.TemporaryDirectory() as folder:
                report(design, fit_all(tbcal, design, int(surveys), pathlib.Path(folder)), int(surveys))


if __name__ == "__main__":
    main(*sys.argv[1:])
