"""The answers of RobustTests, by brute force.

A straight line is fitted to series whose errors are an AR(1) drift plus noise. The posterior is summed over each
series' processes and spreads, with dense covariance matrices. The product whitens the errors instead, estimates the
spreads, and mixes several series in step, so it is exact for one series alone and approximate otherwise.
"""

import itertools

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

TIMES = np.array([1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 20])
FIRST = np.array([11.2, 12.3, 12.1, 12.9, 12.2, 12.4, 13.1, 13.6, 14.9, 15.8, 18.1, 18.0, 18.6, 18.1, 18.3, 19.4, 19.5])
SECOND = np.array([10.1, 12.0, 10.6, 12.9, 11.7, 13.9, 13.2, 15.6, 14.1, 16.0, 16.2, 18.7, 17.1, 19.4, 18.2, 20.6, 19.3])

DESIGN = np.column_stack([np.ones(len(TIMES)), TIMES])
LAGS = np.abs(np.subtract.outer(TIMES, TIMES))
SPAN = np.ptp(TIMES) + 1


def processes():
    """The correlation matrix and the prior weight of each, as docs/evidence/methods/robust.md gives them."""
    for cell, persistence in enumerate(np.sin((np.arange(20) + 0.5) * np.pi / 40)):
        yield min(persistence, np.exp(-1 / (5 * SPAN))) ** LAGS, (1 + persistence**2) / 30 + 0.5 * (cell == 0)
    for fading, share in itertools.product([0.1, 0.3, 1], [0.4, 0.7, 0.88, 0.97]):
        fine = (np.arange(1000) + 0.5) / 1000
        shown = 1 - np.exp(-np.abs(np.subtract.outer(fine, fine)) / fading).mean()
        noise = shown * share / (1 - share)
        yield (np.exp(-LAGS / (fading * SPAN)) + noise * np.eye(len(TIMES))) / (1 + noise), 0.2 / 12


def hypotheses(values, spreads):
    """For each process and spread: the information, the score, and the rest of the log posterior."""
    for (correlation, weight), spread in itertools.product(processes(), np.geomspace(0.15, 40, spreads)):
        covariance = spread**2 * correlation
        precision = np.linalg.inv(covariance)
        rest = np.log(weight) - (np.linalg.slogdet(covariance)[1] + values @ precision @ values) / 2
        yield DESIGN.T @ precision @ DESIGN, DESIGN.T @ precision @ values, rest


def intervals(series, spreads, known_slope=None):
    information, score, rest = np.zeros((1, 2, 2)), np.zeros((1, 2)), np.zeros(1)
    if known_slope:
        slope, error = known_slope
        information[0, 1, 1], score[0, 1] = 1 / error**2, slope / error**2
    for values in series:
        more_information, more_score, more_rest = map(np.array, zip(*hypotheses(values, spreads)))
        information = (information[:, None] + more_information).reshape(-1, 2, 2)
        score = (score[:, None] + more_score).reshape(-1, 2)
        rest = (rest[:, None] + more_rest).reshape(-1)

    covariance = np.linalg.inv(information)
    centre = np.einsum("kij,kj->ki", covariance, score)
    log_weight = rest + ((centre * score).sum(1) - np.linalg.slogdet(information)[1]) / 2
    weight = np.exp(log_weight - log_weight.max())
    kept = weight > 1e-9
    weight, centre, covariance = weight[kept] / weight[kept].sum(), centre[kept], covariance[kept]

    def quantile(slopes, probability):
        middle, scale = centre @ slopes, np.sqrt(covariance @ slopes @ slopes)
        return brentq(lambda x: weight @ norm.cdf(x, middle, scale) - probability, -100, 100)

    quantities = {"a": [1, 0], "b": [0, 1], "at_30": [1, 30]}
    return {name: [round(quantile(np.array(c), p), 5) for p in (0.025, 0.975)] for name, c in quantities.items()}


print("one series", intervals([FIRST], spreads=200))
print("mostly noise", intervals([SECOND], spreads=200))
print("with outside knowledge", intervals([FIRST], spreads=200, known_slope=(0.5, 0.1 / norm.ppf(0.975))))
print("two series", intervals([FIRST, SECOND], spreads=40))
