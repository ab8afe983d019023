"""An explorer saved as one HTML file."""

import re

import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import assert_accessible, headline, headlines, parsed
from idm_explore.explorers import TOPICS
from idm_explore.widgets.frames import sliders

SLIDERS = {
    "register": "period",
    "likelihood": "gamma3",
    "data": "R",
    "reconcile": "true_drift",
    "people": "age",
}


@pytest.mark.parametrize("tab", [topic.name for topic in TOPICS])
def test_it_is_small_and_shows_the_explorers_numbers_offline(tab, offline_page, tmp_path):
    page, path, name = offline_page, tmp_path / "slide.html", SLIDERS.get(tab, "incidence_level")
    explorer = idm.explore(tab)
    explorer.save_html(path, name)
    assert path.stat().st_size < 600_000 and not re.search(
        r"(src|href)=\"(?!data:)", path.read_text(encoding="utf-8")
    )
    page.set_content(path.read_text(encoding="utf-8"))
    expect(page.locator(".idm-chart").first).to_be_visible()
    ticks = page.locator(".idm-frame").all_text_contents()
    page.get_by_role("slider").press("End")
    explorer.set(**{name: sliders(explorer._state)[name].high})
    numbers = [each.number for each in headlines(explorer).values()]
    assert len(numbers) == len(explorer.topic.headlines)
    expect(headline(page)).to_have_text(numbers)
    assert ticks and page.locator(".idm-frame").all_text_contents() == ticks
    assert_accessible(page)
    page.get_by_role("button", name="Glossary").click()
    expect(page.get_by_role("dialog")).to_contain_text("One that nobody moves into or out of")


def test_the_drawer_offers_it_and_a_wrong_name_is_refused(tmp_path):
    explorer = idm.explore("migration")
    explorer.hear("share")
    explorer.hear("frames", "emigration")
    assert parsed(explorer).find(download="migration-emigration.html")
    with pytest.raises(idm.InputError, match="slider is 'scenario'"):
        explorer.save_html(tmp_path / "slide.html", "scenario")
