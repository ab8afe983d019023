"""One number as a person types it."""

from __future__ import annotations

import re
from unicodedata import normalize

_ENTRY = re.compile(r"([+-]?[\d .,'’]*\d\.?(?:e[+-]?\d+)?)\s*(.*)", re.IGNORECASE)


def readings(entry: str) -> tuple[list[float], str]:
    """Return what the number may mean ("1,234" has two readings, nonsense none), and the words after it."""
    text = re.sub(r"^([+-]) +", r"\1", re.sub("[‐-―−﹣－]", "-", normalize("NFKC", entry[:80])).strip())
    match = _ENTRY.fullmatch(text)
    digits = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", match[1]) if match else ""
    found = [
        float(digits.replace(group, "").replace(decimal, "."))
        for decimal, group in (".,", ",.")
        if digits
        and re.fullmatch(
            rf"[+-]?(\d*|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{decimal}\d*)?([eE][+-]?\d+)?", digits
        )
    ]
    return list(dict.fromkeys(found)), match[2] if match else ""


def names_unit(words: str, unit: str) -> bool:
    """Say whether ``words`` are the ``unit``, the start of it, or nothing."""
    words, unit = (
        re.sub(r"[\s,.]", "", normalize("NFKC", each).casefold()).replace("×", "x") for each in (words, unit)
    )
    return unit.startswith(words.replace("percent", "%").replace("times", "x"))
