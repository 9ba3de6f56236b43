"""The dots model from the equations in docs/reference/models/dots.md, for TrialValueTests. It needs NumPy alone.

Unlike the library, it counts people and not births, and reaches the steady state by running for a long time.
Usage: python3 tests/peers/dots.py
"""

import numpy as np

AGES, FIRST_ADULT, LAST_AT_RISK = 81, 16, 49
S, L, TI, TN, FI, FN, CI, CN = range(8)
DEATH_RATE, GROWTH, CONVERSION = 0.02, 0.02, 0.015
FAILURE_RELAPSE, SELF_CURE_RELAPSE, FAILURE_INFECTIOUSNESS = 0.3, 0.03, 0.5
CURE, NONINFECTIOUS_DETECTION, AIDS_DEATH = 0.85, 0.6, 0.25


def by_stratum(strata, child, adult, early_hiv, late_hiv):
    values = np.full((strata, AGES), float(early_hiv))
    values[0] = adult
    values[0, :FIRST_ADULT] = child
    values[-1] = late_hiv
    return values


def tb_year(people, contact, detection, after_self_cure, after_failure, settling, mild_self_cure):
    """The classes after a year of TB, and the year's outputs. people is indexed by class, HIV stratum and age."""
    strata = people.shape[1]
    p = by_stratum(strata, 0.04, 0.14, 0.14, 0.67)
    v = by_stratum(strata, 0, 0.000113, 0.000113, 0.17)
    x = by_stratum(strata, 0.35, 0.35, 0.35, 0.75)
    f = by_stratum(strata, 0.08, 0.65, 0.65, 0.3)
    n = by_stratum(strata, 0.2, 0.2, 0, 0)
    death_i = by_stratum(strata, 0.3, 0.3, 0.3, 1)
    # With late HIV, conversion and death add up to more than 1, and are scaled down.
    death_n = by_stratum(strata, 0.21, 0.21, 0.21, 1 / (1 + CONVERSION))
    w = by_stratum(strata, CONVERSION, CONVERSION, CONVERSION, CONVERSION / (1 + CONVERSION))

    total = people.sum()
    risk = 1 - np.exp(-contact * (people[TI] + FAILURE_INFECTIOUSNESS * people[FI]).sum() / total)
    late = (v + x * p * risk) * people[L]
    cases = p * risk * people[S] + late
    after = people.copy()
    after[S] -= risk * people[S]
    after[L] += (1 - p) * risk * people[S] - late

    self_cure_relapses = 0
    forms = ((TI, FI, CI, f, 1, death_i, n), (TN, FN, CN, 1 - f, NONINFECTIOUS_DETECTION, death_n, mild_self_cure * n))
    for untreated, failed, self_cured, share, relative_detection, death, healing in forms:
        from_failed = FAILURE_RELAPSE * people[failed]
        from_self_cured = SELF_CURE_RELAPSE * people[self_cured]
        findable = share * cases + after_self_cure * (from_self_cured + after_failure * from_failed)
        found = detection * relative_detection * findable
        after[untreated] += share * cases + from_failed + from_self_cured - found - (healing + death) * people[untreated]
        settled = settling * (people[self_cured] - from_self_cured)
        after[L] += CURE * found + settled
        after[failed] += (1 - CURE) * found - from_failed
        after[self_cured] += healing * people[untreated] - from_self_cured - settled
        self_cure_relapses += from_self_cured
    after[TI] += w * people[TN]
    after[TN] -= w * people[TN]

    outputs = {
        "incidence": 1e5 * cases.sum() / total,
        "infectious_incidence": 1e5 * (f * cases).sum() / total,
        "paper_incidence": 1e5 * (cases + self_cure_relapses).sum() / total,
        "prevalence": 1e5 * (people[TI] + people[TN]).sum() / total,
        "mortality": 1e5 * (death_i * people[TI] + death_n * people[TN]).sum() / total,
        "infection_risk": risk,
        "hiv_share": cases[1:].sum() / cases.sum(),
    }
    return after, outputs


def grow_older(people, births):
    survivors = people * np.exp(-DEATH_RATE)
    older = np.zeros_like(people)
    older[:, :, 1:] = survivors[:, :, :-1]
    older[:, :, -1] += survivors[:, :, -1]
    older[S, 0, 0] = births
    return older


def spread_hiv(people, infections):
    """Between the strata without HIV and with late HIV there is one stratum, or one for each year of the wait."""
    waiting = people[:, 1:-1].copy()
    leaving = waiting if waiting.shape[1] == 6 else waiting / 6
    at_risk = people[:, 0, FIRST_ADULT : LAST_AT_RISK + 1]
    infected = at_risk * infections / at_risk.sum()
    people[:, -1] *= 1 - AIDS_DEATH
    people[:, 1:-1] -= leaving
    people[:, 2:] += leaving
    people[:, 0, FIRST_ADULT : LAST_AT_RISK + 1] -= infected
    people[:, 1, FIRST_ADULT : LAST_AT_RISK + 1] += infected


def run(title, contact, waiting_strata=1, hiv_incidence=0.0, after_self_cure=0, after_failure=1, settling=0, mild=1):
    """From the steady state, detection is 70% and HIV arrives. Prints years 0, 10 and 20."""
    people = np.zeros((8, waiting_strata + 2, AGES))
    people[S, 0] = 1
    people[TI, 0] = 0.01
    births = 1.0
    print(title)
    for year in range(-4000, 21):
        detection = 0.7 if year >= 0 else 0
        after, outputs = tb_year(people, contact, detection, after_self_cure, after_failure, settling, mild)
        if year in (0, 10, 20):
            print(f"  {year:2}", " ".join(f"{name}={value:.7g}" for name, value in outputs.items()))
        births *= 1 + GROWTH
        # HIV incidence is per head of the population as it has grown by the end of the year.
        infections = hiv_incidence * people.sum() * (1 + GROWTH) if year >= 0 else 0
        people = grow_older(after, births)
        spread_hiv(people, infections)


run("The defaults", contact=10)
run("HIV", contact=14, hiv_incidence=0.005)
run("HIV and the paper's reading", 14, waiting_strata=6, hiv_incidence=0.005, after_self_cure=1, after_failure=0)
run("Settling and mild disease", contact=14, settling=0.05, mild=2)
