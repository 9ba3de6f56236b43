#!/usr/bin/env python3
"""The Dutch fit and its four intervals with iminuit (MIGRAD, MINOS) on a numba-compiled likelihood.

Usage: dutch_iminuit.py DATA.csv [--warm]    Prints JSON; --warm adds the median time of repeated fits.
"""
import csv
import json
import math
import sys
import time

import numpy as np
from iminuit import Minuit
from numba import njit

Q, S, X, MU, MU_I, MU_N, R = 0.15, 0.45, 0.5, 0.015, 0.2, 0.15, 0.7
STEPS = 4  # fixed RK4 steps a year


@njit(cache=True, fastmath=True, inline="always")
def rates(u, l, n, i, beta, nu):
    force = beta * i
    cases = Q * force * u + (nu + X * Q * force) * l
    return (MU + MU_N * n + MU_I * i - (force + MU) * u, force * u - cases + R * (n + i) - MU * l,
            (1 - S) * cases - (R + MU + MU_N) * n, S * cases - (R + MU + MU_I) * i, cases)


@njit(cache=True, fastmath=True)
def cost(beta, trend, nu, size, observed, people, constant):
    # The steady state solves a quadratic in the force of infection.
    per_force = (R + MU + MU_I) / (beta * S)
    n, i = (1 - S) * per_force / (R + MU + MU_N), 1 / beta
    deaths = MU_N * n + MU_I * i
    staying = 1 - deaths - (n + i) * MU
    a, b, c = X * Q * (n + i), per_force - Q * deaths + nu * (n + i) - X * Q * staying, (Q - per_force) * MU + nu * staying
    if c <= 0:
        return 1e6 * (1 - c)
    force = 2 * c / (b + math.sqrt(b * b + 4 * a * c))
    u, n, i = (MU + deaths * force) / (force + MU), n * force, i * force
    l, h = 1 - u - n - i, 1 / STEPS
    half, total = math.exp(trend * h / 2), constant - len(observed) * (size * math.log(size) - math.lgamma(size))
    for year in range(len(observed) + 1):
        cases = 0.0
        for _ in range(STEPS):
            k1 = rates(u, l, n, i, beta, nu)
            k2 = rates(u + h / 2 * k1[0], l + h / 2 * k1[1], n + h / 2 * k1[2], i + h / 2 * k1[3], beta * half, nu)
            k3 = rates(u + h / 2 * k2[0], l + h / 2 * k2[1], n + h / 2 * k2[2], i + h / 2 * k2[3], beta * half, nu)
            beta *= half * half
            k4 = rates(u + h * k3[0], l + h * k3[1], n + h * k3[2], i + h * k3[3], beta, nu)
            u += h / 6 * (k1[0] + 2 * (k2[0] + k3[0]) + k4[0])
            l += h / 6 * (k1[1] + 2 * (k2[1] + k3[1]) + k4[1])
            n += h / 6 * (k1[2] + 2 * (k2[2] + k3[2]) + k4[2])
            i += h / 6 * (k1[3] + 2 * (k2[3] + k3[3]) + k4[3])
            cases += h / 6 * (k1[4] + 2 * (k2[4] + k3[4]) + k4[4])
        if year > 0:
            mean, count = max(cases * people[year - 1], 1e-300), observed[year - 1]
            total -= math.lgamma(count + size) + count * math.log(mean) - (count + size) * math.log(mean + size)
    return total


def fit(observed, people, constant):
    search = Minuit(lambda a, b, c, d: cost(math.exp(a), b, math.exp(c), math.exp(d), observed, people, constant),
                    math.log(14), -0.05, math.log(0.001), math.log(10))
    search.errordef, search.errors = Minuit.LIKELIHOOD, (0.1, 0.01, 0.5, 0.5)
    search.migrad().minos(cl=0.95)
    names = {"contact_rate": math.exp, "contact_trend": float, "reactivation_rate": math.exp, "dispersion": math.exp}
    return {"log_likelihood": -search.fval, **{
        name: [back(p.value + shift) for shift in (0, search.merrors[p.name].lower, search.merrors[p.name].upper)]
        for (name, back), p in zip(names.items(), search.params)}}


def main():
    with open(sys.argv[1]) as file:
        rows = [row for row in csv.DictReader(file) if 1951 <= int(row["year"]) <= 1989]
    observed, people = (np.array([float(row[name]) for row in rows]) for name in ("cases", "population"))
    data = observed, people, sum(math.lgamma(count + 1) for count in observed)
    result = fit(*data)
    if "--warm" in sys.argv:
        times = []
        for _ in range(50):
            began = time.perf_counter()
            fit(*data)
            times.append(time.perf_counter() - began)
        result["seconds"] = sorted(times)[len(times) // 2]
    print(json.dumps(result))


main()
