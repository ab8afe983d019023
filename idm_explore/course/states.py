"""A state of a task's explorer: what differs from the task's start. See `Task`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from idm_explore.model.disease import Disease
from idm_explore.plots.axes import tick_label
from idm_explore.scenarios.parameters import Choice, Seed, adapted
from idm_explore.widgets.explorer import Explorer
from idm_explore.widgets.tables.explorer import TableExplorer
from idm_explore.widgets.tables.state import TableState
from idm_explore.widgets.topic import Settings, Topic

State = Mapping[str, object]


class Steps(NamedTuple):
    """The way to a state: ``tables`` by their role, then ``settings``, then the names of ``buttons`` to press."""

    tables: dict[str, str]
    settings: Settings
    buttons: list[str]


def table_roles(topic: Topic) -> list[str]:
    return list(topic.view.steps) if topic.view and issubclass(topic.view, TableExplorer) else []


def steps_to(state: State, topic: Topic) -> Steps:
    roles, buttons = table_roles(topic), [each.name for each in topic.tasks]
    # "R" names both a slider and a table, so only text is a table.
    tables = {name: value for name, value in state.items() if name in roles and isinstance(value, str)}
    return Steps(
        tables,
        {name: value for name, value in state.items() if name not in [*tables, *buttons]},
        [name for name in buttons if state.get(name)],
    )


def _paste(explorer: Explorer, tables: Mapping[str, str]) -> None:
    for role, text in tables.items():
        explorer.hear(f"text:{role}", text)
        explorer.hear(f"paste:{role}")


def give_only(explorer: Explorer, tables: Mapping[str, str]) -> None:
    """Give an explorer a task's tables, if it has any, in place of all others."""
    if tables and isinstance(explorer._state, TableState):
        for role in explorer._state.latest.keys() - tables.keys():
            explorer.hear(f"remove:{role}")
    _paste(explorer, tables)


def follow(explorer: Explorer, steps: Steps) -> None:
    """Bring an explorer that is at a task's start into a state."""
    _paste(explorer, steps.tables)
    if steps.settings:
        explorer.set(**steps.settings)
    for name in steps.buttons:
        explorer.run(name)


def is_in(explorer: Explorer, state: State, tables: Mapping[str, str]) -> bool:
    """Say whether an explorer is in a state of a task that starts with these ``tables``."""
    topic, now = explorer.topic, explorer._state
    steps, inputs = steps_to(state, topic), now.inputs(now.settings)
    wanted = topic.changed(now.home, steps.settings)
    for button in topic.tasks:
        if button.name in steps.buttons:
            if inputs[button.name] is None:
                return False
            if button.moves:
                wanted = topic.changed(wanted, button.moves(inputs[button.name]))
    if isinstance(now, TableState):
        texts = {role: text.encode(errors="replace") for role, text in {**tables, **steps.tables}.items()}
        if {role: source.content for role, source in now.sources.items()} != texts:
            return False
    return now.settings == wanted


def state_of(explorer: Explorer) -> dict[str, object]:
    """Return the state that an explorer is in, but for its tables, which may be private."""
    topic, now = explorer.topic, explorer._state
    settings, state = now.settings, {}
    if topic.chooser and settings[topic.chooser.name] != now.home[topic.chooser.name]:
        state[topic.chooser.name] = settings[topic.chooser.name]
    start = topic.changed(now.home, state)
    state |= {name: value for name, value in settings.items() if value != start[name]}
    if any(isinstance(value, Disease) for value in state.values()):  # only a scenario file could hold it
        return {}
    inputs = now.inputs(settings)
    return state | {button.name: True for button in topic.tasks if inputs[button.name] is not None}


def described(state: State, topic: Topic, start: Settings) -> str:
    """Return the words on the button that sets a state, such as "Incidence 2"."""
    steps = steps_to(state, topic)
    settings = topic.changed(start, steps.settings)
    words = ["The changed table"] if steps.tables else []
    for declared in topic.parameters:
        if declared.name in steps.settings:
            p, value = adapted(declared, settings), settings[declared.name]
            if isinstance(p, Choice):
                words.append(f"{p.label}: {value.title if isinstance(value, Disease) else p.options[value]}")
            else:
                label = "Seed" if isinstance(p, Seed) else p.label
                words.append(f"{label} {tick_label(value)}")
    words += [button.label for button in topic.tasks if button.name in steps.buttons]
    return ", ".join(words) or "The start"
