"""Predictions that are drawn."""

import json
import re
from urllib.parse import unquote

import numpy as np
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import idm_explore as idm
from helpers.lesson_page import download_work, press
from helpers.pages import alerts, assert_accessible, mentions, parsed, settled, words
from idm_explore import course
from idm_explore.course.lessons import LESSONS

SKETCHED = [
    pytest.param(lesson, k, id=f"{lesson.name}-{k}")
    for lesson in LESSONS
    for k, task in enumerate(lesson.guide.tasks, 1)
    if task.sketch
]
DOUBLED = {"predict": "Draw it.", "sketch": 2, "states": {"incidence_level": 2}}


def curve(tree, label):
    """The points of a curve in the numbers of its axes, as the read-out has them."""
    path = tree.select_one(f'path.idm-line[data-label="{label}"]:not([data-baseline])')
    if path is None:
        return None
    axes = json.loads(path.find_parent(class_="idm-chart")["data-axes"])
    drawn = np.array(path["d"].replace("M", " ").split(), float).reshape(-1, 2).T
    scaled = [values / axes[name]["factor"] for name, values in zip("xy", drawn, strict=True)]
    return [10**values if axes[name]["log"] else values for name, values in zip("xy", scaled, strict=True)]


def test_at_least_four_lessons_ask_for_a_sketch():
    assert len({each.values[0] for each in SKETCHED}) >= 4


@pytest.mark.parametrize(("lesson", "number"), SKETCHED)
def test_the_answer_is_the_curve_that_the_controls_give(lesson, number):
    guide = course.guide(lesson.number)
    guide.go(number)
    label, present = (
        re.search("Redraw “(.*?)”", words(guide))[1],
        parsed(guide).select_one(".idm-pad")["data-present"],
    )
    before = curve(parsed(guide), label)
    assert not mentions(guide, "The answer")
    guide.hear("sketch", present)
    guide.hear("predict")
    x, y = curve(parsed(guide), "Your sketch")
    assert y == pytest.approx(np.interp(x, *before), rel=1e-3, abs=1e-4 * np.ptp(before[1]) + 1e-9)
    assert curve(parsed(guide), "The answer") is None
    guide.hear("reveal")
    answer = curve(parsed(guide), "The answer")
    guide.hear("state:0")
    card = parsed(guide).select_one('.idm-chart:has([data-label="Your sketch"])')
    assert curve(card, "The answer") is None
    live = card.select("path.idm-line[data-label]:not([data-baseline])")[1]["data-label"]
    assert np.array(answer) == pytest.approx(np.array(curve(card, live)), rel=1e-4)
    assert np.abs(np.interp(x, *answer) - y).max() > 0.08 * np.abs([*y, *answer[1]]).max()


def test_a_students_own_tables_change_neither_a_sketch_nor_the_next_task():
    guide, fresh = course.guide(10), course.guide(10)
    guide.go(4)
    guide.hear("state:0")  # the typing error
    guide.use("mortality", b"age,deaths per 1000 person-years\n60-69,20\n70-79,60\n80-89,200")
    for each in guide, fresh:
        each.go(3)
    assert parsed(guide).select_one(".idm-pad") == parsed(fresh).select_one(".idm-pad")
    assert guide.result.numbers == fresh.result.numbers


def test_the_curve_to_redraw_is_the_first_that_moves():
    task = course.Task("a", "b", "c", predict="Draw it.", sketch=3, states={"assumed_relative_mortality": 5})
    guide = course.guide("overview", [task])
    assert "Redraw “Estimate”" in words(guide)
    guide.hear("sketch", json.dumps([3] * 41))
    guide.hear("predict")
    guide.hear("reveal")
    estimate = idm.explore(assumed_relative_mortality=5).result.estimated_incidence
    assert curve(parsed(guide), "The answer")[1] == pytest.approx(100 * estimate, rel=1e-4)


def test_a_rare_diseases_sketch_stays_in_its_unit_and_goes_with_the_disease():
    guide = course.guide("overview", [course.Task("a", "b", "c", **DOUBLED)], scenario="hodgkin_australia")
    guide.hear("sketch", json.dumps([50] * 20 + [None] * 21))
    guide.hear("predict")
    guide.hear("reveal")
    x, y = curve(parsed(guide), "Your sketch")
    assert y == pytest.approx([50] * 20) and x.max() < 45
    ages, answer = curve(parsed(guide), "The answer")
    doubled = idm.scenario("hodgkin_australia", incidence_level=2)
    assert answer == pytest.approx(1e5 * doubled.model.prevalence(doubled.t, ages), rel=2e-3)
    guide.set(scenario="diabetes")
    assert "Your sketch" not in words(guide)
    guide.reset()
    assert "Your sketch" in words(guide)


@pytest.mark.parametrize(
    "text", ["", "[1, 2]", "{}", "[[1]]", '["a"]', "[" * 5000, json.dumps([None] * 41), "NaN"]
)
def test_what_is_no_sketch_is_no_prediction(text):
    guide = course.guide("overview", [course.Task("a", "b", "c", **DOUBLED)])
    guide.hear("sketch", text)
    guide.hear("predict")
    assert "Draw the curve first" in words(guide) and alerts(guide) == []


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"predict": ""}, "needs predict"),
        ({"states": ()}, "needs states"),
        ({"states": [{"incidence": 2}]}, "no setting 'incidence'"),
        ({"sketch": 9}, "on panel 9"),
        ({"panels": [1]}, "on panel 2"),
        ({"sketch": (2, 2)}, "on chart 2"),
        ({"states": [{"assumed_relative_mortality": 4}]}, "no curve .* that its first state moves"),
        ({"panels": 2}, r"give a list, as in \[2\]"),
        ({"points": "One"}, "give a list"),
    ],
)
def test_a_lecturers_slip_is_named(slip, cause):
    with pytest.raises(idm.InputError, match=f"In task 1: .*{cause}"):
        course.guide("overview", [course.Task("a", "b", "c", **DOUBLED | slip)])


@pytest.mark.parametrize("means", ["pointer", "touch", "keyboard"])
def test_a_sketch_is_drawn_kept_and_handed_in(means, browser, dashboard_url):
    lesson, number = SKETCHED[0].values
    size = {"width": 390, "height": 800} if means == "touch" else {"width": 1366, "height": 768}
    with browser.new_context(viewport=size, has_touch=means == "touch") as context:
        page = context.new_page()
        page.goto(dashboard_url + lesson.notebook)
        guide = page.locator(".idm-guided")
        for _ in range(number - 1):
            press(guide, "Next task")
        pad = guide.get_by_role("application", name="Your sketch")
        pad.scroll_into_view_if_needed()
        settled(page)
        axis = [
            float(each.replace("−", "-").replace(",", ""))
            for each in pad.locator(".idm-up text").all_text_contents()
        ]
        box, scrolled = pad.locator(".idm-plot").bounding_box(), page.evaluate("scrollY")
        way = [
            (box["x"] + box["width"] * k / 4, box["y"] + box["height"] * (1 - k / 4) - (k == 0))
            for k in range(5)
        ]
        present = json.loads(pad.get_attribute("data-present"))
        wanted = np.linspace(axis[0], axis[-1], 41)  # from corner to corner
        if means == "pointer":
            page.mouse.move(*way[0])
            page.mouse.down()
            for point in way[1:]:
                page.mouse.move(*point)
            page.mouse.up()
        elif means == "touch":
            screen = context.new_cdp_session(page)
            for kind, point in zip(["touchStart", *["touchMove"] * 4], way, strict=True):
                screen.send(
                    "Input.dispatchTouchEvent",
                    {"type": kind, "touchPoints": [dict(zip("xy", point, strict=True))]},
                )
            screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        else:
            for key in "ArrowRight", "ArrowRight", "PageUp", "ArrowUp", "ArrowUp":
                pad.press(key)
            expect(guide.locator(".idm-sketch").get_by_role("status")).to_contain_text("where it was")
            wanted = present + 0.15 * np.ptp(axis) * np.clip(1 - abs(np.arange(41) - 10) / 5, 0, 1)
            assert_accessible(page)
        assert page.evaluate("scrollY") == scrolled

        page.reload()  # before it is handed in
        expect(guide.locator(".idm-ink path").first).to_have_attribute("d", re.compile("L"))
        settled(page)
        press(guide, "Keep it and try")
        press(guide, "What you should see")
        page.reload()
        expect(guide.locator(".idm-legend", has_text="Your sketch")).to_contain_text("The answer")
        _, heights = curve(BeautifulSoup(guide.inner_html(), "html.parser"), "Your sketch")
        assert heights == pytest.approx(wanted, abs=0.02 * np.ptp(axis))
        file = BeautifulSoup(download_work(page, "A student").read_text(encoding="utf-8"), "html.parser")
        assert "Your sketch" in unquote(file.img["src"]) and "The answer" in unquote(file.img["src"])
