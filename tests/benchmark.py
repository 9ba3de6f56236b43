#!/usr/bin/env python3
"""Times tbcal beside its peers in one run, after checking that all give the same answer. See docs/performance.md.

Usage: benchmark.py [WHO_BURDEN.csv]    With WHO's burden file, the all-country batch is timed too.
Needs Debian's r-cran-bbmle, r-cran-desolve, python3-iminuit, python3-numba and time.
"""
import glob
import json
import math
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = Path(tempfile.mkdtemp(prefix="tbcal-benchmark-"))
TBCAL = str(WORK / "native" / "tbcal")
IMINUIT = ["/usr/bin/python3", "tests/peers/dutch_iminuit.py", "data/netherlands.csv"]
BBMLE = ["Rscript", "tests/peers/dutch_bbmle.R", "data/netherlands.csv"]


def run(command):
    return subprocess.run([str(word) for word in command], cwd=ROOT, check=True, capture_output=True, text=True,
                          env={**os.environ, "NUMBA_CACHE_DIR": str(WORK / "numba")})


def tbcal(*words):
    return [TBCAL, *words, "--out", WORK / "out"]


def seconds(command, repeats=3):
    """The median time of the whole process, with no earlier results to resume from."""
    times = []
    for _ in range(repeats):
        shutil.rmtree(WORK / "out", ignore_errors=True)
        began = time.perf_counter()
        run(command)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def megabytes(command):
    return int(run(["/usr/bin/time", "-f", "%M", *command]).stderr.split()[-1]) * 1024 / 1e6


def report(work, found, figure, target):
    met = figure >= float(target[3:]) if target.startswith(">=") else figure <= float(target[3:])
    print(f"| {work} | {found} | {figure:.3g} | {target} | {'yes' if met else 'NO'} |", flush=True)


def check_answers():
    ours = json.loads(run(tbcal("fit", "fits/netherlands.toml", "--json")).stdout)
    for peer in (IMINUIT, BBMLE):
        theirs = json.loads(run(peer).stdout)
        assert abs(theirs.pop("log_likelihood") - ours["log_likelihood"]) < 1e-3, peer
        for name, values in theirs.items():
            for value, key in zip(values, ("estimate", "lower", "upper")):
                assert math.isclose(value, ours["parameters"][name][key], rel_tol=1e-3), (peer, name, key)


def warm():
    run(["dotnet", "run", "-c", "Release", "--project", "tests/TbCalibrate.Benchmarks", "--", "--artifacts", WORK / "warm"])
    found = {each["Method"]: each for each in json.loads(Path(glob.glob(f"{WORK}/warm/results/*.json")[0]).read_text())["Benchmarks"]}
    took = {name: each["Statistics"]["Median"] / 1e9 for name, each in found.items()}
    peer = json.loads(run([*IMINUIT, "--warm"]).stdout)["seconds"]
    report("Dutch fit and four intervals, warm: iminuit over tbcal", f"{1e3 * peer:.1f} ms, {1e3 * took['Fit']:.2f} ms", peer / took["Fit"], ">= 3")
    report("The same as a custom model, over the built-in", f"{1e3 * took['CustomFit']:.2f} ms", took["CustomFit"] / took["Fit"], "<= 5")
    report("Likelihood with gradient, over without", f"{1e6 * took['Gradient']:.1f} µs, {1e6 * took['Likelihood']:.1f} µs", took["Gradient"] / took["Likelihood"], "<= 3")
    report("Bytes allocated by a gradient", "", found["Gradient"]["Memory"]["BytesAllocatedPerOperation"], "<= 0")


def whole():
    fit = tbcal("fit", "fits/netherlands.toml")
    # The machine's speed drifts, so the three take turns.
    ours, bbmle, iminuit = map(statistics.median, zip(*[(seconds(fit, 15), seconds(BBMLE, 1), seconds(IMINUIT, 1)) for _ in range(5)]))
    report("Whole command: bbmle over tbcal", f"{bbmle:.1f} s, {1e3 * ours:.0f} ms", bbmle / ours, ">= 100")
    report("Whole command: iminuit over tbcal", f"{iminuit:.2f} s", iminuit / ours, ">= 10")
    report("Its memory, MB", "", megabytes(fit), "<= 60")
    report("`dots` Dutch fit with intervals, s", "", seconds(tbcal("fit", "fits/netherlands-dots.toml")), "<= 5")
    report("`validate`, s", "", seconds(tbcal("validate")), "<= 10")
    one, two = (seconds(tbcal("coverage", "fits/netherlands.toml", "--replicates", 1000, "--threads", threads)) for threads in (1, 2))
    report("1,000 coverage replicates: one thread over two", f"{one:.1f} s, {two:.1f} s", one / two, ">= 1.7")


def table(name, header, rows):
    """Writes a table of made-up data, which serves only to be timed."""
    with open(WORK / name, "w") as file:
        file.write(header + "\n")
        file.writelines(row + "\n" for row in rows)
    return WORK / name


def growth():
    draw = random.Random(1)

    def series(years):
        return (f"{2000 - years + i},{round(2000 * math.exp(-i / years + draw.gauss(0, 0.05)))},1000000" for i in range(years))

    def patients(count):
        return (f"{i},{draw.choice('FM')},{1 + int(draw.gammavariate(2.5, 1.3))},{draw.lognormvariate(3.4, 1):.4f}" for i in range(count))

    sizes = {
        "years (40, 400)": [tbcal("fit", "transmission", table(f"y{n}", "year,cases,population", series(n))) for n in (40, 400)],
        "rows (200,000, 2,000,000)": [tbcal("fit", "pathway", table(f"r{n}", "id,sex,doctors,delay", patients(n))) for n in (200_000, 2_000_000)],
        "groups (50, 500)": [tbcal("batch", "transmission", table(f"g{n}", "site,year,cases,population", (f"s{g},{row}" for g in range(n) for row in series(25))), "--by", "site") for n in (50, 500)],
    }
    for name, commands in sizes.items():
        small, large = map(seconds, commands)
        report(f"Ten times the {name}: the larger over the smaller", f"{small:.2f} s, {large:.2f} s", large / small, "<= 12")
    million = table("million", "id,sex,doctors,delay", patients(1_000_000))
    for model in ("pathway", "delay"):
        report(f"A million patient rows, `{model}`, s", "", seconds(tbcal("fit", model, million)), "<= 3")
        report("Its memory, MB", "", megabytes(tbcal("fit", model, million)), "<= 500")


def main(burden=None):
    run(["dotnet", "publish", "src/TbCalibrate.Cli", "--use-current-runtime", "-o", WORK / "native"])
    check_answers()
    print("| Work | Times | Figure | Target | Met |\n|---|---|---|---|---|")
    warm()
    whole()
    growth()
    if burden:
        report("WHO's 217 countries and areas, s", "", seconds(tbcal("batch", "transmission", Path(burden).resolve(), "--by", "iso3")), "<= 30")


try:
    main(*sys.argv[1:])
finally:
    shutil.rmtree(WORK)
