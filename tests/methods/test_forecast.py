"""Forecasts from an observed prevalence, and trends that leave the past alone."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import idm_explore as idm
from helpers.paths import DATA
from helpers.prose import NOTEBOOKS, says

PEOPLE = idm.AgeTable([60], [61], [1000], "population")


def incidence(a):
    return np.maximum(a - 30, 0) / 2000


def healthy_deaths(a):
    return np.exp(-10 + 0.09 * a)


MODEL = idm.Model(incidence, idm.Mortality(m0=healthy_deaths, R=2))


@pytest.mark.parametrize("seed", range(6))
def test_a_forecast_with_trends_follows_an_independent_solver(seed):
    rng = np.random.default_rng(seed)
    rise, fall, begins, lasts = rng.uniform(0, 0.05), rng.uniform(-0.05, 0), *rng.uniform(0, 10, 2)
    changed = idm.what_if(
        MODEL, 2020 + begins, incidence=0.8, incidence_trend=rise, m1_trend=fall, until=2020 + begins + lasts
    )
    found = idm.projected_cases(MODEL, [2020, 2040], PEOPLE, what_if=changed, prevalence=lambda a: a / 1000)

    def slope(years, p, acts):
        a, since = 40.5 + years, np.clip(years - begins, 0, lasts)
        i, m0, m1 = incidence(a), healthy_deaths(a), 2 * healthy_deaths(a)
        if acts and years >= begins:
            i, m1 = i * 0.8 * (1 + rise) ** since, m1 * (1 + fall) ** since
        return (1 - p) * (i - p * (m1 - m0))

    for column, acts in (found.baseline, False), (found.what_if, True):
        exact = solve_ivp(slope, (0, 20), [0.0405], args=(acts,), rtol=1e-10, atol=1e-12).y[0, -1]
        assert column == pytest.approx([60.5, 1000 * exact], rel=1e-5)
    assert found.constant_prevalence == pytest.approx([60.5, 60.5])


def test_a_trend_leaves_the_past_as_it_was():
    changed, ages = idm.what_if(MODEL, 2020, incidence_trend=0.05, m1_trend=-0.05), np.arange(30, 100)
    assert changed.prevalence(2020, ages) == pytest.approx(MODEL.prevalence(2020, ages), abs=1e-6)


@pytest.mark.parametrize("name", ["german_dementia", "diabetes_denmark", "lung_cancer_australia"])
def test_starting_from_the_models_own_prevalence_changes_nothing(name):
    s = idm.scenario(name)
    model, people = s.model.replace(tolerance=1e-4), idm.population("Japan", 2020)
    ages = np.arange(s.start_age + 0.5, 85)
    own = idm.AgeTable(ages - 0.5, ages + 0.5, model.prevalence(s.t, ages), "prevalence")
    given = {"what_if": idm.what_if(model, s.t + 3, m1=0.7), "ages": (int(s.start_age), 85)}
    plain = idm.projected_cases(model, [s.t, s.t + 10], people, **given)
    started = idm.projected_cases(model, [s.t, s.t + 10], people, prevalence=own, **given)
    assert started.baseline == pytest.approx(plain.baseline, rel=2e-4)
    assert started.what_if == pytest.approx(plain.what_if, rel=2e-4)


def test_ages_that_a_survey_lacks_are_warned_of_and_meet_it_in_the_models_shape():
    survey = idm.AgeTable([70], [80], [0.5 * float(MODEL.prevalence(2020, 70))], "prevalence")
    with pytest.warns(idm.DataWarning, match="ages 70 to 80"):
        found = idm.projected_cases(MODEL, [2020], PEOPLE, prevalence=survey)
    assert found.baseline[0] == pytest.approx(500 * MODEL.prevalence(2020, 60.5))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"prevalence": 0.1, "today": 2030}, "runs forward"),
        ({"prevalence": PEOPLE}, "a table of population"),
        ({"prevalence": 12}, "prevalence"),
    ],
)
def test_a_start_that_makes_no_sense_is_refused(given, message):
    with pytest.raises(idm.InputError, match=message):
        idm.projected_cases(MODEL, [2020, 2040], PEOPLE, **given)


def test_a_trend_in_percent_is_refused():
    with pytest.raises(idm.InputError, match="0.02 for 2%"):
        idm.what_if(MODEL, 2020, incidence_trend=2)


def danish_register():
    if not (path := DATA / "denmark_diabetes_dmepi.csv").exists():
        pytest.skip(f"the public data file {path.name} is not in ../shared/data")
    return pd.read_csv(path).eval("people = pyears_dm + pyears_nondm")


def hindcast(rows):
    """The people ill in 2004 and 2011: from birth, at constant prevalence, from the data, and with trends."""
    sums = rows.query("2002 <= year <= 2006").groupby(rows.age // 5 * 5).sum(numeric_only=True)

    def rate(events, years):
        return idm.AgeTable(sums.index, sums.index + 5, sums[events] / sums[years])

    def by_age(year, values, kind):
        of_year = rows[rows.year == int(year)]
        return idm.AgeTable(of_year.age, of_year.age + 1, of_year.eval(values), kind)

    def people(year):
        return by_age(year, "people", "population")

    deaths = idm.Mortality(m0=rate("deaths_nondm", "pyears_nondm"), m1=rate("deaths_dm", "pyears_dm"))
    model, years = idm.Model(rate("new_cases", "pyears_nondm"), deaths), [2004.5, 2011.5]
    trends = idm.what_if(model, 2004.5, incidence_trend=0.032, m1_trend=-0.03)
    start = by_age(2004, "pyears_dm / people", "prevalence")
    found = idm.projected_cases(model, years, people, what_if=trends, prevalence=start)
    from_birth = idm.projected_cases(model, years, people).baseline
    return [from_birth, found.constant_prevalence, found.baseline, found.what_if]


def test_the_danish_hindcast():
    register = danish_register()
    found = np.sum([hindcast(rows) for _, rows in register.groupby("sex")], axis=0)
    counted = register.groupby("year").pyears_dm.sum().round(-2)
    assert counted[[2004, 2011]].tolist() == [165_200, 240_000]
    expected = [[275_200, 300_700], [165_200, 180_000], [165_200, 231_500], [165_200, 250_600]]
    assert found.round(-2).tolist() == expected
    model, constant = 1 - found[[2, 1], 1] / counted[2011]
    says(
        2,
        f"gives {found[2, 1].round(-2):,.0f}. That is {model:.0%} too few",
        f"constant prevalence has {constant:.0%} too few",
    )


def test_the_lessons_counts_are_the_registers():
    counted = danish_register().groupby("year").pyears_dm.sum().round(-2)
    written = ", ".join(f"{counted[year]:_.0f}" for year in range(2004, 2012))
    assert written in (NOTEBOOKS / "02-age-period-cohort.ipynb").read_text(encoding="utf-8")
