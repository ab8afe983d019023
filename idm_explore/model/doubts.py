"""A doubt is a warning that a result may be wrong. It is shown, unless a caller has asked to collect its kind.

A caller that collects doubts makes them a field of its result. Each thread collects its own, which
``warnings.catch_warnings`` cannot do: it changes the whole process, and JupyterLab runs callbacks on several threads.
"""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class _Collector(NamedTuple):
    kinds: tuple[type[Warning], ...]
    doubts: list[Warning]


_COLLECTORS: ContextVar[tuple[_Collector, ...]] = ContextVar("collectors", default=())  # the innermost first


@contextmanager
def collecting(*kinds: type[Warning]) -> Iterator[list[Warning]]:
    """Put the doubts of these very ``kinds``, not of their subclasses, into a list instead of showing them."""
    collector = _Collector(kinds, [])
    token = _COLLECTORS.set((collector, *_COLLECTORS.get()))
    try:
        yield collector.doubts
    finally:
        _COLLECTORS.reset(token)


def doubt(warning: Warning) -> None:
    """Hand ``warning`` to the innermost collector of its kind, or else show it at the user's own line."""
    for collector in _COLLECTORS.get():
        if type(warning) in collector.kinds:
            collector.doubts.append(warning)
            return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("idm_explore.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
