"""Fits the country model to a made-up table, from docs/reference/models/country.md alone, with SciPy's least squares.

It prints the values that CountryLevelTests expects. Each prior and each observation is one residual.
"""
import numpy as np
from scipy.optimize import least_squares

START, FIRST, LAST, PEOPLE = 2002, 2012, 2019, 2e6
YEARS = np.arange(FIRST, LAST + 1)
CASES = np.array([2400, 2520, 2490, 2710, 2650, 2880, 2950, 2900])
DEATHS = np.array([420, 405, 380, 392, 351, 340, 322, 330])
SURVEY_YEAR, SURVEY, SURVEY_ERROR = 2016, 300, np.log(375 / 240) / 3.92
HIV, DIED, FAILED, ENTRY = 0.1, 0.05, (1 - 0.85 - 0.05) / 2, 1 / 66
SCATTER = (np.median(abs(np.diff(np.log(CASES), 2))) / 0.6745) ** 2 / 6 - np.mean(1 / CASES)
DISPERSION, REGISTER_ERROR, KNEE = round(1 / max(SCATTER, 0.03**2)), 0.05, 0.07

# The median and the SD of the log.
RATES = dict(
    epsilon=(0.0826, 0.2), kappa=(0.872, 0.2), nu=(0.0006, 0.3), c=(0.036, 0.15), x=(0.3, 0.41), sigma=(1.5, 0.5),
    gamma=(1 / 6, 0.2), mu=(1 / 6, 0.28), r=(0.0015, 0.5), mu_hiv=(1, 0.4), a=(1.5, 0.4), q=(0.5, 0.3), k=(0.5, 0.3),
    alpha=(0.75, 0.1), d_2015=(1.5, 1),
)
TRENDS = dict(g=(0, 0.015), g_2015=(0, 0.0125), delta=(0.03, 0.02))
FATALITY_YEARS = [2010, 2015, 2020]
FADING = np.exp(-(YEARS - 2000) / 7)
Z_MEAN = -np.log(0.92) + np.log(0.92 / 0.37) * FADING
Z_ERROR = 0.13 + (0.8 - 0.13) * FADING


def change(y, force, d, p):
    U, F, L, A, S, X, H, R = y[:8]
    m, b = 1 / (1 - HIV), ENTRY
    infections = force * (U + p["x"] * (L + R))
    cases = m * (p["epsilon"] * F + p["nu"] * L + p["r"] * R)
    first = d * S + p["a"] * d * H
    treated = first + d * X
    deaths = p["mu"] * (S + X) + p["mu_hiv"] * H + DIED * treated
    leaving = d + p["gamma"] + p["mu"] + b
    return np.array([
        b + deaths + p["c"] * L - (force + b) * U,
        infections - (m * p["epsilon"] + p["kappa"] + b) * F,
        p["kappa"] * F - (m * p["nu"] + p["x"] * force + p["c"] + b) * L,
        (1 - HIV) * cases - (p["sigma"] + b) * A,
        p["sigma"] * A - leaving * S,
        FAILED * treated - leaving * X,
        HIV * cases - (p["a"] * d + p["mu_hiv"] + b) * H,
        (1 - DIED - FAILED) * treated + p["gamma"] * (S + X) - (m * p["r"] + p["x"] * force + b) * R,
        cases, first, deaths - (1 - p["q"]) * DIED * treated,
    ])


def run(p):
    """Incidence, first treatments, deaths and prevalence, by year, for each column of parameters."""
    def diagnosis(time):
        return p["d_2015"] * np.exp(p["delta"] * (time - 2015.5))

    def infectious(y):
        return y[4] + y[5] + p["k"] * (y[3] + y[6])

    # Under the starting force the equations are linear, so the steady state solves one system.
    y = np.zeros((11, len(p["g"])))
    inflow = change(y, p["force"], diagnosis(START), p)[:8]
    columns = [change(y + unit[:, None], p["force"], diagnosis(START), p)[:8] - inflow for unit in np.eye(11)[:8]]
    y[:8] = np.linalg.solve(np.transpose(columns, (2, 1, 0)), -inflow.T[..., None])[..., 0].T
    at_start, rows, step = infectious(y), [], 0.25 / 4
    for year in range(START, LAST + 1):
        y[8:] = 0
        for quarter in range(4):
            prevalence = y[3:7].sum(0) if quarter == 2 else prevalence if quarter > 2 else None
            time = year + (quarter + 0.5) / 4
            contact = p["force"] * np.exp(p["g"] * (time - START) + p["g_2015"] * max(0, time - 2015))

            def slope(y):
                return change(y, contact * (infectious(y) / at_start) ** p["alpha"], diagnosis(time), p)

            for _ in range(4):
                k1 = slope(y)
                k2 = slope(y + step / 2 * k1)
                k3 = slope(y + step / 2 * k2)
                y = y + step / 6 * (k1 + 2 * k2 + 2 * k3 + slope(y + step * k3))
        rows.append([*y[8:].copy(), prevalence])
    return np.transpose(rows[FIRST - START:], (1, 0, 2))


def evaluate(points):
    """The residuals, and the figures of the last year, for each column of points."""
    logs, trends, force, fatality, z = np.split(points, np.cumsum([len(RATES), len(TRENDS), 1, len(FATALITY_YEARS)]))
    p = dict(zip(RATES, np.exp(logs)), **dict(zip(TRENDS, trends)), force=np.exp(force[0]))
    incidence, treatments, deaths, prevalence = run(p)
    reported = np.exp(-KNEE * np.logaddexp(0, z / KNEE))
    deaths = deaths * np.exp([np.interp(YEARS, FATALITY_YEARS, column) for column in fatality.T]).T

    n, mean = CASES[:, None], PEOPLE * treatments * reported
    deviance = 2 * (n * np.log(n / mean) - (n + DISPERSION) * np.log((n + DISPERSION) / (mean + DISPERSION)))
    u = (z - Z_MEAN[:, None]) / Z_ERROR[:, None]
    leaving = p["d_2015"] + p["gamma"] + p["mu"]
    residuals = np.vstack([
        np.sign(n - mean) * np.sqrt(np.maximum(deviance, 0)),
        np.log(PEOPLE * deaths / DEATHS[:, None]) / np.sqrt(REGISTER_ERROR**2 + 1 / DEATHS[:, None]),
        np.log(1e5 * prevalence[SURVEY_YEAR - FIRST] / SURVEY) / SURVEY_ERROR,
        *(np.log(p[name] / median) / error for name, (median, error) in RATES.items()),
        *((p[name] - mean) / error for name, (mean, error) in TRENDS.items()),
        np.log(leaving / (leaving + p["sigma"]) / 0.5) / 0.2,
        fatality[0] / 0.35,
        (fatality[1:] - 0.77 * fatality[:-1]) / (0.35 * np.sqrt(1 - 0.77**2)),
        # Forwards in time, where the program goes backwards from the last year.
        u[0],
        (u[1:] - 0.92 * u[:-1]) / np.sqrt(1 - 0.92**2),
    ])
    return residuals, dict(incidence=1e5 * incidence[-1], mortality=1e5 * deaths[-1], reported_share=reported[-1])


def jacobian(point, step=1e-5):
    moves = step * np.eye(len(point))
    above, below = np.split(evaluate(point[:, None] + np.hstack([moves, -moves]))[0], 2, axis=1)
    return (above - below) / (2 * step)


start = np.r_[np.log([median for median, _ in RATES.values()]), [mean for mean, _ in TRENDS.values()], -4, 0, 0, 0, Z_MEAN]
best = least_squares(lambda point: evaluate(point[:, None])[0][:, 0], start, jacobian, x_scale="jac", ftol=1e-12).x
print({name: f"{value[0]:.6g}" for name, value in evaluate(best[:, None])[1].items()})
