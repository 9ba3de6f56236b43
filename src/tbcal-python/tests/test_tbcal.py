import math
import pickle
import statistics
import subprocess
import sys
import tempfile

import matplotlib
import numpy as np
import pandas as pd
import pytest

import tbcal

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("ignore::tbcal.TbcalWarning")

VISITS = pd.DataFrame({"doctors": range(1, 7), "patients": [150, 80, 36, 20, 9, 5]})


@pytest.fixture(scope="module")
def fitted():
    return tbcal.fit("pathway", VISITS, set={"form": "constant"}, fix={"failure": 0.8})


@pytest.fixture
def patients():
    normal = statistics.NormalDist(3, 0.7)
    delays = [math.exp(normal.inv_cdf((i + 0.5) / 60)) for i in range(60)]
    return pd.DataFrame({"delay": delays, "ward": [10, 2, 7] * 20})


def fit_delays(data, **options):
    return tbcal.fit("delay", data, set={"distribution": "lognormal"}, **options)


def test_a_fit_of_visits_has_the_geometric_closed_form(fitted):
    mean = fitted.estimates.set_index("name").loc["mean_doctors"]
    assert mean["estimate"] == pytest.approx((VISITS.doctors * VISITS.patients).sum() / 300, rel=1e-6)
    assert mean["lower"] == fitted.result["derived"]["mean_doctors"]["reported"]["lower"]
    assert "300 patients" in repr(fitted)
    assert [bar.get_height() for bar in fitted.plot().axes[0].patches][:5] == list(VISITS.patients[:5])


def test_a_value_that_is_not_determined_is_missing():
    two = pd.DataFrame({"doctors": [1, 2], "patients": [30, 20]})
    estimates = tbcal.fit("pathway", two, set={"form": "logistic"}).estimates
    assert not estimates.determined.all()
    assert list(estimates.estimate.notna()) == list(estimates.determined)


def test_a_saved_fit_can_be_simulated_drawn_from_and_checked(fitted):
    saved = pickle.loads(pickle.dumps(fitted))
    run = tbcal.simulate(saved, scenarios=pd.DataFrame({"name": ["better"], "failure": [0.25]}))
    first = saved.result["parameters"]["p_first"]
    better = run.derived.set_index("name").estimate["better.mean_doctors"]
    assert better == pytest.approx(1 / (1 - 0.25 * (1 - first["estimate"])))
    assert [line.get_label() for line in run.plot().axes[0].lines] == ["no change", "better"]

    drawn = tbcal.draws(saved, 200, seed=3)
    assert drawn.shape == (200, 2)
    assert drawn.p_first.std() == pytest.approx(first["standard_error"], rel=0.15)

    claims = pd.DataFrame({"id": ["near", "far"], "published": ["1.91", "3"], "compute": "visits.mean_doctors"})
    with pytest.warns(tbcal.TbcalWarning, match="far"):
        checked = tbcal.validate(claims, {"visits": saved})
    assert list(checked.claims.verdict) == ["reproduced", "differs"]
    assert list(checked.plot().axes[0].lines[-1].get_xdata()) == pytest.approx([100 * (1.91 / 3 - 1)])


def test_a_survey_gives_the_samples_own_figures(patients, tmp_path):
    days = np.ceil(patients.delay)
    onset = pd.Series(pd.date_range("2024-01-13 00:30", periods=60, tz="Asia/Tokyo"))
    diagnosis = (onset + pd.to_timedelta(days, unit="D")).dt.date
    table = pd.DataFrame({"onset_date": onset, "diagnosis_date": diagnosis, "sex": ["f", r"$\m$"] * 30})
    survey = tbcal.survey(table, covariates=["sex"], out=tmp_path)

    assert list(survey.observed["median"]) == [days.median()]
    assert list(survey.characteristics["mean"]) == pytest.approx(list(days.groupby(table.sex).mean()))
    assert (tmp_path / "tables.docx").is_file()
    for what in ("observed", "fitted", "risk_factors"):
        survey.plot(what).savefig(tmp_path / "plot.png")


def test_every_digit_goes_in_and_comes_back(patients):
    assert fit_delays(patients[:59]).observed["median"][0] == patients.delay[29]


def test_categories_keep_their_order_even_if_they_are_numbers(patients):
    patients["ward"] = pd.Categorical(patients.ward, [7, 10, 2])
    ratios = fit_delays(patients, covariates="ward").risk_factors
    means = np.log(patients.delay).groupby(patients.ward.astype(int)).mean().loc[[7, 10, 2]]
    assert list(ratios.level) == ["7", "10", "2"]
    assert list(ratios.ratio) == pytest.approx(list(np.exp(means - means.iloc[0])), rel=1e-6)


def test_text_stays_as_it_is_and_missing_values_are_left_out(patients):
    places = ["Hà Nội", '="a", b\\; $(c)', "北京"]
    patients["place"] = [None, pd.NA, math.nan, *places * 19]
    with pytest.warns(tbcal.TbcalWarning) as caught:
        ratios = fit_delays(patients, covariates=["place"]).risk_factors
    assert "rows-skipped" in [each.message.code for each in caught]
    assert dict(zip(ratios.level, ratios.n, strict=True)) == dict.fromkeys(places, 19)
    assert fit_delays(patients, where={"place": places[:2]}).observed.n[0] == 38


def test_durations_keep_their_unit_and_a_named_index_is_a_column():
    assert fit_delays(pd.DataFrame({"delay": pd.to_timedelta(range(1, 22), unit="W")})).observed["median"][0] == 77
    assert tbcal.fit("pathway", VISITS.set_index("doctors")).fitted.observed.sum() == 300


def test_a_remedy_is_worded_as_an_argument_and_can_be_applied(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    broken = pd.DataFrame({"delay": [*range(1, 22), -4]})
    with pytest.raises(tbcal.InputError, match=r"^data \(data frame\), row 22.*skip_bad_rows=True") as caught:
        fit_delays(broken)
    remedy = next(each for each in caught.value.remedies if each.text == "skip_bad_rows=True")
    assert fit_delays(broken, **remedy.arguments).observed.n[0] == 21
    assert pickle.loads(pickle.dumps(caught.value)).row == 22
    assert not list(tmp_path.iterdir())


def test_an_unknown_argument_is_refused(patients):
    with pytest.raises(tbcal.InputError, match="covariates"):
        fit_delays(patients, covariate="ward")
    assert "covariates" in list(tbcal.arguments("survey").argument)


def test_the_module_is_the_command():
    run = subprocess.run([sys.executable, "-m", "tbcal", "models"], capture_output=True, encoding="utf-8", check=True)
    assert "pathway" in run.stdout


def test_a_missing_program_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("TBCAL_PROGRAM", str(tmp_path / "nothing"))
    with pytest.raises(tbcal.ProgramError, match="nothing cannot be run"):
        tbcal.arguments()
