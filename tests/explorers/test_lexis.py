"""The numbers of "Age and time", and the surface that shows them."""

import csv
import inspect
import io

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import idm_explore as idm
from idm_explore.data.papers import pde_incidence, pde_mortality
from idm_explore.explorers.lexis.panels import PANELS
from idm_explore.explorers.lexis.recipe import AFTER, without_what_if
from idm_explore.plots import Axis, Chart, Line, Quantity, Surface
from idm_explore.plots.live import draw

CHANGE = PANELS[2].charts[0]
HEIGHT = Quantity("Height", "#000000")


def result(**settings):
    return idm.explore("lexis", **settings).result


def test_the_surface_and_both_cuts_follow_an_independent_solver():
    o = result(scenario="pde_dementia", what_if_start=12, survey_after=28, cohort_age=84)

    def exact(year, age):
        def slope(a, p):
            t = year - 1960 - age + a
            i = pde_incidence(a) * (0.6 if t >= 62 else 1)
            return (1 - p) * (i - p * 1.63 * pde_mortality(t, a))

        return solve_ivp(slope, (50, age), [0], rtol=1e-9, atol=1e-11).y[0, -1]

    assert (o.what_if_year, o.survey_year, o.birth_year) == (2022, 2038, 1954)
    for row, column in [(0, 30), (3, 40), (4, 40), (12, 54)]:
        assert o.prevalence[row, column] == pytest.approx(exact(o.years[row], o.ages[column]), abs=2e-5)
    assert o.survey[40] == pytest.approx(exact(2038, 90.5), abs=2e-5)
    assert o.cohort[45] == pytest.approx(exact(1954 + 95, 95), abs=2e-5)
    assert o.crossing == pytest.approx(exact(2038, 84), abs=2e-5)


@pytest.mark.parametrize("change", [-40, 0])
@pytest.mark.parametrize("held", [8, 10, 16, 28, 30])
def test_the_survey_is_that_of_its_year_whether_or_not_the_surface_has_it(held, change):
    o = result(scenario="pde_dementia", survey_after=held, incidence_change=change)
    s = o.scenario
    changed = idm.what_if(s.model, s.t + 16, incidence=1 + change / 100)
    assert o.survey == pytest.approx(changed.prevalence(s.t + held, o.ages), abs=2e-5)


def test_without_trend_or_what_if_a_cohort_is_a_survey_and_prevalence_is_constant():
    o = result(incidence_change=0)
    assert o.cohort == pytest.approx(idm.scenario().model.prevalence(2002, o.cohort_ages), abs=2e-5)
    assert o.cases.what_if == pytest.approx(o.cases.constant_prevalence, rel=1e-9)


@pytest.mark.parametrize(("scenario", "first"), [("pde_dementia", 2010), ("hypothetical", 2020)])
def test_cases_use_the_population_of_each_year(scenario, first):
    o, s = result(scenario=scenario, country="Japan"), idm.scenario(scenario)
    for row in (0, 5, 12):
        cases = idm.cases_by_age(s.model, s.t + 4 * row, idm.population("Japan", first + 4 * row))
        assert o.cases.baseline[row] == pytest.approx(cases.total, rel=2e-4)


def test_the_csv_holds_the_surface():
    explorer = idm.explore("lexis")
    rows = [r for r in csv.DictReader(io.StringIO(explorer.csv())) if r["series"] == "Share who are ill (%)"]
    z = {(float(row["x"]), float(row["y"])): float(row["z"]) for row in rows}
    assert len(z) == explorer.result.prevalence.size
    assert z[2010, 90.5] == pytest.approx(100 * explorer.result.survey[30])


def ramp(top=10, line=0.5):
    return [Surface(HEIGHT, [0, 1], [0, 1], [[0, 0], [top, top]]), Line(HEIGHT, line, [0, 1])]


def test_a_height_has_the_colour_that_the_bar_gives_it():
    ax = Chart(Axis("x"), Axis("y"), ramp, z=Axis("z", (0,))).plot(10)

    def colours(axes, point):
        bands = axes.collections[0]
        inside = [len(path) > 0 and path.contains_point(point) for path in bands.get_paths()]
        return bands.get_facecolor()[inside].tolist()

    seen = [colours(ax, (z / 10, 0.5)) for z in (0.3, 4.3, 9.7)]
    assert seen == [colours(ax.child_axes[0], (0.5, z)) for z in (0.3, 4.3, 9.7)]
    assert len(np.unique(seen, axis=0)) == 3


def test_a_surface_is_drawn_again_only_when_it_changes():
    chart = Chart(Axis("x"), Axis("y"), lambda changes: ramp(**changes), z=Axis("z", (0,)))
    first = draw(chart, {})
    moved, lowered = draw(chart, {"line": 0.7}, last=first), draw(chart, {"top": 9}, last=first)
    assert moved.under is first.under and moved.html != first.html
    assert lowered.under != first.under and lowered.view == first.view


def test_a_surface_needs_a_grid_and_a_colour_bar():
    with pytest.raises(idm.InputError, match="a row of z for each x"):
        Surface(HEIGHT, [0, 1, 2], [0, 1], np.zeros((2, 3)))
    with pytest.raises(idm.InputError, match="colour bar"):
        Chart(Axis("x"), Axis("y"), ramp).plot(10)


def test_better_care_alone_adds_cases():
    explorer, s = idm.explore("lexis", incidence_change=0, mortality_change=-10), idm.scenario()
    result, cared = explorer.result, idm.what_if(s.model, 2018, m1=0.9)
    assert result.prevalence[-1] == pytest.approx(cared.prevalence(2050, s.ages), abs=1e-4)
    assert (result.cases.what_if > result.cases.baseline).tolist() == (result.years > 2018).tolist()


@pytest.mark.parametrize(("change", "deepest"), [(-90, "blue"), (-5, "blue"), (5, "red"), (100, "red")])
def test_no_change_is_pale_a_fall_is_blue_and_a_rise_is_red(change, deepest):
    ax = CHANGE.plot(result(incidence_change=change))
    shades = ax.collections[0]

    def colour(year):
        inside = [len(path) > 0 and path.contains_point((year, 70.2)) for path in shades.get_paths()]
        return shades.get_facecolor()[inside][0, :3]

    red, _, blue = colour(2049)
    assert colour(2010).min() > 0.95 and ("red" if red > blue else "blue") == deepest
    assert abs(red - blue) > 0.2 and ax.child_axes[0].get_ylim()[0] >= -100


def test_without_a_what_if_none_is_drawn_and_the_page_says_so():
    explorer = idm.explore("lexis", incidence_change=0)
    drawn = [
        mark for panel in PANELS for mark in panel.charts[0].marks(explorer.result) if isinstance(mark, Line)
    ]
    assert drawn and not any("what-if" in line.quantity.label.lower() for line in drawn)
    assert "what-if is 0" in draw(CHANGE, explorer.result).html
    assert "No what-if" in explorer.topic.sentence(explorer.result)


def test_imaginary_time_is_not_written_like_a_calendar_year():
    assert "Born in year 38" in idm.explore("lexis", scenario="hypothetical").csv()
    assert "Born in 1940" in idm.explore("lexis").csv()


@pytest.mark.parametrize("scenario", ["german_dementia", "diabetes_denmark", "depression"])
def test_the_what_if_under_general_mortality_follows_a_stricter_solve(scenario):
    moved = {"incidence_trend": 2, "mortality_slope": -2, "relative_mortality": 4, "remission": 30}
    o = idm.explore("lexis", scenario=scenario, duration_shape="spike", **moved).result
    s = o.scenario
    exact = idm.what_if(s.model, s.t + 16, incidence=0.6).prevalence(s.t + 48, s.ages)
    assert o.prevalence[-1] == pytest.approx(exact, abs=1e-3 * exact.max())


@pytest.mark.parametrize("scenario", ["pde_dementia", "german_dementia"])
def test_the_headlines_are_those_of_projected_cases(scenario):
    o, s = (
        result(scenario=scenario, mortality_change=-20, survey_after=30, country="Japan"),
        idm.scenario(scenario),
    )
    changed = idm.what_if(s.model, s.t + 16, incidence=0.6, m1=0.8)
    people = idm.population("Japan", s.year + 48, s.sex)
    cases = idm.projected_cases(s.model, [s.t + 48], people, what_if=changed, today=s.t)
    expected = {
        "Ill where the cuts cross": changed.prevalence(s.t + 30, o.cohort_age),
        "Cases at the end: baseline": cases.baseline[0],
        "With the what-if": cases.what_if[0],
        "With constant prevalence": cases.constant_prevalence[0],
    }
    assert o.numbers == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("scenario", ["german_dementia", "diabetes_denmark", "lung_cancer_australia"])
def test_the_tabs_baseline_and_model_are_as_good_as_the_snippets(scenario):
    s = idm.scenario(scenario, incidence_trend=-1)
    found = []
    for way in without_what_if, inspect.unwrap(without_what_if):
        surface, model = way(s, 1e-3, AFTER, s.t, ())
        found.append(np.vstack([surface, idm.what_if(model, s.t + 16, m1=0.7).prevalence(s.t + 48, s.ages)]))
    quick, plain = found
    assert quick == pytest.approx(plain, abs=5e-4 * plain.max())
