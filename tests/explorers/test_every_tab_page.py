"""Every tab, and keeping and sharing, in a real Chromium."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import assert_accessible
from idm_explore.explorers import TOPICS


def fetch(page, label):
    with page.expect_download() as download:
        page.get_by_role("link", name=label).click()
    return Path(download.value.path()).read_bytes()


@pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name)
def test_a_tab_fits_follows_the_keyboard_and_downloads(page, visit, topic):
    page.locator(".idm-tabs").get_by_role("button", name=topic.label, exact=True).press("Enter")
    tab = page.locator(".idm-explorer:visible")
    expect(tab.locator("h2")).to_have_text(topic.title)
    expect(tab.locator(".idm-moving")).to_have_count(sum(len(panel.charts) for panel in topic.panels))
    for part in tab.locator(".idm-main > :not(style):visible, .idm-card:visible, dd").all():
        expect(part).to_be_in_viewport(ratio=0.99)

    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")

    assert_accessible(page)

    summary = tab.locator(".idm-summary")
    actions = [lambda: tab.get_by_role("slider").first.press("End")]
    actions += [tab.get_by_role("button", name=task.label).click for task in topic.tasks]
    for action in actions:
        before, pixels = summary.text_content(), tab.locator(".idm-cards").screenshot()
        action()
        expect(summary).not_to_have_text(before)
        assert tab.locator(".idm-cards").screenshot() != pixels

    tab.get_by_role("button", name="Keep and share").press("Enter")
    assert topic.panels[0].title in fetch(page, "Numbers (CSV)").decode()
    assert b"<svg" in fetch(page, "Figure (SVG)")
    assert fetch(page, "Figure (PNG)").startswith(b"\x89PNG")
    expect(tab.locator("pre")).to_contain_text("import idm_explore")


def test_a_link_and_a_file_bring_the_state_back(page, dashboard_url):
    level = page.get_by_role("slider", name="Incidence i", exact=True)
    page.goto(f"{dashboard_url}?token=secret&incidence_level=2")
    expect(level).to_have_value("2")
    page.get_by_role("button", name="Keep and share").click()
    expect(page.get_by_label("Link to this state")).to_have_value(
        f"{dashboard_url}?v=1&tab=overview&incidence_level=2"
    )
    good = fetch(page, "Save scenario")
    assert json.loads(good) == json.loads(idm.dashboard("?incidence_level=2").workspace.to_json())

    def upload(name, content):
        with page.expect_file_chooser() as chooser:
            page.get_by_text("Load scenario").click()
        chooser.value.set_files({"name": name, "mimeType": "application/json", "buffer": content})

    upload("<b>bad.json", good.replace(b'"incidence_level": 2.0', b'"incidence_level": 20'))
    expect(page.get_by_role("alert")).to_contain_text("<b>bad.json was not loaded")
    expect(page.get_by_role("alert")).to_contain_text("incidence_level is 20")
    expect(level).to_have_value("2")
    upload("good.json", good.replace(b'"incidence_level": 2.0', b'"incidence_level": 3'))
    expect(level).to_have_value("3")
