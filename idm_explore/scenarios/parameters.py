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
NEVER: When = {"scenario": ()}  # the ``when`` of a control that has nothing to act on in this scenario


@dataclass(frozen=True)
class Number:
    """A setting that is a number within a range. Its control is a slider.

    Parameters
    ----------
    name : str
        Its keyword and its trait. It is permanent, because saved settings use it.
    label : str
        The words beside the slider.
    default, low, high : float
        Its starting value and its range, in ``unit``.
    step : float
        The slider's step. Any value between the steps is valid too.
    symbol, unit, help : str
        Its letter, the words after the number, and a sentence on what it does.
    group : str
        The heading under "More controls". Without one, it is always in view.
    main : bool
        Whether it is in view although it has a group.
    when : mapping, optional
        The names of other settings, each with the values for which this one has an effect. Otherwise it is hidden.
    adapt : function, optional
        Takes the settings, and returns the fields that depend on them. A range may depend on the scenario alone.
    since : int
        The format version of files and links that brought this setting.

    Examples
    --------
    >>> from idm_explore.widgets import Number
    >>> incidence = Number("i", "Incidence", 1, 0, 5, 0.1, unit="% a year")
    >>> incidence.typed("1,5 % a year")
    1.5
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
    since: int = 1

    def check(self, value: object) -> float:
        """Return ``value`` as a float, or raise an InputError that names the setting."""
        return in_range(self.name, value, self.low, self.high)

    def version_of(self, value: float) -> int:
        """Return the oldest format version that can hold this value."""
        return self.since

    def typed(self, entry: str) -> float:
        """Return the number that a person typed, with or without its unit, or raise an InputError that quotes it."""
        found, words = readings(entry)
        within = [value for value in found if self.low <= value <= self.high]
        if not found or not names_unit(words, self.unit):
            wanted = f"a number in {self.unit}" if found and self.unit else "a number"
            raise InputError(f"“{entry:.30}” is not {wanted}. Type one like {self.default:g}.")
        if not within:
            raise InputError(
                f"“{entry:.30}” is out of range. Type a number from {self.low:g} to {self.high:g}."
            )
        if len(within) > 1:
            raise InputError(f"“{entry:.30}” may be {within[0]:g} or {within[1]:g}. Type one of those.")
        return self.check(within[0])


@dataclass(frozen=True)
class Seed(Number):
    """The seed of a random draw. Its control is a button that moves on to the next one.

    Parameters
    ----------
    name, label, default, low, high, step, symbol, unit, help, group, main, when, adapt, since : optional
        As for `Number`. The label is the button's.

    Examples
    --------
    >>> from idm_explore.widgets import Seed
    >>> Seed(help="Another sample of the same size.").check(7.0)
    7
    """

    name: str = "seed"
    label: str = "Draw again"
    default: float = 1
    low: float = 0
    high: float = 999_999
    step: float = 1

    def check(self, value: object) -> int:
        """Return ``value`` as a whole number, or raise an InputError that names the setting."""
        seed = super().check(value)
        if not seed.is_integer():
            raise InputError(f"{self.name} is {value!r}; give a whole number.")
        return int(seed)


@dataclass(frozen=True)
class Choice:
    """A setting that is one of several options. Its control is a menu.

    Parameters
    ----------
    name, label, symbol, help, group, main, when, adapt, since : str, etc.
        As for `Number`.
    default : str
        The option that it starts with.
    options : mapping
        Each option with its label.
    headings : mapping, optional
        The heading in the menu under which each option stands.
    options_since : mapping, optional
        The format version of each option that came later than the setting itself.
    before : str, optional
        The option that files and links older than ``since`` stand for, if that is not the default.

    Examples
    --------
    >>> from idm_explore.widgets import Choice
    >>> size = Choice("size", "People", "100", {"100": "A hundred", "1000": "A thousand"})
    >>> size.check(1000)
    '1000'
    """

    name: str
    label: str
    default: str
    options: Mapping[str, str]
    symbol: str = ""
    help: str = ""
    group: str = ""
    main: bool = False
    when: When = None
    headings: Mapping[str, str] | None = None
    adapt: Adapt = None
    since: int = 1
    options_since: Mapping[str, int] | None = None
    before: str | None = None

    def check(self, value: object) -> str:
        """Return ``value``, or raise an InputError that names the setting and its options.

        An option such as "1000" may also be given as that number.
        """
        if isinstance(value, Real) and not isinstance(value, bool):
            value = next((key for key in self.options if key.isdecimal() and int(key) == value), value)
        return one_of(self.name, value, self.options)

    def version_of(self, value: str) -> int:
        """Return the oldest format version that can hold this option."""
        return (self.options_since or {}).get(value, self.since)


Parameter = Number | Choice


def adapted(parameter: Parameter, settings: Settings) -> Parameter:
    """Return ``parameter`` as it is under ``settings``."""
    changes = parameter.adapt(settings) if parameter.adapt else None
    return replace(parameter, **changes) if changes else parameter


def featuring(parameters: Iterable[Parameter], *names: str) -> tuple[Parameter, ...]:
    """Return ``parameters`` with just the named ones always in view, and the rest in their groups."""
    return tuple(replace(parameter, main=parameter.name in names) for parameter in parameters)


def values_of(parameters: Iterable[Parameter], settings: Settings) -> dict[str, Any]:
    """Return those of the settings that belong to these ``parameters``."""
    return {parameter.name: settings[parameter.name] for parameter in parameters}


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
