"""The keywords that settle what a file leaves open, and the error that asks for one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from idm_explore.model.errors import InputError
from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.populations import Populations

#: The reader's own keywords. Any other names a label in the table, such as its sex, year or cause.
KEYWORDS = (
    "sheet",
    "ages",
    "values",
    "people",
    "rows",
    "curve",
    "column",
    "denominator",
    "counts",
    "unit",
    "quantity",
    "decimal",
    "encoding",
    "gaps",
    "dates",
)
NONE = "none"  # the answer where no column or code is meant
_MOST_LISTED = 60  # choices in a message


class Ambiguity(InputError):
    """The file can be read in several ways. Giving ``keyword`` one of the ``choices`` settles it, or ``several``."""

    def __init__(self, cause: str, keyword: str, choices: Iterable[str], several: bool = False) -> None:
        self.cause, self.keyword, self.choices, self.several = cause, keyword, tuple(choices), several
        shown = [repr(shorten(choice)) for choice in self.choices]
        if len(shown) > _MOST_LISTED:
            shown = [*shown[: _MOST_LISTED - 3], f"… ({len(shown)} in all)", *shown[-2:]]
        self.listing = ", ".join(shown)
        named = f"{keyword}=" if len(shown) == 1 else f"{keyword} from "
        more = ", or a list of them" if several else ""
        super().__init__(f"{cause} Choose {named}{self.listing}{more}.")

    def __reduce__(self) -> tuple[type, tuple[object, ...], dict[str, object]]:
        """Let it be copied and pickled, as the tables that hold one are."""
        return type(self), (self.cause, self.keyword, self.choices, self.several), {"args": self.args}

    def is_settled_by(self, answer: object) -> bool:
        """Say whether ``answer`` is among the choices."""
        if self.several and isinstance(answer, str):
            return answer in self.choices or bool(answer) and set(listed(answer)) <= set(self.choices)
        return answer in self.choices


class Options:
    """The caller's keywords, and the notes that tell them what was done."""

    def __init__(self, given: Mapping[str, object]) -> None:
        people = given.get("people")
        #: The keyword ``people``, if it is a table and no address.
        self.population = people if isinstance(people, AgeTable | Populations) else None
        self.given = {
            name.casefold(): typed(value)
            for name, value in given.items()
            if value is not None and value is not self.population
        }
        self.unused = set(self.given)
        self.notes: list[str] = []
        self.warnings: list[str] = []  # the notes that may change a conclusion
        self.offers: list[Ambiguity] = []  # see `offer`

    def get(self, keyword: str, choices: Iterable[str] | None = None) -> str | None:
        """Return the value given for ``keyword``, if any, spelled as in ``choices``."""
        self.unused.discard(keyword)
        value = self.given.get(keyword)
        if value is None or choices is None:
            return value
        choices = list(choices)
        if value in choices:
            return value
        if len(alike := [choice for choice in choices if choice.casefold() == value.casefold()]) == 1:
            return alike[0]
        raise Ambiguity(f"There is no {keyword} {value!r:.60}.", keyword, choices)

    def settle(self, keyword: str, choices: Iterable[str], cause: str) -> str:
        """Return the caller's choice, or raise the error that asks for it."""
        choices = list(choices)
        if (value := self.get(keyword, choices)) is None:
            raise Ambiguity(cause, keyword, choices)
        return value

    def settle_several(self, keyword: str, choices: Iterable[str], cause: str) -> list[str]:
        """Return the caller's choices, of which there may be one or a list, or raise the error that asks for them."""
        given, choices = self.get(keyword), list(choices)
        if not given:
            raise Ambiguity(cause, keyword, choices, several=True)
        values = [given] if given in choices else listed(given)
        spelt = {choice.casefold(): choice for choice in choices} | {choice: choice for choice in choices}
        for value in values:
            if value not in spelt and value.casefold() not in spelt:
                raise Ambiguity(f"There is no {keyword} {value!r:.60}.", keyword, choices, several=True)
        return [spelt.get(value) or spelt[value.casefold()] for value in values]

    def offer(self, keyword: str, choices: Iterable[str], cause: str, several: bool = False) -> str | None:
        """Return the caller's choice. Without one, reading goes on in the cautious way, and only a page asks."""
        choices = list(choices)
        if (value := self.get(keyword, choices)) is None:
            self.offers.append(Ambiguity(cause, keyword, choices, several))
        return value

    def quiet(self) -> Options:
        """Return options for a look at other numbers: with the same decimal mark, and with notes that nobody reads."""
        return Options({"decimal": self.given.get("decimal")})

    def rename(self, keyword: str, name: str) -> None:
        """Let what was given as ``keyword`` count as given under ``name``."""
        if name not in self.given:
            self.given[name] = self.given.pop(keyword)
            self.unused = self.unused - {keyword} | {name}

    def note(self, sentence: str, warn: bool = False) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)
            if warn:
                self.warnings.append(sentence)


def text(cell: object) -> str:
    """Return a cell as it would be typed."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def typed(value: object) -> str:
    """Return a keyword's value as it would be typed in a page or a shell: a list as "a; b", a dict as "a=x; b=y"."""
    if isinstance(value, Mapping):
        return "; ".join(f"{text(key)}={text(each)}" for key, each in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return "; ".join(map(text, value))
    return text(value)


def listed(words: str) -> list[str]:
    """Return the items of a typed list. Without a semicolon, commas set them apart, but not the one in [60,65)."""
    items = words.split(";") if ";" in words else re.split(r",(?! ?(?:\d+|[Ii]nf)[)\]])", words)
    return [item.strip() for item in items if item.strip()]


def squeezed(heading: str) -> str:
    """Return the letters and digits by which a keyword names a heading."""
    return re.sub(r"[\W_]", "", heading.casefold())


def shorten(label: str) -> str:
    """Cut a label that is too long for a message, and show that it was cut."""
    return label if len(label) <= 80 else label[:79] + "…"


def some(items: Iterable[object], most: int = 6) -> str:
    """List the first few of ``items`` for a message."""
    texts = [shorten(text(item)) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
