"""Declarations of settings. Controls, defaults and validation are all derived from them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from numbers import Real
from typing import Any

from idm_explore.model.checks import in_range, one_of
from idm_explore.model.errors import InputError
from idm_explore.tables.typed import names_unit, readings

Settings = Mapping[str, Any]
When = Mapping[str, tuple[str, ...]] | None
Adapt = Callable[[Settings], dict[str, Any]] | None


@dataclass(frozen=True)
class Number:
    """A setting from ``low`` to ``high``, in ``unit``. ``step`` is the slider's; any value between is valid.

    ``name`` is permanent, because saved settings use it. ``main`` marks a control that is always in view.
    ``when`` maps the names of other settings to the values for which this one has an effect. ``adapt`` takes the
    settings, and returns the fields that depend on them; a range may depend on the scenario alone.
    """

    name: str
    label: str
    default: float
    low: float
    high: float
    step: float
    symbol: str = ""
    unit: str = ""
    help: str = ""
    group: str = ""
    main: bool = False
    when: When = None
    adapt: Adapt = None

    def check(self, value: Any) -> float:
        """Return ``value`` as a float, or raise an InputError that names the setting."""
        return in_range(self.name, value, self.low, self.high)

    def typed(self, entry: str) -> float:
        """Return the number that a person typed, with or without its unit, or raise an InputError that quotes it."""
        found, words = readings(entry)
        within = [value for value in found if self.low <= value <= self.high]
        if not found or not names_unit(words, self.unit):
            raise InputError(
                f"“{entry:.30}” is not a number{f' in {self.unit}' * bool(found and self.unit)}. Type one "
                f"like {self.default:g}."
            )
        if not within:
            raise InputError(
                f"“{entry:.30}” is out of range. Type a number from {self.low:g} to {self.high:g}."
            )
        if len(within) > 1:
            raise InputError(f"“{entry:.30}” may be {within[0]:g} or {within[1]:g}. Type one of those.")
        return self.check(within[0])


@dataclass(frozen=True)
class Seed(Number):
    """The seed of a random draw. Its control is a button that moves on to the next one."""

    name: str = "seed"
    label: str = "Draw again"
    default: float = 1
    low: float = 0
    high: float = 999_999
    step: float = 1

    def check(self, value: Any) -> int:
        """Return ``value`` as a whole number, or raise an InputError that names the setting."""
        if super().check(value) % 1:
            raise InputError(f"{self.name} is {value!r}; give a whole number.")
        return int(value)


@dataclass(frozen=True)
class Choice:
    """A setting that is one of the keys of ``options``, which maps each to its label. See also `Number`."""

    name: str
    label: str
    default: str
    options: Mapping[str, str]
    symbol: str = ""
    help: str = ""
    group: str = ""
    main: bool = False
    when: When = None
    headings: Mapping[str, str] | None = None  #: the heading in the menu under which each option stands
    adapt: Adapt = None

    def check(self, value: Any) -> str:
        """Return ``value``, or raise an InputError that names the setting and its options.

        An option such as "1000" may also be given as that number.
        """
        if isinstance(value, Real) and not isinstance(value, bool):
            value = next((key for key in self.options if key.isdecimal() and int(key) == value), value)
        return one_of(self.name, value, self.options)


Parameter = Number | Choice


def adapted(parameter: Parameter, settings: Settings) -> Parameter:
    """Return ``parameter`` as it is under ``settings``."""
    changes = parameter.adapt(settings) if parameter.adapt else None
    return replace(parameter, **changes) if changes else parameter


def featuring(parameters: Iterable[Parameter], *names: str) -> tuple[Parameter, ...]:
    """Return ``parameters`` with just the named ones always in view, and the rest in their groups."""
    return tuple(replace(parameter, main=parameter.name in names) for parameter in parameters)


def relevant(parameter: Parameter, settings: Settings) -> bool:
    """Say whether ``parameter`` has an effect under ``settings``."""
    return all(settings[name] in values for name, values in (parameter.when or {}).items())


def complete(parameters: Iterable[Parameter], settings: Settings) -> dict[str, Any]:
    """Return a checked value for every parameter: the one in ``settings``, or else its default."""
    known = {parameter.name: parameter for parameter in parameters}
    for name in settings:
        if name not in known:
            near = get_close_matches(str(name), known, n=1)
            remedy = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}."
            raise InputError(f"There is no setting {name!r:.60}; {remedy}")
    checked: dict[str, Any] = {}
    for name, each in known.items():
        each = adapted(each, checked)
        checked[name] = each.check(settings.get(name, each.default))
    return checked
