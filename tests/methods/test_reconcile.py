"""`reconcile` against the solver, simulations, disbayes, a register and the Global Burden of Disease."""

import re

import numpy as np
import pytest

import idm_explore as idm
from helpers import reconciling as evidence
from helpers.reconciling import fitted
from idm_explore.explorers.reconcile import example
from idm_explore.methods.reconciling import fitting
from idm_explore.tables.reader.read import ReadTable

pytestmark = pytest.mark.filterwarnings("error")
real = pytest.mark.skipif(not evidence.DATA.exists(), reason="the public tables are not beside the checkout")
EXACT, DRAWN = example.tables(5e7, 0, None), example.tables(5e5, 0, 1)


def spoilt(role, factor, first=0, end=200):
    t = DRAWN[role]
    values = t.values * np.where((t.lower >= first) & (t.lower < end), factor, 1)
    return DRAWN | {role: ReadTable(t.lower, t.upper, values, t.kind, people=t.people, year=t.year)}


def test_exact_tables_give_the_truth_and_the_solver_gives_the_fitted_prevalence():
    fit = fitted(EXACT, mortality=example.mortality)
    assert fit.ages.tolist() == np.arange(50.5, 90).tolist() and not fit.warnings
    within = slice(
        5, None
    )  # in the first group, with its few deaths, smoothing straightens log f by up to 5%
    assert fit.excess_mortality.estimate[within] == pytest.approx(example.excess(fit.ages[within]), rel=0.01)
    assert fit.incidence.estimate == pytest.approx(example.incidence(fit.ages), rel=0.01)
    state = fit.disease.model.state(fit.disease.t, fit.ages)
    assert state.prevalence == pytest.approx(fit.prevalence.estimate, rel=1e-3)
    assert pytest.approx(fit.R.estimate, rel=1e-3) == state.R
    assert state.m == pytest.approx(example.mortality(fit.ages), rel=1e-3)


def test_unlike_open_groups_with_remission_and_incidence_per_head():
    model = idm.Model(
        lambda a: 0.002 * np.exp(0.03 * a),
        idm.Mortality(m0=0.01, m1=lambda a: 0.02 + a / 2000),
        lambda a: 0.2 - a / 1000,
    )
    people, a = idm.population("Germany", 2020), np.arange(0.25, 105, 0.5)
    p = model.prevalence(0, a)

    def table(kind, values, edges):
        group = np.digitize(a, edges)
        means = np.bincount(group, values * people(a))[1:] / np.bincount(group, people(a))[1:]
        return idm.AgeTable(edges, [*edges[1:], np.inf], means, kind)

    fit = idm.reconcile(
        table("prevalence", p, [30, 45, 55, 65, 70, 75, 85]),
        table("incidence", model.incidence(0, a) * (1 - p), [30, 40, 50, 60, 70, 80]),
        table("deaths", p * (0.01 + a / 2000), [35, 50, 65, 75, 80, 85, 90]),
        incidence_per="everyone", remission=model.remission, population=people, precision=0.003,
    )  # fmt: skip
    inside = (fit.ages > 40) & (fit.ages < 90)
    assert fit.excess_mortality.estimate[inside] == pytest.approx(0.01 + fit.ages[inside] / 2000, rel=0.02)
    assert fit.incidence.estimate[inside] == pytest.approx(model.incidence(0, fit.ages[inside]), rel=0.01)
    assert fit.conflict is None and fit.prevalence.estimate[0] > 0.015


@pytest.mark.parametrize("among_healthy", [True, False])
def test_the_jacobian_is_the_derivative(among_healthy):
    from idm_explore.methods.reconciling.evidence import evidence as taken

    sources = [taken(role, table.kind, table, None) for role, table in DRAWN.items()]
    people = idm.population("Japan", 2020)
    problem = fitting.Problem(
        sources, 2021, among_healthy, lambda a: a / 900, None, example.mortality, people, None
    )
    beta = problem.guess + 0.1
    differences = [
        (problem.at(beta + h).means - problem.at(beta - h).means) / 2e-5 for h in 1e-5 * np.eye(beta.size)
    ]
    assert problem.at(beta).jacobian == pytest.approx(np.transpose(differences), rel=1e-3, abs=1e-8)


@pytest.mark.parametrize("design", evidence.DESIGNS)
def test_bands_cover_unless_a_drift_is_ignored(design):
    error, of_i, of_f, converged, conflicts = evidence.simulated(design, 40)
    assert converged == 1 and conflicts <= 0.05 and of_i > 0.9
    assert (error > 0.3 and of_f < 0.25) if "ignored" in design else (error < 0.11 and of_f > 0.89)


@pytest.mark.parametrize(
    ("roles", "more", "cause"),
    [
        ("", {}, "no table yet"),
        (
            "prevalence second",
            {},
            "Prevalence alone.*Add.*incidence.*deaths",
        ),
        ("deaths", {}, "Deaths alone"),
        (
            "prevalence incidence",
            {"drift": "fit"},
            "any drift.*Add.*deaths.*another year",
        ),
        ("incidence deaths", {"drift": "fit"}, "Add a survey of prevalence;"),
        ("prevalence second incidence", {"drift": "fit", "years": [2000, 2000]}, "any drift"),
        ("prevalence deaths", {"years": [1, 2]}, "years has 2 entries for 1"),
        ("prevalence deaths", {"drift": 2}, "0.02 for 2%"),
        ("prevalence deaths", {"incidence_per": "ill"}, "incidence_per is 'ill'"),
        ("prevalence deaths", {"mortality": idm.AgeTable([60], [99], [0.02])}, "begins at age 60"),
    ],
)
def test_what_is_not_identified_or_not_understood_is_refused(roles, more, cause):
    with pytest.raises(idm.InputError, match=cause):
        fitted(DRAWN, roles, **more)


def test_tables_must_be_of_their_kind_share_ages_and_have_a_precision():
    young = idm.AgeTable([0, 10, 20], [10, 20, 30], [1e-4] * 3, "deaths")
    for deaths, precision, cause in (
        (young, None, "neither counts nor intervals"),
        (young, {"deaths": 0.1}, "share fewer than five years"),
        (idm.general_mortality("Japan", "male"), 0.1, "deaths is a table of mortality"),
    ):
        with pytest.raises(idm.InputError, match=cause):
            idm.reconcile(DRAWN["prevalence"], deaths=deaths, precision=precision)


def test_one_survey_with_incidence_says_how_much_a_drift_would_matter():
    plain, drifting = (fitted(EXACT, "prevalence incidence", drift=g) for g in (0, 0.01))
    k = plain.surest
    assert (
        f"{1 - drifting.excess_mortality.estimate[k] / plain.excess_mortality.estimate[k]:.0%} of it"
        in plain.warnings[0]
    )


@pytest.mark.parametrize(("role", "factor"), [("prevalence", 1.3), ("incidence", 0.7), ("deaths", 2)])
def test_a_spoilt_source_is_named_with_its_ages(role, factor):
    fit = fitted(spoilt(role, factor, 65, 75))
    assert (fit.conflict.source, fit.conflict.ages) == (role, (65, 75))
    direction = "too high" if factor > 1 else "too low"
    assert re.search(f"{role}.*{direction}.*65 to 75", fit.warnings[0])


def test_a_mistake_at_every_age_is_not_pinned_on_one_source():
    assert "cannot tell why" in fitted(spoilt("incidence", 1.3)).warnings[0]


def test_incidence_per_head_is_known_by_its_field_and_not_by_a_note():
    t = DRAWN["incidence"]

    def warned(per="healthy", **facts):
        table = ReadTable(t.lower, t.upper, t.values, t.kind, people=t.people, **facts)
        fit = fitted(DRAWN | {"incidence": table}, incidence_per=per)
        return any("per head" in each for each in fit.warnings)

    assert warned(per_head=True) and not warned("everyone", per_head=True)
    assert not warned(notes=("It is from the whole population.",))


def test_R_comes_with_its_sensitivity_to_incidence():
    fit, lower = (
        fitted(t, "prevalence incidence", mortality=example.mortality, smoothing=100)
        for t in (DRAWN, spoilt("incidence", 0.95))
    )
    assert fit.R_if_incidence[0] == pytest.approx(lower.R.estimate, rel=5e-3)
    assert any("with 5% less incidence" in note for note in fit.notes)


def test_a_fit_that_stops_early_and_a_harmless_disease_say_so(monkeypatch):
    harmless = idm.Model(0.004, idm.Mortality(m0=0.01, R=1))
    survey = idm.draw_survey(harmless, 0, np.arange(0.5, 60), 60_000, seed=1)
    lower = np.arange(0, 60, 10)
    fit = idm.reconcile(survey, idm.AgeTable(lower, lower + 10, [0.004] * 6, "incidence"), precision=0.05)
    assert any("may be near 0" in each for each in fit.warnings)
    monkeypatch.setattr(fitting, "_ROUNDS", 2)
    with pytest.warns(idm.FitWarning, match="did not converge"):
        assert not fitted(DRAWN).converged


def test_deaths_and_intervals_are_read():
    for heading in "Deaths,Person-years", "Deaths from stroke,Population", "mort_num,mort_denom":
        table = idm.read_table(
            f"Age,{heading}\n50-59,4,10000\n60-69,15,10000\n70+,65,10000".encode(), "deaths"
        )
        assert table.values == pytest.approx([4e-4, 15e-4, 65e-4]) and table.people[0] == 10_000
    text = b"Age,Deaths from stroke per 100000,Lower 95% CI,Upper 95% CI\n"
    text += b"50-59,40,30,52\n60-69,150,120,190\n70+,650,600,700"
    assert idm.read_table(text, "deaths").limits[:, 1] == pytest.approx([0.0012, 0.0019])
    assert idm.read_table(text.replace(b"120", b"160"), "deaths").limits is None
    with pytest.warns(idm.DataWarning, match="from all causes"):
        idm.read_table(b"Age,Deaths,Person-years\n50-59,50,10000\n60-69,120,10000\n70-79,320,10000", "deaths")


@real
def test_it_agrees_with_disbayes():
    for case, allowed in {
        ("all", "cf", 60, 90): 0.03,
        ("prev+deaths", "cf", 60, 90): 0.15,
        ("inc+deaths", "cf", 60, 90): 0.15,
        ("all", "inc", 50, 90): 0.05,
    }.items():
        assert np.abs(evidence.against_disbayes(*case)).max() < allowed, case
    fixed, free = (fitted(evidence.heart_disease("London", "Female"), drift=g) for g in (0, "fit"))
    assert fixed.conflict and fixed.deviance > 10 * free.deviance


@real
def test_two_danish_surveys_come_near_the_registers_R_and_one_does_not():
    _, _, two, register = evidence.danish_register("male")
    assert (np.abs(two / register - 1) < [0.3, 0.12, 0.05]).all()
    assert evidence.danish_register("male", (2006,))[2][0] > 3 * register[0]


@real
def test_an_export_of_the_global_burden_of_disease():
    tables = evidence.gbd_dementia("female")
    fit = fitted(tables, incidence_per="everyone")
    assert "incidence is per head" in fitted(tables).warnings[-1]
    k = tables["deaths"].lower.tolist().index(80)
    assert (
        fit.converged and fit.conflict is None and all(table.limits is not None for table in tables.values())
    )
    assert fit.excess_mortality.estimate[fit.ages == 82.5] == pytest.approx(
        tables["deaths"].values[k] / 0.136172777, rel=0.15
    )


def test_remission_is_named_among_the_causes_of_a_wild_R():
    model, lower = idm.Model(0.01, idm.Mortality(m0=0, R=1), remission=0.09), np.arange(20, 70, 5)
    survey = idm.AgeTable(lower, lower + 5, model.prevalence(0, lower + 2.5), "prevalence")
    given = survey, idm.AgeTable(lower, lower + 5, [0.01] * 10, "incidence")
    for m in idm.general_mortality("Germany", "female"), 0.012:  # no R at all, and one far too high
        fit = idm.reconcile(*given, mortality=m, precision=0.02)
        assert any("remission (none is assumed)" in each for each in fit.warnings)
    assert np.nanmin(fit.R.estimate) > 10 and any("No remission" in each for each in fit.notes)
    fit = idm.reconcile(*given, mortality=0.012, precision=0.02, remission=0.085)
    assert not any("remission" in each for each in fit.notes)


def test_an_open_group_of_the_life_table_within_the_ages_is_warned_of():
    tables, lower = example.tables(5e5, 0, 1), np.arange(50, 80, 5)
    life_table = idm.AgeTable(lower, [*lower[1:], np.inf], example.mortality(lower + 2.5), "mortality")
    fit = idm.reconcile(tables["prevalence"], deaths=tables["deaths"], mortality=life_table)
    assert any("one rate for all from age 75" in each for each in fit.warnings)


@pytest.mark.parametrize("name", ["mortality", "remission"])
def test_a_table_of_another_kind_is_refused(name):
    tables = example.tables(5e5, 0, 1)
    for wrong in tables["prevalence"], idm.population("Germany", 2020):
        with pytest.raises(idm.InputError, match=f"{name} is a table of {wrong.kind}"):
            idm.reconcile(tables["prevalence"], deaths=tables["deaths"], **{name: wrong})
