"""Reconcile: one set of curves from prevalence, incidence and deaths."""

from collections.abc import Mapping

from idm_explore.data.credits import UN_MORTALITY
from idm_explore.explorers.recipes import Code, headline, snippet
from idm_explore.explorers.reconcile import example
from idm_explore.explorers.reconcile.compute import (
    PARAMETERS,
    ReconcileStudy,
    assumptions,
    example_tables,
    own_tables,
    reconcile_study,
)
from idm_explore.explorers.reconcile.page import STEPS, ReconcileExplorer
from idm_explore.explorers.reconcile.panels import PANELS
from idm_explore.explorers.reconcile.recipe import reconcile_tables
from idm_explore.plots import quantities as q
from idm_explore.plots.units import ALWAYS_PER_100
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader.result import ReadTable
from idm_explore.widgets.topic import About, Caution, Settings, Topic

_HEADLINES = (
    headline("Excess mortality", "{:#.3g}", q.MORTALITY_ILL, ALWAYS_PER_100),
    headline("Top of its 95% band", "{:+,.0%}", q.MORTALITY_ILL),
    headline("Relative mortality R", "{:.2f}", q.RELATIVE_MORTALITY),
    headline("Deviance", "{:,.1f}", q.BIAS),
    headline("Deviance by chance", "{:.1f}", q.CHANCE),
)


def _sentence(study: ReconcileStudy) -> str:
    fit, judged = study.fit, study.judged
    said = f"The numbers above are for age {fit.ages[judged]:g}"
    if study.true_drift is None:  # the user's own tables
        said = " ".join([fit.verdict, *fit.warnings, f"{said}.", *fit.notes[len(fit.warnings) :]])
        return Caution(said) if fit.warnings else said
    said += f", where the true excess is {ALWAYS_PER_100.factor * example.excess(fit.ages)[judged]:.2f}."
    if fit.drift is not None:
        said += f" The fitted drift there is {fit.drift.estimate[judged]:+.1%} a year."
    if fit.warnings:
        return Caution(f"{fit.verdict} {fit.warnings[0]} {said}")
    return f"{fit.verdict} {said}"


def _about(study: ReconcileStudy, settings: Settings) -> About:
    if settings["tables"] == "example":
        return About("An invented disease of later life", ["Simulated tables."])
    own = settings["sources"]
    sources = [f"{STEPS[role].title}: {source.file_name}." for role, source in own.items()]
    if "mortality" in own or settings["life_table"] == "none":
        return About("From your tables", sources, unused=["life_table", "sex"])
    return About("From your tables", [*sources, UN_MORTALITY])


def _snippet(settings: Settings) -> str:
    tables: Mapping[str, AgeTable]
    if settings["tables"] == "example":
        tables = drawn = example_tables(settings)
        codes = {role: _written_out(table) for role, table in drawn.items()}
    else:
        tables = own_tables(settings)
        codes = {role: Code(source.code()) for role, source in settings["sources"].items()}
        if "mortality" in tables and "mortality" not in codes:
            codes["mortality"] = Code(
                f"idm.general_mortality({settings['life_table']!r}, {settings['sex']!r})"
            )
    return snippet(reconcile_tables, _HEADLINES, settings=assumptions(settings, tables), **codes)


def _written_out(table: ReadTable) -> Code:
    """Return the call that reads one of the example's tables from its counts."""
    assert table.people is not None
    rows = ["year,age,deaths,person-years" if table.kind == "deaths" else "year,age,cases,people"]
    for lower, upper, value, people in zip(table.lower, table.upper, table.values, table.people, strict=True):
        rows.append(f"{table.year:g},{lower:g}-{upper - 1:g},{value * people:.10g},{people:.0f}")
    content = "\n".join(rows)
    return Code(f'idm.read_table(b"""{content}""", {table.kind!r})')


RECONCILE = Topic(
    name="reconcile",
    label="Reconcile",
    title="Do prevalence, incidence and deaths agree?",
    intro="Any two of them give the excess mortality of the ill, and the third checks it. "
    "Leave out the deaths and move the true drift, or spoil a source.",
    parameters=PARAMETERS,
    compute=reconcile_study,
    panels=PANELS,
    headlines=_HEADLINES,
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    view=ReconcileExplorer,
    since=2,
    about=_about,
)
