"""Text stays text in HTML and SVG, unless it is marked as markup."""

from html.parser import HTMLParser

import markupsafe
import numpy as np
import pytest
from markupsafe import Markup

from idm_explore.plots import Axis, Band, Chart, Line, Note, Panel, Points, Quantity, Surface
from idm_explore.plots.live import panel_html
from idm_explore.plots.markup import joined, tag
from idm_explore.widgets import Headline
from idm_explore.widgets.cards import card_html, draw_panel
from idm_explore.widgets.headlines import headlines_html

AWKWARD = """<em>"p" & 'q' &lt; {r}</em>"""


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(str(html))
        self.close()

    def handle_starttag(self, name, attributes):
        self.tags.append(name)
        self.attributes += attributes

    def handle_data(self, text):
        self.texts.append(text)


def test_text_and_attributes_read_back_as_they_were_given():
    page = Parsed(tag("p", AWKWARD, title=AWKWARD))
    assert (page.tags, page.texts, page.attributes) == (["p"], [AWKWARD], [("title", AWKWARD)])


def test_text_is_escaped_as_markupsafe_does_it():
    text = "".join(map(chr, range(1000)))
    assert joined(text) == markupsafe.escape(text)


def test_markup_passes_as_content_but_cannot_end_an_attribute():
    inner = tag("i", "a < b", class_="x")
    assert Parsed(tag("p", inner)).tags == ["p", "i"] and Parsed(tag("p", inner)).texts == ["a < b"]
    assert Parsed(tag("p", title=inner)).attributes == [("title", inner)]


def test_lists_are_taken_apart_and_none_is_left_out():
    whole = joined("a", None, ["<", (tag("br"), None)], (letter for letter in "bc"))
    assert isinstance(whole, Markup) and whole == "a&lt;<br>bc"


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ({"class_": "a", "data_long_name": 0}, [("class", "a"), ("data-long-name", "0")]),
        ({"hidden": True, "disabled": False, "title": None, "value": ""}, [("hidden", None), ("value", "")]),
        ({"aria_pressed": False, "aria_hidden": True}, [("aria-pressed", "false"), ("aria-hidden", "true")]),
        ({"name": "n", "step": 0.5}, [("name", "n"), ("step", "0.5")]),
    ],
)
def test_how_attributes_are_spelt(given, read):
    assert Parsed(tag("input", **given)).attributes == read


def test_no_label_or_colour_of_a_panel_becomes_an_element():
    look = Quantity(AWKWARD, AWKWARD, dash=(1, 2), marker="X")
    marks = [Line(look, [0, 1], 1), Points(look, 0, 1), Band(look, [0, 1], 1, 2), Note(look, 0, 1)]
    axis = Axis(AWKWARD)
    surface = Chart(axis, axis, lambda _: [Surface(look, [0, 1], [0, 1], np.eye(2)), *marks], z=axis)
    panel = Panel(AWKWARD, Chart(axis, axis, lambda _: marks), surface)
    for html in (
        card_html("panel", panel),
        panel_html(draw_panel(panel, 1, 2)),
        headlines_html([Headline(AWKWARD, float, "{} <em>", look)], 1, 2),
    ):
        page = Parsed(html)
        assert isinstance(html, Markup) and "em" not in page.tags and AWKWARD in page.texts
        assert {value for name, value in page.attributes if name in ("color", "data-label")} <= {AWKWARD}
