"""Fits a model of tests/scale with JAX and Fisher scoring: scale_jax.py PROBLEM.toml [PARAMETER TO PROFILE ...].

It reads the strata, tables, starts and bounds from the problem file, and has the flows written out as arrays. It prints
the log-likelihood, the intervals, and its CPU seconds without and with compilation. It takes two RK4 steps a year,
without error control. Differences of such solutions cost less than JAX's own forward mode.
"""
import csv
import json
import os
import sys
import time
import tomllib
from pathlib import Path

# One thread, and each loop compiled whole rather than run piece by piece.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["XLA_FLAGS"] = ("--xla_cpu_multi_thread_eigen=false "
                           "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=1000000000")
import jax
import jax.numpy as jnp
import numpy as np
from scipy.special import gammaln

jax.config.update("jax_enable_x64", True)
STEPS, HALF_CHI_SQUARE = 2, 1.920729
path = Path(sys.argv[1])
problem = tomllib.loads(path.read_text())
ages = problem["strata"]["age"]["levels"]
H, X = (len(problem["strata"].get(name, {"levels": [0]})["levels"]) for name in ("hiv", "sex"))
A = len(ages)


def rows_of(name):
    with open(path.parent / name) as file:
        return list(csv.DictReader(file))


def column(table):
    given = problem["tables"].get(table)
    return np.array([float(row[given["column"]]) for row in rows_of(given["file"])]) if given else np.zeros(A)


def youngest(band):
    return int(band.split("-")[0])


# Each free value's name, start and bounds, and for each parameter the place of its value at each age.
names, limits, places = [], [], {}
for name, given in problem["parameters"].items():
    if "start" in given:
        bands = ages if given.get("by") == "age" else given.get("by", ["0-79"])
        places[name] = len(names) + np.array([sum(youngest(b) <= youngest(a) for b in bands) - 1 for a in ages])
        names += [f"{name}[{band}]" for band in bands] if "by" in given else [name]
        limits += zip(*(np.atleast_1d(given[key]) for key in ("start", "lower", "upper")))
start, lower, upper = np.log(limits).T

observed = rows_of(problem["data"][0]["file"])
table = {(row["series"], row["age"], int(row["year"])): float(row["count"]) for row in observed}
layout = ((range(2000, 2025), ("notified", "deaths")), ((2005, 2020), ("subclinical", "clinical", "infected")))
counts = np.array([table[s, a, t] for years, kinds in layout for t in years for s in kinds for a in ages])

risk, fatality, hiv_death = np.array([[1, 6, 2], [1, 2.5, 1.3], [0, 0.1, 0.015]])[:, :H, None, None]
by_age = [[float(row[a]) for a in ages] for row in rows_of(problem["mixing"]["by_age"]["file"])]
by_sex = problem["mixing"]["by_sex"]["values"] if X > 1 else [[1]]
mixing = np.kron(by_sex, by_age) * np.repeat([1, 1.3][:X], A)[:, None]
leaving = column("mortality") + hiv_death + A / 80 * (np.arange(A) < A - 1)
exposure = column("exposure")
newborn, initial = np.zeros((H, X, A)), np.zeros((8, H, X, A))
newborn[0, :, 0] = 0.028 / X
initial[:, 0] = np.array(list(problem["compartments"].values()))[:, None, None] * column("share") / X


def expected(z):
    """The expected counts, from the logarithms of the parameters."""
    p = jnp.exp(z)
    decline, reinfect, relapse, regress = p[:4]
    beta, fast, react, onset, detect, gain, death = (p[place] for place in list(places.values())[4:])
    fast, react, death = fast * risk, react * risk, death * fatality

    def rates(t, y):
        S, E, L, C, U, I, T, R = y
        n = y.sum((0, 1))
        met = (mixing @ ((0.4 * U + I).sum(0) / n).ravel()).reshape(X, A)
        foi = beta * jnp.exp(-decline / (1 + jnp.exp((2000 - t) / 10))) * met
        found, again = detect * (1 + gain / (1 + jnp.exp((2008 - t) / 4))), reinfect * foi
        change = jnp.stack([newborn * n.sum() - foi * S,
                            foi * S + again * (L + C + R) - (fast + 1.5) * E,
                            1.5 * E + regress * U - (react + 0.02 + again) * L,
                            0.02 * L - again * C,
                            fast * E + react * L + relapse * R - (onset + regress) * U,
                            onset * U + 0.2 * T - (found + death + 0.15) * I,
                            found * I - 2 * T,
                            1.8 * T + 0.15 * I - (relapse + again) * R])
        change += A / 80 * jnp.pad(y[..., :-1], ((0, 0), (0, 0), (0, 0), (1, 0))) - leaving * y
        if H > 1:
            hiv = exposure * 0.006 / (1 + jnp.exp((1992 - t) / 3)) * y[:, 0]
            art = 0.3 / (1 + jnp.exp((2009 - t) / 2)) * y[:, 1]
            change += jnp.stack([-hiv, hiv - art, art], 1)
        return change, jnp.stack([found * I.sum((0, 1)), (death * I).sum((0, 1))])

    def step(y, t, h=1 / STEPS):
        k1, f1 = rates(t, y)
        k2, f2 = rates(t + h / 2, y + h / 2 * k1)
        k3, f3 = rates(t + h / 2, y + h / 2 * k2)
        k4, f4 = rates(t + h, y + h * k3)
        seen = jnp.stack([y[4], y[5], 0.05 * (y[1] + y[2])]).sum((1, 2)) / y.sum((0, 1, 2))
        return y + h / 6 * (k1 + 2 * (k2 + k3) + k4), (h / 6 * (f1 + 2 * (f2 + f3) + f4), seen)

    y, _ = jax.lax.scan(step, initial, 1900 + np.arange(100 * STEPS) / STEPS)
    _, (flows, seen) = jax.lax.scan(step, y, 2000 + np.arange(25 * STEPS) / STEPS)
    surveys = 1e5 / A * seen[np.array([5, 20]) * STEPS]
    return jnp.concatenate([2e7 * flows.reshape(25, STEPS, -1).sum(1).ravel(), surveys.ravel()])


def value(z):
    means = np.asarray(solve(z))
    return ((counts * np.log(means) - means - gammaln(counts + 1)).sum() if (means > 0).all() else -np.inf), means


def fit(z, held=None, tolerance=1e-5):
    """Damped Fisher scoring inside the bounds. It returns the point, the log-likelihood, its slopes and information."""
    (best, means), damping, correction, before = value(z), 1.0, np.zeros((len(z), len(z))), None
    for _ in range(300):
        slopes = np.array([(np.asarray(solve(z + move)) - means) / 1e-7 for move in 1e-7 * np.eye(len(z))])
        score, information = slopes @ (counts / means - 1), slopes / means @ slopes.T
        free = ~((z <= lower) & (score < 0) | (z >= upper) & (score > 0)) & (np.arange(len(z)) != held)
        if before and best - before[0] < 1:  # Near the top, a secant update learns what the information lacks.
            move = z - before[1]
            miss = before[2] - score - (information + correction) @ move
            correction += np.outer(miss, miss) / (miss @ move)
        if np.linalg.eigvalsh(0.8 * information + correction)[0] < 0:
            correction[:] = 0
        inner, unit, before = (information + correction)[np.ix_(free, free)], np.eye(free.sum()), (best, z, score)
        if score[free] @ np.linalg.solve(inner + 1e-6 * unit, score[free]) / 2 < tolerance:
            return z, best, score, information
        for _ in range(30):
            move = np.zeros(len(z))
            move[free] = np.linalg.solve(inner + damping * unit, score[free])
            move = (z + move).clip(lower, upper) - z
            # One more solution shows how the valley bends (geodesic acceleration).
            bend = (np.asarray(solve(z + 0.1 * move)) - means - 0.1 * move @ slopes) / 0.01
            move[free] -= np.linalg.solve(inner + damping * unit, slopes[free] @ (bend / means))
            trial = (z + move).clip(lower, upper)
            reached, trial_means = value(trial)
            if reached > best:
                z, best, means, damping = trial, reached, trial_means, damping / 5
                break
            damping *= 5
    sys.exit("The search did not converge.")


def interval_end(z, top, information, i, side):
    """Newton's method on the signed root of the profile's fall."""
    move = side * np.sqrt(2 * HALF_CHI_SQUARE * np.linalg.inv(information)[i, i])
    centre = z[i]
    for _ in range(20):
        ridge = np.linalg.inv(information)[i]
        z, reached, score, information = fit((z + move * ridge / ridge[i]).clip(lower, upper), i, 1e-3)
        root = np.sqrt(2 * (top - reached))
        move = (root - np.sqrt(2 * HALF_CHI_SQUARE)) * root / score[i]
        move = side * max(side * move, -abs(z[i] - centre) / 2)
        if abs(top - reached - HALF_CHI_SQUARE) < 0.01:
            return np.exp(z[i] + move)
    return np.nan


solve = jax.jit(expected).lower(start).compile()
began = time.process_time()
optimum, top, _, curvature = fit(start)
ends = {name: [interval_end(optimum, top, curvature, names.index(name), s) for s in (-1, 1)] for name in sys.argv[2:]}
seconds = time.process_time()
intervals = {name: [np.exp(optimum[names.index(name)]), *found] for name, found in ends.items()}
print(json.dumps({"log_likelihood": top, **intervals, "seconds": seconds - began, "with_compiling": seconds}))
