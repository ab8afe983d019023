"""What a page holds, read without a browser; and what several browser tests do alike."""

import re

from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from idm_explore.scenarios.parameters import adapted


def html(widget, name="page"):
    """The HTML of a widget's page, or of one of its slots, with the slots inside it filled."""
    own = name if name in widget.page.slots else f"{getattr(widget, 'owner', '')}-{name}"
    filled = widget.page.slots.get(own, "")
    return re.sub(r'<div data-slot="([^"]+)"[^>]*>', lambda place: place[0] + html(widget, place[1]), filled)


def parsed(widget, name="page"):
    """The same as a tree, without its style sheets."""
    tree = BeautifulSoup(
        html(widget, name if name != "page" or not in_dashboard(widget) else "all"), "html.parser"
    )
    for style in tree.select("style"):
        style.decompose()
    return tree


def in_dashboard(widget):
    return "dashboard" in widget.page._listeners and hasattr(widget, "owner")


def words(widget, name="page"):
    """The text that a reader would find, with single spaces."""
    return " ".join(parsed(widget, name).get_text(" ").split())


def cautions(widget, name="page"):
    return [each.get_text() for each in parsed(widget, name).select(".idm-caution")]


def alerts(widget, name="page"):
    return [each.get_text() for each in parsed(widget, name).select("[role=alert]")]


def headlines(widget):
    """By its label, each headline's number and what stands below it about the baseline."""
    tiles = parsed(widget, "summary").select("dl > div")
    return {
        tile.dt.get_text(): (tile.b.get_text(), tile.small.get_text() if tile.small else "") for tile in tiles
    }


def parameters(explorer):
    """Its parameters, with the labels and ranges that they have under its present settings."""
    return [adapted(p, explorer.settings) for p in explorer.topic.parameters]


def shown(widget, name):
    """The value that the first control of this name shows, or None if there is none."""
    found = re.search(rf'data-name="{name}"[^>]*? data-value="([^"]*)"', html(widget))
    return found and found[1]


def settled(page):
    """Wait until Python has answered all that was done."""
    expect(page.locator(".idm-root[data-busy]")).to_have_count(0)


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def open_tab(page, label):
    page.locator(".idm-tabs").get_by_role("button", name=label, exact=True).click()
    settled(page)
    return page.locator(".idm-explorer:visible")


def assert_accessible(page):
    """axe-core finds nothing against WCAG 2.1 AA, and the content lies in landmarks."""
    rules = {
        "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
        "rules": {"landmark-one-main": {"enabled": True}},
    }
    found = Axe().run(page, options=rules | {"resultTypes": ["violations"]}).response["violations"]
    faults = [
        (each["id"], node["html"][:200], node["failureSummary"])
        for each in found
        for node in each["nodes"][:2]
    ]
    assert not faults, faults
