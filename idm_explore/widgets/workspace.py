"""The one owner of the settings. What several tabs share exists once, and every explorer reads it from here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from idm_explore import built_in
from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.scenarios.parameters import Choice, Number, Parameter, adapted, complete, relevant
from idm_explore.scenarios.saved import Saved, as_number, file_text, link_text, read_file, read_link
from idm_explore.scenarios.settings import YOURS
from idm_explore.widgets.topic import OPENING_SINCE, Settings, Topic


class Workspace:
    """Which tab is open, and each setting that differs from its start.

    ``scenario`` holds the settings that topics share, and ``own`` the rest, by topic. ``disease`` is the last
    `Disease` of the user's own, which files and links call "yours".
    """

    def __init__(self, topics: Iterable[Topic]) -> None:
        self.topics = {topic.name: topic for topic in topics}
        self.tab = next(iter(self.topics))
        self.scenario: Settings = {}
        self.own: dict[str, Settings] = {}
        self.disease: Disease | None = None
        self.edition = 0  #: rises when a variable of the user's is found to have changed that disease's rates
        self._complete: dict[str, Settings] = {}  # what `settings` has worked out since the last change
        self._shared = {
            p.name: p for topic in self.topics.values() for p in topic.parameters if p.name in topic.shared
        }

    def settings(self, tab: str) -> Settings:
        """Return all settings of one topic, checked."""
        if tab not in self._complete:
            self._complete[tab] = _all_settings(self.topics[tab], self.scenario, self.own.get(tab, {}))
        return dict(self._complete[tab])

    def record(self, tab: str, settings: Settings) -> None:
        """Take in all settings of one topic."""
        topic = self.topics[tab]
        start = topic.start(settings)
        if topic.chooser:
            name = topic.chooser.name
            if name in topic.shared and settings[name] != self.settings(tab)[name]:
                self._leave_scenario(settings)
            if isinstance(settings[name], Disease):
                self.disease = settings[name]
            start[name] = topic.chooser.default
        moved = {name: value for name, value in settings.items() if value != start[name]}
        of_other_tabs = {name: value for name, value in self.scenario.items() if name not in topic.shared}
        self.scenario = of_other_tabs | {name: value for name, value in moved.items() if name in topic.shared}
        self.own[tab] = {name: value for name, value in moved.items() if name not in topic.shared}
        self._complete = {tab: dict(settings)}

    def adopt(self, other: Workspace) -> None:
        """Take the settings of every tab from another workspace of the same topics."""
        self.scenario, self.own = dict(other.scenario), dict(other.own)
        self.disease = other.disease or self.disease
        self._complete = {}

    def _leave_scenario(self, new: Settings) -> None:
        """Forget the shared settings, and each tab's own whose range or meaning the new scenario changes.

        The starting values that an older link stood for go too, since they were the old scenario's.
        """
        old, self.scenario = self.scenario, {}
        for tab, moved in self.own.items():
            for name, value in self.topics[tab].before_opening(old).items():
                if moved.get(name) == value:
                    del moved[name]
            for p in self.topics[tab].parameters:
                if p.name in moved and p.adapt and _meaning(adapted(p, old)) != _meaning(adapted(p, new)):
                    del moved[p.name]

    def version(self) -> int:
        """Return the oldest format version that can hold this state, so that the most releases can open it."""
        versions = [self.topics[self.tab].since]
        versions += [self._shared[name].version_of(value) for name, value in self.scenario.items()]
        for tab, moved in self.own.items():
            topic = self.topics[tab]
            for p in topic.parameters:
                if p.name in moved:
                    versions += [topic.since, p.version_of(moved[p.name])]
        versions += [p.since for _, p in self._with_a_past()]
        return max(versions)

    def _with_a_past(self) -> Iterator[tuple[str, Choice]]:
        """Yield each choice, with its tab, that has an effect now and that older versions knew only one way."""
        for tab, topic in self.topics.items():
            for p in topic.parameters:
                if isinstance(p, Choice) and p.before is not None:
                    settings = self.settings(tab)
                    if relevant(adapted(p, settings), settings):
                        yield tab, p

    def to_json(self, tables: bool = False) -> str:
        """Return the text of a scenario file, which spells out every setting that its version has.

        With ``tables``, it holds the survey and population of a disease of the user's.
        """
        version = self.version()
        scenario: Settings = {}
        own: dict[str, Settings] = {}
        for tab, topic in self.topics.items():
            settings = self.settings(tab)
            for p in topic.parameters:
                if max(topic.since, p.since) <= version:
                    part = scenario if p.name in topic.shared else own.setdefault(tab, {})
                    part[p.name] = settings[p.name]
        chosen = scenario.get("scenario")
        disease = chosen if isinstance(chosen, Disease) else None
        return file_text(Saved(self.tab, scenario, own, disease, version), tables)

    def to_query(self) -> str:
        """Return the part of a link from the ``?`` on, which names only the settings that were moved."""
        version = self.version()
        # A link omits starting values, also those of the dashboard in which a lone explorer's link opens.
        if any(topic.opens_on_more(self.scenario) for topic in (*self.topics.values(), *built_in.topics())):
            version = max(version, OPENING_SINCE)
        return link_text(Saved(self.tab, self.scenario, self.own, version=version))

    def from_json(self, content: str | bytes) -> Workspace:
        """Return a workspace of the same topics, set as a scenario file says."""
        return self._opened(read_file(content, self._newest_version()))

    def from_query(self, link: str) -> Workspace:
        """Return a workspace of the same topics, set as a link says."""
        saved = read_link(link, self._newest_version())
        _read_numbers(saved.scenario, self._shared.values())
        # By tab, since one's number may have the name of another's choice.
        for tab, texts in saved.own.items():
            if tab in self.topics:
                _read_numbers(texts, self.topics[tab].parameters)
        return self._opened(saved._replace(disease=self.disease))

    def _newest_version(self) -> int:
        return max(topic.newest_version for topic in self.topics.values())

    def _opened(self, saved: Saved) -> Workspace:
        if saved.scenario.get("scenario") == YOURS:
            if saved.disease is None:
                raise InputError(
                    "It is for a disease of the user's own, which only a scenario file holds. Load that file."
                )
            saved.scenario["scenario"] = saved.disease
        if len(self.topics) == 1:
            saved = _part_for(self.topics[self.tab], saved)
        self._check(saved)
        new = Workspace(self.topics.values())
        if saved.tab is not None:
            new.tab = str(saved.tab)
        new.scenario, new.own, new.disease = saved.scenario, saved.own, saved.disease or self.disease
        for tab, p in list(new._with_a_past()):
            if saved.version and saved.version < p.since and tab in (saved.tab, *saved.own):
                new.own[tab] = {p.name: p.before} | new.own.get(tab, {})
        for tab in new._older_tabs(saved):
            new.own[tab] = self.topics[tab].before_opening(new.scenario) | new.own.get(tab, {})
        new._complete = {}
        for tab in self.topics:
            new.record(tab, new.settings(tab))  # which leaves only those that were moved
        return new

    def _older_tabs(self, saved: Saved) -> list[str]:
        """Return the tabs whose omitted settings stand for the start without their ``opening``.

        A release saved all its tabs. A link that names no version was written by hand, for those that it mentions.
        """
        if saved.version is None:
            return [self.tab, *saved.own]
        return list(self.topics) if saved.version < OPENING_SINCE else []

    def _check(self, saved: Saved) -> None:
        tabs = list(saved.own) if saved.tab is None else [*saved.own, saved.tab]
        for tab in tabs:
            if not (isinstance(tab, str) and tab in self.topics):
                raise InputError(f"There is no tab {tab!r:.60} here; choose from {', '.join(self.topics)}.")
        complete(self._shared.values(), saved.scenario)
        for tab, settings in saved.own.items():
            topic = self.topics[tab]
            try:
                if misplaced := topic.shared & settings.keys():
                    raise InputError(
                        f"There is no setting {min(misplaced)!r} of its own; give it for the whole scenario."
                    )
                _all_settings(topic, saved.scenario, settings)
            except InputError as error:
                raise InputError(f"In the tab {tab!r}: {error}") from None


def _all_settings(topic: Topic, scenario: Settings, own: Settings) -> Settings:
    """Return a topic's checked settings, from its part of the shared ``scenario`` and its ``own``."""
    shared = {name: value for name, value in scenario.items() if name in topic.shared}
    return topic.settings_at(shared | own)


def _part_for(topic: Topic, saved: Saved) -> Saved:
    """Return a lone explorer's part of what a whole dashboard saved, or all of it if it has no part in that."""
    if not (topic.name in saved.own or topic.shared):
        return saved
    scenario = {}
    if topic.shared:
        scenario = {name: value for name, value in saved.scenario.items() if name not in topic.own}
    return saved._replace(tab=None, scenario=scenario, own={topic.name: saved.own.get(topic.name, {})})


def _read_numbers(texts: Settings, parameters: Iterable[Parameter]) -> None:
    for p in parameters:
        if isinstance(p, Number) and p.name in texts:
            texts[p.name] = as_number(texts[p.name])


def _meaning(p: Parameter) -> object:
    return (p.label, p.low, p.high) if isinstance(p, Number) else set(p.options)
