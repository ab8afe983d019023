"""The dashboard as a visitor meets it, in a real Chromium."""

import json

from playwright.sync_api import expect

import idm_explore as idm
from idm_explore.explorers.overview.compute import PARAMETERS

HIGHEST = {p.name: p.high for p in PARAMETERS if hasattr(p, "high")}
RESULT_PANELS = ["prevalence that results", "estimated back", "Age of onset"]


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def curves(page, title):
    return page.locator(".idm-card", has_text=title).locator(".idm-moving").first


def expect_headlines(page, **settings):
    result = idm.explore(**settings).result
    expect(page.locator("dd b").first).to_have_text(f"{result.peak_prevalence:.1%}")
    expect(page.locator("dd b").last).to_have_text(f"{result.onset.mean:.1f} years")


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
    expect(page.locator("dd small")).to_have_text(["as the baseline"] * 5)
    page.get_by_role("button", name="Reset").click()
    expect_headlines(page)
    expect(slider(page, "Incidence i")).to_have_attribute("aria-valuenow", "1.0")


def test_plots_follow_a_drag_with_no_backlog(page, visit):
    handle = slider(page, "Incidence i")
    handle.hover()
    box = handle.bounding_box()
    visit.clear()
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"], steps=60)
    expect_headlines(page, incidence_level=HIGHEST["incidence_level"])  # before the button is let go
    page.mouse.up()

    unanswered, most = set(), 0
    for direction, frame in visit:
        raw = frame if isinstance(frame, bytes) else frame.encode()
        if direction == "sent" and b'"update"' in raw:
            header = json.JSONDecoder().raw_decode(raw[raw.index(b'{"date"') :].decode())[0]
            unanswered.add(header["msg_id"].encode())
        elif direction == "received" and b'"idle"' in raw:
            unanswered = {each for each in unanswered if each not in raw}
        most = max(most, len(unanswered))
    assert most == 1


def test_all_fits_a_small_laptop_and_stacks_on_a_tablet(page, visit):
    overflow = "() => [document.body, document.documentElement].map(e => e.scrollWidth - innerWidth)"
    for option in page.get_by_label("Scenario").locator("option").all_inner_texts()[::-1]:
        title = page.locator("dd b").last.inner_text()
        page.get_by_label("Scenario").select_option(label=option)
        expect(page.locator("dd b").last).not_to_have_text(title)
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
    expect(page.get_by_text("change in a straight line").locator("..")).to_have_css("opacity", "1")

    page.set_viewport_size({"width": 820, "height": 1180})
    assert len({card.bounding_box()["x"] for card in page.locator(".idm-card").all()}) == 1
    assert max(page.evaluate(overflow)) <= 0
