"""The values with which a disease starts the controls: their names, and their form in a scenario file.

As in a link, "tab.name" is one tab's own control. A plain name is every control of that name.
"""

from __future__ import annotations

from collections.abc import Mapping
from difflib import get_close_matches

from idm_explore import built_in
from idm_explore.model.checks import number
from idm_explore.model.errors import InputError

Values = dict[str, float | str]

#: The names under "settings" in a file, and what each means. Any other name there has never had an effect.
_IN_FILES = {
    "relative_mortality": "relative_mortality",
    "duration_shape": "duration_shape",
    "first_year_excess": "first_year_excess",
    "duration_curvature": "duration_curvature",
    "safest_duration": "safest_duration",
    "assumed_relative_mortality": "assumed_relative_mortality",
    "age": "age",
    "cohort_age": "cohort_age",
    "immigration": "migration.immigration",
    "shown_shape": "duration.duration_shape",
}


def checked(settings: object) -> Values:
    """Return the values as plain numbers and text, or refuse a name. Each control checks its own range."""
    if not isinstance(settings, Mapping):
        raise InputError(
            f"settings is {settings!r:.60}. Give values by name, as in {{'incidence_level': 2}}."
        )
    values: Values = {}
    for given, value in settings.items():
        name = _IN_FILES[given] if given == "shown_shape" else given
        if name not in _IN_FILES.values() and name not in built_in.startable_names():
            near = get_close_matches(str(name)[:60], built_in.startable_names(), n=1)
            remedy = (
                f"did you mean {near[0]!r}?" if near else "the manual lists them under Scenarios and Tabs."
            )
            raise InputError(f"There is no setting {name!r:.60} that a disease can start; {remedy}")
        values[name] = str(value) if isinstance(value, str) else number(name, value)
    return values


def to_file(values: Mapping[str, float | str]) -> dict[str, Values]:
    """Return "settings", which every reader of format 2 knows, and all "starting_values" if there are more."""
    settings = {written: values[name] for written, name in _IN_FILES.items() if name in values}
    if len(settings) == len(values):
        return {"settings": settings}
    return {"settings": settings, "starting_values": dict(values)}


def from_file(saved: Mapping[str, object]) -> Values:
    """Return the values that `to_file` wrote."""
    if "starting_values" in saved:
        return checked(saved["starting_values"])
    settings = saved.get("settings", {})
    if isinstance(settings, dict):
        settings = {name: settings[written] for written, name in _IN_FILES.items() if written in settings}
    return checked(settings)
