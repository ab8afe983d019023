"""What the reader returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.tables.age_table import AgeTable
from idm_explore.tables.reader.options import Ambiguity


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ReadTable(AgeTable):
    """An AgeTable from a file.

    ``notes`` say what was assumed or set aside, and ``warnings`` are those of them that cast doubt on the numbers.
    ``people`` is the sample size or exposure of each group, ``year`` the middle of the period and ``sex`` the one
    that was read, where known. ``limits`` has a row of lower and a row of upper 95% limits, if the file gives them.
    ``cells`` holds the row (from 1) and column (from 0) of the "ages", "values" and "people" in the ``sheet``.
    ``measure`` is what the file calls the values, and ``unit`` their unit, where it or the user states one.
    ``offers`` are questions without whose answers the cautious reading was taken.
    """

    people: np.ndarray | None
    limits: np.ndarray | None = field(repr=False)
    year: float | None
    sex: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = field(repr=False)
    sheet: str = field(repr=False)
    cells: dict[str, list[tuple[int, int]]] = field(repr=False)
    measure: str | None = field(repr=False)
    unit: str | None = field(repr=False)
    offers: tuple[Ambiguity, ...] = field(repr=False)

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        values: ArrayLike,
        kind: str,
        curve: str = "means",
        *,
        per_head: bool = False,
        people: np.ndarray | None = None,
        limits: np.ndarray | None = None,
        year: float | None = None,
        sex: str | None = None,
        notes: tuple[str, ...] = (),
        warnings: tuple[str, ...] = (),
        sheet: str = "",
        cells: dict[str, list[tuple[int, int]]] | None = None,
        measure: str | None = None,
        unit: str | None = None,
        offers: tuple[Ambiguity, ...] = (),
    ) -> None:
        own = {
            "people": people,
            "limits": limits,
            "year": year,
            "sex": sex,
            "notes": notes,
            "warnings": warnings,
            "sheet": sheet,
            "cells": cells or {},
            "measure": measure,
            "unit": unit,
            "offers": offers,
        }
        for name, value in own.items():
            object.__setattr__(self, name, value)
        super().__init__(lower, upper, values, kind, curve=curve, per_head=per_head)
