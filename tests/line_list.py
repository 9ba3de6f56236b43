"""Writes data/simulated-line-list.csv, the made-up survey of docs/guides/survey.md.

    python3 tests/line_list.py > data/simulated-line-list.csv
"""

import datetime
import math
import random

FIRST_DAY = datetime.date(2024, 1, 1)
LAST_DAY = datetime.date(2024, 9, 30)
PATIENTS = 900
DISTRICTS = 15

# The median delay of a woman of 40 without HIV who went first to a public clinic, in a typical district.
MEDIAN = 30
SIGMA = 0.9
DISTRICT_SPREAD = 0.25
BY_HIV = {"negative": 1, "positive": 0.7}
BY_PROVIDER = {"public": 1, "private": 1.3, "pharmacy": 1.6}
FOR_EACH_YEAR_OF_AGE = 1.008
SHARE_WITHOUT_HIV_RESULT = 0.03

draws = random.Random(1)
districts = {f"D{k + 1:02}": draws.lognormvariate(0, DISTRICT_SPREAD) for k in range(DISTRICTS)}

print("# Simulated for the tutorial. These are not real patients.")
print("id,district,sex,age,hiv,provider,onset_date,diagnosis_date")
recorded = 0
while recorded < PATIENTS:
    district, sex, age = draws.choice(list(districts)), draws.choice(["female", "male"]), draws.randint(15, 75)
    hiv = draws.choices(list(BY_HIV), [3, 1])[0]
    provider = draws.choices(list(BY_PROVIDER), [5, 3, 2])[0]
    median = MEDIAN * districts[district] * BY_HIV[hiv] * BY_PROVIDER[provider] * FOR_EACH_YEAR_OF_AGE ** (age - 40)
    onset = FIRST_DAY + datetime.timedelta(days=draws.randint(0, (LAST_DAY - FIRST_DAY).days))
    diagnosis = onset + datetime.timedelta(days=round(draws.lognormvariate(math.log(median), SIGMA)))
    if diagnosis > LAST_DAY:
        continue

    recorded += 1
    result = "" if draws.random() < SHARE_WITHOUT_HIV_RESULT else hiv
    print(recorded, district, sex, age, result, provider, onset, diagnosis, sep=",")
