"""Sets intervals from a parameter file alone against those of a refit, for a scenario that the fit never saw.

    python3 tests/draws.py TBCAL [NAME...]

For each problem in fits/ it prints how far the worst end lies from the refit's, as a share of the interval's width.
"""

import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

FITS = Path(__file__).resolve().parent.parent / "fits"


def scenario(change, start=None, **derived):
    begins = "" if start is None else f"from = {start}\n"
    formulas = "".join(f'{name} = "{formula}"\n' for name, formula in derived.items())
    return f'[derived]\n{formulas}[[scenarios]]\nname = "new"\n{begins}set = {{ {change} }}\n'


def plan_for(name, model):
    if name == "kampala-days":
        return scenario('days_per_doctor = "0.5 * days_per_doctor"', wait="new.days_offset + 3 * new.days_per_doctor")
    if name == "netherlands-custom":
        return scenario("cure = 0.9", 1990, later="new.new_cases(2010)", fall="new_cases(2010) - new.new_cases(2010)")
    if name == "viet-nam-by-age":
        averted = "incidence(2026, 2040) - new.incidence(2026, 2040)"
        return scenario("case_finding = 2", 2026, later="new.incidence(2040)", averted=averted)
    if name == "better-test":
        return scenario("cure = 0.9", 2026)
    return {
        "pathway": scenario("failure = 0.35", doctors="new.mean_doctors", days="new.mean_delay_days"),
        "delay": scenario('median = "0.7 * median"', new_mean="new.mean"),
        "delay-studies": scenario('median = "0.7 * median"', saved="median - new.median"),
        "transmission": scenario("cure = 0.9", 1990),
        "dots": scenario("detection = 0.9", 2000, averted="incidence(2000, 2020) - new.incidence(2000, 2020)"),
        "country": scenario("case_finding = 1.5, treatment_improvement = 0.3", 2026),
    }[model]


def run(tbcal, *words):
    done = subprocess.run([*tbcal, *map(str, words), "--json"], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def compare(tbcal, problem, folder):
    fit = run(tbcal, "fit", problem, "--out", folder / "fit")
    plan = plan_for(problem.stem, fit["model"])
    (folder / "plan.toml").write_text(plan)
    (folder / "refit.toml").write_text(f"base = '{problem}'\n{plan}")
    refit = run(tbcal, "fit", folder / "refit.toml", "--out", folder / "refit")
    drawn = run(tbcal, "simulate", folder / "fit/parameters.json", "--scenarios", folder / "plan.toml", "--out", folder)

    misses = {}
    for name, estimate in refit["derived"].items():
        reported = estimate.get("reported", {})
        if name in fit["derived"] or name not in drawn["intervals"] or None in (reported.get("lower"), reported.get("upper")):
            continue
        width = reported["upper"] - reported["lower"]
        misses[name] = [(drawn["intervals"][name][end] - reported[end]) / width for end in ("lower", "upper")]
    form = "curves" if "matrix" in fit["draws"] else "table"
    worst = max((abs(miss) for ends in misses.values() for miss in ends), default=float("nan"))
    details = "; ".join(f"{name} {low:+.2f} {high:+.2f}" for name, (low, high) in misses.items())
    details += f" ({fit['draws']['rough']})" if "rough" in fit["draws"] else ""
    print(f"{problem.stem:28}{form:8}{'rough' if 'rough' in fit['draws'] else '':7}{worst:5.2f}  {details}", flush=True)


if __name__ == "__main__":
    for path in sorted(FITS.glob("*.toml")) + sorted(FITS.glob("regions/*.toml")):
        if path.stem in sys.argv[2:] or len(sys.argv) == 2:
            with tempfile.TemporaryDirectory() as scratch:
                compare(shlex.split(sys.argv[1]), path, Path(scratch))
