import csv

import numpy as np
import pytest

import idm_explore as idm
from helpers.paths import SHARED
from idm_explore.data import papers
from idm_explore.data.populations import COUNTRIES, population, stationary_population
from idm_explore.model.errors import InputError


def real_rows(name, **wanted):
    path = SHARED / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with the project")
    with path.open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def test_matches_the_un_figures():
    germany = population("Germany", 2002)
    assert germany.values[germany.lower == 80] == 1_790_000
    assert germany.upper[-1] == np.inf
    assert population("World", 2020).values.sum() == pytest.approx(7.841e9, rel=1e-4)


def test_is_linear_between_shipped_years():
    before, between, after = (population("Japan", year).values for year in (2020, 2021, 2025))
    np.testing.assert_allclose(between, 0.8 * before + 0.2 * after)


@pytest.mark.parametrize("country", COUNTRIES)
def test_every_population_splits_into_single_ages(country):
    for year in range(1950, 2101, 25):
        groups = population(country, year)
        single = groups.single_ages().values
        np.testing.assert_allclose(single.reshape(-1, 5).sum(axis=1), groups.values, rtol=1e-9, atol=1e-4)


def test_the_sexes_add_up():
    women, men = (population("Germany", 2002, sex=sex) for sex in ("female", "male"))
    assert women.lower[0] == 60
    np.testing.assert_allclose(women.values + men.values, population("Germany", 2002).values[12:])
    assert (women.values > men.values).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("Atlantis", 2000), "country is 'Atlantis'.*'Germany'"),
        (("Germany", 1949), "year is 1949.*1950 to 2100"),
        (("Germany", 2002, "f"), "sex is 'f'"),
    ],
)
def test_refuses_what_is_not_shipped(arguments, message):
    with pytest.raises(InputError, match=message):
        population(*arguments)


def test_a_stationary_population_follows_gompertz_survival():
    ages = np.append(30, np.arange(30.5, 105))
    m = papers.gompertz_mortality(ages)
    np.testing.assert_allclose(stationary_population(ages, m), 100_000 * np.exp(-(m - m[0]) / 0.1), rtol=1e-5)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_fitted_mortality_follows_the_life_table(sex):
    rows = [row for row in real_rows("destatis_life_table.csv", period="2001/03") if int(row["age"]) >= 50]
    ages, qx = np.array([(row["age"], row[f"qx_{sex}"]) for row in rows], dtype=float).T
    np.testing.assert_allclose(papers.GERMAN_MORTALITY[sex](ages + 0.5), -np.log1p(-qx), rtol=0.06)


def test_fitted_male_share_follows_the_real_one():
    rows = real_rows("hmd_germany.csv", year="2002")[60:100]
    women, men = np.array([(row["exposure_female"], row["exposure_male"]) for row in rows], dtype=float).T
    np.testing.assert_allclose(papers.german_male_share(np.arange(60.5, 100)), men / (men + women), atol=0.03)


def test_a_stationary_population_takes_mortality_in_any_form():
    ages, table = np.array([50, 60, 80]), idm.AgeTable([0, 60], [60, 100], [0.01, 0.05], "mortality")
    assert idm.stationary_population([60, 100], table) == pytest.approx([1e5, 1e5 * np.exp(-2)])
    for m in 0.02, lambda a: 0.02, [0.02] * 3:
        assert idm.stationary_population(ages, m) == pytest.approx(1e5 * np.exp(-0.02 * (ages - 50)))
    for arguments in (ages, [0.02]), (table, 0.02), (ages, idm.population("Japan", 2020)), ([60, 50], 0.02):
        with pytest.raises(idm.InputError, match="Give|Sort"):
            idm.stationary_population(*arguments)
