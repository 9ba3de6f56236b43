#!/usr/bin/env python3
"""Times tbcal beside its peers in one run, after checking that they give the same answer.

See docs/evidence/performance.md.

It needs Debian's r-cran-bbmle, r-cran-desolve, python3-iminuit, python3-numba and time. The part `scale` needs a Python
with JAX and SciPy: micromamba create -p FOLDER -c conda-forge jax scipy, and then --jax FOLDER/bin/python.
"""
import argparse
import json
import math
import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import delay_cohort
from peers import pooled_districts

ROOT = Path(__file__).resolve().parent.parent
PYTHON = "/usr/bin/python3"
DUTCH_IMINUIT = [PYTHON, "tests/peers/dutch_iminuit.py", "data/netherlands.csv"]
DUTCH_BBMLE = ["Rscript", "tests/peers/dutch_bbmle.R", "data/netherlands.csv"]
STRATA_IMINUIT = [PYTHON, "tests/peers/strata_iminuit.py", "tests/strata/counts.csv"]

# The best log-likelihoods known for problems of the PEtab benchmark collection.
BEST_KNOWN = {"boehm": -138.222, "crauste": -190.964, "zhao": -501.23, "okuonghae": -373.55, "giordano": 3488.34}


class Bench:
    """Runs commands in a scratch folder, and prints the rows of the table."""

    def __init__(self, work, options):
        self.work = work
        self.options = options
        self.out = work / "out"
        self.program = options.tbcal or self.publish()

    def publish(self):
        self.run(["dotnet", "publish", "src/TbCalibrate.Cli", "--use-current-runtime", "-o", self.work / "native"])
        return self.work / "native" / "tbcal"

    def run(self, command, check=True):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(self.work / "numba")}
        words = [str(word) for word in command]
        done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, env=environment)
        if check and done.returncode != 0:
            sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
        return done

    def tbcal(self, *words):
        return [self.program, *words, "--out", self.out]

    def seconds(self, command, repeats=3):
        """The median time of the whole process, with no earlier results to resume from."""
        times = []
        for _ in range(repeats):
            shutil.rmtree(self.out, ignore_errors=True)
            began = time.perf_counter()
            self.run(command)
            times.append(time.perf_counter() - began)
        return statistics.median(times)

    def measure(self, command, name="fit.json"):
        """The seconds, the peak megabytes and the result of one fit, whatever its exit status."""
        shutil.rmtree(self.out, ignore_errors=True)
        began = time.perf_counter()
        done = self.run(["/usr/bin/time", "-f", "%M", *command], check=False)
        seconds = time.perf_counter() - began
        result = self.out / name
        if not result.exists():
            sys.exit(f"{' '.join(map(str, command))} wrote no result:\n{done.stderr}")
        return seconds, int(done.stderr.split()[-1]) * 1024 / 1e6, json.loads(result.read_text())

    def cpu_seconds(self, command):
        """The CPU seconds of one fit, which a busy machine disturbs less than the clock's, with what measure gives."""
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        _, megabytes, answer = self.measure(command)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, megabytes, answer

    def table(self, name, lines):
        """Writes a table of made-up data, which serves only to be timed."""
        path = self.work / f"{name}.csv"
        with open(path, "w") as file:
            file.writelines(line + "\n" for line in lines)
        return path


def report(work, figure, found="", least=None, most=None):
    if least is not None:
        limit, holds = f">= {least}", figure >= least
    elif most is not None:
        limit, holds = f"<= {most}", figure <= most
    else:
        limit, holds = "", True
    print(f"| {work} | {found} | {figure:.3g} | {limit} | {'yes' if holds else 'NO'} |", flush=True)


def check_same_answer(ours, theirs, tolerance):
    """An end that the peer did not find is passed over."""
    assert abs(theirs["log_likelihood"] - ours["log_likelihood"]) < 1e-3, "log_likelihood"
    for name, estimate in ours["parameters"].items():
        for value, key in zip(theirs.get(name, []), ("estimate", "lower", "upper")):
            assert value is None or math.isclose(value, estimate[key], rel_tol=tolerance), (name, key, value)


def count_ends(fit):
    """How many ends of the parameters' intervals were settled, of how many."""
    statuses = [each.get(key) for each in fit["parameters"].values() for key in ("lower_status", "upper_status")]
    statuses = [status for status in statuses if status]
    return f"{sum(status not in ('skipped', 'failed') for status in statuses)} of {len(statuses)} ends"


def warm(bench):
    """The Dutch fit in a running program, by BenchmarkDotNet."""
    folder = bench.work / "warm"
    project = "tests/TbCalibrate.Benchmarks"
    bench.run(["dotnet", "run", "-c", "Release", "--project", project, "--", "--artifacts", folder])
    results = json.loads(next(folder.glob("results/*.json")).read_text())["Benchmarks"]
    found = {each["Method"]: each for each in results}
    ms = {name: each["Statistics"]["Median"] / 1e6 for name, each in found.items()}
    peer = 1e3 * json.loads(bench.run([*DUTCH_IMINUIT, "--warm"]).stdout)["seconds"]

    times = f"{peer:.1f} ms, {ms['Fit']:.2f} ms"
    report("Dutch fit and four intervals, warm: iminuit over tbcal", peer / ms["Fit"], times, least=10)
    times = f"{ms['CustomFit']:.2f} ms"
    report("The same as a custom model, over the built-in", ms["CustomFit"] / ms["Fit"], times, most=5)
    times = f"{1e3 * ms['Gradient']:.1f} µs, {1e3 * ms['Likelihood']:.1f} µs"
    report("Likelihood with gradient, over without", ms["Gradient"] / ms["Likelihood"], times, most=3)
    report("Bytes allocated by a gradient", found["Gradient"]["Memory"]["BytesAllocatedPerOperation"], most=0)


def dutch(bench):
    """The whole Dutch command beside bbmle and iminuit."""
    fit = bench.tbcal("fit", "fits/netherlands.toml")
    _, megabytes, answer = bench.measure(fit)
    for peer in (DUTCH_IMINUIT, DUTCH_BBMLE):
        check_same_answer(answer, json.loads(bench.run(peer).stdout), 1e-3)

    # The machine's speed drifts, so the three take turns.
    rounds = [(bench.seconds(fit, 15), bench.seconds(DUTCH_BBMLE, 1), bench.seconds(DUTCH_IMINUIT)) for _ in range(3)]
    ours, bbmle, iminuit = map(statistics.median, zip(*rounds))
    report("Whole Dutch command: bbmle over tbcal", bbmle / ours, f"{bbmle:.1f} s, {1e3 * ours:.0f} ms", least=100)
    report("Whole Dutch command: iminuit over tbcal", iminuit / ours, f"{iminuit:.2f} s", least=10)
    report("Its memory, MB", megabytes, most=60)


def studies(bench):
    """The dots fit, the papers' claims, and a coverage study on one thread and two."""
    dots = bench.tbcal("fit", "fits/netherlands-dots.toml")
    report("`dots` Dutch fit with intervals, s", bench.seconds(dots), most=5)
    report("`validate`, s", bench.seconds(bench.tbcal("validate")), most=10)
    coverage = ["coverage", "fits/netherlands.toml", "--replicates", 1000, "--threads"]
    one, two = (bench.seconds(bench.tbcal(*coverage, threads), 1) for threads in (1, 2))
    report("1,000 coverage replicates: one thread over two", one / two, f"{one:.1f} s, {two:.1f} s", least=1.7)


def strata(bench):
    """A model of 36 states and 18 parameters beside iminuit, and the same made stiff."""
    command = ["fit", "tests/strata/strata.toml", "--starts", 1, "--threads", 1]
    seconds, megabytes, answer = bench.measure(bench.tbcal(*command))
    peer = json.loads(bench.run(STRATA_IMINUIT).stdout)
    check_same_answer(answer, {"log_likelihood": peer["log_likelihood"]}, 0)
    peer_ends = sum(end is not None for each in peer.values() if isinstance(each, list) for end in each[1:])

    times = f"{peer['seconds']:.1f} s for {peer_ends} ends, {seconds:.2f} s for {count_ends(answer)}"
    report("36 states, one start, one thread: iminuit over tbcal", peer["seconds"] / seconds, times, least=3)
    report("Its memory, MB", megabytes, most=200)
    for rate in (52, 365):
        stiff, _, answer = bench.measure(bench.tbcal(*command, "--fix", f"treatment_rate={rate}"))
        times = f"{stiff:.2f} s for {count_ends(answer)}"
        report(f"With a rate of {rate} a year, over that", stiff / seconds, times, most=5)


def scale_fit(bench, name, intervals):
    return bench.tbcal("fit", f"tests/scale/{name}.toml", "--starts", 1, "--threads", 1, "--intervals", intervals)


def beside_jax(bench, name, profiled):
    """Our median CPU seconds and the peer's without its compiling, when the two take turns; and our megabytes."""
    peer_command = [bench.options.jax, "tests/peers/scale_jax.py", f"tests/scale/{name}.toml", *profiled]
    ours, theirs = [], []
    for _ in range(3):
        seconds, megabytes, answer = bench.cpu_seconds(scale_fit(bench, name, ",".join(profiled) or "none"))
        peer = json.loads(bench.run(peer_command).stdout)
        check_same_answer(answer, peer, 1e-3)
        ours.append(seconds)
        theirs.append(peer["seconds"])
    return statistics.median(ours), statistics.median(theirs), megabytes


def scale(bench):
    """Models of 64, 192 and 768 states beside JAX, with one start, one thread and two profiles. It needs --jax."""
    for states in (64, 192, 768):
        ours, theirs, megabytes = beside_jax(bench, f"s{states}", ["decline", "reinfect"])
        times = f"{theirs:.2f} s, {ours:.2f} s"
        report(f"{states} states: JAX without compiling, over our whole command", theirs / ours, times, least=1)
        report("Its memory, MB", megabytes, most=300)

    many, theirs, _ = beside_jax(bench, "s192p60", [])
    few = statistics.median(bench.cpu_seconds(scale_fit(bench, "s192", "none"))[0] for _ in range(3))
    report("192 states and 60 parameters, no profiles, s", many, f"JAX {theirs:.2f} s", most=10)
    report("That over 20 parameters", many / few, f"{few:.2f} s", most=4)
    seconds, _, answer = bench.cpu_seconds(scale_fit(bench, "s192-expanded", "decline,reinfect"))
    report("192 states written out one by one, s", seconds, f"log-likelihood {answer['log_likelihood']:.3f}", most=8)


def linear_problem(bench, count):
    """A regression of 1,000 rows on this many columns, as a custom model."""
    draws = random.Random(1)
    columns = [f"x{k}" for k in range(count)]
    rows = [[draws.gauss(0, 1) for _ in columns] for _ in range(1000)]
    lines = (",".join(f"{value:.4f}" for value in [*row, sum(row) + draws.gauss(0, 1)]) for row in rows)
    data = bench.table(f"linear{count}", [",".join([*columns, "y"]), *lines])
    formula = " + ".join(f"b{k} * x{k}" for k in range(count))
    path = data.with_suffix(".toml")
    path.write_text(
        f'format = 1\nmodel = "custom"\n[[data]]\nfile = "{data.name}"\ncolumns = {{ value = "y" }}\n'
        f'likelihood = "normal"\nobserves = "{formula}"\n[parameters]\n'
        + "".join(f"b{k} = {{ start = 0.5 }}\n" for k in range(count))
    )
    return path


def linear(bench):
    """A custom model with 5 and with 50 linear parameters, and all their intervals."""
    fits = [bench.tbcal("fit", linear_problem(bench, count), "--threads", 1) for count in (5, 50)]
    few, many = (statistics.median(bench.cpu_seconds(fit)[0] for _ in range(3)) for fit in fits)
    report("50 linear parameters over 5", many / few, f"{many:.2f} s, {few:.2f} s")


def yearly_rows(years, draws):
    for i in range(years):
        cases = round(2000 * math.exp(-i / years + draws.gauss(0, 0.05)))
        yield f"{2000 - years + i},{cases},1000000"


def site_lines(sites, draws):
    yield "site,year,cases,population"
    for site in range(sites):
        yield from (f"s{site},{row}" for row in yearly_rows(25, draws))


def patient_lines(count, draws):
    yield "id,sex,doctors,delay"
    for i in range(count):
        yield f"{i},{draws.choice('FM')},{1 + int(draws.gammavariate(2.5, 1.3))},{draws.lognormvariate(3.4, 1):.4f}"


def report_growth(bench, what, small, large):
    times = [bench.seconds(bench.tbcal(*words)) for words in (small, large)]
    found = f"{times[0]:.2f} s, {times[1]:.2f} s"
    report(f"Ten times the {what}: the larger over the smaller", times[1] / times[0], found, most=12)
    return times[1]


def growth(bench):
    """Ten times the years, rows and groups, and a million patients."""
    draws = random.Random(1)
    years = [bench.table(f"years{n}", ["year,cases,population", *yearly_rows(n, draws)]) for n in (40, 400)]
    report_growth(bench, "years (40, 400)", *(["fit", "transmission", path] for path in years))
    rows = [bench.table(f"rows{n}", patient_lines(n, draws)) for n in (200_000, 2_000_000)]
    report_growth(bench, "rows (200,000, 2,000,000)", *(["fit", "pathway", path] for path in rows))
    sites = [bench.table(f"sites{n}", site_lines(n, draws)) for n in (50, 500)]
    report_growth(bench, "groups (50, 500)", *(["batch", "transmission", path, "--by", "site"] for path in sites))

    million = bench.table("million", patient_lines(1_000_000, draws))
    for model in ("pathway", "delay"):
        seconds, megabytes, _ = bench.measure(bench.tbcal("fit", model, million))
        report(f"A million patient rows, `{model}`, s", seconds, most=3)
        report("Its memory, MB", megabytes, most=500)


def groups(bench):
    """One fit of 2 to 16 sites, each with a contact rate and a trend of its own."""
    for sites in (2, 4, 8, 16):
        path = bench.table(f"grouped{sites}", site_lines(sites, random.Random(1)))
        grouping = ["--group", "site", "--differ", "contact_rate", "--differ", "contact_trend"]
        seconds, _, answer = bench.measure(bench.tbcal("fit", "transmission", path, *grouping))
        report(f"{sites} groups in one fit, s", seconds, count_ends(answer))


def surveys(bench):
    """100,000 patients with 10 covariates, and 100 and 1,000 pooled districts."""
    path = bench.work / "cohort.csv"
    with open(path, "w") as file:
        delay_cohort.write(100_000, file)
    flags = [word for k in range(1, 11) for word in ("--covariate", f"x{k}")]
    seconds, megabytes, _ = bench.measure(bench.tbcal("fit", "delay", path, *flags))
    report("100,000 patients with 10 covariates, s", seconds, f"{megabytes:.0f} MB", most=10)

    pooling = ["--group", "district", "--differ", "median", "--pool"]
    paths = [bench.table(f"districts{n}", pooled_districts.rows(n)) for n in (100, 1000)]
    seconds = report_growth(bench, "pooled groups (100, 1,000)", *(["fit", "delay", path, *pooling] for path in paths))
    report("1,000 pooled groups, s", seconds, most=10)


def patients(bench):
    """A whole survey of 1,000 and of 100,000 patients: four delays, risk factors, providers and the documents."""
    flags = "--covariate sex+age+hiv+residence --missing hiv=9 --cluster clinic --long-delay 30".split()
    for count, most in ((1000, 3), (100_000, 60)):
        path = bench.work / f"survey{count}.csv"
        path.write_text(bench.run([sys.executable, "tests/simulated_survey.py", count]).stdout)
        seconds, megabytes, _ = bench.measure(bench.tbcal("survey", path, *flags), "survey.json")
        report(f"A survey of {count:,} patients, s", seconds, f"{megabytes:.0f} MB", most=most)
    report("The larger one, MB", megabytes, most=1000)


def who(bench):
    """Every country and area of WHO's burden file. It needs --who."""
    batch = bench.tbcal("batch", "transmission", bench.options.who, "--by", "iso3")
    report("WHO's 217 countries and areas, s", bench.seconds(batch), most=30)


def plans(bench):
    """Five plans with intervals, a target and a budget, from Viet Nam's parameter file."""
    stored = "fits/viet-nam.parameters.json"
    planned = [stored, "--scenarios", "fits/viet-nam-plan.toml"]
    target = ["--scenario", "screening", "--vary", "people_screened", "--target", "screening.deaths_averted=20000"]
    report("Five plans with intervals, s", bench.seconds(bench.tbcal("simulate", *planned)), most=2)
    report("The effort for a target, s", bench.seconds(bench.tbcal("reach", *planned, *target)), most=5)
    report("The best mix for a budget, s", bench.seconds(bench.tbcal("reach", *planned, "--budget", "1e8")), most=5)
    report("A country's parameter file, KB", (ROOT / stored).stat().st_size / 1000, most=300)


def known(bench):
    """A joint fit of one country with three more values estimated under outside knowledge. It needs --joint."""
    knowledge = {
        "fast_progression": "0.14,0.05,0.25",
        "reactivation_rate": "0.0011,0.0005,0.0025",
        "reinfection_susceptibility": "0.35,0.2,0.6",
    }
    flags = [word for name, text in knowledge.items() for word in ("--free", name, "--known", f"{name}={text}")]
    seconds, _, answer = bench.measure(bench.tbcal("fit", bench.options.joint, *flags, "--time-limit", 120))
    report(f"{bench.options.joint.name} with three known values, s", seconds, count_ends(answer), most=20)


def report_petab(bench, name, start, limit, most):
    problem = bench.options.petab / name / f"{start}.toml"
    seconds, _, answer = bench.measure(bench.tbcal("fit", problem, "--time-limit", limit))
    found = f"{answer['log_likelihood']:.3f} (best known {BEST_KNOWN[name]}), {count_ends(answer)}"
    report(f"{name.title()} from {start}.toml, s", seconds, found, most=most)


def petab(bench):
    """Boehm, Crauste and Zhao from both starts. It needs --petab."""
    for name in ("boehm", "crauste", "zhao"):
        for start in ("fit", "mid"):
            report_petab(bench, name, start, limit=62, most=60)


def long(bench):
    """Okuonghae and Giordano for up to five minutes each. It needs --petab, and runs only when named."""
    for name in ("okuonghae", "giordano"):
        report_petab(bench, name, "fit", limit=300, most=None)


# Each part, with the option that it needs.
PARTS = {
    warm: None,
    dutch: None,
    studies: None,
    strata: None,
    scale: "jax",
    linear: None,
    growth: None,
    groups: None,
    surveys: None,
    patients: None,
    plans: None,
    who: "who",
    known: "joint",
    petab: "petab",
    long: "petab",
}


def read_options():
    """The options, and the parts that they choose."""
    listing = "\n".join(f"  {part.__name__:8} {part.__doc__}" for part in PARTS)
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"parts:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", help="the parts to run; by default all whose files are given")
    parser.add_argument("--tbcal", type=absolute, help="a program to time, in place of a new native build")
    parser.add_argument("--jax", help="a Python that has JAX and SciPy")
    parser.add_argument("--who", type=absolute, help="WHO's burden file")
    parser.add_argument("--joint", type=absolute, help="a problem file of the transmission model")
    parser.add_argument("--petab", type=absolute, help="a folder with NAME/fit.toml and NAME/mid.toml")
    options = parser.parse_args()

    possible = {part.__name__: part for part, needs in PARTS.items() if needs is None or getattr(options, needs)}
    for name in options.parts:
        if name not in possible:
            parser.error(f"{name} is not a part, or the file that it needs is not given")
    names = options.parts or [name for name in possible if name != "long"]
    return options, [possible[name] for name in names]


def absolute(path):
    return Path(path).resolve()


def main():
    options, parts = read_options()
    with tempfile.TemporaryDirectory(prefix="tbcal-benchmark-") as work:
        bench = Bench(Path(work), options)
        print("| Work | Found | Figure | Limit | Holds |\n|---|---|---|---|---|")
        for part in parts:
            part(bench)


if __name__ == "__main__":
    main()
