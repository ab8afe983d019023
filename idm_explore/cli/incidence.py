"""Estimate incidence from one or two tables of prevalence, and write it as CSV."""

import argparse
import sys
from pathlib import Path
from typing import Any

from idm_explore.cli.output import write
from idm_explore.data import papers, populations
from idm_explore.data.mortality import PLACES, SEXES, general_mortality
from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.analysis import analyse_quietly
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import POINTING
from idm_explore.tables.reader.options import Ambiguity
from idm_explore.tables.reader.read import read_quietly
from idm_explore.tables.sources import KINDS

SHIPPED_MORTALITY = "germany-2002"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("first", metavar="FILE", help="prevalence by age: CSV, TSV, text, xlsx, xls or ods")
    add("second", metavar="SECOND", nargs="?", help="a later survey, which may be the same file")
    add(
        "--mortality",
        required=True,
        metavar="FILE",
        help=f"a life table, a shipped country, or {SHIPPED_MORTALITY} (ages 50+)",
    )
    add("--R", "-R", required=True, type=float, help="how many times faster the ill die than the healthy")
    add("--sex", help="female, male or both, in every file")
    add("--year", nargs="+", default=[], metavar="YEAR", help="the year of each survey")
    add("--gap", type=float, metavar="YEARS", help="between the two surveys, if they name no years")
    add("--population", metavar="FILE", help="people by age, or a shipped country; gives the age of onset")
    add("--mortality-year", metavar="YEAR", help="the year to take from the life table")
    add("--population-year", metavar="YEAR", help="the year of the population")
    add(
        "--sample-size",
        type=float,
        metavar="N",
        help="people per age group, for bands where a table has none",
    )
    add("--smoothing", type=_smoothing, metavar="YEARS", help="auto, or a strength; 0 for none")
    add("--R-uncertainty", type=float, default=0.0, metavar="SE", help="the standard error of ln R")
    add(
        "--choose", type=_choice, action="append", default=[], metavar="[TABLE.]KEY=VALUE",
        help=f"settle an ambiguity of the surveys, or of one table ({', '.join(KINDS)})",
    )  # fmt: skip
    add("--output", "-o", type=Path, metavar="CSV", help="where to write (default: standard output)")
    add("--onset-output", type=Path, metavar="CSV", help="where to write the new cases by age")


def run(arguments: argparse.Namespace) -> int:
    """Write the table, once everything is computed. Notes and warnings go to standard error."""
    _check(arguments)
    tables = {role: _table(role, arguments) for role in KINDS if getattr(arguments, role) is not None}
    options = {
        name: getattr(arguments, name) for name in ("R", "gap", "sample_size", "smoothing", "R_uncertainty")
    }
    result = analyse_quietly(**tables, **options)
    notes = [f"{role}: {note}" for role, table in tables.items() for note in getattr(table, "notes", ())]
    notes += result.notes
    alarms = [f"{role}: {note}" for role, table in tables.items() for note in getattr(table, "warnings", ())]
    alarms += result.warnings
    files = {arguments.output: result.incidence_csv()}
    if onset := result.onset:
        notes.append(
            f"Age of onset: mean {onset.mean:.1f}, SD {onset.sd:.1f}, median {onset.median:.1f} years; "
            f"{onset.cases:,.0f} new cases a year."
        )
    if arguments.onset_output:
        files[arguments.onset_output] = result.onset_csv()
    write(files)
    print(
        *(note for note in notes if note not in alarms),
        *(f"WARNING: {alarm}" for alarm in alarms),
        sep="\n",
        file=sys.stderr,
    )
    return 0


def _check(arguments: argparse.Namespace) -> None:
    surveys = 1 + (arguments.second is not None)
    if len(arguments.year) not in (0, surveys):
        raise InputError(f"--year has {len(arguments.year)} values for {surveys} surveys. Give one for each.")
    if arguments.gap is not None and surveys == 1:
        raise InputError("--gap needs a second survey. Name its file, or leave --gap out.")
    if arguments.onset_output and arguments.population is None:
        raise InputError("--onset-output needs the people by age. Give --population.")
    named = {f"--choose {table}.{keyword}": table for table, keyword, _ in arguments.choose if table}
    for option, role in (named | {"--population-year": arguments.population_year and "population"}).items():
        if role and getattr(arguments, role) is None:
            raise InputError(f"{option} is for a table that is not given. Name its file, or leave that out.")
    taken = [Path(name).resolve() for role in KINDS if (name := getattr(arguments, role))]
    for path in filter(None, (arguments.output, arguments.onset_output)):
        if path.resolve() in taken:
            raise InputError(f"{path} is already an input or an output. Write to another file.")
        taken.append(path.resolve())


def _table(role: str, arguments: argparse.Namespace) -> Any:
    source, sex = getattr(arguments, role), arguments.sex
    years = dict(zip(KINDS, arguments.year, strict=False))
    year = years.get(role) or getattr(arguments, f"{role}_year", None)
    if not Path(source).exists() and (shipped := _shipped(role, source, vocabulary.sex(sex or "both"), year)):
        return shipped
    choices = {"sex": sex, "year": year}
    for table, keyword, value in arguments.choose:
        if table == role or (not table and KINDS[role] == "prevalence"):
            choices[keyword] = value
    pointing = (
        f"To say where the table is, add its cells: --choose {role}.ages=A5:A25 and {role}.values=C5:C25."
    )
    try:
        return read_quietly(source, KINDS[role], choices)
    except Ambiguity as error:
        flag = {"sex": "--sex ", "year": "--year " if KINDS[role] == "prevalence" else f"--{role}-year "}
        if error.keyword == "sex" and sex:
            del flag["sex"]
        how = flag.get(error.keyword, f"--choose {role}.{error.keyword}=")
        raise InputError(
            f"{source}: {error.cause} Add {how}… with one of {error.listing}. {pointing}"
        ) from None
    except InputError as error:
        raise InputError(f"{source}: {error}".replace(POINTING, pointing)) from None


def _shipped(role: str, name: str, sex: str | None, year: str | None) -> AgeTable | None:
    if role == "mortality" and name == SHIPPED_MORTALITY:
        if sex not in papers.GERMAN_MORTALITY:
            raise InputError(f"{name} is by sex. Add --sex female or --sex male.")
        if year not in (None, "2002"):
            raise InputError(f"{name} has no year {year}. Give a life table of that year.")
        return papers.german_life_table(sex)
    if role == "mortality" and name in PLACES:
        if sex is None or sex not in SEXES or (year and not "2015" <= year <= "2020"):
            raise InputError(
                f"{name} is shipped by sex, for 2015-2020. Add --sex female or --sex male, and no other year."
            )
        return general_mortality(name, sex)
    if role == "population" and name in populations.COUNTRIES:
        if not (year and year.isdecimal()):
            raise InputError(f"{name} is shipped for 1950 to 2100. Add --population-year.")
        return populations.population(name, int(year), sex or "")
    return None


def _smoothing(text: str) -> str | float:
    try:
        return text if text == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither auto nor a number of years") from None


def _choice(text: str) -> tuple[str, str, str]:
    key, equals, value = text.partition("=")
    table, _, keyword = key.rpartition(".")
    if not (equals and keyword) or table not in ("", *KINDS) or keyword in ("source", "kind"):
        raise argparse.ArgumentTypeError(f"{text!r} is not like unit=percent or mortality.sheet=2019")
    return table, keyword, value
