"""The declaration of an explorer: what can be set, what is computed, and what is shown."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..data.parameters import Parameter, complete
from ..plots import Panel, Quantity

Settings = dict[str, Any]


@dataclass(frozen=True)
class Headline:
    """A number above the panels. ``value`` takes the result; ``format`` is as in ``"{:.1f} years"``."""

    label: str
    value: Callable[[Any], float]
    format: str = "{:.3g}"
    quantity: Quantity | None = None


@dataclass(frozen=True)
class Topic:
    """A question, the parameters that bear on it, and the panels that answer it.

    ``compute`` is a pure function from the settings (a dict by parameter name) to any result; panels,
    headlines and ``sentence`` read that result. If the first parameter chooses a scenario, ``scenarios``
    is the function from that choice to the settings it starts with.
    """

    title: str
    intro: str
    parameters: Sequence[Parameter]
    compute: Callable[[Settings], Any]
    panels: Sequence[Panel]
    headlines: Sequence[Headline] = ()
    sentence: Callable[[Any], str] | None = None
    scenarios: Callable[[Any], Mapping[str, Any]] | None = None

    def start(self, settings: Mapping[str, Any]) -> Settings:
        """Return the starting settings of the scenario that ``settings`` names, or of the default one."""
        start = {parameter.name: parameter.default for parameter in self.parameters}
        if self.scenarios:
            first = self.parameters[0]
            chosen = start[first.name] = first.check(settings.get(first.name, first.default))
            start |= {name: value for name, value in self.scenarios(chosen).items() if name in start}
        return start

    def changed(self, settings: Settings, changes: Mapping[str, Any]) -> Settings:
        """Return ``settings`` with the checked ``changes``. Another scenario first brings its own start."""
        wanted = complete(self.parameters, {**settings, **changes})
        start = self.start(wanted)
        return wanted if start == self.start(settings) else start | {name: wanted[name] for name in changes}
