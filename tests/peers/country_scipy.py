"""Solves the country model from the equations in docs/reference/models/country.md, with SciPy's adaptive solver.

It prints the values that CountryModelTests expects. The steady state is found by running to it, not by algebra.
"""
import numpy as np
from scipy.integrate import solve_ivp

START, FIRST, LAST = 2005, 2015, 2022
HIV, SUCCESS, DIED, IMPORTS = 0.3, 0.8, 0.06, 20e-5
ENTRY, OF_TB = 1 / 66, 0.5
EPSILON, KAPPA, NU, CLEARANCE, X, SIGMA, GAMMA, MU, RELAPSE = 0.0826, 0.872, 0.0006, 0.036, 0.3, 1.5, 1 / 6, 1 / 6, 0.004
MU_HIV, HIV_DIAGNOSIS, ALPHA, MILD, FADING, RHO = 1, 1.5, 0.75, 0.5, 0.1, 0.9
LAMBDA, TREND, RECENT, FUTURE, DIAGNOSIS, DIAGNOSIS_TREND = 0.02, -0.01, 0.004, -0.005, 2, 0.02
UNREPORTED = {2013: 6, 2016: 4, 2019: 2, 2022: 1}
SCENARIO = dict(case_finding=1.5, screening=0.2, improvement=0.5, prevented=0.2)
NO_CHANGE = dict(case_finding=1, screening=0, improvement=0, prevented=0)


def rates(time, levers):
    past = min(time, LAST + 1)
    future = (1 - np.exp(-FADING * (time - past))) / FADING
    trend = TREND * (past - START + future) + RECENT * (max(0, past - (LAST - 9)) + future) + FUTURE * future
    usual = DIAGNOSIS * np.exp(DIAGNOSIS_TREND * (past - LAST - 0.5 + future))
    disruption = 0.75 if 2020.25 <= time < 2021 else 0.85 if 2021 <= time < 2022 else 1
    without_hiv = SIGMA / (SIGMA + ENTRY) * usual / (usual + GAMMA + MU + ENTRY)
    with_hiv = HIV_DIAGNOSIS * usual / (HIV_DIAGNOSIS * usual + MU_HIV + ENTRY)
    found = RHO * ((1 - HIV) * without_hiv + HIV * with_hiv)
    return dict(
        levers,
        contact=LAMBDA * np.exp(trend),
        d=usual * disruption * levers["case_finding"],
        imported=IMPORTS * np.exp(2 * FUTURE * future) / found,
    )


def infectious(y):
    return y[4] + y[5] + MILD * (y[3] + y[6])


def change(_, y, r, starting_infectious):
    U, F, L, A, S, X_, H, R = y[:8]
    force = r["contact"] * ((infectious(y) / starting_infectious) ** ALPHA if starting_infectious else 1)
    m, s, b = 1 / (1 - HIV), r["screening"], ENTRY
    d, d_hiv = r["d"] + s, HIV_DIAGNOSIS * r["d"] + s
    died = DIED * (1 - r["improvement"])
    failed = (1 - SUCCESS - DIED) / 2 * (1 - r["improvement"])
    infections = force * (U + X * (L + R))
    cases = m * (EPSILON * F + NU * L + RELAPSE * R) + r["imported"]
    first = s * A + d * S + d_hiv * H
    treated = first + d * X_
    deaths = MU * (S + X_) + MU_HIV * H + died * treated
    return [
        b + deaths + CLEARANCE * L - r["imported"] - (force + b) * U,
        (1 - r["prevented"]) * infections - (m * EPSILON + KAPPA + b) * F,
        r["prevented"] * infections + KAPPA * F - (m * NU + X * force + CLEARANCE + b) * L,
        (1 - HIV) * cases - (SIGMA + s + b) * A,
        SIGMA * A - (d + GAMMA + MU + b) * S,
        failed * treated - (d + GAMMA + MU + b) * X_,
        HIV * cases - (d_hiv + MU_HIV + b) * H,
        (1 - died - failed) * treated + GAMMA * (S + X_) - (m * RELAPSE + X * force + b) * R,
        cases, first, deaths - (1 - OF_TB) * died * treated, m * EPSILON * F, force,
    ]


def solve(y, years, r, starting_infectious):
    solution = solve_ivp(change, (0, years), y, "LSODA", args=(r, starting_infectious), rtol=1e-11, atol=1e-16)
    return solution.y[:, -1]


def run(levers):
    y = solve(np.eye(13)[0], 3000, rates(START, NO_CHANGE), None)
    starting_infectious = infectious(y)
    outputs = {}
    for year in range(START, 2036):
        y[8:] = 0
        for quarter in range(4):
            if quarter == 2:
                prevalence = y[3:7].sum()
            time = year + (quarter + 0.5) / 4
            y = solve(y, 0.25, rates(time, levers if year > LAST else NO_CHANGE), starting_infectious)
        unreported = np.exp(np.interp(year, list(UNREPORTED), np.log(list(UNREPORTED.values()))))
        reported = RHO * 1.11 / (1 + 0.11 * unreported)
        outputs[year] = dict(
            incidence=1e5 * y[8], notifications=1e5 * reported * y[9], mortality=1e5 * y[10],
            prevalence=1e5 * prevalence, recent_share=y[11] / y[8], infection_risk=1 - np.exp(-y[12]),
        )
    return outputs


for name, levers, years in (("no change", NO_CHANGE, (2015, 2020, 2035)), ("scenario", SCENARIO, (2035,))):
    outputs = run(levers)
    for year in years:
        print(name, year, ", ".join(f"{key} {value:.6g}" for key, value in outputs[year].items()))
