"""The keywords that settle what a file leaves open, and the error that asks for one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from idm_explore.model.errors import InputError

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


class Ambiguity(InputError):
    """The file can be read in several ways. Giving ``keyword`` one of the ``choices`` settles it."""

    def __init__(self, cause: str, keyword: str, choices: Iterable[str]) -> None:
        self.cause, self.keyword, self.choices = cause, keyword, tuple(choices)
        shown = [repr(shorten(choice)) for choice in self.choices]
        if len(shown) > 12:
            shown = [*shown[:9], f"… ({len(shown)} in all)", *shown[-2:]]
        self.listing = ", ".join(shown)
        named = f"{keyword}=" if len(shown) == 1 else f"{keyword} from "
        super().__init__(f"{cause} Choose {named}{self.listing}.")


class Options:
    """The caller's keywords, and the notes that tell them what was done."""

    def __init__(self, given: Mapping[str, object]) -> None:
        self.given = {name.casefold(): text(value) for name, value in given.items() if value is not None}
        self.unused = set(self.given)
        self.notes: list[str] = []
        self.warnings: list[str] = []  # the notes that may change a conclusion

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

    def note(self, sentence: str, warn: bool = False) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)
            if warn:
                self.warnings.append(sentence)


def text(cell: object) -> str:
    """Return a cell as it would be typed."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def shorten(label: str) -> str:
    """Cut a label that is too long for a message, and show that it was cut."""
    return label if len(label) <= 80 else label[:79] + "…"


def some(items: Iterable[object], most: int = 6) -> str:
    """List the first few of ``items`` for a message."""
    texts = [shorten(text(item)) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
