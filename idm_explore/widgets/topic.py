"""The declaration of an explorer: what can be set, what is computed, and what is shown."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from idm_explore import built_in
from idm_explore.model.disease import Disease
from idm_explore.model.memory import remembered
from idm_explore.plots import Panel
from idm_explore.scenarios.diseases import starting_disease
from idm_explore.scenarios.parameters import Choice, Parameter, adapted, complete
from idm_explore.scenarios.settings import CHOOSING_THE_DISEASE, SCENARIO, DiseaseMenu
from idm_explore.scenarios.settings import PARAMETERS as SCENARIO_PARAMETERS
from idm_explore.scenarios.start import start_of
from idm_explore.widgets.headlines import Headline

Settings = dict[str, Any]
OPENING_SINCE = 3  # the format version that brought `Topic.opening`


class Caution(str):
    """A ``sentence`` that may change a conclusion, and is therefore set off from the running text."""


class About(NamedTuple):
    """What a result is of, beyond the scenario: its ``disease``, further ``sources``, and settings left ``unused``.

    ``counted`` says whom its charts count, where the words below the headlines do not. The ``acting`` settings
    change something where they start, and so are named even if they were not moved.
    """

    disease: str = ""
    sources: Sequence[str] = ()
    unused: Sequence[str] = ()
    counted: str = ""
    acting: Sequence[str] = ()


@dataclass(frozen=True)
class Task:
    """Work too slow to follow a drag, which a button starts.

    Parameters
    ----------
    name : str
        What ``run`` returns reaches the topic's ``compute`` as ``settings[name]``. That is None before the first run.
    label : str
        The words on the button.
    run : function
        Takes the settings and ``progress``, a function to call with the share done so far.
    depends : sequence of str
        The settings that the outcome rests on. Once one of them changes, it is None again.
    moves : function, optional
        Turns the outcome into settings for the controls to take.

    Examples
    --------
    >>> from idm_explore.widgets import Explorer, Number, Task, Topic
    >>> square = Task("square", "Square it", lambda settings, progress: settings["x"] ** 2, depends=["x"])
    >>> topic = Topic("How much?", "", [Number("x", "x", 3, 0, 9, 1)], lambda s: s["square"], [], tasks=[square])
    >>> Explorer(topic).run("square")
    9.0
    """

    name: str
    label: str
    run: Callable[[Settings, Callable[[float], None]], Any]
    depends: Sequence[str]
    moves: Callable[[Any], Settings] | None = None


@dataclass(frozen=True)
class Topic:
    """A question, the parameters that bear on it, and the panels that answer it.

    Parameters
    ----------
    title, intro : str
        The question, and a sentence or two on what to try.
    parameters : sequence of Number, Choice or Seed
        The settings. Each becomes a control and a trait.
    compute : function
        A pure function from the settings, a dict by name, to any result.
    panels, headlines : sequence of Panel, sequence of Headline
        The charts and the numbers that are read from the result.
    sentence : function, optional
        Takes the result, and says what it means.
    scenarios : function, optional
        If the first parameter chooses a scenario: takes that choice, and returns the settings that it starts with.
    name, label : str
        The name in files and links, which is permanent, and the text of its tab.
    own : sequence of str
        Settings of the scenario that this tab does not share with the other tabs of a dashboard.
    tasks : sequence of Task
        Slow work behind buttons.
    snippet : function, optional
        Turns the settings into Python that computes the headline numbers, as a dict called ``numbers``.
    baseline : bool
        Whether the starting result stays in the charts, drawn faintly.
    picture : str or function
        SVG to show beside the headlines, or a function from the result to that. It is not escaped.
    view : type, optional
        A subclass of `Explorer`, for a page that needs more than controls.
    scene : function, optional
        Takes the result, and returns the HTML of a card that is no chart. It is not escaped.
    plays : str
        The slider that a button moves from end to end.
    since : int
        The format version of files and links that brought this tab.
    about : function, optional
        Takes the result and the settings, and returns an ``About``, for the caption of every figure and download.
    opening : function, optional
        Takes the disease, and returns starting values of the tab's own settings that bring out its effect. Links and
        files older than format version 3 stand for the start without them.

    Examples
    --------
    >>> from idm_explore.widgets import Explorer, Headline, Number, Topic
    >>> topic = Topic(
    ...     title="Where does prevalence level off?",
    ...     intro="Double both rates.",
    ...     parameters=[Number("i", "Incidence", 1, 0, 5, 0.1), Number("r", "Remission", 4, 1, 20, 1)],
    ...     compute=lambda settings: settings["i"] / (settings["i"] + settings["r"]),
    ...     panels=[],
    ...     headlines=[Headline("Prevalence", lambda p: p, "{:.0%}")],
    ... )
    >>> Explorer(topic).result
    0.2
    """

    title: str
    intro: str
    parameters: Sequence[Parameter]
    compute: Callable[[Settings], Any]
    panels: Sequence[Panel]
    headlines: Sequence[Headline] = ()
    sentence: Callable[[Any], str] | None = None
    scenarios: Callable[[Any], Mapping[str, object]] | None = None
    name: str = "explorer"
    label: str = ""
    own: Sequence[str] = ()
    tasks: Sequence[Task] = ()
    snippet: Callable[[Settings], str] | None = None
    baseline: bool = True
    picture: str | Callable[[Any], str] = ""
    view: type | None = None
    scene: Callable[[Any], str] | None = None
    plays: str = ""
    since: int = 1
    about: Callable[[Any, Settings], About] | None = None
    opening: Callable[[Disease], Mapping[str, object]] | None = None

    @cached_property
    def has_disease(self) -> bool:
        """Whether its first parameter is the menu of diseases."""
        return bool(self.parameters) and isinstance(self.parameters[0], DiseaseMenu)

    @property
    def chooser(self) -> Parameter | None:
        """The parameter that chooses a scenario, and so where all the others start."""
        return self.parameters[0] if self.has_disease or self.scenarios else None

    @property
    def built_in(self) -> bool:
        """Whether it is a tab of the usual dashboard, which can then open its links."""
        return any((each.name, each.compute) == (self.name, self.compute) for each in built_in.topics())

    @cached_property
    def shared(self) -> frozenset[str]:
        """The names of the settings that follow the dashboard's scenario."""
        if self.chooser is None or self.chooser.name != SCENARIO.name:
            return frozenset()
        names = {parameter.name for parameter in self.parameters}
        return frozenset(p.name for p in SCENARIO_PARAMETERS if p.name in names and p.name not in self.own)

    @cached_property
    def startable_names(self) -> frozenset[str]:
        """The names under which a `Disease` may start its controls. As in a link, "tab.name" is this tab's alone."""
        if not self.has_disease:
            return frozenset()
        names = [p.name for p in self.parameters if p.name not in CHOOSING_THE_DISEASE]
        return frozenset(names + [f"{self.name}.{name}" for name in names if name not in self.shared])

    @cached_property
    def newest_version(self) -> int:
        """The format version that can hold any of its settings."""
        versions = [self.since]
        for parameter in self.parameters:
            versions.append(parameter.since)
            if isinstance(parameter, Choice) and parameter.options_since:
                versions += parameter.options_since.values()
        return max(versions)

    def start(self, settings: Mapping[str, object]) -> Settings:
        """Return the starting settings of the scenario that ``settings`` names, or of the default one."""
        if self.chooser is None:
            return {parameter.name: parameter.default for parameter in self.parameters}
        chosen = settings.get(self.chooser.name, self.chooser.default)
        return dict(self._remembered_start(self.chooser.check(chosen)))

    @cached_property
    def _remembered_start(self) -> Callable[..., Settings]:
        return remembered(16)(self._start)

    def _start(self, chosen: str | Disease) -> Settings:
        if self.has_disease:
            start = start_of(chosen, self.parameters, self.name) | self._opening(chosen)
        else:
            named = {self.parameters[0].name: chosen}
            start = {p.name: adapted(p, named).default for p in self.parameters} | named
        given = self.scenarios(chosen) if self.scenarios else {}
        return start | {name: value for name, value in given.items() if name in start}

    def _opening(self, chosen: str | Disease) -> Settings:
        return dict(self.opening(starting_disease({"scenario": chosen}))) if self.opening else {}

    def before_opening(self, settings: Mapping[str, Any]) -> Settings:
        """Return the starting values whose place ``opening`` takes, for the scenario that ``settings`` names."""
        chosen = settings.get("scenario", SCENARIO.default)
        if not (names := self._opening(chosen)):
            return {}
        start = start_of(chosen, self.parameters, self.name)
        return {name: start[name] for name in names}

    def opens_on_more(self, settings: Mapping[str, Any]) -> bool:
        """Say whether ``opening`` has starting values for the scenario that ``settings`` names."""
        return bool(self._opening(settings.get("scenario", SCENARIO.default)))

    def settings_at(self, changes: Mapping[str, object]) -> Settings:
        """Return the starting settings but for these checked ``changes``."""
        return self.changed(self.start({}), changes)

    def result_at(self, changes: Mapping[str, object]) -> Any:
        """Return the result at the starting settings but for these ``changes``, with no page and no task done."""
        return self.compute(self.settings_at(changes) | {task.name: None for task in self.tasks})

    def changed(self, settings: Settings, changes: Mapping[str, object]) -> Settings:
        """Return ``settings`` with the checked ``changes``. Another scenario first brings its own start."""
        start = self.start({**settings, **changes})
        if start != self.start(settings):
            settings = start
        return complete(self.parameters, {**settings, **changes})
