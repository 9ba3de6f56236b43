"""The transmission, detection and stages models from the equations in docs/reference/models, for TrialValueTests.

It needs SciPy. Steady states are reached by running for a long time, where the library solves for them.
Usage: python3 tests/peers/epidemics.py
"""

import numpy as np
from scipy.integrate import solve_ivp

LONG = 5000


def advance(equations, state, years):
    return solve_ivp(lambda _, y: equations(y), (0, years), state, "LSODA", rtol=1e-11, atol=1e-15).y[:, -1]


def transmission(care_seeking=2, sensitivity=0.5, cure=0.7):
    """The last state adds up the cases."""
    r = care_seeking * sensitivity * cure

    def equations(y):
        u, latent, n, i, _ = y
        force = 14 * i
        late = (0.001 + 0.5 * 0.15 * force) * latent
        cases = 0.15 * force * u + late
        return [
            0.015 + 0.15 * n + 0.2 * i - (force + 0.015) * u,
            0.85 * force * u + r * (n + i) - 0.015 * latent - late,
            0.55 * cases - (r + 0.015 + 0.15) * n,
            0.45 * cases - (r + 0.015 + 0.2) * i,
            1e5 * cases,
        ]

    return equations


def transmission_r0():
    """The largest eigenvalue of the next-generation matrix over L, N and I."""
    new = np.outer([0.85, 0.15 * 0.55, 0.15 * 0.45], [0, 0, 14])
    moves = np.array([[0.016, -0.7, -0.7], [-0.55 * 0.001, 0.865, 0], [-0.45 * 0.001, 0, 0.915]])
    return max(abs(np.linalg.eigvals(new @ np.linalg.inv(moves))))


def print_transmission():
    steady = advance(transmission(), [0.99, 0, 0, 0.01, 0], LONG)
    print(f"transmission: incidence {transmission()(steady)[-1]:.6f}, risk {14 * steady[3]:.7f}")
    print(f"  r0 {transmission_r0():.6f}")
    scenarios = [{"cure": 0.9}, {"care_seeking": 4}, {"sensitivity": 0.75}]
    for changes in [*scenarios, {"cure": 0.9, "care_seeking": 4, "sensitivity": 0.75}]:
        in_2050 = advance(transmission(**changes), steady, 40)
        in_2050[-1] = 0
        print(f"  {changes}: incidence in 2050 {advance(transmission(**changes), in_2050, 1)[-1]:.4f}")


def detection_rates(y, detection):
    """The rates of change without HIV, and the outputs. Each pair is smear-positive, then smear-negative."""
    s, latent, cured, failed = y[:4]
    undiagnosed, in_diagnosis = y[4:6], y[6:]
    ill = undiagnosed + in_diagnosis
    mu, tb_death, completion = 1 / 55, np.array([0.25, 0.0825]), 52 / 5
    diagnosis = 0.93 * detection / (1 - 0.93 * detection) * (0.5 + mu) * np.array([1, 0.67])
    force = 11.9 * (ill[0] + 0.22 * 0.67 * ill[1])
    again = 0.28 * force
    cases = 0.14 * (force * s + again * (latent + cured + failed)) + 0.0011 * latent + 0.065 * failed
    treated, deaths, exits = completion * in_diagnosis.sum(), tb_death @ ill, tb_death + 0.25 + mu
    converted = 0.02 * undiagnosed[1] * np.array([1, -1])
    change = [
        mu * (1 - s) + deaths - force * s,
        0.86 * (force * s + again * cured) + 0.25 * ill.sum() - (0.14 * again + 0.0011 + mu) * latent,
        0.85 * treated - (again + mu) * cured,
        0.15 * treated - (0.14 * again + 0.065 + mu) * failed,
        *(cases * np.array([0.45, 0.55]) + converted - (exits + diagnosis) * undiagnosed),
        *(diagnosis * undiagnosed - (exits + completion) * in_diagnosis),
    ]
    return change, 1e5 * np.array([cases, ill.sum(), deaths])


def print_detection():
    steady = advance(lambda y: detection_rates(y, 0)[0], [0.99, 0, 0, 0, 0.01, 0, 0, 0], LONG)
    outputs = detection_rates(steady, 0)[1]
    print("detection: incidence, prevalence and mortality", outputs)
    for years in (1, 10, 11, 20):
        later = advance(lambda y: detection_rates(y, 0.7)[0], steady, years)
        print(f"  fall after {years} years at 70%: {1 - detection_rates(later, 0.7)[1][0] / outputs[0]:.5f}")


def stage_loads(ratio, access):
    """At rest, a stage's load is its share of cases, times its duration, times its infectiousness."""
    loads = []
    for share, k in ((0.9, 1), (0.1, access)):
        mild = 1 / (1.37 + k * 6.1)
        loads += [share / 2, share * ratio * mild, share * ratio**2 * 1.37 * mild / (k * 12)]
    return np.array(loads) / sum(loads)


print_transmission()
print_detection()
for gap, setting in {"late": (4, 0.5), "early": (0.25, 0.5), "disparity": (4, 0.1)}.items():
    print(f"stages, {gap}: loads", stage_loads(*setting).round(5))
