"""The dashboard and a lesson in a second engine."""

import pytest
from marionette_driver.keys import Keys

import idm_explore as idm
from helpers.watching import eventually
from idm_explore.course.lessons import LESSONS
from idm_explore.explorers import TOPICS


def test_the_tabs_a_slider_play_the_glossary_a_lesson_and_back(firefox, dashboard_url):
    def find(selector):
        return firefox.find_element("css selector", selector)

    def press(label):
        firefox.find_element("xpath", f'//button[.="{label}"][not(ancestor::*[@hidden])]').click()

    def says(text):
        return eventually(lambda: text in firefox.execute_script("return document.body?.innerText ?? ''"))

    firefox.navigate(dashboard_url)
    find("[data-name='set:incidence_level']").send_keys(Keys.END)
    peak = f"{idm.explore(incidence_level=3).result.peak_prevalence:.1%}"
    assert says(peak) and "too old" not in firefox.execute_script(
        "return getComputedStyle(document.body, '::before').content"
    )

    for topic in TOPICS:
        press(topic.label)
        assert says(topic.title)
        plots = firefox.execute_script(
            """return [...document.querySelectorAll('.idm-plot')].filter(plot => plot.offsetParent)
                .map(plot => plot.getBoundingClientRect())
                .map(box => box.width > 40 && box.height > 80 && box.right < innerWidth)"""
        )
        assert plots == [True] * sum(len(panel.charts) for panel in topic.panels), topic.name
    press("1,000 people")
    press("Play")
    assert eventually(
        lambda: float(find("[data-name$='age'][type=range]:not([hidden] *)").get_property("value")) > 52
    )
    press("Pause")
    press("Age and time")
    assert says("The Lexis surface")
    bar, plot = find(".idm-bar").rect, find(".idm-chart:has(.idm-bar) .idm-plot").rect
    assert (bar["y"], bar["height"]) == pytest.approx((plot["y"], plot["height"]), abs=1)
    press("Glossary")
    assert says("One that nobody moves into or out of")
    press("Close")
    press("Overview")
    assert eventually(lambda: "tab=overview" in firefox.get_url())

    firefox.navigate(dashboard_url + LESSONS[1].notebook)
    assert says(LESSONS[1].guide.tasks[0].title)
    assert find("mjx-container").is_displayed()
    firefox.go_back()
    assert says(peak)
    find("[data-name='set:incidence_level']").send_keys(Keys.HOME)
    assert says(f"{idm.explore(incidence_level=0.2).result.peak_prevalence:.1%}")
