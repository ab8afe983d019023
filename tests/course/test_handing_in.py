"""A student's work as they and their lecturer meet it: in two tabs, after a reload, and as a file."""

import json
import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from helpers.lesson_page import download_work, load_work, press
from helpers.pages import headline, settled, slider
from idm_explore.course.lessons import LESSONS

TOUR, NAME = LESSONS[0], "Öğrenci <b>7</b>"
WHY = "</script><img src=x onerror=alert(1)> only the living\nare counted"


def open_tour(page, url):
    page.goto(url + TOUR.notebook)
    expect(page.locator(".idm-exercise")).to_have_count(3)
    expect(page.get_by_role("heading", name="Task")).to_be_visible()
    settled(page)
    return page.locator(".idm-guided"), page.locator(".idm-exercise")


def answer(card, entry):
    card.get_by_label("Your answer").fill(entry)
    press(card, "Check")


def read(path):
    """The file's summary by lesson, and the words of each task and exercise."""
    tree = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    head, *rows = [[cell.get_text() for cell in row] for row in tree.select("tr")]
    summary = {row[0]: dict(zip(head[1:], row[1:], strict=True)) for row in rows}
    return tree, summary, [each.get_text("\n") for each in tree.select("section")]


def test_two_tabs_of_one_lesson_keep_each_others_work(page, dashboard_url):
    guide, cards = open_tour(page, dashboard_url)
    other = page.context.new_page()
    other_guide, other_cards = open_tour(other, dashboard_url)
    answer(other_cards.first, "25")
    guide.get_by_label("Why?").fill("Written here.")
    answer(cards.first, "20")
    expect(other_guide.get_by_label("Why?")).to_have_value("Written here.")
    expect(other_cards.first).to_contain_text("✓ Right.")
    other_guide.get_by_label("Why?").press("End")
    other.keyboard.type(" And there.")
    answer(other_cards.nth(1), "15")
    press(other_guide, "Next task")
    expect(guide.get_by_label("Why?")).to_have_value("Written here. And there.")
    expect(cards.nth(1)).to_contain_text("✓ Right.")
    expect(guide).to_contain_text("Task 1 of")  # each tab stays at its own task
    other.close()
    guide.get_by_label("Why?").press("Space")
    page.reload()  # which returns to where the student last wrote
    expect(guide.get_by_label("Why?")).to_have_value(re.compile("Written here"))
    settled(page)
    expect(guide).to_contain_text("Task 1 of")
    _, _, sections = read(download_work(page, NAME))
    assert "Written here. And there." in sections[0] and "✗ 25 → ✓ 20" in sections[4]


def test_a_tab_whose_timers_slept_adds_to_the_other_tabs_tries(page, dashboard_url):
    _, cards = open_tour(page, dashboard_url)
    page.evaluate("() => { const soon = setTimeout; setTimeout = (act, ms) => soon(act, ms && 60000); }")
    _, other_cards = open_tour(page.context.new_page(), dashboard_url)
    answer(other_cards.first, "25")
    page.wait_for_function("localStorage['idm-explore:work'].includes('✗ 25')")
    answer(cards.first, "20")
    _, _, sections = read(download_work(page, NAME))
    assert "✗ 25 → ✓ 20" in sections[4]


def test_a_reload_returns_to_the_task_with_its_controls_and_answer(page, dashboard_url):
    guide, _ = open_tour(page, dashboard_url)
    press(guide, "Next task")
    slider(guide, "Age").press("End")
    press(guide, "What you should see")
    guide.get_by_role("checkbox").last.check()
    numbers = headline(guide).all_inner_texts()
    guide.get_by_label("Why?").fill(WHY)  # and never left, so that no kernel has heard it
    page.reload()
    expect(guide).to_contain_text("Task 2 of")
    expect(headline(guide)).to_have_text(numbers)
    expect(guide.get_by_label("Why?")).to_have_value(WHY)
    expect(guide.get_by_role("checkbox").last).to_be_checked()
    expect(guide.get_by_role("checkbox").first).not_to_be_checked()


@pytest.fixture
def handed_in(page, dashboard_url):
    """The file of a student who has worked on two lessons."""
    page.goto(dashboard_url + LESSONS[1].notebook)
    answer(page.locator(".idm-exercise").first, "220 people")
    guide, cards = open_tour(page, dashboard_url)
    guide.get_by_label("Why?").fill(WHY)
    press(guide, "What you should see")
    guide.get_by_role("checkbox").first.check()
    for entry in "25", "20":
        answer(cards.first, entry)
    press(cards.nth(1), "Show the solution")
    return download_work(page, NAME)


def test_one_named_file_has_the_whole_course_with_tries_and_gaps(handed_in, page):
    assert re.fullmatch(r"my-work-Öğrenci-b-7-b-\d{4}-\d\d-\d\d\.html", handed_in.name)
    tree, summary, sections = read(handed_in)
    assert tree.h1.get_text() == NAME and not tree.select("img, b") and len(tree.select("script")) == 1
    assert list(summary) == [TOUR.heading, LESSONS[1].heading]
    assert list(summary[TOUR.heading].values()) == ["0 of 1", "1 of 4", "1 of 3", "0 of 3", "1 of 3"]
    assert summary[LESSONS[1].heading]["Right at the first try"] == "1 of 6"
    assert "Not begun: lessons 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12." in tree.get_text()
    assert len(sections) == 4 + 3 + len(LESSONS[1].guide.tasks) + 6
    first, _, _, _, tried, opened, untouched = sections[:7]
    points = TOUR.guide.tasks[0].points
    assert WHY in first and f"☑ {points[0]}" in first and f"☐ {points[1]}" in first
    assert "Exercise 0.1" in tried and "✗ 25 → ✓ 20" in tried and "solution" not in tried
    assert all(words in opened for words in ("Exercise 0.2", "Not answered.", "Opened the solution"))
    assert "Exercise 0.3" in untouched and "Not answered." in untouched and "solution" not in untouched

    # An answer that was changed after its check is not handed in as right, even if Python never hears of it.
    page.route("**", lambda route: route.abort())
    page.evaluate("window.jupyterapp.widgetManager.kernel.sendShellMessage = () => {}")
    page.locator(".idm-exercise").first.get_by_label("Your answer").fill("99")
    _, summary, sections = read(download_work(page, NAME))
    assert summary[TOUR.heading]["Exercises right"] == "0 of 3" and "Not checked." in sections[4]


def test_the_file_loads_elsewhere_and_a_damaged_one_changes_nothing(
    handed_in, browser, dashboard_url, tmp_path
):
    whole = handed_in.read_bytes()
    with browser.new_context() as elsewhere:
        page = elsewhere.new_page()
        guide, cards = open_tour(page, dashboard_url)
        cards.last.get_by_role("radio").last.check()
        settled(page)
        before = page.evaluate("JSON.stringify(localStorage)")
        for content, cause in (
            (whole[: len(whole) // 2], "damaged"),
            (whole[:-40], "damaged"),
            (whole.replace(b'"text":"20"', b'"text":"21"'), "damaged"),
            (whole.replace(b"1 of 3", b"3 of 3"), "changed after the download"),
            (b"", "Choose the file"),
            (b'{"format": "idm-explore scenario"}', "Choose the file"),
        ):
            (tmp_path / "bad.html").write_bytes(content)
            assert re.match(
                f"bad.html was not loaded, and nothing has changed.*{cause}",
                load_work(page, tmp_path / "bad.html"),
            )
            assert page.evaluate("JSON.stringify(localStorage)") == before

        (tmp_path / "mailed.html").write_bytes(b"\xef\xbb\xbf" + whole.replace(b"\n", b"\r\n"))
        page.once("dialog", lambda dialog: dialog.dismiss())
        assert load_work(page, tmp_path / "mailed.html") == "Nothing was loaded."
        assert page.evaluate("JSON.stringify(localStorage)") == before
        page.once("dialog", lambda dialog: dialog.accept())
        assert load_work(page, tmp_path / "mailed.html") == f"Loaded the work of {NAME} on 2 lessons."
        expect(guide.get_by_label("Why?")).to_have_value(WHY)
        expect(guide.get_by_role("checkbox").first).to_be_checked()
        expect(cards.first).to_contain_text("✓ Right.")
        expect(cards.last.get_by_role("radio").last).to_be_checked()  # which the file had not begun
        again, first = read(download_work(page, NAME))[2], read(handed_in)[2]
        assert again[:6] + again[7:] == first[:6] + first[7:]


def test_clearing_names_the_lessons_and_reaches_every_tab(handed_in, page, dashboard_url):
    other, asked = page.context.new_page(), []
    other.goto(dashboard_url)
    link = other.locator(f'a[href="{TOUR.notebook}"]')
    expect(link).to_have_attribute("data-progress", "2 of 7")
    page.once("dialog", lambda dialog: asked.append(dialog.message) or dialog.accept())
    press(page.locator(".idm-guided"), "Clear my work")
    assert TOUR.heading in asked[0] and LESSONS[1].heading in asked[0]
    expect(page.get_by_label("Why?")).to_have_value("")
    expect(page.locator(".idm-right, .idm-solution")).to_have_count(0)
    expect(link).to_have_attribute("data-progress", "")
    assert not re.search("only the living|renci", page.evaluate("JSON.stringify(localStorage)"))
    other.close()


def test_work_can_be_downloaded_when_the_server_has_ended(page, launch):
    with launch("--no-browser", "--warm", "0") as server:
        guide, _ = open_tour(page, server.url)
        guide.get_by_label("Why?").fill("Still here.")
    expect(page.get_by_role("alertdialog")).to_be_visible()
    assert "Still here." in read(download_work(page, NAME, page.get_by_role("alertdialog")))[2][0]


def test_a_file_needs_a_name(page, dashboard_url):
    guide, _ = open_tour(page, dashboard_url)
    page.once("dialog", lambda dialog: dialog.accept("  "))
    press(guide, "Download my work")
    expect(guide.get_by_role("alert")).to_contain_text("Give your name")


def test_work_that_a_release_stored_comes_back_and_is_handed_in(page, dashboard_url):
    def item(text, label=""):
        return {"label": label, "text": text}

    work = {
        "0": {
            "title": TOUR.heading,
            "totals": {"tasks": 4, "exercises": 3},
            "items": {
                "at": item("2"),
                "1 2 b why": item("Deaths.", "Task 2."),
                "2 0.1 answer": item("20", "Exercise 0.1."),
                "2 0.1 result": item("✓ Right.", "Checked:"),
            },
        },
        "3": {
            "title": LESSONS[3].heading,
            "totals": {"tasks": 4, "exercises": 4},
            "items": {"2 3.2 solution": item("Opened.", "The solution:")},
        },
    }
    open_tour(page, dashboard_url)
    page.evaluate("(text) => localStorage.setItem('idm-explore:work', text)", json.dumps(work))
    guide, cards = open_tour(page, dashboard_url)
    expect(guide.get_by_label("Why?")).to_have_value("Deaths.")
    expect(cards.first).to_contain_text("✓ Right.")
    _, summary, sections = read(download_work(page, NAME))
    assert summary[TOUR.heading]["Exercises right"] == "1 of 3"
    assert summary[LESSONS[3].heading]["Solutions opened"] == "1"
    assert sections[-1] == "Exercise 3.2\nOpened the solution"
