"""What all result objects share: they are frozen, print briefly, and turn into a DataFrame."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, ClassVar

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Base of the results. Declare a subclass with ``@dataclass(frozen=True, eq=False, repr=False)``."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                value = value.copy()
                value.flags.writeable = False
                object.__setattr__(self, field.name, value)

    def __repr__(self) -> str:
        shown = (f"{field.name}={_brief(getattr(self, field.name))}" for field in fields(self) if field.repr)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, eq=False, repr=False)
class Table(Result):
    """A result whose attributes named in ``_columns`` are arrays of one length."""

    _columns: ClassVar[tuple[str, ...]] = ()

    def to_frame(self) -> pd.DataFrame:
        """Return the columns as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame({name: getattr(self, name) for name in self._columns})


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        if value.size <= 3:
            return f"[{', '.join(map(_brief, value.flat))}]"
        return f"[{_brief(value.flat[0])}, {_brief(value.flat[1])}, …, {_brief(value.flat[-1])}]"
    return f"{value:.6g}" if isinstance(value, float | np.number) else str(value)
