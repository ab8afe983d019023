"""The gallery and users' own diseases: their numbers, every tab, and files and links."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import cautions, control, headline, headlines, html, mentions, open_tab, shown, words
from helpers.paths import ROOT
from helpers.tabs import assert_whole, random_settings
from idm_explore.data.mortality import PLACES
from idm_explore.explorers import TOPICS
from idm_explore.tables.sources import TEMPLATES

pytestmark = pytest.mark.filterwarnings("error")
TABS = {topic.name: topic for topic in TOPICS if topic.shared}
GALLERY = [
    "diabetes_denmark",
    "type1_diabetes_germany",
    "hodgkin_australia",
    "lung_cancer_australia",
    "depression",
]
PREVALENCE = json.loads((ROOT / "tests/data/gallery_prevalence.json").read_text())


def m(a):
    return np.exp(-10 + 0.09 * a)


def own(title, incidence, mortality, ages=(0, 100), **more):
    return idm.Disease(title, idm.Model(incidence, idm.Mortality(**mortality), **more), t=2015, ages=ages)


OWN = {
    "R by age": own("<b>R(a)</b>", lambda a: 1e-4 * a, {"m": m, "R": lambda a: 1 + 300 / (a + 20)}),
    "m1 by duration": own(
        "m1", lambda a: 0.004 * (a >= 40.3), {"m0": m, "m1": lambda a, d: m(a) + 0.05 + 0.3 * (d < 1)}
    ),
    "remitting, with a trend": own(
        "Asthma",
        lambda t, a: 0.02 * np.exp(-a / 9 + 0.01 * (t - 2015)),
        {"m0": m, "R": 1.2},
        (0, 20),
        remission=lambda a: a / 50,
    ),
    "congenital": own("At birth", 0, {"m0": m, "R": 12}, initial_prevalence=0.001),
    "from mid-life, with migrants": own(
        "Late",
        0.02,
        {"m": m, "R": 2},
        (0, 80),
        start_age=62.5,
        initial_prevalence=0.1,
        migration=idm.Migration(0.02, 0, lambda p: p / 2),
    ),
}
every_own = pytest.mark.parametrize("disease", OWN.values(), ids=OWN)


@pytest.mark.parametrize("case", [case for case in PREVALENCE if case != "about"])
def test_the_gallery_gives_the_independently_computed_prevalence(case):
    (name, sex), known = case.split(), PREVALENCE[case]
    found = idm.scenario(name, sex=sex).model.prevalence(known["t"], known["ages"])
    assert found == pytest.approx(known["prevalence"], rel=2e-3)


def test_the_remitting_disease_is_near_its_balance():
    assert idm.scenario("depression").model.prevalence(2020, 40) == pytest.approx(0.06 / 1.56, rel=0.01)


def test_any_countrys_mortality():
    assert len(PLACES) == 23
    australia = idm.Model(0, idm.Mortality(m0=idm.general_mortality("Australia", "female"), R=1))
    assert idm.life_expectancy(australia, 0).healthy == pytest.approx(85.22, abs=0.4)
    for name in "pde_dementia", "lung_cancer_australia":
        s = idm.scenario(name, general_mortality="Nigeria", sex="male")
        assert s.model.state(s.t, 70.5).m == pytest.approx(
            idm.general_mortality("Nigeria", "male")(70.5), rel=1e-3
        )
    with pytest.raises(idm.InputError, match="country is 'Atlantis'"):
        idm.general_mortality("Atlantis", "male")


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize("disease", [*GALLERY, "sketch", *OWN])
@pytest.mark.slow
def test_every_disease_in_every_tab_with_the_controls_at_their_ends(disease, tab):
    chosen = OWN.get(disease, disease)
    explorer = idm.explore(tab, scenario=chosen)
    if (disease, tab) == ("congenital", "overview"):  # two of its panels are about new cases
        assert headlines(explorer)["Highest prevalence"].number == "100 per 100,000"
        assert "youngest age" in words(explorer) and "Nobody falls ill" in words(explorer)
        return
    assert_whole(explorer)
    assert (explorer.result is None) == (disease == "congenital" and tab not in ("overview", "lexis"))
    explorer.set(**random_settings(TABS[tab], 2 * len(disease + tab) + 1, scenario=chosen))
    assert_whole(explorer)


@every_own
def test_the_controls_start_at_exactly_the_model_and_act_on_it(disease):
    ages = disease.middles[3::7]
    p = disease.model.prevalence(disease.t, ages)

    def moved(**settings):
        return idm.scenario(disease, **settings).model.prevalence(disease.t, ages)

    assert (moved() == p).all() and (moved(immigrant_odds_ratio=1) == p).all()
    assert moved(mortality_level=1 + 1e-9) == pytest.approx(p, rel=1e-4)
    for tab, topic in TABS.items():
        # Two tabs add the effect that they are about, in settings that they do not share.
        added = topic.before_opening({"scenario": disease})
        start = topic.start({"scenario": disease}) | added
        assert idm.scenario(disease).settings.items() <= start.items(), tab
        assert not added.keys() & topic.shared and (tab in ("duration", "migration") or not added)
    deadlier = idm.scenario(disease).settings["relative_mortality"] + 1
    for settings in {"relative_mortality": deadlier}, {"duration_shape": "quadratic"}, {"remission": 5}:
        assert moved(**settings)[-1] < p[-1], settings


def test_a_rare_disease_is_shown_per_100_000_and_says_where_it_is_from():
    explorer = idm.explore(scenario="type1_diabetes_germany")
    peak = 1e5 * explorer.result.peak_prevalence
    assert headlines(explorer)["Highest prevalence"].number == f"{peak:.0f} per 100,000"
    assert "Ill per 100,000" in words(explorer, "panel-1") and not mentions(explorer, "(%)", "panel-1")
    for credit in "Robert Koch-Institut", "Diabetes-Surveillance", "CC BY 4.0":
        assert credit in words(explorer, "about")
    group = control(explorer, "set:scenario").find(label="Real diseases")
    assert group.find(value="type1_diabetes_germany")
    rows = csv.DictReader(explorer.csv().splitlines())
    assert max(float(row["y"]) for row in rows if "Prevalence p" in row["series"]) == pytest.approx(
        peak, rel=1e-3
    )


def test_a_title_stays_text_and_a_tabs_age_follows_the_disease():
    board = idm.dashboard(scenario=OWN["R by age"])
    assert "<b>R(a)</b>" in words(board) and "<b>R(a)" not in html(board)
    board["duration"].set(age=90)
    board["overview"].set(scenario="type1_diabetes_germany")
    assert board["duration"].settings["age"] < 18
    board["overview"].hear("set:scenario", "yours")
    assert board["onset"].settings["scenario"] is OWN["R by age"]


@pytest.mark.parametrize(
    "disease", [*OWN.values(), idm.scenario("lung_cancer_australia").disease], ids=[*OWN, "lung cancer"]
)
def test_a_file_holds_a_disease_within_one_percent(disease, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    board, again = idm.dashboard(scenario=disease), idm.dashboard()
    board["overview"].set(mortality_level=1.5)
    board.save("scenario.json")
    again.load("scenario.json")
    assert "holds no code" in (tmp_path / "scenario.json").read_text(encoding="utf-8")
    assert again["overview"].result.prevalence == pytest.approx(
        board["overview"].result.prevalence, rel=0.01, abs=1e-7
    )
    assert idm.Disease.load("scenario.json").title == disease.title
    exec(board["overview"].snippet(), {})
    board["overview"].hear("share")
    assert "link cannot hold" in words(board)
    with pytest.raises(idm.InputError, match="only a scenario file holds"):
        idm.dashboard().open_link(board.link())


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"incidence": {"a": [0, 50], "values": [0.1, -1]}}, r"incidence\[1\] is -1"),
        ({"incidence": {"a": [50, 0], "values": [0.1, 0.1]}}, "incidence needs rising a"),
        ({"incidence": {"a": [0, 50], "values": [0.1]}}, "incidence needs"),
        ({"incidence": "lambda a: a"}, "incidence must be numeric"),
        ({"m": {"d": [0, 1], "values": [1, 1]}}, "m takes d"),
        ({"R": {"a": list(range(70_000)), "values": [2] * 70_000}}, "R has 70,000 values"),
        ({"R": 1e300}, "R is 1e"),
        ({"colour": 1}, "unknown rate 'colour'"),
    ],
    ids=range(8),
)
def test_damaged_rates_are_named_and_change_nothing(damage, cause):
    saved = json.loads(idm.dashboard(scenario=OWN["R by age"]).workspace.to_json())
    saved["disease"]["rates"] |= damage
    board = idm.dashboard("?incidence_level=2")
    before = board.workspace.to_json()
    with pytest.raises(idm.InputError, match=cause):
        board.load(json.dumps(saved).encode())
    assert board.workspace.to_json() == before and board.workspace.disease is None


@pytest.mark.parametrize("verb", ["drag", "drop"])
def test_a_drag_shows_the_exact_numbers(verb):
    for tab in TABS:
        dragged, exact = (idm.explore(tab, scenario="lung_cancer_australia") for _ in "ab")
        exact.set(relative_mortality=4)
        dragged.hear(f"{verb}:relative_mortality", 4)
        assert dragged.csv() == exact.csv()


def test_a_link_carries_a_sketch():
    made = idm.explore(scenario="sketch", sketch_one_in=1000, sketch_onset=8, sketch_spread=4, remission=50)
    assert idm.dashboard(made.link())["overview"].result.peak_prevalence == made.result.peak_prevalence
    deathless = made.result.scenario.model.replace(mortality=idm.Mortality(m0=0, R=1), remission=0)
    assert deathless.prevalence(0, 100) == pytest.approx(1 / 1000, rel=1e-3)


def test_a_table_of_incidence_with_excess_and_remission():
    tab = idm.explore("data", start="incidence", deaths_as="excess", life_table="Japan", remission=5)
    tab.use("incidence", b"age,incidence\n0-39,0.01\n40-79,0.01")
    tab.use("excess", b"age,excess mortality (%)\n0-39,8\n40-79,8")
    assert tab.disease.model.prevalence(0, 40) == pytest.approx(0.0741844087, abs=1e-6)
    assert any("more than the life table" in each for each in cautions(tab, "cautions"))
    assert shown(tab, "set:excess") is None
    tab.set(deaths_as="R")
    tab.use("R", TEMPLATES["ratio"].encode())
    assert tab.disease.model.state(0, 30).R > 4


def test_from_a_survey_to_the_sliders_and_on_to_a_room(page, dashboard_url, launch, tmp_path):
    page.goto(dashboard_url)
    tab = open_tab(page, "Your data")
    tab.get_by_label("Pasted cells").fill(TEMPLATES["prevalence"])
    tab.get_by_role("button", name="Read pasted text").click()
    tab.get_by_role("button", name="Put it on the sliders").click()
    expect(page.locator(".idm-about:visible")).to_contain_text("From pasted-first.csv")
    peak = headline(page, "Highest prevalence").inner_text()
    direct = idm.explore("data")
    direct.use("first", TEMPLATES["prevalence"].encode())
    assert peak == f"{idm.explore(scenario=direct.disease).result.peak_prevalence:.1%}"
    page.get_by_role("button", name="Keep and share").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Save scenario").click()
    download.value.save_as(tmp_path / "class.json")
    with launch("--no-browser", "--scenario", str(tmp_path / "class.json")) as room:
        page.goto(room.url)
        expect(headline(page, "Highest prevalence")).to_have_text(peak)
        page.get_by_role("slider", name="Incidence i", exact=True).press("End")
        page.wait_for_url("**incidence_level=3")
        page.reload()
        expect(headline(page, "Highest prevalence", baseline=True)).to_have_text(f"baseline {peak}")
        page.goto("about:blank")


EXCESS = own("By its excess", 0.02, {"m0": m, "m1": lambda a: 1.3 * m(a) + 0.002})


@pytest.mark.parametrize("country", ["Nigeria", "Japan"])
def test_a_country_leaves_the_excess_and_so_the_prevalence_as_it_is(country):
    explorer = idm.explore(scenario=EXCESS, general_mortality=country)
    assert explorer.result.scenario.model.prevalence(2015, 80) == pytest.approx(0.748, abs=5e-4)
    assert ("mortality there is higher" in words(explorer, "summary")) == (country == "Japan")


def test_a_country_leaves_an_excess_that_depends_on_duration_as_it_is():
    disease = OWN["m1 by duration"]
    state = idm.scenario(disease, general_mortality="Nigeria").model.state(2015, [55.5, 80.5])
    assert state.prevalence == pytest.approx(disease.model.prevalence(2015, [55.5, 80.5]), rel=1e-3)
    assert state.m == pytest.approx(idm.general_mortality("Nigeria", "female")([55.5, 80.5]), rel=2e-3)


def test_a_cut_in_incidence_gives_fewer_cases_after_a_variable_has_changed():
    level = 0.002
    disease = own("Changing", lambda a: level + 0 * a, {"m": m, "R": 2})
    first = idm.explore("lexis", scenario=disease)
    first.workspace.to_json()
    level = 0.008
    again = idm.explore("lexis", scenario=disease)
    assert "fewer cases" in words(again, "summary")
    assert set(json.loads(again.workspace.to_json())["disease"]["rates"]["incidence"]["values"]) == {0.008}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"incidence_levl": 2}, "did you mean 'incidence_level'"),
        ({"overview.incidence_level": 2}, "no setting 'overview.incidence_level'"),
        ({"incidence_level": 99}, "incidence_level is 99"),
        ({"survey_gap": 99}, "survey_gap is 99"),
        ({"age": [1]}, "age has shape"),
        ({"relative_mortality": 2}, "must describe it"),
        ([1], "Give values by name"),
    ],
    ids=range(7),
)
def test_a_diseases_bad_setting_is_named(settings, cause):
    with pytest.raises(idm.InputError, match=cause):
        idm.explore(scenario=replace(OWN["R by age"], settings=settings))


def test_a_diseases_setting_may_be_for_one_tab_and_may_describe_its_R():
    board = idm.dashboard(scenario=replace(EXCESS, settings={"migration.emigration": 2, "immigration": 1}))
    assert [board[tab].settings["emigration"] for tab in ("migration", "overview")] == [2, 0]
    assert [board[tab].settings["immigration"] for tab in ("migration", "overview")] == [1, 1]
    copy = replace(idm.scenario("hypothetical").disease)
    assert (
        idm.explore("duration", scenario=copy).csv() == idm.explore("duration", scenario="hypothetical").csv()
    )


def test_numpy_numbers_are_saved(tmp_path):
    facts = {"pivot": np.int64(60), "judged": np.array([50, 80, 5]), "settings": {"age": np.int64(70)}}
    idm.explore(scenario=replace(EXCESS, t=np.int64(2015), **facts)).save(tmp_path / "saved.json")
    loaded = idm.Disease.load(tmp_path / "saved.json")
    assert (loaded.pivot, loaded.judged, loaded.settings) == (60, (50, 80, 5), {"age": 70})


def test_where_a_tab_does_not_apply_its_files_are_refused_with_the_reason():
    explorer = idm.explore("migration", scenario=OWN["congenital"])
    for call in explorer.csv, explorer.figure, explorer.snippet:
        with pytest.raises(idm.InputError, match="Nobody falls ill"):
            call()


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize("ages", [(96, 105), (100, 110), (108, 120)])
def test_a_disease_of_the_very_old(tab, ages):
    explorer = idm.explore(tab, scenario=own("Old", 0.05, {"m0": 0.3, "R": 1.5}, ages, start_age=ages[0]))
    assert not re.search(r"\b(nan|inf)\b", html(explorer))
    assert explorer.result is not None or (tab != "surveys" and cautions(explorer, "summary"))


@pytest.mark.parametrize(("name", "age"), [("type1_diabetes_germany", 0), ("german_dementia", 30)])
def test_a_shipped_curve_warns_beyond_its_source(name, age):
    s = idm.scenario(name)
    with pytest.warns(idm.DataWarning, match="covers only ages"):
        idm.lifetime_risk(s.model, s.t, age)


def test_the_highest_prevalence_does_not_overshoot_a_sharp_bend():
    settings = {"scenario": "depression", "incidence_slope": -1.5, "remission_level": 2.05}
    true = idm.scenario(**settings).model.prevalence(2020, np.arange(19, 23, 0.01)).max()
    assert idm.explore(**settings).result.peak_prevalence == pytest.approx(true, rel=2e-4)
    assert idm.explore("migration", **settings).result.closed_highest == pytest.approx(true, rel=2e-4)


def test_an_open_dashboards_tabs_and_baseline_follow_a_changed_variable():
    level = 0.002
    disease = own("Changing", lambda a: level + 0 * a, {"m": m, "R": 2})
    board = idm.dashboard(scenario=disease)
    board["onset"]
    overview, level = board["overview"], 0.004
    overview.set(mortality_level=1.5)
    fresh = idm.dashboard(scenario=disease)
    fresh["overview"].set(mortality_level=1.5)
    assert html(overview, "summary") == html(fresh["overview"], "summary")
    assert board["onset"].csv() == fresh["onset"].csv()


@pytest.mark.parametrize(
    "where",
    [
        lambda t, a, d: d > 30,
        lambda t, a, d: (d < 1) & (a > 40) & (a < 80),
        lambda t, a, d: t > 2016,
        lambda t, a, d: t < 1990,
    ],
    ids=["long ill", "first year", "future", "past"],
)
def test_the_baseline_follows_a_variable_that_changes_only_a_part_of_a_rate(where):
    more = 0
    disease = own("Changing", 0.005, {"m0": m, "R": lambda t, a, d: 2 + more * where(t, a, d)}, start_age=30)
    explorer, more = idm.explore(scenario=disease), 5
    fresh = idm.explore(scenario=disease)
    for each in explorer, fresh:
        each.set(incidence_level=2)
    assert html(explorer, "summary") == html(fresh, "summary")


def test_a_country_keeps_R_where_only_m1_depends_on_duration():
    disease = own("Mean R", 0.005, {"m1": lambda a, d: 2 * m(a) * (1 + np.exp(-d)), "R": 2}, start_age=20)
    there, here = idm.scenario(disease, general_mortality="Nigeria"), idm.scenario(disease)
    assert there.relative_mortality(60, [0, 5]) == pytest.approx(
        here.relative_mortality(60, [0, 5]), rel=1e-3
    )
    assert pytest.approx(2, rel=0.02) == there.model.state(2015, 60).R  # the mix of durations shifts a little
    assert not there.warnings and "is higher" in idm.scenario(EXCESS, general_mortality="Japan").warnings[0]


def test_a_function_of_nothing_is_saved_as_a_function():
    explorer, again = idm.explore(scenario=own("Nothing", 0.005, {"m": m, "R": lambda: 3.0})), idm.explore()
    again.load(explorer.workspace.to_json().encode())
    assert again.result.prevalence == pytest.approx(explorer.result.prevalence, rel=1e-3)


YOUNG, OLD = idm.AgeTable([0], [40], [0.02]), idm.AgeTable([40], [80], [0.05])


@pytest.mark.parametrize(
    ("m1", "last"),
    [
        (lambda a: OLD(a + 10), 70),
        (lambda d: YOUNG(d), 70),
        (lambda a, d: m(a) + YOUNG(d), 70),
        (lambda a: YOUNG(a) if a < 40 else OLD(a), 80),
    ],
    ids=range(4),
)
def test_a_saved_rate_warns_from_the_age_at_which_its_own_tables_do(m1, last):
    disease = own("Of tables", 0.005, {"m0": m, "m1": m1}, (30, 60), start_age=30)
    for model in disease.model, idm.Disease.from_dict(disease.to_dict()).model:
        assert model.prevalence(0, last - 0.5) > 0
        with pytest.warns(idm.DataWarning, match="covers only"):
            model.prevalence(0, last + 2)


def test_the_snippet_of_a_survey_holds_the_draw_that_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rates = {"m0": m, "m1": lambda a, d: 2 * m(a) + 0.1 * np.exp(-d)}
    explorer = idm.explore("surveys", scenario=own("Mine", lambda a: 2e-4 * np.exp(a / 20), rates, (20, 90)))
    explorer.save("scenario.json")
    exec(explorer.snippet(), names := {})
    first = explorer.topic.headlines[0]
    assert names["numbers"][first.label] == pytest.approx(first.value(explorer.result), rel=2e-3)
