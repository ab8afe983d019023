"""Reconcile: one set of curves from prevalence, incidence and deaths."""

import math
from typing import Any

from idm_explore.explorers.phrases import program
from idm_explore.explorers.reconcile import example
from idm_explore.explorers.reconcile.compute import (
    PARAMETERS,
    ReconcileStudy,
    example_tables,
    keywords,
    reconcile_study,
)
from idm_explore.explorers.reconcile.page import ReconcileExplorer
from idm_explore.explorers.reconcile.panels import PANELS
from idm_explore.plots import quantities as q
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Caution, Settings, Topic


def _sentence(s: ReconcileStudy) -> str:
    fit, k = s.fit, s.judged
    said = f"The numbers above are for age {fit.ages[k]:g}"
    if s.true_drift is None:
        return (Caution if fit.warnings else str)(" ".join([f"{said}.", *fit.notes]))
    said += f", where the true excess is {100 * example.excess(fit.ages)[k]:.2f}."
    if fit.drift is not None:
        said += f" The fitted drift there is {fit.drift.estimate[k]:+.1%} a year."
    if fit.warnings:
        return Caution(f"{fit.warnings[0]} {said}")
    return (
        f"The sources agree as well as chance allows. {said}"
        if len(fit.sources) > 2
        else f"With two sources, nothing is left over to check them. {said}"
    )


def _snippet(settings: Settings) -> str:
    if settings["tables"] == "example":
        tables: dict[str, Any] = example_tables(settings)
        lines = ["mortality = lambda a: np.exp(-10.2 + 0.096 * a)"]
        for role, table in tables.items():
            rows = "".join(
                f"{table.year:g},{a:g}-{b - 1:g},{x * n:.10g},{n:.0f}\n"
                for a, b, x, n in zip(table.lower, table.upper, table.values, table.people, strict=True)
            )
            heading = "deaths,person-years" if role == "deaths" else "cases,people"
            content = f"year,age,{heading}\n{rows}".encode()
            lines.append(f"{role} = idm.read_table({content!r}, {table.kind!r})")
        roles = [*tables, "mortality"]
    else:
        tables = {role: source.table for role, source in settings["sources"].items()}
        codes = {role: source.code() for role, source in settings["sources"].items()}
        if settings["life_table"] != "none":
            codes.setdefault(
                "mortality", f"idm.general_mortality({settings['life_table']!r}, {settings['sex']!r})"
            )
        lines, roles = [f"{role} = {code}" for role, code in codes.items()], list(codes)
    surveys = [role for role in ("prevalence", "second") if role in roles]
    arguments = [f"[{', '.join(surveys)}]", *(f"{role}={role}" for role in roles if role not in surveys)]
    arguments += [f"{name}={value!r}" for name, value in keywords(settings, tables).items()]
    lines += [
        f"fit = idm.reconcile({', '.join(arguments)})",
        "f, k = fit.excess_mortality, 3 * fit.ages.size // 4",
        "numbers = {",
        '    "Excess mortality": 100 * f.estimate[k],',
        '    "Top of its 95% band": f.upper[k] / f.estimate[k] - 1,',
        *['    "Relative mortality R": fit.R.estimate[k],'] * ("mortality" in roles),
        '    "Deviance": fit.deviance,',
        '    "Deviance by chance": fit.freedom,',
        "}",
    ]
    return program("\n".join(lines))


RECONCILE = Topic(
    name="reconcile",
    label="Reconcile",
    title="Do prevalence, incidence and deaths agree?",
    intro="Any two of them give the mortality of the ill, and the third checks it. "
    "Leave out the deaths and move the true drift, or spoil a source.",
    parameters=PARAMETERS,
    compute=reconcile_study,
    panels=PANELS,
    headlines=(
        Headline(
            "Excess mortality",
            lambda s: 100 * s.fit.excess_mortality.estimate[s.judged],
            "{:#.3g} per 100",
            q.MORTALITY_ILL,
        ),
        Headline(
            "Top of its 95% band",
            lambda s: (f := s.fit.excess_mortality).upper[s.judged] / f.estimate[s.judged] - 1,
            "{:+,.0%}",
            q.MORTALITY_ILL,
        ),
        Headline(
            "Relative mortality R",
            lambda s: s.fit.R.estimate[s.judged] if s.fit.R else math.nan,
            "{:.2f}",
            q.RELATIVE_MORTALITY,
        ),
        Headline("Deviance", lambda s: s.fit.deviance, "{:,.1f}", q.BIAS),
        Headline("Deviance by chance", lambda s: s.fit.freedom, "{:.1f}", q.CHANCE),
    ),
    sentence=_sentence,
    snippet=_snippet,
    baseline=False,
    view=ReconcileExplorer,
    since=2,
)
