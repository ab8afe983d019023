"""Whatever leaves a page names its disease, the settings that were moved, and its source."""

import csv
import io
from xml.etree import ElementTree

import pytest

import idm_explore as idm
from helpers.pages import alerts, downloads
from idm_explore import course
from idm_explore.explorers import TOPICS
from idm_explore.plots import export

NAMED = [
    "Lung cancer, Australia (men)",
    "Incidence = 2 ×",
    "Australian Institute of Health and Welfare",
    "CC BY 3.0",
]


def texts(svg):
    return " ".join(" ".join(each.itertext()) for each in ElementTree.fromstring(svg).iterfind(".//{*}text"))


def rows_of(explorer):
    return list(csv.DictReader(io.StringIO(explorer.csv())))


@pytest.fixture
def moved():
    explorer = idm.explore(scenario="lung_cancer_australia")
    explorer.set(sex="male", incidence_level=2)
    return explorer


def test_each_download_names_them(moved, tmp_path):
    moved.save_html(tmp_path / "page.html", "survey_gap")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    comment = " ".join(line[2:] for line in moved.snippet().splitlines() if line.startswith("# "))
    for text in moved.csv(), comment, page, texts(export.image(moved.figure(), "svg")):
        assert [words for words in NAMED if words not in text] == []


@pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name)
def test_every_tab_has_a_disease_and_a_source(topic):
    first = rows_of(idm.explore(topic.name))[0]
    assert first["disease"] and first["source"]
    assert (first["settings"] == "none") == (topic.name not in ("lexis", "duration", "migration"))


def test_a_what_if_is_named_although_it_is_where_its_sliders_start():
    tab = idm.explore("lexis", incidence_yearly=1)
    for words in (
        "What if incidence changed by = -40 % (not moved)",
        "starts after = 16 years",
        "= 1 % a year",
    ):
        assert words in rows_of(tab)[0]["settings"] and words in tab.forecast_csv()


def test_the_csv_has_the_baseline_with_its_own_words(moved):
    start, rows = rows_of(idm.explore(scenario="lung_cancer_australia")), rows_of(moved)
    baseline = [row for row in rows if row["panel"].startswith("Baseline: ")]
    assert [row["y"] for row in baseline] == [row["y"] for row in start[: len(baseline)]]
    assert (baseline[0]["disease"], baseline[0]["settings"]) == ("Lung cancer, Australia (women)", "none")
    counts = [row["counted"] for row in rows if row["series"].endswith("People who are ill")]
    assert counts == ["men aged 25–89, Australia, 2017", "women aged 25–89, Australia, 2017"]


def test_a_setting_without_effect_is_not_named():
    assert rows_of(idm.explore(first_year_excess=3))[0]["settings"] == "none"


def test_one_panel_can_be_saved_alone(moved):
    moved.hear("share")
    moved.hear("panel", "2")
    svg, titles = texts(downloads(moved)["overview-2.svg"]), [panel.title for panel in moved.topic.panels]
    assert [title for title in titles if title in svg] == [titles[1]] and NAMED[0] in svg
    assert (
        "baseline: Lung cancer, Australia (women)" in svg
        and downloads(moved)["overview-2.png"][1:4] == b"PNG"
    )
    moved.hear("panel", "9")
    assert alerts(moved)
    with pytest.raises(idm.InputError, match="panel"):
        moved.figure(0)


def test_a_title_cannot_break_out_of_the_snippets_comment():
    disease = idm.Disease("coding: none\rraise SystemExit\n1 / 0\0", idm.scenario().model, t=2002)
    comment = idm.explore(scenario=disease).snippet().partition("from __future__")[0]
    assert compile(comment.encode(), "snippet", "exec").co_names == ()


def test_a_table_from_your_data_names_your_file_and_still_reads_back(tmp_path):
    (path := tmp_path / "town.csv").write_text(
        "age,cases,people\n60-69,10,1000\n70-79,40,1000\n80-89,150,1000"
    )
    tab = idm.explore("data", R=3)
    tab.use("first", path)
    file = downloads(tab)["incidence.csv"]
    first = next(csv.DictReader(io.StringIO(file.decode("utf-8-sig"))))
    assert "town.csv" in first["source"] and str(tmp_path) not in file.decode()
    assert (first["disease"], first["settings"]) == ("From town.csv", "Relative mortality = 3")
    again, plain = (idm.read_table(each, "incidence") for each in (file, tab.incidence_csv().encode()))
    assert again.values.tolist() == plain.values.tolist()


def test_a_lessons_figure_has_the_caption_too():
    figure = course.figure(
        "overview", 2, scenario="lung_cancer_australia", sex="male", incidence_level=2
    ).figure
    assert all(words in texts(export.image(figure, "svg")) for words in NAMED)
