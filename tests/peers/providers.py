"""The chain of providers in data/visits-simulated.csv, by counting and by SciPy: the answers of ProvidersTests."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize
from scipy.special import expit, softmax, xlogy

TYPES = ["pharmacy", "private", "public", "hospital"]
THRESHOLD = 3.841459 / 2

visits = pd.read_csv(Path(__file__).parents[2] / "data/visits-simulated.csv", comment="#", parse_dates=["visit_date"])
later = visits.groupby("patient_id").shift(-1)
visits["next"], visits["wait"] = later.provider, (later.visit_date - visits.visit_date).dt.days
starts = visits[visits.visit == 1].provider.value_counts()[TYPES].to_numpy()
ends = visits[visits.next.isna()].provider.value_counts()[TYPES].to_numpy()
moves = pd.crosstab(visits.provider, visits.next).loc[TYPES, TYPES].to_numpy()
waits = visits.groupby("provider").wait.mean()[TYPES].to_numpy()


def means(first, diagnosis, onward):
    paid = np.linalg.solve((np.eye(4) - (1 - diagnosis)[:, None] * onward).T, first)
    return paid.sum(), paid @ ((1 - diagnosis) * waits)


def unpack(x):
    return softmax(x[:4]), expit(x[4:8]), softmax(x[8:].reshape(4, 4), axis=1)


def cost(x):
    first, diagnosis, onward = unpack(x)
    of_diagnosis = xlogy(ends, diagnosis) + xlogy(moves.sum(1), 1 - diagnosis)
    return -(xlogy(starts, first).sum() + of_diagnosis.sum() + xlogy(moves, onward).sum())


best = np.concatenate([np.log(starts), np.log(ends / moves.sum(1)), np.log(moves).ravel()])


def interval(quantity, reach):
    def excess(value):
        held = {"type": "eq", "fun": lambda x: quantity(*unpack(x)) - value}
        return minimize(cost, best, constraints=held, tol=1e-11).fun - cost(best) - THRESHOLD

    at = quantity(*unpack(best))
    return at, brentq(excess, at - reach, at), brentq(excess, at, at + reach)


def referred(onward):
    changed = onward.copy()
    changed[0] = (onward[0] + np.eye(4)[TYPES.index("public")]) / 2
    return changed


first, diagnosis, onward = unpack(best)
print("pharmacy.first", interval(lambda first, *_: first[0], 0.1))
print("mean_visits", interval(lambda *chain: means(*chain)[0], 0.3))
print("refer.visits_saved", interval(lambda f, d, o: means(f, d, o)[0] - means(f, d, referred(o))[0], 0.05))
print("pharmacy.days", waits[0], "mean_delay_days", visits.wait.sum() / starts.sum())
print("refer.days_saved", means(first, diagnosis, onward)[1] - means(first, diagnosis, referred(onward))[1])
