"""Marks are in the library's units, and each axis shows them in its own."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.plots import AGE, SHARE_ILL, Axis, Band, Chart, Line, Panel, Surface, export
from idm_explore.plots.live import draw
from idm_explore.plots.quantities import PREVALENCE
from idm_explore.plots.units import PERCENT, SHARE, THOUSANDS


class Result(NamedTuple):
    p: float
    rare: bool = False


COMMON, RARE = Result(0.04), Result(0.0002, rare=True)
CHART = Chart(AGE, SHARE_ILL, lambda result: [Line(PREVALENCE, [60, 80], [0, result.p])])


def test_only_a_result_that_says_so_is_rare():
    assert [SHARE.of(each).factor for each in (COMMON, RARE, None, np.zeros(3))] == [100, 100_000, 100, 100]
    assert PERCENT.of(RARE) is PERCENT


@pytest.mark.parametrize(("result", "words", "shown"), [(COMMON, "%", 4), (RARE, "per 100,000", 20)])
def test_the_page_the_figure_and_the_table_show_the_same_unit(result, words, shown):
    picture, ax = draw(CHART, result), CHART.plot(result)
    *_, last_row = export.rows([Panel("p", CHART)], result)
    row = dict(zip(export.COLUMNS, last_row, strict=True))
    assert [picture.marks[0].y[-1], ax.lines[0].get_ydata()[-1], row["y"]] == pytest.approx([shown] * 3)
    assert picture.chart.y.label == ax.get_ylabel() == row["y_label"] and words in ax.get_ylabel()


@pytest.mark.parametrize(("result", "baseline", "shown"), [(RARE, COMMON, 4000), (COMMON, RARE, 0.02)])
def test_the_baseline_is_drawn_in_the_unit_of_the_result(result, baseline, shown):
    assert draw(CHART, result, baseline).beneath[0].y[-1] == pytest.approx(shown)
    assert CHART.plot(result, baseline=baseline).lines[0].get_ydata()[-1] == pytest.approx(shown)


def test_each_axis_has_a_unit_of_its_own():
    marks = [Surface(PREVALENCE, [0, 1], [0, 2000], np.eye(2) / 1000), Band(PREVALENCE, [0, 1], 1000, 3000)]
    chart = Chart(Axis("x", unit=PERCENT), Axis("y", unit=THOUSANDS), lambda _: marks, z=SHARE_ILL)
    surface, band = chart.of(RARE).marks(RARE)
    assert [surface.x[1], surface.y[1], surface.z[1, 1]] == pytest.approx([100, 2, 100])
    assert [band.x[1], band.y[1], band.upper[1]] == pytest.approx([100, 1, 3])
    assert (marks[0].z[1, 1], marks[1].upper[1]) == (0.001, 3000)


@pytest.mark.parametrize(
    "axis",
    [
        Axis("y", factor=1000),
        Axis("y", factor=1000, adapt=lambda _: {}),
        Axis("y", adapt=lambda _: {"factor": 1000}),
        Axis("y", factor=10, unit=PERCENT),
    ],
)
def test_a_factor_is_applied_once_with_or_without_adapt(axis):
    chart = replace(CHART, y=axis).of(COMMON)
    assert chart.of(RARE) is chart
    assert chart.plot(COMMON).lines[0].get_ydata()[-1] == pytest.approx(40)


def test_a_chart_without_units_shows_its_marks_as_they_are():
    chart = replace(CHART, y=Axis("Prevalence"))
    assert chart.of(RARE) is chart


def test_a_ceiling_is_everybody_in_either_unit():
    assert SHARE_ILL.of(COMMON).limits(np.array([96.0])) == (0, 100)
    assert SHARE_ILL.of(RARE).limits(np.array([96.0])) == (0, 120)
    assert SHARE_ILL.of(RARE).limits(np.array([96_000.0])) == (0, 100_000)


def test_an_axis_cannot_change_its_unit_and_keep_its_label():
    with pytest.raises(idm.InputError, match="Ill.*rare_label"):
        Axis("Ill (%)", unit=SHARE)


def test_a_built_in_panel_returns_proportions():
    explorer = idm.explore("overview")
    (chart,) = explorer.topic.panels[1].charts
    np.testing.assert_array_equal(chart.marks(explorer.result)[1].y, explorer.result.prevalence)
