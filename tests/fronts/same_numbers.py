"""The same fits from the command, Python and R must have the same estimates and intervals, to the last bit.

Usage: same_numbers.py [OTHER PROGRAM...], with both packages installed. Another build, such as `wine tbcal.exe`, has
its own exp and log, so its largest difference is printed, and must be under a millionth.
"""

import json
import math
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import pandas as pd

import tbcal

HERE = Path(__file__).parent
DATA = HERE.parent.parent / "data"

# Each has a model, a file, and its options for the command and for Python. same_numbers.R has them for R.
FITS = [
    ("pathway", "visits-kampala-2021.csv", [], {}),
    ("delay", "simulated-line-list.csv", ["--covariate", "sex", "--covariate", "age"], {"covariates": ["sex", "age"]}),
    ("transmission", "netherlands.csv", ["--years", "1951-1989"], {"years": range(1951, 1990)}),
]


def from_command(program, model, file, flags):
    with tempfile.TemporaryDirectory() as out:
        command = [*program, "fit", model, file, *flags, "--json", "--out", out]
        fit = json.loads(subprocess.run(command, cwd=DATA, capture_output=True, check=True).stdout)
    for each in [*fit["parameters"].values(), *fit["derived"].values()]:
        yield None if each.get("undetermined") else each["estimate"]
        yield from (each.get("reported", {}).get(end) for end in ("lower", "upper"))


def from_python(model, file, options):
    table = pd.read_csv(DATA / file, comment="#", float_precision="round_trip")
    return tbcal.fit(model, table, **options).estimates[["estimate", "lower", "upper"]].to_numpy().ravel()


def from_r(model, file):
    command = ["Rscript", HERE / "same_numbers.R", model, DATA / file]
    words = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.split()
    return [None if word == "NA" else float(word) for word in words]


def plain(numbers):
    return [None if number is None or math.isnan(number) else float(number) for number in numbers]


warnings.simplefilter("ignore", tbcal.TbcalWarning)
for model, file, flags, options in FITS:
    wanted = plain(from_command([tbcal.program()], model, file, flags))
    assert plain(from_python(model, file, options)) == wanted, f"Python differs for {model}"
    assert plain(from_r(model, file)) == wanted, f"R differs for {model}"
    print(f"{model}: {len(wanted) - wanted.count(None)} numbers are the same from the command, Python and R")
    if other := sys.argv[1:]:
        pairs = zip(wanted, plain(from_command(other, model, file, flags)), strict=True)
        worst = max(
            (abs(own - theirs) / max(abs(own), abs(theirs)) for own, theirs in pairs if own != theirs), default=0
        )
        print(f"  the other build differs by at most {worst:.1e} of a number")
        assert worst < 1e-6
