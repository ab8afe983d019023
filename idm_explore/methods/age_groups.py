"""What the methods need of a table. The classes themselves are in `idm_explore.tables`, a later layer."""

from __future__ import annotations

from typing import Protocol, runtime_checkable

from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, TableByAge


@runtime_checkable
class AgeGroups(TableByAge, Protocol):
    """An `AgeTable`: one value for each age group ``lower <= a < upper``."""

    @property
    def lower(self) -> Array: ...
    @property
    def upper(self) -> Array: ...
    @property
    def values(self) -> Array: ...
    @property
    def per_head(self) -> bool: ...
    def people_between(self, edges: ArrayLike) -> Array: ...
    def single_ages(self) -> AgeGroups: ...


@runtime_checkable
class FileFacts(Protocol):
    """What a table from `read_table` knows besides its values."""

    @property
    def people(self) -> Array | None:
        """The sample size or the person-years of each group."""

    @property
    def limits(self) -> Array | None:
        """A row of lower and a row of upper 95% limits."""

    @property
    def year(self) -> float | None:
        """The middle of the period."""

    @property
    def sex(self) -> str | None:
        """The sex that the file names."""
