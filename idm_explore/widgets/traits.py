"""A state's settings, result and baseline as traits, so that `observe` and `ipywidgets.link` work on them.

The traits store nothing: they read the state, and assigning to one calls ``set``. So a bad value changes nothing, and
observers hear of a change only when it is whole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import ipywidgets as widgets
from traitlets import All, Bunch, TraitError, TraitType
from traitlets.traitlets import parse_notifier_name

from idm_explore.model.errors import InputError
from idm_explore.widgets.page import Holder
from idm_explore.widgets.state import Answer, State
from idm_explore.widgets.topic import Settings


class SettingError(InputError, TraitError):
    """A bad value for a trait. It is caught as the library's error, and as that of any widget."""


@contextmanager
def _as_setting_error() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise SettingError(str(error)) from None


class _Setting(TraitType):
    def get(self, obj: Any, cls: object = None) -> object:
        return obj.settings[self.name]

    def set(self, obj: Any, value: object) -> None:
        obj.settings = {self.name: value}


class _Settings(TraitType):
    def get(self, obj: Any, cls: object = None) -> Settings:
        return obj._state.settings

    def set(self, obj: Any, value: object) -> None:
        if not isinstance(value, Mapping):
            raise SettingError(f"settings is {value!r:.60}. Give values by name, in a dict.")
        obj._assign(value)


class _Computed(TraitType):
    def get(self, obj: Any, cls: object = None) -> object:
        return _answers(obj._state)[str(self.name)].result


def _answers(state: State) -> dict[str, Answer]:
    state.catch_up()
    return {"baseline": state.baseline, "result": state.answer}


class Observable(Holder):
    """A widget with a trait for each setting of its state, and with these three."""

    settings = _Settings(
        help="A copy of all settings, by name. Assigning a dict changes those that it holds."
    )
    result = _Computed(read_only=True, help="What the topic computed; None if its question makes no sense.")
    baseline = _Computed(read_only=True, help="The result that is drawn faintly; None if there is none.")

    _observed = _has_state = False

    def set(self, /, **settings: object) -> None:
        """Change any settings, with one computation and one redraw. If that raises, nothing has changed."""
        self._state.change(settings)

    def observe(self, handler: Callable[..., object], names: Any = All, type: Any = "change") -> None:
        """Call ``handler`` whenever one of the traits with these ``names`` changes, as on any widget."""
        # A tab that is out of sight computes nothing until it is read, or has an observer.
        of_any_box = set(widgets.Box.class_trait_names())
        if not self._observed and not of_any_box.issuperset(parse_notifier_name(names)):
            self._observed = True
            if self._has_state:
                self._start_telling()
        super().observe(handler, names, type)

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Gather what is assigned within, and make it one change at the end."""
        with ExitStack() as stack:
            if self._has_state:
                stack.enter_context(_as_setting_error())
                stack.enter_context(self._state.holding())
            stack.enter_context(super().hold_trait_notifications())
            yield

    def _expose(self, state: State) -> None:
        """Give each setting a trait, unless a teacher has named it like something that the widget has already."""
        self._state, self._has_state = state, True
        free = [
            p for p in state.topic.parameters if not hasattr(type(self), p.name) and p.name not in vars(self)
        ]
        self.add_traits(**{p.name: _Setting(help=p.help) for p in free})
        self._setting_traits = [p.name for p in free]
        if self._observed:
            self._start_telling()

    def _assign(self, changes: Mapping[str, object]) -> None:
        before = self._state.settings
        with _as_setting_error():
            if self._state.topic.changed(before, changes) != before:
                self.set(**changes)

    def _start_telling(self) -> None:
        self._told = self._present()
        self.page.after_each_action(self._tell)

    def _present(self) -> dict[str, object]:
        """Return each trait's value, in the order of their events. An answer stands for its result."""
        answers, settings = _answers(self._state), self._state.settings
        return {name: settings[name] for name in self._setting_traits} | {"settings": settings} | answers

    def _tell(self) -> None:
        """Send an event for each trait that has changed since its last one, even if an observer of another fails."""
        if self._state.held is not None:
            return
        present, failures = self._present(), []
        for name in self._told:
            old, new = self._told[name], present[name]
            if new == old:
                continue
            self._told[name] = new
            try:
                self.notify_change(
                    Bunch(name=name, old=_value(old), new=_value(new), owner=self, type="change")
                )
            except Exception as failure:
                failures.append(failure)
            present = self._present()  # an observer may have changed more
        if failures:
            raise failures[0]


def _value(told: object) -> object:
    if isinstance(told, Answer):
        return told.result
    return dict(told) if isinstance(told, dict) else told
