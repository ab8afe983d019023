"""The forecast in "Age and time": its start, its trends, the user's population, the split and the table."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import idm_explore as idm
from helpers.pages import alerts, cautions, control, counted, downloads, words
from helpers.tabs import assert_whole, random_settings
from idm_explore.explorers.lexis.panels import YEAR
from idm_explore.explorers.lexis.topic import LEXIS
from idm_explore.tables.sources import POPULATIONS, TEMPLATES

DANISH = {"scenario": "diabetes_denmark"}


def population(
    years=(2010, 2060), ages=range(0, 101, 10), sexes=("Women", "Men"), people=lambda year, age: 1000
):
    labels = [f"{age}-{age + 9}" if age < 100 else "100+" for age in ages]
    rows = [
        f"{year},{sex},{label},{people(year, age)}"
        for year in years
        for sex in sexes
        for age, label in zip(ages, labels, strict=True)
    ]
    return "\n".join(["Year,Sex,Age,Population", *rows]).encode()


def test_it_starts_from_the_register_and_says_how_far_the_model_is_from_it():
    tab = idm.explore("lexis", **DANISH, count="both")
    observed = tab.result.cases.baseline[0]
    assert observed == pytest.approx(226_400, rel=2e-3)  # the registers' own count for 2010
    said = words(tab, "summary")
    tab.forecast_from = "model"
    distance = f"has {tab.result.cases.baseline[0] / observed - 1:.0%} more cases"
    assert "start is the observed prevalence (Danish registers, 2010)" in said and distance in said
    assert "start is the model's own" in words(tab, "summary") and distance in words(tab, "summary")
    assert "is a scenario" in said and "population as given" in said


def test_without_an_observed_prevalence_it_says_so_and_hides_the_choice():
    tab = idm.explore("lexis")
    assert "no observed prevalence" in words(tab, "summary") and control(tab, "set:forecast_from") is None


@pytest.mark.parametrize("name", ["diabetes_denmark", "type1_diabetes_germany", "hodgkin_australia"])
def test_the_numbers_are_those_of_projected_cases(name):
    moved = {
        "incidence_yearly": 2,
        "mortality_yearly": -3,
        "trend_years": 7,
        "what_if_start": 4,
        "horizon": 23,
    }
    o, s = idm.explore("lexis", scenario=name, sex="male", **moved).result, idm.scenario(name, sex="male")
    _, ages, seen = s.disease.observed
    counted = o.baseline[0]
    if o.scenario.disease.observed_within:  # the data leave out those who have been ill for longer
        overview = idm.explore(**o.scenario.settings).result
        counted = counted * overview.recent_prevalence[1:] / overview.prevalence[1:]
    assert np.interp(ages[2:-2], o.ages, counted) == pytest.approx(seen[2:-2], rel=0.03)
    changed = idm.what_if(
        s.model, s.t + 4, incidence=0.6, incidence_trend=0.02, m1_trend=-0.03, until=s.t + 11
    )
    cases = idm.projected_cases(
        s.model,
        [s.t, s.t + 23],
        lambda t: idm.population(s.disease.country, int(t), "male"),
        what_if=changed,
        ages=s.disease.ages,
        prevalence=lambda a: np.interp(a, o.ages, o.baseline[0]),
    )
    expected = [cases.baseline[-1], cases.what_if[-1], cases.constant_prevalence[-1]]
    assert list(o.numbers.values())[1:] == pytest.approx(expected, rel=3e-4)
    assert o.population_label.endswith(f"{int(s.t) + 23}")


@pytest.mark.parametrize("seed", range(8))
def test_the_sexes_add_up_and_so_do_the_causes(seed):
    name = ["diabetes_denmark", "german_dementia", "type1_diabetes_germany", "depression"][seed // 2]
    settings = random_settings(LEXIS, seed, scenario=name)
    women, men, both = (
        LEXIS.result_at(settings | {"sex": sex, "count": count})
        for sex, count in [("female", "chosen"), ("male", "chosen"), ("female", "both")]
    )
    assert np.array(both.split) == pytest.approx(
        np.add(women.split, men.split), abs=3e-4 * both.split.baseline.max()
    )
    change = both.split.from_growth + both.split.from_ageing + both.split.from_prevalence
    assert change == pytest.approx(
        both.cases.baseline - both.cases.baseline[0], abs=1e-6 * both.split.baseline.max()
    )
    assert both.population_label.startswith(("both sexes", "girls and boys"))


def test_each_cause_is_found_alone():
    def split(people, **settings):
        tab = idm.explore("lexis", **settings)
        tab.use("population", population((2002, 2050), people=people))
        found = tab.result.split
        return np.array(found[3:])[:, -1] / found.baseline[0]

    assert split(lambda year, age: 1000 if year == 2002 else 1500) == pytest.approx([0.5, 0, 0], abs=1e-6)
    growth, ageing, prevalence = split(lambda year, age: 1000 + (year > 2002) * (age - 50) * 10)
    assert (growth, prevalence) == pytest.approx((0, 0), abs=1e-6) and ageing > 0.2
    growth, ageing, prevalence = split(lambda year, age: 1000, incidence_trend=1)
    assert (growth, ageing) == pytest.approx((0, 0), abs=1e-6) and prevalence > 0.2


def test_your_population_takes_the_countrys_place_and_names_what_it_interpolates():
    tab = idm.explore("lexis", **DANISH)
    tab.hear("open:population")
    tab.hear("text:population", population((2020, 2040)).decode())
    tab.hear("paste:population")
    o = tab.result
    assert o.cases.years[[0, -1]].tolist() == [2020, 2040] and control(tab, "set:country") is None
    assert o.cases.baseline[o.cases.years == 2030] == pytest.approx(100 * o.baseline[5].sum(), rel=5e-3)
    assert counted(tab)["With the what-if"] == "girls and women aged 0–99, your population, 2040"
    said = " ".join(cautions(tab))
    assert "only from 2020 to 2040" in said and "interpolated" in said and "2021" in said
    assert_whole(tab)
    tab.hear("remove:population")
    assert tab.result.numbers == idm.explore("lexis", **DANISH).result.numbers


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (population(ages=range(20, 101, 10)), "lacks the ages 0–19"),
        (population(ages=range(0, 80, 10)), "lacks the ages 80–99"),
        (population(years=[2020]), "only the year 2020"),
        (population(years=[1990, 2005]), "the years 1990 to 2005"),
        (population(sexes=["Men"]), "only men"),
    ],
    ids=range(5),
)
def test_a_population_that_lacks_something_is_refused_by_name(file, message):
    tab = idm.explore("lexis", **DANISH)
    before = tab.result.numbers
    tab.hear("open:population")
    tab.hear("text:population", file.decode())
    tab.hear("paste:population")
    assert message in " ".join(alerts(tab)) and tab.result.numbers == before


def test_a_population_may_end_at_age_100_and_the_count_then_says_so():
    tab = idm.explore("lexis")
    tab.use("population", population((2002, 2050), ages=range(60, 100, 10)))
    assert tab.result.cases.baseline[0] == pytest.approx(100 * tab.result.baseline[0, :40].sum())
    assert tab.result.population_label == "women aged 60–99, your population, 2050"
    assert "nobody from age 100 on" in " ".join(cautions(tab)) and "begins at age 60" in " ".join(
        cautions(tab)
    )


def test_the_snippet_reads_your_population(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_text(TEMPLATES[POPULATIONS])
    tab, names = idm.explore("lexis", **DANISH, count="both", incidence_yearly=1), {}
    tab.use("population", "people.csv")
    exec(tab.snippet(), names)
    assert names["numbers"] == pytest.approx(tab.result.numbers, rel=5e-4)
    assert any("80+" in each for each in cautions(tab))


def test_the_table_has_every_year_each_sex_and_their_sum():
    tab = idm.explore("lexis", **DANISH, horizon=30, incidence_yearly=1)
    tab.hear("share")
    table = pd.read_csv(io.BytesIO(downloads(tab)["forecast.csv"]))
    assert (
        table.equals(pd.read_csv(io.StringIO(tab.forecast_csv()))) and "Danish registers" in table.source[0]
    )
    by_sex = {
        sex: rows.set_index("year").loc[:, "people":"from_prevalence"] for sex, rows in table.groupby("sex")
    }
    assert by_sex["both"].index.tolist() == list(range(2010, 2041))
    assert (by_sex["both"] - by_sex["female"] - by_sex["male"]).abs().max().max() < 0.11
    assert by_sex["female"].what_if[2040] == pytest.approx(tab.result.numbers["With the what-if"], rel=2e-4)


def test_a_disease_from_your_data_starts_from_the_latest_survey():
    data = idm.explore("data", life_table="Japan")
    rows = (
        "year,age,cases,people\n{0},50-59,20,1000\n{0},60-69,50,1000\n{0},70-79,{1},1000\n{0},80-89,160,1000"
        "\n{0},90-99,200,1000"
    )
    data.use("first", rows.format(2015, 110).encode())
    data.use("second", rows.format(2010, 100).encode())
    tab = idm.explore("lexis", scenario=data.disease)
    o = tab.result
    assert o.years[0] == 2015 and np.interp(75, o.ages, o.baseline[0]) == pytest.approx(0.11, rel=2e-3)
    assert "your survey, 2015" in words(tab, "summary")
    tab.hear("share")
    assert "cannot start from your survey" in words(tab, "drawer")
    assert "survey" not in json.loads(downloads(tab)["scenario.json"])["disease"]


SURVEY = pd.DataFrame(
    {"age": ["50-59", "60-69", "70-79", "80-89"], "cases": [20, 50, 100, 160], "people": 1000}
)


@pytest.mark.parametrize("named", [True, False])
def test_a_disease_from_tables_keeps_its_sex_and_country(named):
    survey, sex = (SURVEY.assign(sex="male"), "female") if named else (SURVEY, "male")
    data = idm.explore("data", sex=sex, country="Denmark")
    data.use("first", survey)
    assert (
        idm.explore("lexis", scenario=data.disease).result.population_label == "men aged 55–84, Denmark, 2068"
    )
    tab = idm.explore("reconcile", sex=sex, life_table="Denmark")
    tab.use("prevalence", survey)
    tab.use("incidence", TEMPLATES["incidence"].encode())
    assert idm.explore("lexis", scenario=tab.disease).result.population_label.startswith("men aged")


def test_a_survey_keeps_its_year_or_is_called_undated():
    def start(data):
        return words(idm.explore("lexis", scenario=data.disease), "summary")

    data = idm.explore("data", gap=5)
    assert "the example's survey, 2002" in start(data)
    data.use("first", SURVEY)
    assert "your undated survey" in start(data)
    data.use("first", SURVEY.assign(year=2005))
    data.use("second", SURVEY)
    assert "your survey, 2010" in start(data)


def test_the_years_on_the_axis_are_whole_and_few():
    for horizon in range(1, 49):
        ticks = YEAR.ticks((2010, 2010 + horizon), most=8)
        assert 2 <= len(ticks) <= 6 and not np.mod(ticks, 1).any()


def test_a_what_if_that_starts_after_the_end_is_not_said_to_do_nothing():
    assert "starts only in 2018" in words(idm.explore("lexis", horizon=10), "summary")


def test_a_reconciled_disease_starts_from_its_survey():
    study = idm.explore("reconcile", spoil="prevalence").result
    survey, o = study.fit.sources["prevalence"], idm.explore("lexis", scenario=study.disease).result
    assert np.interp(survey.ages, o.ages, o.baseline[0]) == pytest.approx(survey.observed, rel=0.01)


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_link_or_file_keeps_the_models_own_start(version):
    name = {1: "pde_dementia", 2: "diabetes_denmark"}[version]
    board = idm.dashboard(f"?v={version}&tab=lexis&scenario={name}")
    assert not board["lexis"].result.from_observed
    file = {
        "format": "idm-explore scenario",
        "version": version,
        "scenario": {"scenario": name},
        "tabs": {"lexis": {}},
    }
    lone = idm.explore("lexis", **DANISH)
    lone.load(json.dumps(file).encode())
    assert lone.result.numbers == board["lexis"].result.numbers
    assert idm.dashboard(board.link())["lexis"].result.numbers == lone.result.numbers


def test_the_observed_start_and_the_new_settings_make_version_3():
    assert idm.explore("lexis").link().startswith("?v=1")
    for settings in DANISH, {"horizon": 20}, {"count": "both"}, {"mortality_yearly": -1}:
        tab = idm.explore("lexis", **settings)
        assert tab.link().startswith("?v=3") and idm.dashboard(tab.link())["lexis"].settings == tab.settings
    assert idm.dashboard("?tab=lexis&scenario=diabetes_denmark")["lexis"].result.from_observed
