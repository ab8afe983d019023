"""Remembering what was worked out from a disease, for no longer than it is sure to hold.

A user's rate may read a variable that the next cell of their notebook changes. The disease is then the same object with
other rates. So what rests on a disease that ``may_change`` is kept for one action on a page, and otherwise not at all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

#: During an action, each remembered function with its short-lived cache.
_CACHES: ContextVar[dict[object, Callable[..., Any]] | None] = ContextVar("caches", default=None)


def may_change(*values: object) -> bool:
    """Say whether any of the values is such a disease."""
    return any(getattr(each, "may_change", False) for each in values)


@contextmanager
def one_action() -> Iterator[None]:
    """Mark a stretch of our own code, in which no variable of the user's changes."""
    outer = _CACHES.get()
    token = _CACHES.set({} if outer is None else outer)
    try:
        yield
    finally:
        _CACHES.reset(token)


def remembered(most: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Return a decorator like ``lru_cache(most)``, for any function that may be given a disease."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        lasting: Callable[..., Value] = lru_cache(most)(function)

        @wraps(function)
        def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            if not may_change(*arguments, *keywords.values()):
                return lasting(*arguments, **keywords)
            if (caches := _CACHES.get()) is None:
                return function(*arguments, **keywords)
            if function not in caches:
                caches[function] = cache(function)
            return caches[function](*arguments, **keywords)

        return call

    return decorate
