"""A lesson returns to where the student was."""

import pytest
from playwright.sync_api import expect

from helpers.pages import settled
from idm_explore.course.lessons import LESSONS

GROW = "document.querySelector('.jp-MarkdownCell').style.paddingBottom = '500px'"  # as a late widget would
TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def loaded(page):
    expect(page.get_by_role("heading", name="Task 1 of")).to_be_visible()
    expect(page.locator("mjx-container").first).to_be_attached()
    expect(page.get_by_text("Loading widget")).to_have_count(0)
    settled(page)
    page.evaluate(TWO_FRAMES)


def top(page):
    page.evaluate(TWO_FRAMES)
    return pytest.approx(page.locator(".idm-exercise").last.bounding_box()["y"], abs=2)


def test_reload_and_back_return_to_the_place_until_the_student_moves_on(dashboard_url, page):
    page.goto(dashboard_url + LESSONS[1].notebook)
    loaded(page)
    page.locator(".idm-exercise").last.evaluate("card => scrollBy(0, card.getBoundingClientRect().top - 130)")
    assert top(page) == 130

    page.reload(wait_until="domcontentloaded")
    page.reload()  # before the place was reached
    loaded(page)
    assert top(page) == 130
    page.evaluate(GROW)
    assert top(page) == 130

    page.evaluate("scrollBy(0, 100)")  # as the scroll bar does, with no other event
    assert top(page) == 30
    page.evaluate(GROW.replace("500", "0"))
    assert top(page) != 130

    page.locator(".idm-exercise").last.evaluate("card => scrollBy(0, card.getBoundingClientRect().top - 200)")
    page.goto(dashboard_url + LESSONS[0].notebook)
    page.go_back()
    loaded(page)
    assert top(page) == 200
    page.keyboard.press("Home")
    page.wait_for_function("scrollY === 0")
    page.evaluate(GROW)
    page.evaluate(TWO_FRAMES)
    assert page.evaluate("scrollY") == 0


def test_a_link_opens_a_lesson_at_its_top(dashboard_url, page):
    page.goto(dashboard_url + LESSONS[1].notebook)
    loaded(page)
    page.evaluate("scrollTo(0, 900)")
    page.goto("about:blank")
    page.goto(dashboard_url + LESSONS[1].notebook)
    loaded(page)
    assert page.evaluate("scrollY") == 0
