"""Writes data/simulated-survey.csv, the made-up export of docs/guides/survey.md.

    python3 tests/simulated_survey.py [PATIENTS] > data/simulated-survey.csv
"""

import datetime
import math
import random
import sys

PATIENTS = int(sys.argv[1]) if len(sys.argv) > 1 else 480
CLINICS = 16
FIRST_DAY = datetime.date(2024, 1, 1)
DAYS_OF_ENROLMENT = 365
MOST_VISITS = 8

# The median patient delay of a rural woman of 40 or under without HIV, at a typical clinic.
MEDIAN = 24
SIGMA = 0.8
CLINIC_SPREAD = 0.3
FOR_MEN = 1.3
WITH_HIV = 0.7
OVER_40 = 1.2

# For each provider: the share who start there, the chance that a visit diagnoses, and the mean days until the next.
PROVIDERS = {"pharmacy": (0.35, 0.02, 12), "private": (0.3, 0.3, 10), "public": (0.35, 0.75, 6)}
NEXT_PROVIDER = [0.1, 0.3, 0.6]

draws = random.Random(1)
clinics = {f"C{k + 1:02}": (draws.lognormvariate(0, CLINIC_SPREAD), "urban" if k % 2 else "rural") for k in range(CLINICS)}


def journey():
    """The providers and the days of the visits, counted from the first. The last visit diagnoses."""
    visits = [(draws.choices(list(PROVIDERS), [each[0] for each in PROVIDERS.values()])[0], 0)]
    while draws.random() > PROVIDERS[visits[-1][0]][1]:
        provider, day = visits[-1]
        wait = 1 + round(draws.gammavariate(2, (PROVIDERS[provider][2] - 1) / 2))
        visits.append((draws.choices(list(PROVIDERS), NEXT_PROVIDER)[0], day + wait))
    return visits if len(visits) <= MOST_VISITS else journey()


def date(day):
    return FIRST_DAY + datetime.timedelta(days=day)


print("# Simulated for the tutorial. These are not real patients.")
of_visits = [f"visit_{n + 1}_{what}" for n in range(MOST_VISITS) for what in ("provider", "date")]
print("id,clinic,residence,sex,age,hiv,symptom_onset,date_diagnosed,treatment_start", *of_visits, sep=",")
for patient in range(PATIENTS):
    clinic = draws.choice(list(clinics))
    factor, residence = clinics[clinic]
    sex, age, has_hiv = draws.choice(["female", "male"]), draws.randint(15, 75), draws.random() < 0.25
    median = MEDIAN * factor * (FOR_MEN if sex == "male" else 1) * (WITH_HIV if has_hiv else 1)
    delay = round(draws.lognormvariate(math.log(median * (OVER_40 if age > 40 else 1)), SIGMA))

    visits = journey()
    diagnosis = draws.randrange(DAYS_OF_ENROLMENT)
    first_visit = diagnosis - visits[-1][1]
    treatment = date(diagnosis + round(draws.gammavariate(1.5, 2))) if draws.random() > 0.04 else ""

    # A few onsets were not recalled, and a few were typed with the wrong year.
    onset = draws.choices([date(first_visit - delay), "", date(first_visit - delay + 365)], [96, 3, 1])[0]
    hiv = 9 if draws.random() < 0.06 else int(has_hiv)
    cells = [cell for provider, day in visits for cell in (provider, date(first_visit + day))]
    cells += [""] * (2 * MOST_VISITS - len(cells))
    print(patient + 1, clinic, residence, sex, age, hiv, onset, date(diagnosis), treatment, *cells, sep=",")
