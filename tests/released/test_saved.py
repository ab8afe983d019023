"""What users saved with a release opens, whole, and gives the numbers that it gave there.

Never edit the samples: a link omits starting values, so changing one needs a migration.
"""

import json
import math
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import pytest

import idm_explore as idm
from idm_explore.explorers import TOPICS
from idm_explore.scenarios.scenario import scenario_from
from idm_explore.widgets.workspace import Workspace

SAVED = Path(__file__).with_name("saved")


def sample(name):
    return json.loads((SAVED / f"version-{name}.json").read_bytes())


#: Each link with the file of the same state, and the headline numbers by tab.
LINKS = {
    link: {"file": file, "numbers": sample("1-numbers")[link]} for link, file in sample("1").items()
} | sample("2-links")
DISEASES = sample("2-diseases")
COUNTING = ("overview", "lexis", "onset")  # the tabs that count a country's people

# A corrected result: the release read the peak from a spline, which overshot this disease's bend at age 20.
# These are the highest of the model's own values at every 0.02 years of age.
_BENT = next(saved["numbers"] for link, saved in LINKS.items() if "scenario=depression" in link)
_BENT["overview"] |= {"Highest prevalence": 0.019590}
_BENT["migration"] |= {"Highest prevalence": 0.019501, "Without migration": 0.019590}

# Three errors of an analyst were partly the release's own. A solve at a tolerance of 1e-7 or less gives −0.00077333 for
# −0.0007615, 0.001873 for 0.001852, and 0 for 0.00015. The tab shows the last as 0.0%, and it has a test of its own.
_BENT["surveys"] |= {"Bias alone": 0.001873}
_BENT["overview"] |= {"Largest estimate error": -0.00077333}
RIGHT_R = "?v=2&tab=duration&scenario=lung_cancer_australia&general_mortality=Japan&duration.age=75"
del LINKS[RIGHT_R]["numbers"]["duration"]["Largest error in incidence"]


def assert_settings(opened, file):
    assert opened.tab == file["tab"]
    for tab, own in file["tabs"].items():
        shared = {
            name: value for name, value in file["scenario"].items() if name in opened.topics[tab].shared
        }
        settings = opened.settings(tab)
        if isinstance(settings.get("scenario"), idm.Disease):
            settings["scenario"] = "yours"
        assert settings.items() >= (shared | own).items()


def assert_numbers(board, released):
    for tab, numbers in released.items():
        with counted_as_released(board.workspace, tab):
            explorer = board[tab]
            result = (
                explorer.topic.compute(board.workspace.settings(tab)) if tab in COUNTING else explorer.result
            )
        shown = {h.label: h.value(result) for h in explorer.topic.headlines if h.label in numbers}
        assert shown == pytest.approx(numbers, rel=5e-4, abs=1e-6), tab


def counted_as_released(workspace, tab):
    """The releases counted everyone at one sex's rates, and took mid-2010 for the UN's 2010.5.

    Both are corrected, and have tests of their own. Put back, they must give the released numbers.
    """
    if tab not in COUNTING:
        return nullcontext()
    settings, corrected = workspace.settings(tab), idm.population
    year, late = scenario_from(settings).year or 0, 0
    if tab == "lexis" or settings.get("population") == "scenario":
        late = year % 1

    def population(country, year, sex="both", from_age=0):
        return corrected(country, year, sex) if from_age else corrected(country, year + late)

    return patch.object(idm, "population", population)


@pytest.mark.parametrize("link", LINKS)
def test_a_link_and_its_file_keep_their_settings_and_numbers(link, monkeypatch):
    if "scenario=sketch" in link:
        # The release judged this sketch's estimates at these ages, of which the outer ones have next to no cases.
        # That is corrected, and has a test of its own. Put back, they must give the released numbers.
        monkeypatch.setattr(idm.Disease, "estimate_ages", (10.0, 50.0, 5.0))
    file = LINKS[link]["file"]
    assert_settings(Workspace(TOPICS).from_query(link), file)
    assert_settings(Workspace(TOPICS).from_json(json.dumps(file)), file)
    assert_numbers(idm.dashboard(link), LINKS[link]["numbers"])


@pytest.mark.parametrize("name", DISEASES)
def test_a_saved_disease_keeps_its_settings_and_numbers_and_its_rooms_links(name):
    saved, board = DISEASES[name], idm.dashboard()
    board.load(json.dumps(saved["file"]).encode())
    assert_settings(board.workspace, saved["file"])
    assert_settings(board.workspace.from_query(saved["link"]), saved["file"])
    assert_settings(Workspace(TOPICS).from_json(board.workspace.to_json()), saved["file"])
    assert_numbers(board, saved["numbers"])


@pytest.mark.parametrize("version", [1, 2])
def test_each_setting_declares_the_version_that_brought_it(version):
    """A released file spells out every setting of its version. So a new one must say ``since=`` a later version."""
    file = next(each["file"] for each in LINKS.values() if each["file"]["version"] == version)
    for topic in TOPICS:
        released = set(file["tabs"].get(topic.name, {})) | (topic.shared & file["scenario"].keys())
        if topic.name == "lexis":
            released.add("mortality_change")  # which the first release has, although its samples leave it out
        declared = {p.name for p in topic.parameters if max(p.since, topic.since) <= version}
        assert declared == released, topic.name


def test_a_file_of_version_2_gives_the_model_that_was_saved():
    board = idm.dashboard()
    board.load(SAVED / "version-2.json")
    model = idm.Model(lambda a: 0.03 * math.exp(-a / 8), idm.Mortality(m0=0.001, R=1.5), 0.08)
    shown = board["overview"].result
    assert shown.prevalence == pytest.approx(model.prevalence(0, shown.ages), rel=0.01)
    assert board["reconcile"].settings["spoil"] == "deaths"


def test_an_earlier_file_holds_only_the_diseases_own_ages_and_says_so():
    disease = idm.Disease.from_dict(DISEASES["with settings that its release ignored"]["file"]["disease"])
    with pytest.warns(idm.DataWarning, match="covers only ages 40 to 80"):
        idm.lifetime_risk(disease.model, 2020)


def test_an_analyst_who_assumes_the_true_R_makes_no_error():
    assert abs(idm.dashboard(RIGHT_R)["duration"].result.largest_error) < 5e-5
