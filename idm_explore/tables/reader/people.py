"""Counting the rows of a file with one row per person, which leaves a prevalence by age group."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from idm_explore.model.checks import Array, Mask, number
from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.plausibility import doubts
from idm_explore.tables.reader import vocabulary
from idm_explore.tables.reader.files import SMALLER, Content
from idm_explore.tables.reader.options import NONE, Options, some
from idm_explore.tables.reader.person_ages import USUAL_WIDTH, grouped
from idm_explore.tables.reader.person_columns import BLANK, Coded, as_numbers, coded
from idm_explore.tables.reader.person_rows import selection
from idm_explore.tables.reader.read import with_warnings
from idm_explore.tables.reader.records import MOST_CODES, Records
from idm_explore.tables.reader.result import ReadTable
from idm_explore.tables.reader.working import figure, telling_row, working

if TYPE_CHECKING:
    import pandas as pd

_FEW = 20  # people in a group
_WEIGHT = r"weight|wgt|\bwt|wt\b|wt\d|gewicht|peso|poids|pond|factor|expan"
Codes = str | float | Iterable[str | float]


def read_people(
    source: Content,
    age: str | None = None,
    ill: str | None = None,
    weight: str | None = None,
    width: float = USUAL_WIDTH,
    sex: str | None = None,
    *,
    cases: Codes | None = None,
    missing: Codes | None = None,
    **choices: object,
) -> ReadTable:
    """Read a survey that has one row per person, and count who is ill in each age group.

    With weights w, prevalence is Σ w y / Σ w, and the sample size is Kish's (Σ w)² / Σ w². Clusters and strata
    are ignored. Whatever is needed and not given is asked for by an InputError that lists the choices.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        As for `read_table`, which includes Stata and SAS transport files.
    age : str
        The heading of the ages: years, or groups such as "60-64".
    ill : str
        The heading of the column that says who is ill.
    weight : str, optional
        The heading of the survey weights.
    width : int
        The years in each age group. Ages that are groups already stay as they are.
    sex : str, optional
        "female" or "male". By default everyone is counted.
    cases : code or list of codes, optional
        The codes that mean ill. Only a column of 0 and 1, or False and True, can do without.
    missing : code or list of codes, optional
        The codes that mean not known, or "none". It is needed where several are left. Empty cells are missing.
    **choices : str, number or list
        Any heading, with the codes of the rows to count, as in ``region=3``. Also ``year``, ``sheet``, ``encoding``,
        ``decimal`` and ``ages`` (their unit, or a label for each code), as for `read_table`.

    Returns
    -------
    AgeTable
        The proportion ill, with the ``people`` (the sample size of each group) and ``notes`` of `read_table`.
        It holds nothing about any one person.

    Examples
    --------
    >>> import idm_explore as idm
    >>> rows = b"age,diabetes\\n61,1\\n63,2\\n64,2\\n64,9\\n66,1\\n69,2"
    >>> table = idm.read_people(rows, age="age", ill="diabetes", cases=1, missing=9)
    >>> table.values.round(2).tolist(), table.people.tolist()
    ([0.33, 0.5], [3.0, 2.0])
    """
    named = {"age": age, "ill": ill, "weight": weight, "width": width, "sex": sex}
    if isinstance(missing, list | tuple | set) and not missing:
        missing = NONE
    return with_warnings(count_quietly(source, {**named, "cases": cases, "missing": missing, **choices}))


def count_quietly(source: Content, keywords: Mapping[str, object]) -> ReadTable:
    """Do the work of `read_people`, for a caller who shows the table's warnings itself."""
    try:
        return _count(source, Options(keywords))
    except MemoryError:
        raise InputError(f"There is not enough memory to read this file. {SMALLER}") from None


class _Headings(NamedTuple):
    age: str
    ill: str
    weight: str | None


def _count(source: Content, options: Options) -> ReadTable:
    records = Records(source, options)
    age, ill, weight = _headings(records, options)
    choosing = selection(records, (age, ill, weight), options)
    person = next(iter(records.ids()), None)
    columns = records.columns([age, ill, *choosing.headings, *filter(None, [weight, person])])
    status = coded(columns[ill])
    is_ill, known = _status(status, ill, options)
    chosen = choosing.rows(columns, status.places.size, options)
    weights = _weights(columns[weight], weight, options) if weight else np.ones(known.size)
    groups = grouped(columns[age], age, chosen & known & (weights > 0), _width(options), options)

    counted = groups.places >= 0
    _note_the_lost(
        chosen, {f"status under {ill!r:.40}": known, "weight": weights > 0, "age": counted}, options
    )
    repeats = int(columns[person][counted].duplicated().sum()) if person else 0
    if person and repeats > counted.sum() / 100 and _numbers_people(records, person):
        options.note(
            f"{repeats:,} rows repeat a value of {person!r:.40}. If those are the same people again, they count "
            "several times and the band is too narrow: choose the rows of one visit.",
            warn=True,
        )

    def summed(values: np.ndarray) -> np.ndarray:
        return np.bincount(groups.places[counted], values[counted], groups.lower.size)

    rows, total, cases = summed(np.ones(known.size)), summed(weights), summed(weights * is_ill)
    table = AgeTable(groups.lower, groups.upper, np.minimum(cases / total, 1), "prevalence")
    people = total**2 / summed(weights**2)
    k = telling_row(table.values)
    how = f"{figure(summed(is_ill * 1.0)[k])} ill / {figure(rows[k])} people"
    if weight:
        how += f", with weights {figure(cases[k], 6)} / {figure(total[k], 6)}"
        options.note(
            f"With the weights {weight!r:.40}, the effective sample size is {people.sum():,.0f} of {rows.sum():,.0f}. "
            "Clustering and strata are ignored, so the band may be too narrow."
        )
    if (few := rows < _FEW).any():
        small = some(map(group_label, table.lower[few], table.upper[few]))
        options.note(f"The ages {small} have fewer than {_FEW} people each. Wider groups are steadier.")
    for oddity in doubts(table, counted=True):
        options.note(oddity.text, warn=True)
    first = f"Counted {rows.sum():,.0f} people, one to a row, by {age!r:.40} and {ill!r:.40}{choosing.words}."
    return ReadTable(
        table.lower,
        table.upper,
        table.values,
        "prevalence",
        people=people,
        year=choosing.year,
        sex=choosing.sex,
        notes=(
            f"{first} {working(table.lower[k], table.upper[k], '', how, table.values[k], 'prevalence')}",
            *options.notes,
        ),
        warnings=tuple(options.warnings),
        offers=tuple(options.offers),
    )


def _headings(records: Records, options: Options) -> _Headings:
    """Ask for the columns. Each question lists them all, the likeliest first."""
    every = [each for each in dict.fromkeys(records.headings) if each]
    if len(every) < 2:
        raise InputError(
            "No row of headings was found. The file needs a column of ages, and one that says who is ill."
        )
    cause = "The file has one row per person. Which column holds the age?"
    age = options.settle("age", dict.fromkeys([*records.ages(), *every]), cause)
    others = [each for each in every if each != age]
    few_codes = [each for each in others if 1 < len(records.codes(each)) <= MOST_CODES]
    ill = options.settle("ill", dict.fromkeys([*few_codes, *others]), "Which column says who is ill?")
    others.remove(ill)
    likely = [each for each in others if re.search(_WEIGHT, vocabulary.plain(each))]
    cause = "Does a column hold survey weights (not body weights)?"
    weight = (
        options.offer("weight", dict.fromkeys([NONE, *likely, *others]), cause)
        if others
        else options.get("weight", [NONE])
    )
    if weight is None and likely:
        options.note(
            f"No weights were used. If {some(map(repr, likely))} holds those of the survey, choose it as the weight."
        )
    for heading in age, ill, weight:
        if records.headings.count(heading or "") > 1 and heading:
            raise InputError(f"Several columns are headed {heading!r:.40}. Rename all but one.")
    return _Headings(age, ill, None if weight == NONE else weight)


def _width(options: Options) -> int | None:
    given = options.get("width")
    if given is None:
        return None
    width = number("width", given, 1, 50, "Give the years in each age group, such as 5.")
    if width % 1:
        raise InputError(f"width is {width:g}. Give a whole number of years.")
    return int(width)


def _status(status: Coded, heading: str, options: Options) -> tuple[Mask, Mask]:
    """Return who is ill, and of whom that is known."""
    codes = [code for code in status.codes if code != BLANK]
    if not 0 < len(codes) <= MOST_CODES:
        raise InputError(
            f"{heading!r:.40} has {len(codes):,} different values{', such as ' + some(codes, 3) if codes else ''}. "
            f"Choose a column with up to {MOST_CODES} codes, such as 1 for ill and 0 for not."
        )
    cause = f"{heading!r:.40} has the codes {status.tally()}."
    truth = next(
        (pair for pair in (("0", "1"), ("False", "True"), ("FALSE", "TRUE")) if set(codes) == set(pair)), None
    )
    if truth and "cases" not in options.given:
        options.offer("cases", codes, f"{cause} Which mean ill?", several=True)
        cases = [truth[1]]
    else:
        cases = options.settle_several("cases", codes, f"{cause} Which mean ill?")
    left = [code for code in codes if code not in cases] or [code for code in status.codes if code == BLANK]
    missing = []
    if len(left) > 1 or left == [BLANK] or "missing" in options.given:
        cause += " Which of the others mean that it is not known? The rest count as not ill."
        missing = options.settle_several("missing", [*left, NONE], cause)
    healthy = [code for code in left if code not in missing]
    ill, not_ill = some(cases, MOST_CODES), some(healthy, MOST_CODES) or "nothing"
    options.note(f"Under {heading!r:.40}, ill is {ill}, and not ill is {not_ill}.")
    return status.among(cases), status.among([*cases, *healthy])


def _weights(column: pd.Series, heading: str, options: Options) -> Array:
    """Return each person's weight, or 0 where they have none."""
    weights, words = as_numbers(column, heading, options)
    if words or (weights < 0).any() or np.isinf(weights).any():
        odd = words[0] if words else f"{weights[(weights < 0) | np.isinf(weights)][0]:g}"
        raise InputError(
            f"The weight {odd!r:.40} under {heading!r:.40} is no number from 0 up. Correct it, or choose another."
        )
    return np.nan_to_num(weights)


def _note_the_lost(chosen: Mask, having: Mapping[str, Mask], options: Options) -> None:
    lost = []
    for what, has in having.items():
        if count := int((chosen & ~has).sum()):
            lost.append(f"{count:,} with no {what}")
        chosen = chosen & has
    if lost:
        options.note(f"Left out: {', '.join(lost)}.")


def _numbers_people(records: Records, heading: str) -> bool:
    """Say whether a column has too many different values to be the code of a place or an interviewer."""
    return len(records.codes(heading)) > len(records.first(heading)) / 12
