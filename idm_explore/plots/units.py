"""The units in which numbers are shown. The library's own are proportions and rates per person-year."""

from __future__ import annotations

from dataclasses import dataclass


def is_rare(result: object) -> bool:
    """Say whether a result asks to be shown per 100,000. A teacher's own result need not have the field."""
    return bool(getattr(result, "rare", False))


@dataclass(frozen=True)
class Unit:
    """The unit in which a number of the library is shown: shown = factor × number.

    Parameters
    ----------
    factor : float
        100 for a proportion in percent, say.
    words : str
        What follows the number, where it is written out. An `Axis` has the unit in its own label instead.
    if_rare : Unit, optional
        The unit that takes over for a result with a true field ``rare``.

    Examples
    --------
    >>> from types import SimpleNamespace
    >>> from idm_explore.plots import Unit
    >>> share = Unit(100, "%", if_rare=Unit(100_000, "per 100,000"))
    >>> unit = share.of(SimpleNamespace(rare=True))
    >>> f"{unit.factor * 0.0002:g} {unit.words}"
    '20 per 100,000'
    """

    factor: float
    words: str
    if_rare: Unit | None = None

    def of(self, result: object) -> Unit:
        """Return the unit in which to show this result, and any baseline beside it."""
        if self.if_rare and is_rare(result):
            return self.if_rare
        return self


AS_IT_IS = Unit(1, "")
PERCENT = Unit(100, "%")
POINTS = Unit(100, "points")  # a difference between two percentages
SHARE = Unit(100, "%", if_rare=Unit(100_000, "per 100,000"))
PER_100 = Unit(100, "per 100", if_rare=Unit(100_000, "per 100,000"))
PER_100_A_YEAR = Unit(100, "per 100 a year", if_rare=Unit(100_000, "per 100,000 a year"))
POINTS_A_YEAR = Unit(100, "points a year", if_rare=Unit(100_000, "per 100,000 a year"))
ALWAYS_PER_100 = Unit(100, "per 100")  # for mortality, which is no lower where a disease is rare
SQUARED_POINTS = Unit(10_000, "points²")
THOUSANDS = Unit(1e-3, "thousand")
MILLIONS = Unit(1e-6, "million")
