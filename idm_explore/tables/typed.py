"""One number as a person types it."""

from __future__ import annotations

import re
from unicodedata import normalize

_ENTRY = re.compile(r"([+-]?[\d .,'’]*\d\.?(?:e[+-]?\d+)?)\s*(.*)", re.IGNORECASE)


def readings(entry: str) -> tuple[list[float], str]:
    """Return what the number may mean ("1,234" has two readings, nonsense none), and the words after it."""
    text = re.sub("[‐-―−﹣－]", "-", normalize("NFKC", entry[:80])).strip()
    text = re.sub(r"^([+-]) +", r"\1", text)
    match = _ENTRY.fullmatch(text)
    if not match:
        return [], ""
    number, words = match.groups()
    digits = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", number)
    found = []
    for decimal, thousands in (".", ","), (",", "."):
        pattern = rf"[+-]?(\d*|[1-9]\d{{0,2}}(\{thousands}\d{{3}})+)(\{decimal}\d*)?([eE][+-]?\d+)?"
        if re.fullmatch(pattern, digits):
            found.append(float(digits.replace(thousands, "").replace(decimal, ".")))
    return list(dict.fromkeys(found)), words


def names_unit(words: str, unit: str) -> bool:
    """Say whether ``words`` are the ``unit``, the start of it, or nothing."""
    typed = _squeezed(words).replace("percent", "%").replace("times", "x")
    return _squeezed(unit).startswith(typed)


def _squeezed(words: str) -> str:
    return re.sub(r"[\s,.]", "", normalize("NFKC", words).casefold()).replace("×", "x")
