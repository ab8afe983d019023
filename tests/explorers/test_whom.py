"""Where a sex is chosen, that sex is counted, and each count says whom it counts."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import cautions, counted, headlines
from idm_explore.data.populations import COUNTRIES
from idm_explore.scenarios.settings import BY_SEX


@pytest.mark.parametrize("country", COUNTRIES)
def test_the_sexes_add_up_and_their_mortality_lies_between(country):
    for year in 1950, 2002, 2033.5, 2100:
        women, men, both = (
            idm.population(country, year, sex, from_age=0).values for sex in ("female", "male", "both")
        )
        assert women + men == pytest.approx(both) and 0.4 < men.sum() / both.sum() < 0.6
    women, men, both = (idm.general_mortality(country, sex).values for sex in ("female", "male", "both"))
    assert (np.minimum(women, men) <= both * (1 + 1e-9)).all() and (
        both <= np.maximum(women, men) * (1 + 1e-9)
    ).all()


def test_the_share_of_men_among_germans_over_65():
    men, both = (idm.population("Germany", 2020, sex, from_age=65).values.sum() for sex in ("male", "both"))
    assert round(100 * men / both, 1) == 44.3


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize("name", BY_SEX)
def test_every_tab_counts_the_chosen_sex(name, sex):
    s = idm.scenario(name, sex=sex)
    people = idm.population("Japan", 2020, sex)
    cases = idm.cases_by_age(s.model, s.t, people, ages=(s.start_age, s.end_age))
    new_cases = s.model.incidence(s.t, cases.ages) @ (cases.population - cases.cases)
    overview = idm.explore(scenario=name, sex=sex, population="Japan").result.numbers
    onset = idm.explore("onset", scenario=name, sex=sex, compare="countries").result.numbers
    assert overview["People who are ill"] == pytest.approx(cases.total, rel=1e-3)
    assert [overview["New cases a year"], onset["New cases a year in B"]] == pytest.approx(
        [new_cases] * 2, rel=1e-3
    )

    here = idm.explore(scenario=name, sex=sex).result.people_ill
    forecast = idm.explore("lexis", scenario=name, sex=sex, forecast_from="model").result
    assert forecast.cases.baseline[0] == pytest.approx(here, rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "whom"),
    [
        ({"scenario": "lung_cancer_australia"}, "women aged 25–89, Australia, 2017"),
        ({"scenario": "type1_diabetes_germany", "sex": "male"}, "boys aged 0–17, Germany, 2017"),
        ({"scenario": "diabetes_denmark"}, "girls and women aged 0–99, Denmark, 2010"),
        ({"scenario": "pde_dementia"}, "both sexes aged 50–104, Germany, 2010, at men's rates"),
        (
            {"scenario": "diabetes", "general_mortality": "Japan", "sex": "male"},
            "men aged 35–104, Germany, 2012",
        ),
        (
            {"scenario": "diabetes", "general_mortality": "Japan", "sex": "both"},
            "both sexes aged 35–104, Germany, 2012",
        ),
    ],
)
def test_beside_a_count_stand_its_sex_ages_place_and_whole_year(settings, whom):
    said = counted(idm.explore(**settings))
    assert said["People who are ill"] == said["New cases a year"] == whom


def test_lung_cancer_in_women_is_not_that_of_all_australians():
    assert headlines(idm.explore(scenario="lung_cancer_australia"))["New cases a year"].number == "5,330"


def test_a_baseline_of_other_people_says_so():
    explorer = idm.explore()
    explorer.sex = "male"
    assert headlines(explorer)["People who are ill"][1] == "baseline 842,000 (women aged 60–104)"


def test_men_at_womens_rates_are_called_so():
    said = counted(idm.explore("onset"))
    assert said["New cases a year in A"] == "men aged 60–104, Germany, 2002, at women's rates"
    assert (
        counted(idm.explore("onset", rates="own"))["New cases a year in A"]
        == "men aged 60–104, Germany, 2002"
    )


def test_your_data_counts_the_chosen_sex_and_cautions_against_another():
    tab, found = idm.explore("data", country="Japan"), {}
    tab.use("first", b"sex,age,cases,people\nmale,60-69,10,1000\nmale,70-79,40,1000\nmale,80-89,150,1000")
    assert any("Your table is of men" in each for each in cautions(tab))
    assert counted(tab)["New cases a year"] == "women aged 65–84, Japan, 2020, at men's rates"
    tab.sex = "male"
    assert not any("Your table is of men" in each for each in cautions(tab))
    tab.use("mortality", b"age,deaths,person-years\n60-69,10,1000\n70-79,30,1000\n80-89,90,1000")
    for sex in "female", "male", "both":
        tab.sex = sex
        found[sex] = tab.result.numbers["New cases a year"]
    assert found["female"] + found["male"] == pytest.approx(found["both"], rel=1e-3)


def test_the_onset_tab_follows_one_person_through_the_sliders():
    tab = idm.explore("onset", sex="male", incidence_level=2, life_from=75)
    s = idm.scenario(sex="male", incidence_level=2)
    life, shown = idm.life_expectancy(s.model, s.t, 75), headlines(tab)
    assert shown["Lifetime risk"].number == f"{idm.lifetime_risk(s.model, s.t, 75):.1%}"
    assert shown["Years without it"].number == f"{life.years_free:.1f}"
    assert shown["Years with it"].number == f"{life.years_ill:.2f}"
    assert counted(tab)["Lifetime risk"] == "men healthy at 75, at the rates of 2002"


def test_a_life_that_is_cut_short_says_so():
    said = counted(idm.explore("onset", scenario="type1_diabetes_germany"))
    assert said["Lifetime risk"] == "girls healthy at 0, only up to 18, at the rates of 2017"
