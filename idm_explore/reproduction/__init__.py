"""Recompute the results of the five papers. `idm_explore.data.papers` lists them and holds their inputs."""

from __future__ import annotations

from collections.abc import Callable

from idm_explore.model.errors import InputError
from idm_explore.reproduction import dementia, hypothetical
from idm_explore.reproduction.comparison import Comparison

RESULTS: dict[str, Callable[[], Comparison]] = {
    "ode-3": dementia.ode_table_3,
    "ode-4": dementia.ode_table_4,
    "onset": dementia.onset,
    "migration": hypothetical.two_problems,
    "pde-1": dementia.pde_table_1,
    "pde-2": dementia.pde_table_2,
    "mle": hypothetical.mle_table_2,
}


def reproduce(name: str) -> Comparison:
    """Recompute one published result, and return it beside the printed figures.

    Parameters
    ----------
    name : str
        "ode-3", "ode-4", "onset", "migration", "pde-1", "pde-2" or "mle": the paper, and the number of its table
        where it has several.

    Returns
    -------
    Comparison
        For each ``quantity``: the ``printed`` and the ``computed`` figure and the ``tolerance``, in the unit that the
        ``title`` or the quantity names, and whether it is ``within`` that. It prints as a table.

    Examples
    --------
    >>> import idm_explore as idm
    >>> table = idm.reproduce("ode-3")
    >>> print(f"{table.quantity[4]}: {table.printed[4]} printed, {table.computed[4]:.2f} computed")
    women 80-84: 2.9 printed, 2.98 computed
    """
    return RESULTS[checked_name(name)]()


def checked_name(name: str) -> str:
    """Return ``name`` if it is that of a published result."""
    if not isinstance(name, str) or name not in RESULTS:
        raise InputError(f"There is no published result {name!r:.60}. Choose one of {', '.join(RESULTS)}.")
    return name
