"""Tables named on the command line: files, or shipped ones, with questions put as flags."""

import argparse
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from idm_explore.data import papers, populations
from idm_explore.data.mortality import PLACES, general_mortality
from idm_explore.data.population_check import beside_country
from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.addresses import Unreadable
from idm_explore.tables.reader.choosing import NoPeople
from idm_explore.tables.reader.options import Ambiguity
from idm_explore.tables.reader.person_rows import OF_PEOPLE
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.sources import read_any

SHIPPED_MORTALITY = "germany-2002"


class Choice(NamedTuple):
    """One ``--choose ROLE.KEYWORD=VALUE``. The role is empty if it names no table."""

    role: str
    keyword: str
    value: str


class Wanted(NamedTuple):
    """The ``kind`` of a table, its ``year``, and the flag that gives that. If ``general``, unnamed choices apply."""

    kind: str
    year: str | None
    year_flag: str
    general: bool


def tables_of(arguments: argparse.Namespace, wanted: Mapping[str, Wanted]) -> dict[str, AgeTable]:
    """Read the tables that ``arguments`` name, by role. The population is first, since counts may need it."""
    roles = [role for role in wanted if getattr(arguments, role) is not None]
    tables: dict[str, AgeTable] = {}
    for role in sorted(roles, key=lambda role: role != "population"):
        tables[role] = _table(role, wanted[role], arguments, tables.get("population"))
    return {role: tables[role] for role in roles}


def _table(role: str, wanted: Wanted, arguments: argparse.Namespace, population: AgeTable | None) -> AgeTable:
    source, sex = getattr(arguments, role), arguments.sex
    if not Path(source).exists() and (shipped := _shipped(role, source, sex, wanted.year)):
        return shipped
    choices: dict[str, object] = {"sex": sex, "year": wanted.year}
    for choice in arguments.choose:
        is_for_a_survey = choice.keyword in OF_PEOPLE and wanted.kind != "prevalence"
        if choice.role == role or (wanted.general and not choice.role and not is_for_a_survey):
            choices[choice.keyword] = choice.value
    pointing = (
        f"To say where the table is, add its cells: --choose {role}.ages=A5:A25 and {role}.values=C5:C25."
    )
    try:
        try:
            return read_any(source, wanted.kind, choices)
        except NoPeople:
            if population is None:
                raise
            return read_any(source, wanted.kind, choices | {"people": population})
    except Ambiguity as error:
        if error.keyword == "year" and wanted.year_flag:
            how = f"{wanted.year_flag} "
        elif error.keyword == "sex" and not sex:
            how = "--sex "
        else:
            how = f"--choose {role}.{error.keyword}="
        several = ", or several with commas between them" if error.several else ""
        if "age" in choices or error.keyword == "age":  # rows of people have no cells to point at
            pointing = ""
        raise InputError(
            f"{source}: {error.cause} Add {how}… with one of {error.listing}{several}. {pointing}"
        ) from None
    except NoPeople as error:
        raise InputError(
            f"{source}: {error.cause} Give them with --population FILE, or add their column: --choose {role}.people=D."
        ) from None
    except Unreadable as error:
        raise InputError(f"{source}: {error.cause} {pointing}") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def odd_population(arguments: argparse.Namespace, tables: Mapping[str, AgeTable]) -> list[str]:
    """Hold the user's population against the country whose mortality they have chosen."""
    country = "Germany" if arguments.mortality == SHIPPED_MORTALITY else arguments.mortality
    if "population" not in tables or country not in populations.COUNTRIES:
        return []
    return beside_country(tables["population"], country, "add --choose population.unit=…")


def check_files(arguments: argparse.Namespace, roles: Collection[str], *outputs: Path | None) -> None:
    """Refuse a choice for a table that is not given, and an output that would overwrite another file of the run."""
    named = {f"--choose {each.role}.{each.keyword}": each.role for each in arguments.choose if each.role}
    if arguments.population_year:
        named["--population-year"] = "population"
    for option, role in named.items():
        if getattr(arguments, role) is None:
            raise InputError(f"{option} is for a table that is not given. Name its file, or leave that out.")
    taken = [Path(name).resolve() for role in roles if (name := getattr(arguments, role))]
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(f"{path} is already an input or an output. Write to another file.")
        taken.append(path.resolve())


def report(tables: Mapping[str, AgeTable], notes: Sequence[str], warnings: Sequence[str]) -> None:
    """Print the notes of the tables and then of a result to standard error, with the warnings of both last."""
    said, alarms = [], []
    for role, each in tables.items():
        if isinstance(each, ReadTable):  # a shipped table has no notes
            said += [f"{role}: {note}" for note in each.notes]
            alarms += [f"{role}: {warning}" for warning in each.warnings]
    said += notes
    alarms += warnings
    lines = [note for note in said if note not in alarms] + [f"WARNING: {alarm}" for alarm in alarms]
    print("\n".join(lines), file=sys.stderr)


def number_or(word: str) -> Callable[[str], str | float]:
    """Return the type of an option that takes a number or this word."""

    def parse(text: str) -> str | float:
        try:
            return text if text == word else float(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is neither {word} nor a number") from None

    return parse


def add_remission_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--remission",
        type=float,
        default=0.0,
        metavar="RATE",
        help="recoveries per person-year (0.09 for 9%%)",
    )
    add("--remission-table", metavar="FILE", help="recoveries by age")


def remission(arguments: argparse.Namespace, tables: Mapping[str, AgeTable]) -> float | AgeTable:
    """Return the remission that was given, as a number or among the ``tables``."""
    if arguments.remission and arguments.remission_table:
        raise InputError("Remission is given twice. Keep --remission or --remission-table.")
    return tables.get("remission_table", arguments.remission)


def add_table_arguments(parser: argparse.ArgumentParser, roles: Collection[str], general: str) -> None:
    """Add the options that say which part of each file to read, and where to write."""

    def choice(text: str) -> Choice:
        key, equals, value = text.partition("=")
        role, _, keyword = key.rpartition(".")
        if not (equals and keyword) or role not in ("", *roles) or keyword in ("source", "kind"):
            raise argparse.ArgumentTypeError(f"{text!r} is not like unit=percent or mortality.sheet=2019")
        return Choice(role, keyword, value)

    add = parser.add_argument
    add("--sex", help="female, male or both, in every file")
    add("--mortality-year", metavar="YEAR", help="the year to take from the life table")
    add("--population-year", metavar="YEAR", help="the year of the population")
    add(
        "--choose", type=choice, action="append", default=[], metavar="[TABLE.]KEY=VALUE",
        help=f"settle an ambiguity of {general}, or of one table ({', '.join(roles)}); "
        "for one row per person, as in age=AGE, ill=DIAB, cases=1, missing=7,9 and weight=WT",
    )  # fmt: skip
    add("--output", "-o", type=Path, metavar="CSV", help="where to write (default: standard output)")


def _shipped(role: str, name: str, given_sex: str | None, year: str | None) -> AgeTable | None:
    """Without a sex, a population is of both. A life table is refused, since the survey may well be of one."""
    sex = vocabulary.sex(given_sex) if given_sex else None
    if role == "mortality" and name == SHIPPED_MORTALITY:
        if sex is None:
            raise InputError(f"{name} is by sex. Add --sex female, male or both.")
        if year not in (None, "2002"):
            raise InputError(f"{name} has no year {year}. Give a life table of that year.")
        return papers.german_life_table(sex)
    if role == "mortality" and name in PLACES:
        if sex is None or (year and not "2015" <= year <= "2020"):
            raise InputError(
                f"{name} is shipped for 2015-2020. Give --sex as female, male or both, and no other year."
            )
        return general_mortality(name, sex)
    if role == "population" and name in populations.COUNTRIES:
        if not (year and year.isdecimal()):
            raise InputError(f"{name} is shipped for 1950 to 2100. Add --population-year.")
        return populations.population(name, int(year), (sex or "") if given_sex else "both")
    return None
