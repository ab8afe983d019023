"""The settings of several topics that share a scenario, and their two saved forms: a file and a link."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.scenarios.parameters import Number, Parameter, adapted, complete
from idm_explore.scenarios.settings import YOURS
from idm_explore.widgets.topic import Settings, Topic

FORMAT, VERSION = "idm-explore scenario", 2
LARGEST_FILE = 3_000_000  # bytes; one with a disease of the user's own has about 10,000
SCENARIO_FILE = (
    "IDM_EXPLORE_SCENARIO"  # the environment variable in which a server names the file to start from
)
_SINCE_VERSION_2 = re.compile(  # a link without any of these opens in the first release too
    r"scenario=(?!(german_dementia|pde_dementia|hypothetical|diabetes)\b)|sketch_|general_mortality|remission_level"
    r"|reconcile|people|Denmark|data\.(start|life_table|deaths_as|excess|remission)="
)
_NOT_SETTINGS = ("token", "_xsrf", "voila-", "utm_", "fbclid", "gclid")  # what servers and mail add to a link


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

    def settings(self, tab: str) -> Settings:
        """Return all settings of one topic, checked."""
        topic = self.topics[tab]
        shared = {name: value for name, value in self.scenario.items() if name in topic.shared}
        return topic.changed(topic.start({}), shared | self.own.get(tab, {}))

    def record(self, tab: str, settings: Settings) -> None:
        """Take in all settings of one topic."""
        topic = self.topics[tab]
        start = topic.start(settings)
        if topic.chooser:
            first = topic.parameters[0].name
            if first in topic.shared and settings[first] != self.settings(tab)[first]:
                self._leave_scenario(settings)
            if isinstance(settings[first], Disease):
                self.disease = settings[first]
            start[first] = topic.parameters[0].default
        moved = {name: value for name, value in settings.items() if value != start[name]}
        self.scenario = {name: value for name, value in self.scenario.items() if name not in topic.shared}
        self.scenario |= {name: value for name, value in moved.items() if name in topic.shared}
        self.own[tab] = {name: value for name, value in moved.items() if name not in topic.shared}

    def _leave_scenario(self, new: Settings) -> None:
        """Forget the shared settings, and each tab's own whose range or meaning the new scenario changes."""
        old, self.scenario = self.scenario, {}
        for tab, moved in self.own.items():
            for p in (p for p in self.topics[tab].parameters if p.name in moved and p.adapt):
                if _meaning(adapted(p, old)) != _meaning(adapted(p, new)):
                    del moved[p.name]

    def to_json(self) -> str:
        """Return the text of a scenario file, which spells out every setting."""
        scenario: Settings = {}
        own: dict[str, Settings] = {}
        for tab, topic in self.topics.items():
            for name, value in self.settings(tab).items():
                (scenario if name in topic.shared else own.setdefault(tab, {}))[name] = value
        saved = {"format": FORMAT, "version": VERSION, "tab": self.tab, "scenario": scenario, "tabs": own}
        if isinstance(disease := scenario.get("scenario"), Disease):
            scenario["scenario"], saved["disease"] = YOURS, disease.to_dict()
        text = json.dumps(saved, indent=1, ensure_ascii=False)
        return re.sub(r"(?<=[\d\[,])\n +(?=[-\d\]])", "", text) + "\n"  # a row of numbers on one line

    def to_query(self) -> str:
        """Return the part of a link from the ``?`` on, which names only the settings that were moved."""
        own = {f"{tab}.{name}": value for tab, moved in self.own.items() for name, value in moved.items()}
        pairs = {"tab": self.tab, **self.scenario, **own}
        pairs = {name: YOURS if isinstance(value, Disease) else value for name, value in pairs.items()}
        query = urlencode({k: f"{v:.12g}" if isinstance(v, float) else v for k, v in pairs.items()})
        return f"?v={VERSION if _SINCE_VERSION_2.search(query) else 1}&{query}"

    def from_json(self, content: str | bytes) -> Workspace:
        """Return a workspace of the same topics, set as a scenario file says."""
        remedy = "Load a file made by “Save scenario”."
        if len(content) > LARGEST_FILE:
            raise InputError(f"The file has {len(content):,} bytes, too many for a scenario. {remedy}")
        try:
            saved = json.loads(
                content.lstrip("\ufeff") if isinstance(content, str) else content, object_pairs_hook=_once
            )
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError(f"The file is damaged or is not JSON ({error}). {remedy}") from None
        if not isinstance(saved, dict) or saved.pop("format", None) != FORMAT:
            raise InputError(f'The file does not say "format": "{FORMAT}". {remedy}')
        _check_version(saved.pop("version", None))
        if unknown := saved.keys() - {"tab", "scenario", "tabs", "disease"}:
            raise InputError(
                f"The file has an unknown part {min(unknown)!r:.60}. Remove it, or correct its name."
            )
        tabs = _mapping("tabs", saved.get("tabs", {}))
        own = {tab: _mapping(tab, settings) for tab, settings in tabs.items()}
        disease = Disease.from_dict(saved["disease"]) if "disease" in saved else None
        return self._checked(saved.get("tab"), _mapping("scenario", saved.get("scenario", {})), own, disease)

    def from_query(self, link: str) -> Workspace:
        """Return a workspace of the same topics, set as a link, or its part from the ``?`` on, says."""
        texts = settings_in(link)
        _check_version(_numeric(texts.pop("v", str(VERSION))))
        tab = texts.pop("tab", None)
        numbers = {  # by tab, since one tab's number may have the name of another's choice
            ("" if p.name in topic.shared else topic.name, p.name)
            for topic in self.topics.values()
            for p in topic.parameters
            if isinstance(p, Number)
        }
        parts: dict[str, Settings] = {}
        for key, text in texts.items():
            part, _, name = key.rpartition(".")
            parts.setdefault(part, {})[name] = _numeric(text) if (part, name) in numbers else text
        return self._checked(tab, parts.pop("", {}), parts, self.disease)

    def _checked(
        self, tab: Any, scenario: Settings, own: Mapping[str, Settings], disease: Disease | None
    ) -> Workspace:
        new = Workspace(self.topics.values())
        new.disease = disease or self.disease
        if scenario.get("scenario") == YOURS:
            if disease is None:
                raise InputError(
                    "It is for a disease of the user's own, which only a scenario file holds. Load that file."
                )
            scenario["scenario"] = disease
        if len(self.topics) == 1 and (new.tab in own or self.topics[new.tab].shared):
            # A lone explorer takes its part of what a whole dashboard saved.
            topic = self.topics[new.tab]
            scenario = {k: v for k, v in scenario.items() if topic.shared and k not in topic.own}
            tab, own = None, {new.tab: own.get(new.tab, {})}
        for name in [*own, *([] if tab is None else [tab])]:
            if not (isinstance(name, str) and name in self.topics):
                raise InputError(f"There is no tab {name!r:.60} here; choose from {', '.join(self.topics)}.")
        shared = [p for topic in self.topics.values() for p in topic.parameters if p.name in topic.shared]
        complete(shared, scenario)
        for name, settings in own.items():
            topic = self.topics[name]
            try:
                if misplaced := topic.shared & settings.keys():
                    raise InputError(
                        f"There is no setting {min(misplaced)!r} of its own; give it for the whole scenario."
                    )
                topic.changed(
                    topic.start({}), {k: v for k, v in scenario.items() if k in topic.shared} | settings
                )
            except InputError as error:
                raise InputError(f"In the tab {name!r}: {error}") from None
        new.tab, new.scenario, new.own = tab or new.tab, scenario, dict(own)
        for name in self.topics:
            new.record(name, new.settings(name))
        return new


def settings_in(link: str) -> dict[str, Any]:
    """Return what a link says about the page, as text."""
    pairs = parse_qsl(link.partition("#")[0].split("?", 1)[-1], keep_blank_values=True)
    return _once((key, text) for key, text in pairs if not key.startswith(_NOT_SETTINGS))


def _meaning(p: Parameter) -> Any:
    return (p.label, p.low, p.high) if isinstance(p, Number) else set(p.options)


def _check_version(version: Any) -> None:
    if version not in (1, VERSION) or version is True:  # version 2 only added settings and the disease
        raise InputError(
            f"The format version is {version!r:.20}, but this idm-explore reads versions 1 and {VERSION}. "
            "If a newer release saved it, update idm-explore."
        )


def _once(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for key, value in pairs:
        if key in seen:
            raise InputError(f"{key!r:.60} is given twice. Keep one of the two.")
        seen[key] = value
    return seen


def _mapping(name: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{name!r:.60} is {value!r:.60}, but should hold settings by name, in braces.")
    return value


def _numeric(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # the setting's own check names it
