"""The values with which a disease starts the controls: their names, and their form in a scenario file.

As in a link, "tab.name" is one tab's own control. A plain name is every control of that name.
"""

from __future__ import annotations

from collections.abc import Mapping
from difflib import get_close_matches

from idm_explore.model.checks import number
from idm_explore.model.errors import InputError

Values = dict[str, float | str]

#: The settings with which a disease may describe its own R.
OF_R = ("relative_mortality", "duration_shape", "first_year_excess", "duration_curvature", "safest_duration")
_FLOWS = ("immigration", "immigrant_odds_ratio", "emigration", "emigrant_odds_ratio")
_ANALYST = ("surveys", "survey_gap", "analyst_mortality", "assumed_relative_mortality", "analyst_migration")
_OF_RATES = [f"{rate}_{part}" for rate in ("incidence", "mortality") for part in ("level", "slope", "trend")]

#: The shared controls, and each tab's own. A test holds them to their declarations, which this folder cannot import.
SHARED = (*_OF_RATES, *OF_R, *_FLOWS, "sex", "general_mortality", "remission", "remission_level")
OWN = {
    "overview": (*_ANALYST, "population", "population_year"),
    "lexis": (
        "incidence_change",
        "mortality_change",
        "what_if_start",
        "survey_after",
        "cohort_age",
        "country",
    ),
    "surveys": (*_ANALYST, "sample_size", "group_width", "smoothing", "seed"),
    "duration": (*OF_R[1:], "assumed_relative_mortality", "age"),
    "migration": _FLOWS,
    "onset": ("compare", "rates", "country_a", "year_a", "country_b", "year_b"),
}
_NAMES = {*SHARED, *(key for tab, names in OWN.items() for name in names for key in (name, f"{tab}.{name}"))}

#: The names under "settings" in a file, and what each means. Any other name there has never had an effect.
_IN_FILES = {name: name for name in (*OF_R, "assumed_relative_mortality", "age", "cohort_age")} | {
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
        if name not in _NAMES:
            near = get_close_matches(str(name)[:60], _NAMES, n=1)
            remedy = (
                f"did you mean {near[0]!r}?" if near else "the manual lists them under Scenarios and Tabs."
            )
            raise InputError(f"There is no setting {name!r:.60} that a disease can start; {remedy}")
        values[name] = str(value) if isinstance(value, str) else number(name, value)
    return values


def for_tab(values: Mapping[str, float | str], tab: str = "") -> Values:
    """Return those that start the shared controls and the ``tab``'s own, by their plain names."""
    plain = {name: values[name] for name in (*SHARED, *OWN.get(tab, ())) if name in values}
    return plain | {name: values[key] for name in OWN.get(tab, ()) if (key := f"{tab}.{name}") in values}


def to_file(values: Mapping[str, float | str]) -> dict[str, Values]:
    """Return "settings", which every reader of format 2 knows, and all "starting_values" if there are more."""
    settings = {written: values[name] for written, name in _IN_FILES.items() if name in values}
    return {"settings": settings} | ({"starting_values": dict(values)} if len(settings) < len(values) else {})


def from_file(saved: Mapping[str, object]) -> Values:
    """Return the values that `to_file` wrote."""
    if "starting_values" in saved:
        return checked(saved["starting_values"])
    settings = saved.get("settings", {})
    if isinstance(settings, dict):
        settings = {name: settings[written] for written, name in _IN_FILES.items() if written in settings}
    return checked(settings)
