"""The dashboard as a visitor meets it, in a real Chromium."""

import re

import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import assert_accessible, headline, open_tab, settled, slider
from helpers.relay import Relay, without_jupyters_retry
from idm_explore.explorers import TOPICS
from idm_explore.explorers.overview.compute import PARAMETERS

HIGHEST = {p.name: p.high for p in PARAMETERS if hasattr(p, "high")}
RESULT_PANELS = ["prevalence that results", "estimated back", "Age of onset"]


def curves(page, title):
    return page.locator(".idm-card", has_text=title).locator(".idm-moving").first


def expect_headlines(page, **settings):
    result = idm.explore(**settings).result
    expect(headline(page, "Highest prevalence")).to_have_text(f"{result.peak_prevalence:.1%}")
    expect(headline(page, "Mean age of onset")).to_have_text(f"{result.onset.mean:.1f} years")


def test_each_kind_of_control_changes_the_plots(page, visit):
    duration = page.get_by_label("Effect of duration")
    sliders = {
        "incidence_level": "Incidence i",
        "mortality_level": "Mortality m",
        "relative_mortality": "Relative mortality R",
        "immigration": "Immigration φ₊",
    }
    settings = {}
    for name in ["duration_shape", *sliders]:
        before = {title: curves(page, title).screenshot() for title in RESULT_PANELS}
        if name in sliders:
            slider(page, sliders[name]).press("End")
        else:
            duration.select_option(label="Quadratic")
        settings[name] = HIGHEST.get(name, "quadratic")
        expect_headlines(page, **settings)
        for title, pixels in before.items():
            assert curves(page, title).screenshot() != pixels, (name, title)

    page.get_by_role("button", name="Pin as baseline").click()
    expect(headline(page, baseline=True)).to_have_text(["as the baseline"] * 5)
    page.get_by_role("button", name="Reset").click()
    expect_headlines(page)
    expect(slider(page, "Incidence i")).to_have_value("1")


def test_plots_follow_a_drag_with_no_backlog(page, visit):
    handle = slider(page, "Incidence i")
    handle.hover()
    box = handle.bounding_box()
    visit.clear()
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"], steps=60)
    expect_headlines(page, incidence_level=HIGHEST["incidence_level"])  # before the button is let go
    page.mouse.up()

    unanswered = most = 0
    for direction, frame in visit:
        raw = frame if isinstance(frame, bytes) else frame.encode()
        unanswered += b'"events"' in raw if direction == "sent" else -(b'"heard"' in raw)
        most = max(most, unanswered)
    assert most == 1


def test_all_fits_a_small_laptop_and_a_tablet(page, visit):
    overflow = "() => [document.body, document.documentElement].map(e => e.scrollWidth - innerWidth)"
    for option in page.get_by_label("Scenario").locator("option").all_inner_texts()[::-1]:
        before = headline(page, "Mean age of onset").inner_text()
        page.get_by_label("Scenario").select_option(label=option)
        expect(headline(page, "Mean age of onset")).not_to_have_text(before)
        # The scenario's controls appear and vanish just after its numbers, so wait for the page as a whole.
        page.wait_for_function(
            """() => [...document.querySelectorAll('.idm-main .idm-control, .idm-groups, .idm-card, dd')]
                .map(part => part.getBoundingClientRect())
                .every(box => box.top >= 0 && box.bottom <= innerHeight && box.right <= innerWidth)"""
        )
        assert page.locator(".idm-root").bounding_box()["height"] <= 768
    assert max(page.evaluate(overflow)) <= 0

    page.get_by_role("button", name="Survey", exact=True).click()
    slider(page, "Gap between surveys Δ").hover()
    expect(page.get_by_text("change in a straight line")).to_be_visible()

    page.set_viewport_size({"width": 1024, "height": 768})
    for card in page.locator(".idm-card").all()[:2]:
        expect(card).to_be_in_viewport(ratio=1)
    assert max(page.evaluate(overflow)) <= 0


@pytest.mark.parametrize("size", [(390, 844), (683, 384)], ids=["phone", "zoomed"])
def test_a_whole_chart_stays_in_sight_while_any_slider_moves(page, visit, size):
    in_sight = """() => [...document.querySelectorAll('.idm-chart')].filter(chart => {
        const b = chart.getBoundingClientRect(), at = document.elementFromPoint(b.x + b.width / 2, b.y + b.height / 2);
        return b.top >= 0 && b.left >= 0 && b.bottom <= innerHeight && b.right <= innerWidth && chart.contains(at);
    }).map(chart => chart.ariaLabel)"""
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    for tab in "Overview", "Age and time", "Duration":
        for each in open_tab(page, tab).get_by_role("slider").all():
            each.focus()
            each.press("Home" if each.input_value() != each.get_attribute("min") else "End")
            settled(page)
            assert page.evaluate(in_sight), (tab, each.get_attribute("data-name"))
            assert each.evaluate(
                "e => { const b = e.getBoundingClientRect(); return document.elementFromPoint(b.x + 9, "
                "b.y + b.height / 2) === e }"
            )
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_typed_numbers(page, visit):
    box = page.get_by_role("textbox", name="Relative mortality, as a number")
    box.fill("1,5")
    box.press("Enter")
    expect_headlines(page, relative_mortality=1.5)
    box.fill("1;7")
    box.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("1;7.*not a number"))
    expect(box).to_have_value("1.50")
    expect_headlines(page, relative_mortality=1.5)
    for _ in range(7):
        slider(page, "Incidence i").press("ArrowRight")
    expect(slider(page, "Incidence i")).to_have_attribute("aria-valuetext", "1.35 ×")
    expect_headlines(page, relative_mortality=1.5, incidence_level=1.35)


def test_a_second_fit_lands_on_the_sliders(page, visit):
    tab = open_tab(page, "Likelihood")
    tab.get_by_role("button", name="Fit γ").click()
    expect(page.locator(".idm-pending")).to_contain_text("Working")
    tab.get_by_label("Counts", exact=True).select_option(label="A fresh sample")
    tab.get_by_role("slider", name="Sample size").press("End")
    tab.get_by_role("button", name="Fit γ").click()
    settled(page)
    gamma2 = float(headline(tab, "Fitted γ₂").inner_text())
    assert float(tab.get_by_role("textbox", name="Safest duration").input_value()) == gamma2
    assert float(headline(tab, "Your deviance").inner_text()) < 20


@pytest.mark.parametrize("lost", ["up", "down"])
def test_the_page_owns_up_to_a_gap_and_recovers(page, dashboard_url, lost):
    with Relay(dashboard_url) as relay:
        page.goto(relay.url)
        slider(page, "Mortality m").press("ArrowRight")
        expect_headlines(page, mortality_level=1.05)
        relay.losing = lost
        slider(page, "Incidence i").press("End")
        expect(page.locator(".idm-pending")).to_contain_text("No answer")
        relay.cut()
        expect_headlines(page, mortality_level=1.05, incidence_level=3)
        expect(page.locator(".idm-pending")).to_be_empty()
        slider(page, "Incidence i").press("Home")
        expect_headlines(page, mortality_level=1.05, incidence_level=0.2)


@pytest.mark.parametrize("deaf", [0, 1], ids=["at once", "after a deaf connection"])
def test_the_page_carries_on_as_soon_as_the_server_is_back(page, dashboard_url, deaf):
    without_jupyters_retry(page)
    notice = page.get_by_role("alertdialog")
    with Relay(dashboard_url) as relay:
        page.goto(relay.url)
        expect_headlines(page)
        with relay.gap("refused"):
            slider(page, "Incidence i").press("End")
            expect(notice).to_contain_text("cannot be reached")
            page.wait_for_function("window.retryDropped")
            relay.deaf = deaf
        expect_headlines(page, incidence_level=3)
        expect(notice).to_be_hidden()


def test_whoever_stays_at_the_warning_keeps_their_table(page, visit):
    tab = open_tab(page, "Your data")
    table = {
        "name": "mine.csv",
        "mimeType": "text/csv",
        "buffer": b"age,prevalence\n60,0.02\n70,0.05\n80,0.12",
    }
    tab.locator(".idm-open input[type=file]").set_input_files(table)
    expect(tab.locator(".idm-status").first).to_contain_text("mine.csv")
    with page.expect_event("dialog") as warning:
        page.evaluate("setTimeout(() => location.reload())")
    warning.value.dismiss()
    open_tab(page, "Overview")
    slider(page, "Incidence i").press("End")
    expect_headlines(page, incidence_level=3)
    expect(open_tab(page, "Your data").locator(".idm-status").first).to_contain_text("mine.csv")


def test_a_page_that_back_brings_out_of_memory_works(page, visit):
    """Playwright turns that memory off, so this sends the events that a browser would."""
    slider(page, "Incidence i").press("End")
    expect(page).to_have_url(re.compile("incidence_level=3"))
    with page.expect_event("load"):
        page.evaluate(
            "['pagehide', 'pageshow'].forEach(type => dispatchEvent(new PageTransitionEvent(type, {persisted: true})))"
        )
    slider(page, "Mortality m").press("ArrowRight")
    expect_headlines(page, incidence_level=3, mortality_level=1.05)


def test_the_glossary_closes_in_three_ways(page, visit):
    glossary = page.get_by_role("dialog", name="Glossary")
    for close in (
        glossary.get_by_role("button", name="Close").click,
        lambda: page.keyboard.press("Escape"),
        lambda: page.mouse.click(5, 5),
    ):
        page.get_by_role("button", name="Glossary").click()
        glossary.get_by_text("One that nobody moves into or out of").click()
        expect(glossary).to_be_visible()
        close()
        expect(glossary).to_be_hidden()


def test_large_type_keeps_every_tab_and_its_first_two_panels_in_sight(page, visit):
    page.get_by_role("button", name="Large type").click()
    out_of_sight = """tab => [
        ...document.querySelectorAll('.idm-top button'),
        ...[...tab.querySelectorAll('.idm-card')].filter(card => card.offsetParent).slice(0, 2),
        tab.querySelector('dd b'),
    ].filter(part => {
        const box = part.getBoundingClientRect(), bar = part.closest('.idm-tabs')?.getBoundingClientRect();
        return box.top < 0 || box.left < 0 || box.bottom > innerHeight || box.right > (bar?.right ?? innerWidth);
    }).map(part => part.textContent.slice(0, 40))"""
    for topic in TOPICS[::-1]:
        tab = open_tab(page, topic.label)
        for width, height in (1920, 1080), (1280, 800), (1280, 720), (1024, 768):
            page.set_viewport_size({"width": width, "height": height})
            assert tab.evaluate(out_of_sight) == [], (topic.name, width, height)
    expect(curves(page, "prevalence that results")).to_be_in_viewport(ratio=1)
    last = tab.locator(".idm-card").last
    last.get_by_role("button", name="Enlarge").click()
    page.evaluate("scrollTo(0, 0)")
    expect(last).to_be_in_viewport(ratio=1)


def test_values_are_read_without_the_kernel(page, visit):
    slider(page, "Incidence i").press("End")
    settled(page)
    moved, base = (idm.scenario(incidence_level=k).model.prevalence(2002, 104.5) for k in (3, 1))
    visit.clear()
    card = page.locator(".idm-card", has_text="prevalence that results")
    card.locator(".idm-chart").press("End")
    expect(card.locator(".idm-tip")).to_contain_text(
        re.compile(
            rf"Age\D*104\.5.*\(%\).*Prevalence\D*2002\D*{100 * moved:.1f}\D*baseline\D*{100 * base:.1f}"
        )
    )
    expect(page.locator("[aria-live]")).to_contain_text(f"{100 * moved:.1f}")
    card.locator(".idm-chart").hover()
    expect(page.locator(".idm-cursor")).to_have_count(5)
    width = card.bounding_box()["width"]
    card.get_by_role("button", name="Enlarge").click()
    assert card.bounding_box()["width"] > 2 * width
    card.get_by_role("button", name="Show as a table").click()
    last_row = card.get_by_role("row").last.locator("th, td").filter(has_text=re.compile(r"\S"))
    expect(last_row).to_have_text(["104.5", f"{100 * moved:.1f}", f"{100 * base:.1f}"])
    assert [frame for direction, frame in visit if direction == "sent"] == []

    tab, lexis = open_tab(page, "Age and time"), idm.explore("lexis", incidence_level=3).result
    tab.locator(".idm-chart").first.press("End")
    tab.locator(".idm-chart").first.press("ArrowUp")
    expect(tab.locator(".idm-tip")).to_contain_text(
        re.compile(rf"2050\D*Age\D*61\.5.*{100 * lexis.prevalence[-1, 1]:#.3g}")
    )


def test_one_tab_by_keyboard_alone_and_its_state_after_a_reload(page, visit):
    def tab_to(locator):
        for _ in range(60):
            page.keyboard.press("Tab")
            if locator.evaluate("e => e === document.activeElement"):
                return
        raise AssertionError("The keyboard does not reach it.")

    tab_to(page.get_by_role("button", name="Remission"))
    page.keyboard.press("Enter")
    tab_to(slider(page, "Remission r"))
    page.keyboard.press("ArrowRight")
    expect_headlines(page, remission=0.5)
    expect(page.locator("[aria-live]")).to_contain_text("Highest prevalence")
    expect(page).to_have_url(re.compile("remission=0.5$"))
    page.reload()
    expect_headlines(page, remission=0.5)


def test_large_type_and_a_dark_scheme(page, visit):
    page.emulate_media(color_scheme="dark")
    page.get_by_role("button", name="Large type").click()
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 24, 29)")
    assert page.locator(".idm-x").first.evaluate("e => parseFloat(getComputedStyle(e).fontSize)") > 16
    assert_accessible(page)
