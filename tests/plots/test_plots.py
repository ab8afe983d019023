"""Steady limits, static figures and live charts."""

import io
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from idm_explore.model.errors import InputError
from idm_explore.plots import Axis, Band, Chart, Line, Panel, Points, Quantity, figure, quantities
from idm_explore.plots.axes import tick_label
from idm_explore.plots.live import draw
from idm_explore.plots.quantities import ESTIMATE, PREVALENCE

AGES = np.linspace(0, 100, 11)
SHARE = Axis("Share (%)", include=(0,))
CHART = Chart(
    Axis("Age (years)", tight=True),
    SHARE,
    lambda slope: [Line(PREVALENCE, AGES, slope * AGES), Points(ESTIMATE, 50, 50 * slope)],
)


def drawn(picture):
    """The runs of the last path, as shares of the plot from its lower left corner."""
    left, top, width, height = map(float, re.search(r'viewBox="(.*?)"', picture.html)[1].split())
    runs = re.findall(r' d="(.*?)"', picture.html)[-1].split("M")[1:]
    return [
        ((np.array(run.split(), float).reshape(-1, 2) - [left, top + height]) / [width, -height]).tolist()
        for run in runs
    ]


def test_limits_move_only_when_the_data_leave_them_or_shrink_far():
    assert SHARE.limits(np.array([3, 24.0])) == (0, 30)
    assert SHARE.limits(np.array([29.9]), (0, 30)) == (0, 30)
    assert SHARE.limits(np.array([19.0]), (0, 30)) == (0, 30)
    assert SHARE.limits(np.array([19.0]), (0, 60)) == (0, 25)
    assert SHARE.limits(np.array([31.0]), (0, 30)) == (0, 40)
    assert SHARE.limits(np.array([4.0]), (0, 30)) == (0, 5)
    assert SHARE.limits(np.array([24.0]), (-10, 30)) == (0, 30)


@pytest.mark.parametrize("axis", [SHARE, Axis("free"), Axis("log", log=True, decades=30)])
def test_limits_always_hold_the_data_and_then_stay(axis):
    rng, limits = np.random.default_rng(1), None
    for _ in range(200):
        values = rng.normal(1, 1, 5) * 10 ** rng.uniform(-4, 4)
        values = np.abs(values) if axis.log else values
        limits = axis.limits(values, limits)
        assert limits[0] <= values.min() and values.max() <= limits[1]
        assert axis.limits(values, limits) == limits
        assert len(axis.ticks(limits)) >= 2


@pytest.mark.parametrize("values", [[], [0.0, 0.0], [np.nan, np.inf], [7.0]])
@pytest.mark.parametrize("axis", [SHARE, Axis("age", tight=True), Axis("log", log=True)])
def test_flat_or_missing_data_still_get_an_axis(axis, values):
    low, high = axis.limits(np.array(values))
    assert -np.inf < low < high < np.inf


def test_tick_labels_are_plain():
    values = [0.1 + 0.2, -0.0, -5, 2010, 250_000, 0.001]
    assert [tick_label(value) for value in values] == ["0.3", "0", "−5", "2010", "250,000", "0.001"]


def test_marks_of_unequal_length_are_refused():
    with pytest.raises(InputError, match=r"Prevalence.*x \(3,\), y \(2,\)"):
        Line(PREVALENCE, [1, 2, 3], [1, 2])


def test_a_band_breaks_at_a_gap():
    path = Band(PREVALENCE, [0, 1, 2, 3, 4], 0, [1, 1, np.nan, 2, 2]).artist().get_path()
    assert path.contains_points([(0.5, 0.5), (2, 0.5), (3.5, 1.5)]).tolist() == [True, False, True]


def test_a_static_plot_uses_the_given_axes_and_holds_the_baseline():
    ax = Figure().add_subplot()
    assert CHART.plot(0.1, ax, baseline=0.5) is ax
    faint, _, line, _ = ax.lines
    np.testing.assert_allclose(line.get_ydata(), 0.1 * AGES)
    assert faint.get_alpha() < 0.5 and line.get_color() == faint.get_color() == PREVALENCE.colour
    assert (ax.get_ylim(), ax.get_ylabel()) == ((0, 60), "Share (%)")


def test_a_live_chart_puts_values_where_its_frame_says_and_describes_them():
    picture = draw(Chart(CHART.x, SHARE, lambda _: [Line(PREVALENCE, [0, 50, 100], [0, 24, 15])]), None)
    assert picture.view == ((0, 100), (0, 30), None)
    at_the_top = ElementTree.fromstring(picture.frame).find(".//*[@y='0.00%']")
    assert "".join(at_the_top.itertext()) == "30"
    assert drawn(picture) == [[[0, 0], [0.5, 0.8], [1, 0.5]]]
    assert re.search(r"Prevalence p\D+ 0 at 0\D+ 15 at 100\D+highest 24 at 50", picture.html)


def test_what_has_not_changed_is_not_drawn_again():
    first = draw(CHART, 0.23, 0.24)
    nudged = draw(CHART, 0.26, 0.24, first)
    assert nudged.frame is first.frame and nudged.under is first.under and nudged.html != first.html
    assert draw(CHART, 0.26, 0.25, nudged).under != first.under
    assert draw(CHART, 0.9, 0.24, nudged).view.y[1] >= 90


def test_every_colour_has_a_contrast_of_three_to_one():
    def luminance(rgb):
        return (
            np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) @ [0.2126, 0.7152, 0.0722]
            + 0.05
        )

    for quantity in (each for each in vars(quantities).values() if isinstance(each, Quantity)):
        rgb, dark = map(np.array, map(matplotlib.colors.to_rgb, (quantity.colour, "#212121")))
        assert min(1.05 / luminance(rgb), luminance(0.65 * rgb + 0.35) / luminance(dark)) >= 3, quantity


def test_labels_stay_text_and_global_style_is_untouched():
    style, label = dict(matplotlib.rcParams), r"<b>$\nonsense$ & co"
    marks = [Line(Quantity(label, "red"), AGES, AGES), Line(PREVALENCE, AGES, 1)]
    chart = Chart(Axis(label), SHARE, lambda _: marks)
    assert "&lt;b&gt;$" in draw(chart, None).html and "<b>" not in draw(chart, None).html
    figure([Panel(label, chart)], None).savefig(io.BytesIO(), format="svg")
    assert dict(matplotlib.rcParams) == style


def test_a_live_line_breaks_where_a_log_axis_has_no_place_for_it():
    line = Line(PREVALENCE, range(7), [1, 10, 0, 10, np.nan, 10, 100])
    picture = draw(Chart(Axis("Age", tight=True), Axis("Rate", log=True), lambda _: [line]), None)
    assert [[y for _, y in run] for run in drawn(picture)] == [[0, 0.5], [0.5], [0.5, 1]]


def test_an_exported_marker_on_a_limit_is_whole():
    chart = Chart(Axis("Age", tight=True), SHARE, lambda _: [Points(PREVALENCE, [0, 100], [0, 20])])
    assert not chart.plot(None).lines[0].get_clip_on()


@pytest.mark.parametrize(
    ("value", "limits"), [(70, (69, 71)), (2002, (2001, 2003)), (-0.5, (-0.55, -0.45)), (0, (0, 1))]
)
def test_a_single_value_lies_in_the_middle_of_a_tight_axis(value, limits):
    assert Axis("x", tight=True).limits(np.array([value])) == pytest.approx(limits)


def test_both_ends_of_an_axis_are_labelled():
    for low, high in np.random.default_rng(1).uniform((-30, 0), (0, 30), (300, 2)):
        limits = SHARE.limits(np.array([low, high]))
        ticks = SHARE.ticks(limits)
        assert (ticks[0], ticks[-1]) == pytest.approx(limits) and len(ticks) <= 9


def test_a_centred_axis_is_even_about_zero_down_to_its_floor():
    axis = Axis("Change (%)", floor=-100, centred=True)
    assert axis.limits(np.array([-45.0, 0])) == (-60, 60)
    assert axis.limits(np.array([-92.0, 0])) == (-100, 150)


def test_an_exported_legend_reads_across_and_stays_on_the_figure():
    marks = [Line(PREVALENCE.named(f"The curve number {k}"), AGES, k) for k in range(5)]
    ax = Chart(Axis("Age"), SHARE, lambda _: marks).plot(None)
    ax.figure.draw_without_rendering()
    boxes = {text.get_text(): text.get_window_extent() for text in ax.get_legend().get_texts()}
    assert sorted(boxes, key=lambda label: (-round(boxes[label].y0), boxes[label].x0)) == sorted(boxes)
    assert len({round(box.y0) for box in boxes.values()}) in (2, 3)
    assert max(box.x1 for box in boxes.values()) < ax.figure.bbox.x1
