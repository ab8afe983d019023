"""Estimate incidence from one or two tables of prevalence, and write it as CSV."""

import argparse
from pathlib import Path

from idm_explore.cli.output import write
from idm_explore.cli.tables import (
    SHIPPED_MORTALITY,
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
from idm_explore.model.doubts import collecting
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.tables.analysis import incidence_from_tables
from idm_explore.tables.sources import KINDS

_TABLES = KINDS | {"remission_table": "rate"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "first",
        metavar="FILE",
        help="prevalence by age, or one row per person: CSV, text, xlsx, xls, ods, dta or xpt",
    )
    add("second", metavar="SECOND", nargs="?", help="a later survey, which may be the same file")
    add(
        "--mortality",
        required=True,
        metavar="FILE",
        help=f"a life table, a shipped country, or {SHIPPED_MORTALITY} (ages 50+)",
    )
    add("--R", "-R", required=True, type=float, help="how many times faster the ill die than the healthy")
    add("--year", nargs="+", default=[], metavar="YEAR", help="the year of each survey")
    add("--gap", type=float, metavar="YEARS", help="between the two surveys, if they name no years")
    add(
        "--population",
        metavar="FILE",
        help="people by age, or a shipped country; gives the age of onset, and the people of a table of bare counts",
    )
    add(
        "--sample-size",
        type=float,
        metavar="N",
        help="people per age group, for bands where a table has none",
    )
    add_remission_arguments(parser)
    add("--smoothing", type=number_or("auto"), metavar="YEARS", help="auto, or a strength; 0 for none")
    add("--R-uncertainty", type=float, default=0.0, metavar="SE", help="the standard error of ln R")
    add_table_arguments(parser, _TABLES, "the surveys")
    add("--onset-output", type=Path, metavar="CSV", help="where to write the new cases by age")


def run(arguments: argparse.Namespace) -> int:
    """Write the table, once everything is computed. Notes and warnings go to standard error."""
    _check(arguments)
    tables = tables_of(arguments, {role: _wanted(role, arguments) for role in _TABLES})
    with collecting(DataWarning):  # The result holds these, and they are printed below.
        result = incidence_from_tables(
            first=tables["first"],
            second=tables.get("second"),
            mortality=tables["mortality"],
            population=tables.get("population"),
            R=arguments.R,
            gap=arguments.gap,
            sample_size=arguments.sample_size,
            smoothing=arguments.smoothing,
            R_uncertainty=arguments.R_uncertainty,
            remission=remission(arguments, tables),
        )
    notes = list(result.notes)
    files = {arguments.output: result.incidence_csv()}
    if onset := result.onset:
        relapses = ", relapses included" if arguments.remission or arguments.remission_table else ""
        notes.append(
            f"Age of onset: mean {onset.mean:.1f}, SD {onset.sd:.1f}, median {onset.median:.1f} years; "
            f"{onset.cases:,.0f} new cases a year{relapses}."
        )
    if arguments.onset_output:
        files[arguments.onset_output] = result.onset_csv()
    write(files)
    report(tables, notes, [*odd_population(arguments, tables), *result.warnings])
    return 0


def _check(arguments: argparse.Namespace) -> None:
    surveys = 1 if arguments.second is None else 2
    if len(arguments.year) not in (0, surveys):
        raise InputError(f"--year has {len(arguments.year)} values for {surveys} surveys. Give one for each.")
    if arguments.gap is not None and surveys == 1:
        raise InputError("--gap needs a second survey. Name its file, or leave --gap out.")
    if arguments.onset_output and arguments.population is None:
        raise InputError("--onset-output needs the people by age. Give --population.")
    check_files(arguments, _TABLES, arguments.output, arguments.onset_output)


def _wanted(role: str, arguments: argparse.Namespace) -> Wanted:
    years = {"mortality": arguments.mortality_year, "population": arguments.population_year}
    years.update(zip(("first", "second"), arguments.year, strict=False))
    is_survey = _TABLES[role] == "prevalence"
    flag = f"--{role}-year" if role in ("mortality", "population") else ""
    return Wanted(_TABLES[role], years.get(role) or None, "--year" if is_survey else flag, general=is_survey)
