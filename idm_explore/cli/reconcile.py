"""Reconcile tables of prevalence, incidence and deaths from a disease, and write the curves as CSV."""

import argparse
from pathlib import Path

from idm_explore.cli.output import write
from idm_explore.cli.tables import (
    Wanted,
    add_remission_arguments,
    add_table_arguments,
    check_files,
    number_or,
    odd_population,
    remission,
    report,
    tables_of,
)
from idm_explore.methods.reconciling.reconcile import reconcile
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import DataWarning, FitWarning
from idm_explore.tables.csv_text import columns_csv, csv_text

_TABLES = {
    "prevalence": ("prevalence", "a survey"),
    "second": ("prevalence", "a survey of another year, which may be the same file"),
    "incidence": ("incidence", "new cases"),
    "deaths": ("deaths", "deaths from the disease, per head"),
    "mortality": ("mortality", "a life table or a shipped country; gives R"),
    "population": (
        "population",
        "people by age, or a shipped country; weights wide groups, and divides bare counts",
    ),
}
_KINDS = {role: kind for role, (kind, _) in _TABLES.items()} | {"remission_table": "rate"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for role, (_, words) in _TABLES.items():
        add(f"--{role}", metavar="FILE", help=words)
    add("--year", help="the year to take from the survey, incidence and deaths")
    add("--second-year", metavar="YEAR", help="the year of the second survey")
    add(
        "--incidence-per",
        choices=["healthy", "everyone"],
        help="whom its person-years count (default: healthy, unless the file shows that they are everyone's)",
    )
    add_remission_arguments(parser)
    add(
        "--drift",
        type=number_or("fit"),
        default=0.0,
        help="the yearly rise of logit p (0.02 for 2%%), or fit",
    )
    add(
        "--precision",
        type=float,
        metavar="SE",
        help="relative standard error of tables without counts or intervals",
    )
    add(
        "--smoothing",
        type=number_or("auto"),
        default="auto",
        metavar="WEIGHT",
        help="auto, or from 1 to 10000",
    )
    add("--initial-prevalence", type=float, metavar="P", help="at the first age (default: fitted)")
    add_table_arguments(parser, _KINDS, "the surveys, incidence and deaths")
    add("--residuals", type=Path, metavar="CSV", help="where to write each table beside its fit")


def run(arguments: argparse.Namespace) -> int:
    """Write the curves. Notes and warnings go to standard error; the status is 3 if the fit did not converge."""
    check_files(arguments, _KINDS, arguments.output, arguments.residuals)
    tables = tables_of(arguments, {role: _wanted(role, arguments) for role in _KINDS})
    per_head = "incidence" in tables and tables["incidence"].per_head
    with collecting(DataWarning, FitWarning):  # The result holds these, and they are printed below.
        result = reconcile(
            [tables[role] for role in ("prevalence", "second") if role in tables],
            tables.get("incidence"),
            tables.get("deaths"),
            mortality=tables.get("mortality"),
            population=tables.get("population"),
            remission=remission(arguments, tables),
            incidence_per=arguments.incidence_per or ("everyone" if per_head else "healthy"),
            drift=arguments.drift,
            precision=arguments.precision,
            smoothing=arguments.smoothing,
            initial_prevalence=arguments.initial_prevalence,
        )
    files = {arguments.output: columns_csv(result.columns())}
    if arguments.residuals:
        rows = [
            (name, *row)
            for name, each in result.sources.items()
            for row in zip(each.lower, each.upper, each.observed, each.fitted, each.residuals, strict=True)
        ]
        files[arguments.residuals] = csv_text(
            [("source", "lower", "upper", "observed", "fitted", "residual"), *rows]
        )
    write(files)
    deviance = f"Deviance {result.deviance:,.1f}, where chance gives about {result.freedom:.0f}."
    report(
        tables,
        [*result.notes, deviance, result.verdict],
        [*odd_population(arguments, tables), *result.warnings],
    )
    return 0 if result.converged else 3


def _wanted(role: str, arguments: argparse.Namespace) -> Wanted:
    own_years = {
        "second": arguments.second_year,
        "mortality": arguments.mortality_year,
        "population": arguments.population_year,
    }
    if role in own_years:
        year, flag = own_years[role], f"--{role}-year"
    else:
        year, flag = arguments.year, "--year"
    kind = _KINDS[role]
    return Wanted(kind, year, flag, general=kind in ("prevalence", "incidence", "deaths"))
