"""What the ages of a table stand for, where their numbers leave it open: years, a smaller unit, or codes."""

from __future__ import annotations

import re
from collections.abc import Sequence

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.age_labels import UNIT_WORDS, UNITS, age_label, is_summary, unit_named
from idm_explore.tables.reader.files import Cell
from idm_explore.tables.reader.numerals import is_figure
from idm_explore.tables.reader.options import Ambiguity, Options, some, text
from idm_explore.tables.reader.vocabulary import plain

#: The usual numberings of five-year groups, with the ages at which their first groups start.
CODES = {"codes from 0-4": [0], "codes from 0 and 1-4": [0, 1]}
MEANINGS = (*UNITS, *CODES)
_MOST_CODES, _OPEN_FROM = 24, 75
#: In "5-year age group", the years are the width of the groups, which may well be numbered.
_WIDTH = re.compile(rf"(5|10|five|ten)\W?({UNIT_WORDS['years']})\b")


def split_meaning(ages: str) -> tuple[str, str]:
    """Take the keyword ``ages`` apart: "B as months" says where they are, and then what they mean."""
    for meaning in MEANINGS:
        if match := re.fullmatch(rf"(?:(.+) (?:as|in) )?{meaning}", ages, re.IGNORECASE):
            return match[1] or "", meaning
    return ages, ""


def meant(
    cells: Sequence[Cell], heading: str, titles: Sequence[str], options: Options, of_people: bool = False
) -> tuple[list[Cell], str]:
    """Return the ages, with labels in place of any codes, and their unit. Ask if that is not certain.

    The ages ``of_people``, who have a row each, are often codes that start anywhere and skip some.
    """
    where, meaning = split_meaning(options.get("ages") or "")
    numbers = sorted({label.lower for cell in cells if is_figure(cell) and (label := age_label(cell))})
    if meaning in CODES:
        return _decoded(cells, numbers, CODES[meaning], options), "years"
    unit = meaning or unit_named(_WIDTH.sub("", plain(heading)))
    if unit is None and (question := _question(cells, numbers, heading, titles, of_people)):
        cause, choices = question
        raise Ambiguity(cause, "ages", [f"{where} as {each}" if where else each for each in choices])
    if unit not in (None, "years"):
        options.note(f"The ages are in {unit}, and were turned into years.")
    return list(cells), unit or "years"


def _question(
    cells: Sequence[Cell], numbers: list[float], heading: str, titles: Sequence[str], of_people: bool
) -> tuple[str, list[str]] | None:
    """Return why the ages may not be years, and what else they may be."""
    ages = [cell for cell in cells if not is_summary(cell)]
    if any(unit_named(text(cell)) for cell in ages):
        return None
    small = numbers and numbers[-1] <= _MOST_CODES and not any(number % 1 for number in numbers)
    if small and all(map(is_figure, ages)):
        in_a_run = len(numbers) > 3 and numbers[-1] - numbers[0] + 1 == len(numbers)
        grouped = re.search("group|grp|cat|class|code|band|gruppe|klasse", plain(heading))
        like_codes = numbers[0] == 1 or (grouped and (numbers[0] > 1 or numbers[-1] > 15))
        if of_people or (in_a_run and like_codes):
            cause = (
                f"The ages under {heading.strip()!r:.40} run from {numbers[0]:g} to {numbers[-1]:g}. They may be "
                "years, or the codes of five-year groups. For other codes, give their labels as the ages."
            )
            return cause, ["years", *CODES]
    for title in titles:
        for unit in "months", "weeks", "days":
            if re.search(
                rf"\b(ages? (\w+ ){{0,2}}in|aged [\d\W]+(to \d+)?) ?({UNIT_WORDS[unit]})\b", plain(title)
            ):
                return f"The ages name no unit, and the file says {title!r:.100}.", [unit, "years"]
    return None


def _decoded(cells: Sequence[Cell], codes: list[float], first: list[int], options: Options) -> list[Cell]:
    if not codes or codes[-1] > _MOST_CODES or any(code % 1 for code in codes):
        raise InputError(
            f"The ages {some(cells)} are no codes of five-year groups, which count up from 0 or 1."
        )
    starts = [*first, *range(5, 5 * _MOST_CODES + 10, 5)]
    labels = {}
    for code in codes:
        k = int(code - min(codes[0], 1))
        is_open = code == codes[-1] and starts[k] >= _OPEN_FROM
        labels[code] = f"{starts[k]}+" if is_open else f"{starts[k]}-{starts[k + 1] - 1}"
    options.note(
        f"The ages are codes, from {codes[0]:g} for {labels[codes[0]]} to {codes[-1]:g} for {labels[codes[-1]]}."
    )
    return [labels[label.lower] if is_figure(cell) and (label := age_label(cell)) else cell for cell in cells]
