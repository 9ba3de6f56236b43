"""The model by age, written again with arrays: by_age_scipy.py prints the figures that ByAgeTests expects.

It reads the tables in data/ itself, and has the starting values of fits/viet-nam-by-age.toml.
"""
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

ROOT = Path(__file__).resolve().parents[2]
FIRST_AGES = np.array([0, 5, 15, 25, 35, 45, 55, 65])
MIDDLE = np.array([2.5, 10, 20, 30, 40, 50, 60, 73])
ADULT = FIRST_AGES >= 15
MIXING = np.array(tomllib.loads((ROOT / "fits/viet-nam-by-age.toml").read_text())["mixing"]["contacts"]["values"])
people = pd.read_csv(ROOT / "data/viet-nam-population-by-age.csv").to_numpy(float)
lives = pd.read_csv(ROOT / "data/viet-nam-death-rates.csv")


def band_rates(row):
    """Deaths over person-years in the stationary population of a life table."""
    ages = [int(header.strip("+")) for header in lives.columns[2:]]
    rate = row.to_numpy()[2:].astype(float)[np.searchsorted(ages, np.arange(131), "right") - 1]
    alive = np.exp(-np.concatenate([[0], np.cumsum(rate)]))
    deaths = -np.diff(alive)
    return pd.Series(np.add.reduceat(deaths, FIRST_AGES) / np.add.reduceat(deaths / rate, FIRST_AGES))


death_rates = lives.apply(band_rates, axis=1).groupby(lives["from_year"]).mean()


def at(t, years, table):
    return np.array([np.interp(t, years, column) for column in table.T])


def risk(t):
    return 0.02 * np.exp(0.015 * (2000 - t))


def change(t, y):
    x, contact = y[:48].reshape(6, 8), y[48]
    S, E, L, A, I, R = x
    N = x.sum(0)
    *population, births = at(t, people[:, 0] + 0.5, people[:, 1:])
    exposure = MIXING @ (ADULT * (0.5 * A + I) / N)
    force = np.where(ADULT, 1, 0.3) * exposure * (risk(t) / exposure[3] if t < 2000 else contact)
    frailty = np.where(ADULT, np.exp(0.1 * (MIDDLE - 40) / 10), 1)
    fast = np.array([2.4, 0.99] + [0.1] * 6) * frailty * E
    slow = np.array([0, 0.0023] + [0.0012] * 6) * frailty * L
    settled = np.where(ADULT, 2, 4.4) * E
    treated = 1.2 * np.where(ADULT, 1, 0.3) / (1 + np.exp((1985 - t) / 8)) * I
    cases = fast + slow + 0.005 * R
    dx = np.array([
        -force * S,
        force * (S + 0.5 * (L + R)) - fast - settled,
        settled - slow - 0.5 * force * L,
        cases - 1.5 * A,
        1.5 * A - 0.27 * I - treated,
        0.17 * I + 0.976 * treated - (0.005 + 0.5 * force) * R,
    ])
    dx -= (at(t, death_rates.index + 2.5, death_rates.to_numpy()) + 4 * (1 - np.array(population) / N)) * x
    older = x[:, :-1] / np.diff(FIRST_AGES)
    dx[:, :-1] -= older
    dx[:, 1:] += older
    dx[0, 0] += births
    trend = 3 * (risk(t) / exposure[3] - contact) if t < 2000 else -0.01 * contact
    return [*dx.ravel(), trend, cases[~ADULT].sum(), N[~ADULT].sum(), (0.1 * I + 0.024 * treated).sum(), N.sum()]


start, never = people[0, 1:9], np.exp(-risk(1950) * MIDDLE)
ill = start * risk(1950) / 20
y = np.concatenate([start * never, 0 * start, start * (1 - never), ill, ill, 0 * start, [10, 0, 0, 0, 0]])
for span in (1950, 2000), (2000, 2019), (2019, 2020):
    y[49:] = 0
    y = solve_ivp(change, span, y, "DOP853", rtol=1e-10, atol=1e-6).y[:, -1]
print("incidence[0-14](2019)", 1e5 * y[49] / y[50])
print("mortality(2019)", 1e5 * y[51] / y[52])
print("prevalence(2020)", 1e5 * y[24:40].sum() / y[:48].sum())
