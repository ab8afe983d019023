from dataclasses import fields

import numpy as np
import pytest

import idm_explore as idm
from helpers import tabs
from helpers.models import DISEASES
from idm_explore.data import papers
from idm_explore.explorers import OVERVIEW
from idm_explore.explorers.overview.compute import PARAMETERS, arguments
from idm_explore.explorers.overview.recipe import there_and_back
from idm_explore.methods.surveys.inversion import incidence_from_one_survey
from idm_explore.model.errors import InputError
from idm_explore.scenarios.parameters import Number, adapted, relevant
from idm_explore.scenarios.scenario import scenario

pytestmark = pytest.mark.filterwarnings("error")
overview = OVERVIEW.result_at
every_scenario = pytest.mark.parametrize("name", DISEASES)


def shown(result):
    """Every number that the overview holds, as one vector."""
    values = [getattr(part, field.name) for part in (result, result.onset) for field in fields(part)]
    return np.concatenate([np.ravel(value) for value in values if isinstance(value, np.ndarray | float)])


def assert_valid(result):
    assert np.isfinite(shown(result)).all()
    assert result.prevalence.min() >= 0 and result.prevalence.max() < 1
    assert (result.m0 > 0).all() and (result.m1 >= result.m0 * (1 - 1e-9)).all()
    assert np.isfinite(result.relative_error).all()
    assert result.ages[0] < result.onset.mean < result.ages[-1]


def random_settings(seed):
    return tabs.random_settings(OVERVIEW, seed, scenario=list(DISEASES)[seed // 2 % 4])


@pytest.mark.parametrize(
    ("name", "settings", "ages", "exact", "tolerance"),
    [
        ("pde_dementia", {}, [60, 70, 80, 90, 100],
         [0.0114616, 0.0393270, 0.0939723, 0.1707027, 0.2518221], 1e-6),
        ("pde_dementia", {"relative_mortality": 2.4, "duration_shape": "spike"}, [60, 70, 80, 90, 100],
         [0.0114391, 0.0395176, 0.0949347, 0.1691831, 0.2263685], 1e-5),
        ("hypothetical", {}, [40, 60, 80, 90, 100],
         [0.0165118, 0.1304458, 0.1909534, 0.1809855, 0.1460187], 1e-5),
    ],
)  # fmt: skip
def test_the_papers_prevalence(name, settings, ages, exact, tolerance):
    case = scenario(name, **settings)
    np.testing.assert_allclose(case.model.prevalence(case.t, ages), exact, rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    ("sex", "expected"), [("female", (82.0, 8.0, 155_000, 94.9)), ("male", (78.2, 8.4, 68_000, 95.4))]
)
def test_age_of_onset_in_germany(sex, expected):
    result = overview({"sex": sex})
    mean, sd, cases = result.onset.mean, result.onset.sd, result.onset.cases
    assert (round(mean, 1), round(sd, 1), round(cases, -3), round(result.peak_age, 1)) == expected


@pytest.mark.parametrize(
    ("sex", "expected"),
    [
        ("female", [0.11, 0.23, 0.65, 1.25, 2.98, 5.64, 9.07]),
        ("male", [0.11, 0.29, 0.56, 1.10, 2.71, 5.05, 8.13]),
    ],
)
def test_incidence_from_the_german_survey(sex, expected):
    table, mortality = papers.DEMENTIA_PREVALENCE[sex], scenario(sex=sex).model.mortality
    estimate = incidence_from_one_survey(table.midpoints, table.values, mortality)
    np.testing.assert_allclose(100 * estimate.incidence, expected, rtol=0, atol=0.005)


def test_the_overview_runs_the_pde_papers_two_surveys():
    result = overview({"scenario": "pde_dementia"})
    estimated = result.estimated_incidence[np.isin(result.estimate_ages, [62.5, 70, 80, 90, 97.5])]
    exact = [0.0027048, 0.0061633, 0.0184417, 0.0552035, 0.1259532]
    np.testing.assert_allclose(estimated, exact, rtol=0, atol=1e-6)
    assert (round(100 * result.largest_error, 2), result.largest_error_age) == (1.24, 62.5)
    labels = result.time_label, result.estimate_time_label, result.second_time_label
    assert labels == ("2010", "midway", "2015")


def test_ignoring_the_first_year_spike_underestimates_incidence_in_the_very_old():
    result = overview({"scenario": "pde_dementia", "relative_mortality": 2.4, "duration_shape": "spike"})
    assert (100 * result.relative_error[[0, -3, -1]]).round(1).tolist() == [1.6, -4.0, -9.0]


def test_the_diabetes_formulas():
    case = scenario("diabetes")
    assert case.model.incidence(case.t, 55) == pytest.approx(0.016)
    assert float(case.model.state(case.t, 52).R) == pytest.approx(1 + 4.8 / np.e)
    assert scenario("diabetes", duration_shape="spike").relative_mortality(52, [0.5, 2]) == pytest.approx(
        1 + np.array([6.1, 4.8]) / np.e
    )


@pytest.mark.parametrize("rate", ["incidence", "mortality"])
def test_level_slope_and_trend_multiply_the_rate(rate):
    def value(case):
        return case.model.incidence(60, 90) if rate == "incidence" else case.model.state(60, 90).m0

    moved = scenario("pde_dementia", **{f"{rate}_level": 2, f"{rate}_slope": 1, f"{rate}_trend": -2})
    assert value(moved) / value(scenario("pde_dementia")) == pytest.approx(2 * 1.01**10 * 0.98**10)


def test_migrants_are_ill_by_their_odds_ratio():
    case = scenario(immigration=4, immigrant_odds_ratio=0.5, emigration=1, emigrant_odds_ratio=2)
    state = case.model.state(case.t, 85)
    p = state.prevalence
    arriving, leaving = (1 / (1 + (1 - p) / (ratio * p)) for ratio in (0.5, 2))
    assert state.mu == pytest.approx(0.04 * (arriving - p) - 0.01 * (leaving - p))


@every_scenario
def test_an_analyst_who_knows_everything_is_left_with_the_linearisation(name):
    truth = {"scenario": name, "duration_shape": "spike", "immigration": 5, "emigration": 2, "remission": 5}
    known = {"analyst_mortality": "known", "analyst_migration": "known", "survey_gap": 1}
    assert abs(overview(truth | known | {"incidence_trend": -2}).largest_error) < 0.005
    assert abs(overview(truth).largest_error) > 0.1


@every_scenario
def test_each_main_control_changes_prevalence_error_and_onset(name):
    start = overview(OVERVIEW.start({"scenario": name}))
    for each in PARAMETERS:
        if each.main and isinstance(each, Number):
            moved = overview({"scenario": name, each.name: OVERVIEW.start({"scenario": name})[each.name] + 1})
            assert np.abs(moved.prevalence - start.prevalence).max() > 1e-3, each.name
            assert np.abs(moved.relative_error - start.relative_error).max() > 1e-4, each.name
            assert abs(moved.onset.mean - start.onset.mean) > 1e-3, each.name


@every_scenario
@pytest.mark.parametrize(
    "control", [p for p in PARAMETERS[1:] if p.name != "remission_level"], ids=lambda each: each.name
)
def test_every_control_is_valid_at_its_ends_and_has_an_effect(name, control):
    settings = {
        **OVERVIEW.start({"scenario": name}),
        **{other: values[0] for other, values in (control.when or {}).items()},
    }
    settings |= {"relative_mortality": 2} if settings["scenario"] == "sketch" else {}
    if "odds_ratio" in control.name or control.name == "analyst_migration":
        settings |= {"immigration": 5, "emigration": 2}
    if control.name == "analyst_mortality":
        settings |= {"assumed_relative_mortality": 8}
    assert relevant(control, settings)
    control = adapted(control, settings) if control.name == "sex" else control
    values = [control.low, control.high] if isinstance(control, Number) else list(control.options)
    results = [overview(settings | {control.name: value}) for value in values[:3]]
    for result in results:
        assert_valid(result)
    assert not np.array_equal(shown(results[0]), shown(results[-1]))


@pytest.mark.parametrize("seed", range(30))
def test_random_settings_are_valid(seed):
    assert_valid(overview(random_settings(seed)))


@pytest.mark.parametrize("name", ["german_dementia", "pde_dementia", "diabetes"])
@pytest.mark.parametrize("slope", [-2, 2])
def test_someone_stays_healthy_when_everything_raises_prevalence(name, slope):
    incidence = {"incidence_level": 3, "incidence_slope": slope, "incidence_trend": -2}
    migrants = {"immigration": 10, "immigrant_odds_ratio": 2, "emigration": 5, "emigrant_odds_ratio": 0.25}
    result = overview({"scenario": name, "relative_mortality": 1, "survey_gap": 10, **incidence, **migrants})
    assert_valid(result)
    assert result.peak_prevalence > 0.99


@pytest.mark.parametrize("seed", range(8))
def test_the_fast_overview_is_right_to_the_digits_shown(seed):
    settings = OVERVIEW.changed(OVERVIEW.start({}), random_settings(seed))
    tolerance = 1e-7 if settings["duration_shape"] == "constant" else 1e-5
    fast, fine = overview(settings), there_and_back(**arguments(settings) | {"tolerance": tolerance})
    np.testing.assert_allclose(fast.prevalence, fine.prevalence[0], rtol=0, atol=5e-4 * fine.peak.prevalence)
    assert fast.largest_error == pytest.approx(fine.numbers["Largest estimate error"], rel=5e-4, abs=5e-5)
    assert fast.onset.cases == pytest.approx(fine.onset.cases, rel=5e-4)
    assert fast.people_ill == pytest.approx(fine.numbers["People who are ill"], rel=5e-4)
    assert fast.onset.mean == pytest.approx(fine.onset.mean, abs=0.005)


@every_scenario
def test_the_overviews_headlines_by_other_routes(name):
    numbers = overview({"scenario": name, "population": "Japan", "population_year": 2000}).numbers
    s = scenario(name)
    japan = idm.population("Japan", 2000, "female" if name == "german_dementia" else "both")
    cases = idm.cases_by_age(s.model, s.t, japan, ages=(s.start_age, s.end_age))
    new_cases = s.model.incidence(s.t, cases.ages) * (cases.population - cases.cases)
    finely = s.model.prevalence(s.t, np.arange(s.start_age, s.ages[-1] + 0.1, 0.25))
    assert numbers["Highest prevalence"] == pytest.approx(finely.max(), rel=5e-4)
    assert numbers["People who are ill"] == pytest.approx(cases.total, rel=5e-4)
    assert numbers["New cases a year"] == pytest.approx(new_cases.sum(), rel=5e-4)
    assert numbers["Mean age of onset"] == pytest.approx(np.average(cases.ages, weights=new_cases), abs=0.005)


def test_a_stationary_population_is_what_general_mortality_leaves():
    s = scenario("german_dementia")
    people = idm.stationary_population(s.grid, s.model.mortality.rates["m"])[1:]
    ill = s.model.prevalence(s.t, s.ages) @ people
    assert overview({"population": "stationary"}).people_ill == pytest.approx(ill, rel=5e-4)


def test_the_population_changes_the_age_of_onset_but_not_the_prevalence():
    young, old = (overview({"population": country}) for country in ("Nigeria", "Japan"))
    assert old.population_label == "women aged 60–104, Japan, 2020"
    assert old.onset.mean > young.onset.mean + 5
    assert np.array_equal(old.prevalence, young.prevalence)


@every_scenario
def test_defaults_lie_on_the_sliders_and_rebuild_the_scenario(name):
    settings = OVERVIEW.start({"scenario": name})
    assert list(settings) == [each.name for each in PARAMETERS]
    for each in PARAMETERS:
        if isinstance(each, Number):
            steps = (settings[each.name] - each.low) / each.step
            assert steps == pytest.approx(round(steps)), each.name
    case = scenario(name, remission=3)
    assert scenario(**case.settings).settings == case.settings


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "gout"}, "scenario is 'gout'.*'german_dementia'"),
        ({"name": "diabetes", "scenario": "hypothetical"}, "only one of them"),
        ({"incidence_levl": 2}, "'incidence_levl'.*'incidence_level'"),
        ({"incidence_level": 9}, "incidence_level is 9.*0.2 to 3"),
        ({"remission": float("nan")}, "remission is nan"),
        ({"remission": "2"}, "remission is '2'"),
        ({"remission": True}, "remission is True"),
        ({"duration_shape": ["spike"]}, r"duration_shape is \['spike'\]"),
    ],
)
def test_a_bad_setting_is_refused_by_name(settings, message):
    with pytest.raises(InputError, match=message):
        scenario(**settings)
