"""How often the providers model's 95% intervals hold the truth: providers_coverage.py TBCAL [SURVEYS [DESIGN...]]"""

import json
import shlex
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np

TYPES = ["pharmacy", "private", "public"]
FIRST = np.array([0.45, 0.35, 0.2])
DIAGNOSIS = np.array([0.05, 0.25, 0.7])
NEXT = np.array([[0.15, 0.45, 0.4], [0.1, 0.3, 0.6], [0.15, 0.35, 0.5]])
DAYS = np.array([15.0, 12.0, 6.0])

# Patients, the cap on the visits recorded, and a wait with a mean of 1.
DESIGNS = {
    "gamma": (400, None, lambda random: random.gamma(1.5, 1 / 1.5)),
    "small": (100, None, lambda random: random.gamma(1.5, 1 / 1.5)),
    "capped": (400, 3, lambda random: random.gamma(1.5, 1 / 1.5)),
    "lognormal": (400, None, lambda random: random.lognormal(-0.5, 1)),
}


def truths():
    paid = np.linalg.solve((np.eye(3) - (1 - DIAGNOSIS)[:, None] * NEXT).T, FIRST)
    true = {"mean_visits": paid.sum(), "mean_delay_days": paid @ ((1 - DIAGNOSIS) * DAYS)}
    for i, name in enumerate(TYPES):
        true |= {f"{name}.first": FIRST[i], f"{name}.diagnosis": DIAGNOSIS[i], f"{name}.days": DAYS[i]}
        true |= {f"{name}.to_{other}": NEXT[i, j] for j, other in enumerate(TYPES)}
    return true


def journey(random, wait):
    at, day = random.choice(3, p=FIRST), random.random()
    while True:
        yield TYPES[at], date(2024, 1, 1) + timedelta(int(day))
        if random.random() < DIAGNOSIS[at]:
            return
        day += DAYS[at] * wait(random)
        at = random.choice(3, p=NEXT[at])


def simulate(path, surveys, patients, cap, wait):
    random = np.random.default_rng(24)
    with path.open("w") as file:
        print("survey,patient,visit,provider,date", file=file)
        for patient in range(surveys * patients):
            for visit, (provider, day) in enumerate(list(journey(random, wait))[:cap], 1):
                print(f"s{patient // patients},{patient},{visit},{provider},{day}", file=file)


def measure(tbcal, surveys, design):
    true, held = truths(), {}
    with tempfile.TemporaryDirectory() as folder:
        data, out = Path(folder, "visits.csv"), Path(folder, "out")
        simulate(data, surveys, *DESIGNS[design])
        command = [*tbcal, "batch", "providers", data, "--by", "survey", "--starts", "1", "--out", out]
        subprocess.run(command, capture_output=True, check=True)
        for path in out.rglob("fit.json"):
            fit = json.loads(path.read_text())
            estimates = fit["parameters"] | fit["derived"]
            for name, value in true.items():
                kind = name.split(".")[-1].split("_")[0] if "." in name else name
                lower, upper = estimates[name].get("lower"), estimates[name].get("upper")
                held.setdefault(kind, []).append(None not in (lower, upper) and lower <= value <= upper)
    shares = (f"{kind} {100 * np.mean(each):.1f}%" for kind, each in held.items())
    print(design, len(held["mean_visits"]), *shares, flush=True)


if __name__ == "__main__":
    for each in sys.argv[3:] or DESIGNS:
        measure(shlex.split(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 400, each)
