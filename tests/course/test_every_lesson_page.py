"""The lessons as code-free pages of ``idm-explore``."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from helpers.lesson_page import answer_wrongly_rightly_and_reveal, press, work_through_the_tasks
from helpers.pages import assert_accessible, headline
from idm_explore.course.lessons import LESSONS
from idm_explore.server.resources import NOTEBOOKS


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_a_lesson_shows_everything_and_folds_its_code(lesson, dashboard_url, offline_page):
    page, errors = offline_page, []
    cells = nbformat.read(NOTEBOOKS / lesson.notebook, as_version=4).cells
    prose = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(dashboard_url + lesson.notebook)

    expect(page.get_by_role("heading", name=lesson.title, level=1)).to_be_visible()
    expect(page.locator(".idm-exercise")).to_have_count(len(lesson.warm_up) + len(lesson.exercises))
    expect(page.get_by_role("heading", name="Task 1 of")).to_be_visible()
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    expect(page.locator(".idm-figure")).to_have_count(pictures)
    expect(page.locator('mjx-container[display="true"]')).to_have_count(prose.count("$$") // 2)
    expect(page.locator("mjx-merror, .jp-CodeMirrorEditor, [role=alert]")).to_have_count(0)
    text = page.locator("#rendered_cells").inner_text()
    assert not re.search(r"Traceback|error when executing|Warning:|\$|\*\*", text) and errors == []
    printed = [output.text.strip() for output in outputs if output.output_type == "stream"]
    assert [block.strip() for block in page.locator(".jp-RenderedText pre").all_text_contents()] == printed
    targets = {link.get_attribute("href") for link in page.locator('a[href$=".ipynb"]').all()}
    assert targets <= {"dashboard.ipynb", *(each.notebook for each in LESSONS)}
    answer_wrongly_rightly_and_reveal(page, lesson)
    work_through_the_tasks(page, lesson)
    assert_accessible(page)
    folds = page.locator(".idm-code pre").all_text_contents()
    assert folds == [
        c.source for c in cells if c.cell_type == "code" and not re.match(r"course\.(?!plot)", c.source)
    ]

    page.set_viewport_size({"width": 390, "height": 800})
    for block in page.locator(".idm-figure, .jp-RenderedText, .idm-exercise").all():
        box = block.bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= 390
    page.evaluate(
        "document.querySelectorAll('.jp-RenderedMarkdown details').forEach((each) => (each.open = true))"
    )
    for formula in page.locator('mjx-container[display="true"]').all():
        assert formula.evaluate("each => each.scrollWidth - each.clientWidth") <= 1, formula.inner_text()


def test_in_the_lesson_on_migration_a_figure_follows_a_stock_slider(dashboard_url, offline_page):
    offline_page.goto(dashboard_url + LESSONS[6].notebook)
    picture = offline_page.locator("img.widget-image")
    expect(picture).to_have_js_property("naturalWidth", 640)
    before = picture.get_attribute("src")
    offline_page.get_by_role("slider", name="Arrivals, % a year").press("Home")
    expect(picture).not_to_have_attribute("src", before)
    expect(offline_page.get_by_text("100% is left")).to_be_visible()


def test_the_dashboard_and_the_lessons_lead_to_one_another(dashboard_url, offline_page):
    page = offline_page
    page.goto(dashboard_url)
    page.get_by_text("Lessons", exact=True).click()
    links = page.locator(".idm-lessons a")
    expect(links).to_have_text([f"{lesson.number} {lesson.title}" for lesson in LESSONS])
    assert page.locator(".idm-top").bounding_box()["height"] <= 34  # one row of tabs
    with page.context.expect_page() as opened:
        links.first.click()
    expect(links.first).to_be_hidden()
    lesson = opened.value
    lesson.locator(f'a[href="{LESSONS[1].notebook}"]').first.click()
    expect(lesson.get_by_role("heading", name=LESSONS[1].title, level=1)).to_be_visible()
    lesson.get_by_role("link", name="← Dashboard").click()
    expect(lesson.locator(".idm-tabs")).to_be_visible()
    assert lesson.url == dashboard_url


def test_an_exercise_by_keyboard_alone_and_a_link_from_a_lesson(dashboard_url, page):
    lesson = LESSONS[5]
    page.goto(dashboard_url + lesson.notebook)
    first, second = (page.get_by_role("group", name=each.question) for each in lesson.exercises[2:4])
    first.get_by_role("radio").first.focus()
    for _ in lesson.exercises[2].options:  # once round, and never into the next exercise
        page.keyboard.press("ArrowDown")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".idm-right")).to_have_count(1)
    expect(second.get_by_role("radio", checked=True)).to_have_count(0)

    explorer = page.locator(".idm-explorer").first
    explorer.get_by_role("slider").first.press("End")
    explorer.get_by_role("button", name="Show everything").click()
    explorer.get_by_role("button", name="Keep and share").click()
    link = explorer.get_by_label("Link to this state").input_value()
    numbers = headline(explorer).all_inner_texts()
    assert numbers
    page.goto(link)
    expect(headline(page)).to_have_text(numbers)


def test_with_large_type_a_projector_shows_every_panel_of_a_task(dashboard_url, page):
    page.set_viewport_size({"width": 1024, "height": 768})
    page.goto(dashboard_url + LESSONS[2].notebook)
    press(page.locator(".idm-guided"), "Large type")
    boxes = [card.bounding_box() for card in page.locator(".idm-guided .idm-card:visible").all()]
    assert [box["width"] > 280 and box["x"] + box["width"] <= 1024 for box in boxes] == [True] * 3


def test_a_prediction_is_asked_for_and_stays_text(dashboard_url, page):
    page.goto(dashboard_url + LESSONS[4].notebook)
    guide = page.locator(".idm-guided")
    press(guide, "Keep it and try")
    expect(guide).to_contain_text("A guess is enough")
    guide.get_by_label("Your prediction").fill("<b>double</b>")
    press(guide, "Keep it and try")
    page.reload()
    expect(guide).to_contain_text("You predicted: <b>double</b>")


def test_the_people_play_and_the_glossary_opens(dashboard_url, page):
    page.goto(dashboard_url + LESSONS[0].notebook)
    page.get_by_role("button", name="Play").click()
    expect(page.get_by_role("heading", name=re.compile("The thousand at age 5[3-9]"))).to_be_visible()
    page.get_by_role("button", name="Pause").click()
    page.locator(".idm-course-bar").get_by_role("button", name="Glossary").click()
    expect(page.get_by_role("dialog")).to_contain_text("One that nobody moves into or out of")
