"""The numbers above the panels, and the baseline's below them."""

import math
from types import SimpleNamespace

import pytest

from idm_explore.widgets import Headline
from idm_explore.widgets.headlines import headlines_html

ILL = Headline("Ill", lambda result: result.p, "{:.1%}", rare=(1e5, "per 100,000"))


def common(p):
    return SimpleNamespace(p=p, rare=False)


def rare(p):
    return SimpleNamespace(p=p, rare=True)


def words(headline, result, baseline=None):
    return headlines_html([headline], result, baseline).striptags().removeprefix(headline.label)


@pytest.mark.parametrize(
    ("result", "baseline", "number", "compared"),
    [
        (common(0.05), common(0.036), "5.0%", "baseline 3.6%"),
        (rare(0.0255), rare(0.0002), "2,550 per 100,000", "baseline 20 per 100,000"),
        (rare(0.0255), common(0.036), "2,550 per 100,000", "baseline 3,600 per 100,000"),
        (common(0.036), rare(0.0251), "3.6%", "baseline 2.5%"),
        (rare(0.0255), common(0.02551), "2,550 per 100,000", "as the baseline"),
        (rare(math.nan), rare(0.0002), "–", "baseline 20 per 100,000"),
        (common(0.05), common(math.inf), "5.0%", ""),
        (common(0.05), None, "5.0%", ""),
        (SimpleNamespace(p=0.05), None, "5.0%", ""),
    ],
)
def test_the_baseline_is_in_the_unit_of_the_result(result, baseline, number, compared):
    assert words(ILL, result, baseline) == number + compared


@pytest.mark.parametrize(
    ("value", "format", "digits", "written"),
    [
        (123_456, "{:,.0f}", 3, "123,000"),
        (76.53, "{:,.0f}", 3, "77"),
        (1.234, "{:.2f} per 100", 3, "1.23 per 100"),
        (-0.05, "{:+.1%}", None, "−5.0%"),
        (0.0001, "{:+.1%}", None, "0.0%"),
        (0.001, "{:+.1%}", None, "+0.1%"),
    ],
)
def test_a_number_is_rounded_once_and_only_zero_has_no_sign(value, format, digits, written):
    assert words(Headline("Number", float, format, digits=digits), value) == written


def test_no_headlines_take_no_room():
    assert headlines_html([], 1, 2) == ""
