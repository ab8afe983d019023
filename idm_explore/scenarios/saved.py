"""The two saved forms of settings: a scenario file and a link. Whether the settings exist is checked elsewhere."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from idm_explore import built_in
from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.scenarios.settings import YOURS

FORMAT = "idm-explore scenario"
LARGEST_FILE = 3_000_000  # bytes; one with a disease of the user's own has about 10,000
#: The environment variable in which a server names the file to start from.
SCENARIO_FILE = "IDM_EXPLORE_SCENARIO"
_NOT_SETTINGS = ("token", "_xsrf", "voila-", "utm_", "fbclid", "gclid")  # what servers and mail add to a link

Values = dict[str, Any]


class Saved(NamedTuple):
    """The open ``tab``, the settings of the ``scenario``, each tab's ``own``, and a ``disease`` of the user's.

    A link that was written by hand may name no format ``version``.
    """

    tab: object
    scenario: Values
    own: dict[str, Values]
    disease: Disease | None = None
    version: int | None = None


def file_text(saved: Saved, tables: bool = False) -> str:
    """Return the JSON of a scenario file. With ``tables``, a disease keeps the user's survey and population."""
    parts = {
        "format": FORMAT,
        "version": saved.version,
        "tab": saved.tab,
        "scenario": named_as_yours(saved.scenario),
        "tabs": saved.own,
    }
    if saved.disease:
        parts["disease"] = saved.disease.to_dict(tables)
    text = json.dumps(parts, indent=1, ensure_ascii=False)
    return re.sub(r"(?<=[\d\[,])\n +(?=[-\d\]])", "", text) + "\n"  # a row of numbers on one line


def link_text(saved: Saved) -> str:
    """Return the part of a link from the ``?`` on. It can name the user's disease, but not hold it."""
    pairs = {"v": saved.version, "tab": saved.tab, **named_as_yours(saved.scenario)}
    for tab, settings in saved.own.items():
        pairs |= {f"{tab}.{name}": value for name, value in named_as_yours(settings).items()}
    written = {name: f"{value:.12g}" if isinstance(value, float) else value for name, value in pairs.items()}
    return "?" + urlencode(written)


def read_file(content: str | bytes, newest: int) -> Saved:
    """Return what a scenario file holds. ``newest`` is a format version that the caller can surely read."""
    remedy = "Load a file made by “Save scenario”."
    if len(content) > LARGEST_FILE:
        raise InputError(f"The file has {len(content):,} bytes, too many for a scenario. {remedy}")
    if isinstance(content, str):
        content = content.lstrip("\ufeff")
    try:
        parts = json.loads(content, object_pairs_hook=_once)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is damaged or is not JSON ({error}). {remedy}") from None
    if not isinstance(parts, dict) or parts.get("format") != FORMAT:
        raise InputError(f'The file does not say "format": "{FORMAT}". {remedy}')
    version = built_in.check_version(parts.get("version"), newest)
    if unknown := parts.keys() - {"format", "version", "tab", "scenario", "tabs", "disease"}:
        raise InputError(
            f"The file has an unknown part {min(unknown)!r:.60}. Remove it, or correct its name."
        )
    tabs = _mapping("tabs", parts.get("tabs", {}))
    return Saved(
        tab=parts.get("tab"),
        scenario=_mapping("scenario", parts.get("scenario", {})),
        own={tab: _mapping(tab, settings) for tab, settings in tabs.items()},
        disease=Disease.from_dict(parts["disease"]) if "disease" in parts else None,
        version=version,
    )


def read_link(link: str, newest: int) -> Saved:
    """Return what a link, or its part from the ``?`` on, holds. Each value is still text."""
    texts = settings_in(link)
    version = built_in.check_version(as_number(texts.pop("v")), newest) if "v" in texts else None
    saved = Saved(texts.pop("tab", None), {}, {}, version=version)
    for key, text in texts.items():
        tab, _, name = key.rpartition(".")
        part = saved.own.setdefault(tab, {}) if tab else saved.scenario
        part[name] = text
    return saved


def settings_in(link: str) -> dict[str, str]:
    """Return what a link says about the page, as text."""
    query = link.partition("#")[0].split("?", 1)[-1]
    pairs = parse_qsl(query, keep_blank_values=True)
    return _once((key, text) for key, text in pairs if not key.startswith(_NOT_SETTINGS))


def as_number(text: str) -> float | str:
    """Return the number in a link's text, or else the text, for the setting's own check to name."""
    try:
        return float(text)
    except ValueError:
        return text


def named_as_yours(settings: Values) -> Values:
    """Return ``settings`` with "yours" in place of a `Disease`, as files, links and menus name it."""
    return {name: YOURS if isinstance(value, Disease) else value for name, value in settings.items()}


def _once(pairs: Iterable[tuple[str, object]]) -> Values:
    seen: Values = {}
    for key, value in pairs:
        if key in seen:
            raise InputError(f"{key!r:.60} is given twice. Keep one of the two.")
        seen[key] = value
    return seen


def _mapping(name: str, value: object) -> Values:
    if not isinstance(value, dict):
        raise InputError(f"{name!r:.60} is {value!r:.60}, but should hold settings by name, in braces.")
    return value
