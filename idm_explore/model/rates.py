"""One checked, vectorised form for every number or function that a user gives as a rate."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import PROPORTION, Array, allowed
from idm_explore.model.errors import DataWarning, InputError

#: A user's function may return anything. `Rate` checks it.
RateLike: TypeAlias = float | Callable[..., Any]

_WORDS = {"a": "age", "t": "time", "d": "duration", "p": "residents' prevalence"}


class _Product(NamedTuple):
    rate: Rate
    factor: Rate


class Rate:
    """A non-negative quantity of time t, age a, duration d and the residents' prevalence p.

    ``needs`` holds the variables it depends on, read from the function's parameter names.
    """

    parts: _Product | None = None  #: of a product made by `times`
    #: Each model wraps its rates anew. If `Mortality.will_not_change` has vouched for one, all its wrappers name the
    #: first here. The solver keeps its duration table under that.
    kept_as: Rate | None = None

    def __init__(
        self,
        name: str,
        source: RateLike,
        may_take: str = "ta",
        high: float = np.inf,
        needs: Iterable[str] = (),
    ) -> None:
        if isinstance(source, Rate):
            needs, self.parts, self.kept_as = source.needs, source.parts, source.kept_as
            source = source.source
        self.name, self.high = name, high
        self.source: RateLike = source
        self._takes_arrays = False
        self.needs: tuple[str, ...] = tuple(needs)
        if callable(source):
            self.needs = self.needs or _variables(name, source)
            if extra := [variable for variable in self.needs if variable not in may_take]:
                raise InputError(
                    f"{name} takes {extra[0]} ({_WORDS[extra[0]]}), but may depend only on {', '.join(may_take)}. "
                    "Remove that parameter: only m1 and R take d, and only a migrant prevalence takes p."
                )
        elif np.ndim(source) or np.asarray(source).dtype.kind not in "iuf":
            raise InputError(
                f"{name} is {source!r:.60}. Give one number, an AgeTable, or a function such as lambda a: ..."
            )
        elif not (0 <= source <= high and np.isfinite(source)):
            raise self._refusal(source, "every age")

    def __repr__(self) -> str:
        return f"<function of {', '.join(self.needs)}>" if callable(self.source) else f"{self.source:g}"

    def __call__(
        self,
        t: ArrayLike | None = None,
        a: ArrayLike | None = None,
        d: ArrayLike | None = None,
        p: ArrayLike | None = None,
    ) -> Array:
        """Evaluate at broadcast points; raise InputError at the youngest age with an impossible value."""
        given = {v: x for v, x in (("a", a), ("t", t), ("d", d), ("p", p)) if x is not None}
        shape = np.broadcast(*given.values()).shape
        if not callable(self.source):
            return np.full(shape, self.source, float)
        if not given.keys() >= set(self.needs):
            missing = next(variable for variable in self.needs if variable not in given)
            raise InputError(f"{self.name} depends on {_WORDS[missing]}. Give {missing} as well.")
        values = self._evaluate(self.source, lambda: {v: _flat_copy(given[v], shape) for v in self.needs})
        values = values.reshape(shape) if values.ndim else np.full(shape, values)
        if values.size and not 0 <= values.min() <= values.max() <= min(self.high, 1e300):
            raise self._first_refusal(values, given)
        return values

    def times(self, factor: Rate) -> Rate:
        """Multiply by a function of t and a. The solver keeps it apart, so that cohorts can share the rest."""
        needs = [v for v in "tad" if v in self.needs + factor.needs]
        product = Rate(self.name, lambda **at: self.unchecked(at) * factor.unchecked(at), "tad", needs=needs)
        if self.parts:
            product.parts = _Product(self.parts.rate, self.parts.factor.times(factor))
        else:
            product.parts = _Product(self, factor)
        return product

    @property
    def is_zero(self) -> bool:
        """Whether it is the number 0. A function never counts as that."""
        return not callable(self.source) and bool(self.source == 0)

    @property
    def factor(self) -> Rate:
        """What `times` has multiplied this rate by, or 1."""
        return self.parts.factor if self.parts else Rate("factor", 1.0)

    @property
    def without_factor(self) -> Rate:
        """The rate as it was before `times`."""
        return self.parts.rate if self.parts else self

    def unchecked(self, at: dict[str, Array]) -> Array:
        """Evaluate at flat arrays of one length, as a part of another rate that checks the whole."""
        if self.needs == ("a",) and at["a"].size > 1000:
            # The solver asks for one age with every duration in turn. Such a run needs the rate only once.
            a = at["a"]
            starts = np.flatnonzero(np.append(True, a[1:] != a[:-1]))
            if starts.size < a.size / 2:
                return np.repeat(self.unchecked({"a": a[starts]}), np.diff(starts, append=a.size))
        if self._takes_arrays and callable(self.source):
            return self.source(**{variable: at[variable].copy() for variable in self.needs})
        return self(**at)

    def of_prevalence(self, p: Array) -> Array:
        """Evaluate a function of p alone without the checks. The solver's guesses of p may never be reached."""
        if not (self._takes_arrays and callable(self.source)):
            return self(p=p)
        try:
            return np.reshape(self.source(p=p.flatten()), p.shape)
        except Exception:
            return self(p=p)

    def _evaluate(self, function: Callable[..., Any], arguments: Callable[[], dict[str, Array]]) -> Array:
        """Call the function with whole arrays, or else point by point. ``arguments`` makes fresh copies of them."""
        with np.errstate(all="ignore"):
            try:
                columns = arguments()
                values = np.asarray(function(**columns)).astype(float, casting="same_kind", copy=False)
                if not columns or values.shape == columns[self.needs[0]].shape:
                    self._takes_arrays |= values.size > 1
                    return values
            except (InputError, DataWarning):  # a warning is raised where the user has asked for that
                raise
            except Exception:
                values = np.empty(0)  # Written for scalars, or faulty: the loop below tells which.
            columns = arguments()
            size = columns[self.needs[0]].size if columns else 1

            def at(k: int) -> float:
                point = {variable: float(column[k]) for variable, column in columns.items()}
                try:
                    return float(function(**point))
                except (InputError, DataWarning):
                    raise
                except Exception as error:
                    raise InputError(
                        f"{self.name} fails at {_place(point)} with {type(error).__name__}: {error}. "
                        "Make it return a number there."
                    ) from error

            # One number for all points may be a constant, or a sum or a maximum of them. Some single points tell.
            if values.ndim == 0 and all(at(k) == values for k in range(0, size, size // 16 + 1)):
                return values
            return np.array([at(k) for k in range(size)])

    def _first_refusal(self, values: Array, given: dict[str, ArrayLike]) -> InputError:
        """Name the impossible value at the youngest age, or without ages at the least of the first variable."""
        bad = ~((values >= 0) & (values <= min(self.high, 1e300)))
        named = [variable for variable in given if variable in ("a", *self.needs)]
        points = {variable: np.broadcast_to(given[variable], values.shape)[bad] for variable in named}
        first = np.argmin(points[named[0]]) if named else 0
        place = _place({variable: column[first] for variable, column in points.items()})
        return self._refusal(values[bad][first], place)

    def _refusal(self, value: float, place: str) -> InputError:
        if self.high == 1:
            remedy = PROPORTION + " In a function, cap it with np.clip(..., 0, 1)."
        else:
            remedy = "Correct it there, for example with np.maximum(..., 0), or raise start_age."
        return InputError(
            f"{self.name} is {value:.4g} at {place}, but must be {allowed(0, self.high)}. {remedy}"
        )


def combined(formula: Callable[..., Array | float], *parts: Rate | float) -> Any:
    """Return ``formula`` of numbers and rates as one `Rate`, which takes only the variables that they take.

    If they take none, return it as a number.
    """
    taken: set[str] = set()
    terms: list[Rate | float] = []
    for part in parts:
        if not isinstance(part, Rate):
            terms.append(part)
        elif part.needs:
            terms.append(part)
            taken.update(part.needs)
        else:
            terms.append(float(part(a=0.0)))
    needs = [variable for variable in "tad" if variable in taken]
    if not needs:
        return formula(*terms)

    def values(**at: Array) -> Array | float:
        return formula(*(term.unchecked(at) if isinstance(term, Rate) else term for term in terms))

    return Rate("rate", values, "tad", needs=needs)


def _flat_copy(x: ArrayLike, shape: tuple[int, ...]) -> Array:
    """The function need not handle several axes, and may overwrite its arguments."""
    copy = np.empty(shape)
    copy[...] = x
    return copy.ravel()


def _place(point: dict[str, float]) -> str:
    return ", ".join(f"{_WORDS[v]} {round(x, 4):g}" for v, x in point.items()) or "every age"


def _variables(name: str, function: Callable[..., object]) -> tuple[str, ...]:
    advice = "Name its parameters t (time), a (age) or d (duration), or wrap it: lambda a: f(a)."
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise InputError(f"{name} does not show its parameter names. {advice}") from None
    known = tuple(p.name for p in parameters if p.name in _WORDS and p.kind is not p.POSITIONAL_ONLY)
    for parameter in parameters:
        if parameter.name in known or parameter.default is not parameter.empty:
            continue
        starred = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if not (starred and known):  # *args or **keywords alone would hide what it depends on
            raise InputError(f"{name} has a parameter '{parameter}', which has no meaning here. {advice}")
    return known
