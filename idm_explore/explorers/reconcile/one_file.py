"""The other tables in a file that was given for one of them, as in an export of the Global Burden of Disease."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from idm_explore.model.errors import InputError
from idm_explore.tables.sources import Source

#: What a file must call its values for them to fill a role. Plain "cases" could be anything.
_CALLED = {
    "prevalence": ("prevalence", "existing cases"),
    "incidence": ("incidence", "new cases"),
    "deaths": ("deaths", "mortality"),
}
#: The roles that no heading of the reader's own names, with the answers that would.
_BY_ANSWERS = {
    "mortality": [{"cause": "All causes"}],
    "remission": [{"measure": "remission"}, {"column": "remission"}],
}


def others_in(source: Source, kinds: Mapping[str, str]) -> dict[str, Source]:
    """Return those roles of ``kinds`` that the file names itself, and that read with the answers given so far."""
    if source.of_people or source.answers.keys() & {"values", "rows"}:
        return {}
    found: dict[str, Source] = {}
    for role, kind in kinds.items():
        for answers in _BY_ANSWERS.get(role, [{}] if role in _CALLED else []):
            with suppress(InputError):
                other = source.as_kind(kind, answers)
                if _fills(other, role, source):
                    found.setdefault(role, other)
    return found


def _fills(other: Source, role: str, given: Source) -> bool:
    table = other.table
    if (
        table is None
        or table.warnings
        or (given.table and table.cells["values"] == given.table.cells["values"])
    ):
        return False
    return role in _BY_ANSWERS or table.measure in _CALLED[role]
