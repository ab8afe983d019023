"""What a page holds, read without a browser; and what several browser tests do alike.

Tests ask here what a page says, so that only this file knows how it is marked up.
"""

import base64
import re
from html import unescape
from typing import NamedTuple

from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from idm_explore.scenarios.parameters import adapted


class Tile(NamedTuple):
    number: str  # with its unit
    baseline: str  # what stands below it


def html(widget, name="page"):
    """The HTML of a widget's page, or of one of its slots, with the slots inside it filled.

    A tab's page is its own part of the dashboard. A slot that was never filled raises, since nothing
    would ever be found in it.
    """
    slots, owner = widget.page.slots, getattr(widget, "owner", None)

    def filled(markup):
        return re.sub(
            r'<div data-slot="([^"]+)"[^>]*>',
            lambda place: place[0] + filled(slots.get(place[1], "")),
            markup,
        )

    if owner and "dashboard" in widget.page._listeners and name == "page":
        name = "all"
    if owner and name != "page":
        name = f"{owner}-{name}"
    return filled(slots[name])


def parsed(widget, name="page"):
    """The same as a tree, without its style sheets."""
    tree = BeautifulSoup(html(widget, name), "html.parser")
    for style in tree.select("style"):
        style.decompose()
    return tree


def words(widget, name="page"):
    """The text that a reader would find, with single spaces, and with a space between any two elements."""
    return " ".join(parsed(widget, name).get_text(" ").split())


def mentions(widget, text, name="page"):
    """Whether the text is anywhere in what is sent, attributes included. Use it to show that something is absent."""
    return text in unescape(html(widget, name))


def cautions(widget, name="page"):
    return [each.get_text() for each in parsed(widget, name).select(".idm-caution")]


def alerts(widget, name="page"):
    return [each.get_text() for each in parsed(widget, name).select("[role=alert]")]


def crashes(widget, name="page"):
    """The causes of those alerts that name a Python exception, where a message of ours should be."""
    markup = html(widget, name)
    if "Error: " not in markup and "Exception: " not in markup:  # quick enough for a storm of events
        return []
    causes = [lead.next_sibling.strip() for lead in parsed(widget, name).select("[role=alert] > b")]
    return [cause for cause in causes if re.match(r"\w*(Error|Exception): ", cause)]


def marked_right(questions):
    """How many exercises tell the learner that the answer is right."""
    return sum("Right" in each.get_text() for each in parsed(questions).select("[role=status] .idm-right"))


def headlines(widget):
    """By its label, each headline's number and what stands below it about the baseline."""
    return {
        tile.dt.get_text(): Tile(tile.b.get_text(), tile.small.get_text() if tile.small else "")
        for tile in parsed(widget, "summary").select("dl > div")
    }


def counted(widget):
    """By its label, the words on whom each headline counts."""
    tiles = parsed(widget, "summary").select("dl > div:has(.idm-whom)")
    return {tile.dt.get_text(): tile.select_one(".idm-whom").get_text() for tile in tiles}


def downloads(widget, name="page"):
    """The content of each file that the page offers, by its name."""
    links = parsed(widget, name).select("a[download]")
    return {link["download"]: base64.b64decode(link["href"].partition(",")[2]) for link in links}


def drawings(widget):
    """The curves of each chart, to compare with those of another moment."""
    found = [str(each) for each in parsed(widget).select(".idm-moving")]
    assert found, "The page has no chart."
    return found


def parameters(explorer):
    """Its parameters, with the labels and ranges that they have under its present settings."""
    return [adapted(p, explorer.settings) for p in explorer.topic.parameters]


def control_names(widget):
    """The names under which the page's controls are heard. It does without the parser, to be quick."""
    found = {unescape(name) for name in re.findall(r'data-name="([^"]*)"', html(widget))}
    assert found, "The page has no control."
    return sorted(found)


def control(widget, name):
    """The element of the first control of this name, or None if there is none."""
    return parsed(widget).find(attrs={"data-name": name})


def shown(widget, name):
    """The value that the first control of this name shows, or None if there is none."""
    element = control(widget, name)
    return None if element is None else element["data-value"]


def headline(within, label=None, baseline=False):
    """In a browser, the number of the headline with this label, or else of each one in sight.

    With ``baseline``, what stands below the number.
    """
    term = "dt" if label is None else f'dt:text-is("{label}")'
    part = "small" if baseline else "b"
    return within.locator(f"{term} + dd {part}:visible")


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
