"""The boundary with the browser. Whatever it sends comes from a stranger, so all of it is checked here.

Each part of a page lists its events by name. No handler runs for another name, or with another kind of value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from markupsafe import Markup

from idm_explore.model.errors import InputError
from idm_explore.tables.reader.files import MAX_BYTES
from idm_explore.widgets.notice import attempt, failure_html

File = tuple[str, bytes]  # the name and content of an upload

_LONGEST_NAME, _LONGEST_TEXT = 1000, 100_000  # characters
_MOST_EVENTS, _MOST_ITEMS = 1000, 10_000  # in one message, and in one lesson's stored work


class Kind(NamedTuple):
    """A kind of value: its name in a refusal, and the test that a value must pass."""

    words: str
    holds: Callable[[object], bool]


def _is_text(value: object, longest: int = _LONGEST_TEXT) -> bool:
    return isinstance(value, str) and len(value) <= longest


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15


def _is_file(value: object) -> bool:
    """A file is its name and its bytes. Text in place of the bytes would be taken for a path."""
    if not (isinstance(value, tuple) and len(value) == 2):
        return False
    name, content = value
    return _is_text(name, _LONGEST_NAME) and isinstance(content, bytes) and len(content) <= MAX_BYTES


def _is_work(value: object) -> bool:
    if not (isinstance(value, dict) and len(value) <= _MOST_ITEMS):
        return False
    return all(isinstance(each, str) for item in value.items() for each in item)


NOTHING = Kind("no value", lambda value: value is None)
NUMBER = Kind("a number", _is_number)
TEXT = Kind(f"text of at most {_LONGEST_TEXT:,} characters", _is_text)
SETTING = Kind("a number or a choice", lambda value: _is_number(value) or _is_text(value))
CELLS = Kind(f"text of at most {MAX_BYTES // 10**6} MB", lambda value: _is_text(value, MAX_BYTES))
FILE = Kind(f"an uploaded file of at most {MAX_BYTES // 10**6} MB", _is_file)
WORK = Kind("stored work, as text by name", _is_work)


def choice_of(choices: Iterable[str]) -> Kind:
    """Return the kind of value that a drop-down of these ``choices`` sends."""
    known = set(choices)
    return Kind("one of its choices", lambda value: isinstance(value, str) and value in known)


UNFINISHED = "That could not be finished."


class Event(NamedTuple):
    """What a control does. ``act`` is given its value, unless it ``takes`` nothing. ``failure`` leads any alert."""

    act: Callable[..., object]
    takes: Kind = NOTHING
    failure: str = UNFINISHED


Events = dict[str, Event]


def for_each(
    verb: str,
    arguments: Iterable[str | int],
    act: Callable[..., object],
    takes: Kind = NOTHING,
    failure: str = UNFINISHED,
) -> Events:
    """Return an event "verb:argument" for each argument, which ``act`` is given first."""
    return {f"{verb}:{argument}": Event(partial(act, argument), takes, failure) for argument in arguments}


def handle(events: Events, name: str, value: object) -> Markup:
    """Act on one of the ``events``, if it has the right kind of value. Return the alert of a failure, or nothing."""
    if name not in events:
        unknown = InputError(f"This page has no control {name!r:.60} now. Use one of those that it shows.")
        return failure_html(UNFINISHED, unknown)
    act, takes, failure = events[name]
    if not takes.holds(value):
        return failure_html(
            failure, InputError(f"The control {name!r:.60} takes {takes.words}. Enter it again.")
        )
    return attempt(act if takes is NOTHING else partial(act, value), failure)


class Message(NamedTuple):
    """What one ``view`` of a page sends: see `connect` in `browser/page.js`. An event is owner, name and value."""

    view: str
    version: int
    asked: int
    number: int
    events: list[tuple[str, str, object]]


def read_message(content: object, buffers: Sequence[memoryview]) -> Message | None:
    """Return the message with each upload as its name and bytes, or None if no page of ours would have sent it."""
    if not isinstance(content, Mapping):
        return None
    view, events = content.get("view"), content.get("events", [])
    counters = [content.get("version"), content.get("asked"), content.get("number", 0)]
    if not (_is_text(view, _LONGEST_NAME) and str(view).isascii() and all(map(_is_number, counters))):
        return None
    if not (isinstance(events, list) and len(events) <= _MOST_EVENTS and all(map(_is_event, events))):
        return None
    version, asked, number = int(content["version"]), int(content["asked"]), int(content.get("number", 0))
    files = iter(buffers)
    events = [(owner, name, _with_content(value, files)) for owner, name, value in events]
    return Message(str(view), version, asked, number, events)


def _is_event(event: object) -> bool:
    return isinstance(event, list) and len(event) == 3 and all(map(_is_text, event[:2]))


def _with_content(value: object, files: Iterator[memoryview]) -> object:
    """An upload's bytes travel beside the message, where only its name stands."""
    if isinstance(value, dict) and value.keys() == {"file"} and (content := next(files, None)) is not None:
        return value["file"], bytes(content)
    return value
