"""The words that go with every figure and download, so that it still says what it is once it has left the page."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from idm_explore.data.credits import UN_MORTALITY
from idm_explore.data.sexes import SEXES
from idm_explore.scenarios.parameters import Choice, Parameter, Seed, adapted, relevant
from idm_explore.scenarios.saved import named_as_yours
from idm_explore.scenarios.scenario import scenario_from
from idm_explore.scenarios.whom import people_named
from idm_explore.tables.csv_text import PROVENANCE, csv_text
from idm_explore.widgets.state import Answer, State
from idm_explore.widgets.topic import About, Settings, Topic

_LABELS = ("Disease", "Settings moved", "Counted", "Source")


class Provenance(NamedTuple):
    """The ``disease``, the ``settings`` that were moved, the people who are ``counted``, and the ``source``."""

    disease: str
    settings: str
    counted: str
    source: str

    def lines(self) -> list[str]:
        """Return a labelled line for each that is known. A user's text cannot break out of its line."""
        return [_one_line(f"{label}: {words}") for label, words in zip(_LABELS, self, strict=True) if words]

    def comment(self) -> str:
        """Return the `lines` as a comment. Its first two are fixed, since Python looks for an encoding in them."""
        lines = [part for line in self.lines() for part in textwrap.wrap(line, 110)]
        return "# Made with idm-explore.\n#\n" + "".join(f"# {line}\n" for line in lines)

    def csv(self, columns: Mapping[str, Iterable[object]]) -> str:
        """Return columns of one length as CSV, with these four after them. Only the first row has those filled."""
        first, *others = zip(*columns.values(), strict=True)
        empty = [None] * len(self)
        return csv_text([(*columns, *PROVENANCE), (*first, *self), *((*row, *empty) for row in others)])


def described(topic: Topic, inputs: Settings, result: object, but: str = "") -> Provenance:
    """Describe the result that a topic has computed from these ``inputs``. The setting ``but`` is left out."""
    about = topic.about(result, inputs) if topic.about else About()
    disease, sources = about.disease, list(about.sources)
    if topic.has_disease:
        disease, sources = _disease(inputs), [*_scenarios_sources(inputs), *sources]
    counted = dict.fromkeys(each.counted(result) for each in topic.headlines if each.whom)
    moved = _moved(topic, inputs, about, but) or "none"
    return Provenance(disease, moved, about.counted or "; ".join(filter(None, counted)), " ".join(sources))


def provenance_of(state: State, answer: Answer | None = None, but: str = "") -> Provenance:
    """Describe the state's present answer, or another."""
    answer = answer or state.answer
    topic = replace(state.topic, about=None, headlines=()) if answer.refused else state.topic
    return described(topic, state.inputs(answer.settings), answer.result, but)


def caption(state: State, but: str = "") -> list[str]:
    """Return the lines below the charts, which say what any baseline is. They hold at every value of ``but``."""
    present = provenance_of(state, but=but)
    if but:
        present = present._replace(counted="")  # which may change with it, and stands below the headlines
    if state.baseline.result is None or (state.baseline.result is state.answer.result and not but):
        return present.lines()
    baseline = provenance_of(state, state.baseline)
    words = f"Faint curves show the baseline: {baseline.disease}".removesuffix(": ")
    return [*present.lines(), _one_line(f"{words}; settings moved: {baseline.settings}")]


def _disease(settings: Settings) -> str:
    scenario = scenario_from(settings)
    if scenario.sex not in SEXES:
        return scenario.disease.title
    return f"{scenario.disease.title} ({people_named(scenario.sex, scenario.start_age, scenario.end_age)})"


def _scenarios_sources(settings: Settings) -> list[str]:
    disease = scenario_from(settings).disease
    sources = [disease.source or "The user's own rates.", *disease.cautions]
    return sources if settings["general_mortality"] == "own" else [*sources, UN_MORTALITY]


def _moved(topic: Topic, settings: Settings, about: About, but: str) -> str:
    start, values, named = topic.start(settings), named_as_yours(settings), []
    if topic.chooser and not topic.has_disease:
        start[topic.chooser.name] = topic.chooser.default
    for p in (adapted(each, settings) for each in topic.parameters):
        if not relevant(p, values) or p.name in (*about.unused, but):
            continue
        if settings[p.name] != start[p.name]:
            named.append(_written(p, values[p.name]))
        elif p.name in about.acting:
            named.append(f"{_written(p, values[p.name])} (not moved)")
    return "; ".join(named)


def _written(p: Parameter, value: float | str) -> str:
    if isinstance(p, Choice):
        return f"{p.label} = {p.options[str(value)]}"
    return f"{'Seed' if isinstance(p, Seed) else p.label} = {value:.10g} {p.unit}".strip()


def _one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())
