#!/usr/bin/env python3
"""Runs the NIST StRD nonlinear regression problems through `tbcal fit`, from both starts, with default options.

Usage: nist.py FOLDER [TBCAL]    FOLDER holds NIST's .dat files, which are not part of this project.
"""
import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def read(path):
    """The formula, the parameters (name, start 1, start 2, certified value), the columns and the rows."""
    text = path.read_text()
    model = re.search(r"^\s*(log\[y\]|y)\s*=(.*?)\+\s*e\s*$", text[text.index("Model:"):], re.S | re.M)
    formula = " ".join(model[2].split()).replace("**", "^").replace("[", "(").replace("]", ")").replace("arctan", "atan")
    parameters = [(name, *map(float, values)) for name, *values in re.findall(r"^\s*(b\d+)\s*=\s*(\S+)\s+(\S+)\s+(\S+)", text, re.M)]
    header, *lines = text[text.rindex("Data:") + 5:].strip().splitlines()
    rows = [[float(cell) for cell in line.split()] for line in lines if line.strip()]
    if model[1] != "y":
        rows = [[math.log(row[0]), *row[1:]] for row in rows]
    return formula, parameters, header.split(), rows


def digits(tbcal, path, start):
    """The correct digits of the worst parameter."""
    formula, parameters, columns, rows = read(path)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "data.csv").write_text("\n".join(",".join(map(str, row)) for row in [columns, *rows]) + "\n")
        starts = "\n".join(f"{each[0]} = {{ start = {each[start]!r} }}" for each in parameters)
        Path(folder, "problem.toml").write_text(
            f'format = 1\nmodel = "custom"\n[parameters]\n{starts}\n'
            f'[[data]]\nfile = "data.csv"\nobserves = "{formula}"\nlikelihood = "normal"\ncolumns = {{ value = "y" }}\n')
        run = subprocess.run([tbcal, "fit", f"{folder}/problem.toml", "--json", "--out", folder], capture_output=True, text=True)
    if run.returncode != 0:
        print(run.stderr, file=sys.stderr)
        return 0.0
    fitted = json.loads(run.stdout)["parameters"]
    return min(-math.log10(max(abs(fitted[name]["estimate"] / certified - 1), 1e-11)) for name, _, _, certified in parameters)


def main(folder, tbcal="tbcal"):
    scores = []
    for path in sorted(Path(folder).glob("*.dat")):
        both = [digits(tbcal, path, start) for start in (1, 2)]
        print(f"{path.stem:10} {both[0]:5.1f} {both[1]:5.1f}", flush=True)
        scores += both
    print(f"{sum(s >= 4 for s in scores)} of {len(scores)} reach 4 digits, {sum(s >= 6 for s in scores)} reach 6; the fewest is {min(scores):.1f}")
    return 0 if min(scores) >= 4 else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
