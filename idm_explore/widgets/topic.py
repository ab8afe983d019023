"""The declaration of an explorer: what can be set, what is computed, and what is shown."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from idm_explore.model.memory import remembered
from idm_explore.plots import Panel, Quantity
from idm_explore.scenarios.parameters import Parameter, adapted, complete
from idm_explore.scenarios.settings import PARAMETERS as SCENARIO_PARAMETERS

Settings = dict[str, Any]


class Caution(str):
    """A ``sentence`` that may change a conclusion, and is therefore set off from the running text."""


@dataclass(frozen=True)
class Headline:
    """A number above the panels. ``value`` takes the result; ``format`` is as in ``"{:.1f} years"``."""

    label: str
    value: Callable[[Any], float]
    format: str = "{:.3g}"
    quantity: Quantity | None = None
    digits: int | None = None  # significant digits to round to, for a number of any size
    rare: tuple[float, str] | None = (
        None  # a factor and words that take over where the result says it is ``rare``
    )

    @property
    def unit(self) -> str:
        """The words after the number; "proportion" for a value that is only shown as a percentage."""
        return "proportion" if "%}" in self.format else self.format.rpartition("}")[2].strip()


@dataclass(frozen=True)
class Task:
    """Work too slow to follow a drag. A button labelled ``label`` calls ``run(settings, progress)``.

    ``progress`` takes the share done so far. What ``run`` returns reaches the topic's ``compute`` as
    ``settings[name]``, which is None before the first run, and again once a setting in ``depends`` changes.
    ``moves`` may turn that outcome into settings for the controls to take.
    """

    name: str
    label: str
    run: Callable[[Settings, Callable[[float], None]], Any]
    depends: Sequence[str]
    moves: Callable[[Any], Settings] | None = None


@dataclass(frozen=True)
class Topic:
    """A question, the parameters that bear on it, and the panels that answer it.

    ``compute`` is a pure function from the settings (a dict by parameter name) to any result; panels,
    headlines and ``sentence`` read that result. If the first parameter chooses a scenario, ``scenarios``
    is the function from that choice to the settings it starts with. In a dashboard, such a topic shares
    the scenario's settings with the other tabs, except those named in ``own``.

    ``name`` is permanent, because saved files use it, and ``label`` is the text of the tab. ``snippet`` turns
    the settings into Python that computes the headline numbers, as a dict called ``numbers``. ``picture`` is
    SVG to show beside the headlines. ``view`` is a subclass of Explorer for a page that needs more than controls.
    """

    title: str
    intro: str
    parameters: Sequence[Parameter]
    compute: Callable[[Settings], Any]
    panels: Sequence[Panel]
    headlines: Sequence[Headline] = ()
    sentence: Callable[[Any], str] | None = None
    scenarios: Callable[[Any], Mapping[str, Any]] | None = None
    name: str = "explorer"
    label: str = ""
    own: Sequence[str] = ()
    tasks: Sequence[Task] = ()
    snippet: Callable[[Settings], str] | None = None
    baseline: bool = True
    picture: str = ""
    view: Any = None
    scene: Callable[[Any], str] | None = None  #: the HTML of a card that is no chart, shown before the panels
    plays: str = ""  #: the slider that a button moves from end to end

    @cached_property
    def shared(self) -> frozenset[str]:
        """The names of the settings that follow the dashboard's scenario."""
        if not self.scenarios or self.parameters[0].name != SCENARIO_PARAMETERS[0].name:
            return frozenset()
        names = {parameter.name for parameter in self.parameters}
        return frozenset(names.intersection(p.name for p in SCENARIO_PARAMETERS).difference(self.own))

    def start(self, settings: Mapping[str, Any]) -> Settings:
        """Return the starting settings of the scenario that ``settings`` names, or of the default one."""
        if not self.scenarios:
            return {parameter.name: parameter.default for parameter in self.parameters}
        first = self.parameters[0]
        return dict(self._start_of(first.check(settings.get(first.name, first.default))))

    @cached_property
    def _start_of(self) -> Callable[[Any], Settings]:
        @remembered(16)
        def start_of(chosen: Any) -> Settings:
            named = {self.parameters[0].name: chosen}
            start = {p.name: adapted(p, named).default for p in self.parameters} | named
            given = self.scenarios(chosen) if self.scenarios else {}
            start |= {name: value for name, value in given.items() if name in start}
            # A disease's own starting values have not been checked yet.
            return complete(self.parameters, start) if self.shared else start

        return start_of

    def changed(self, settings: Settings, changes: Mapping[str, Any]) -> Settings:
        """Return ``settings`` with the checked ``changes``. Another scenario first brings its own start."""
        start = self.start({**settings, **changes})
        return complete(
            self.parameters, {**(settings if start == self.start(settings) else start), **changes}
        )
