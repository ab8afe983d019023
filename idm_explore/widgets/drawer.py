"""The HTML of “Keep and share”: downloads, the scenario file, the link and the snippet."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup

from idm_explore.model.disease import Disease
from idm_explore.plots import Panel
from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.scenarios.parameters import Number
from idm_explore.widgets.elements import download, select, upload
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.notice import failure_html


def drawer_html(keeper: Keeper, files: Markup, code: str, in_dashboard: bool) -> Markup:
    """Return the links to ``files``, the scenario file, the link and the snippet.

    The browser completes the link, if ``in_dashboard`` says that the dashboard beside this page can open it.
    """
    failure = NOTHING
    try:
        files += download(
            "Save scenario", "scenario.json", "application/json", keeper.workspace.to_json().encode()
        )
    except Exception as error:
        failure = failure_html("The scenario cannot be saved.", error)
    parts = [
        tag("div", files, upload("load", "Load scenario", accept=".json"), class_="idm-row"),
        failure,
        _link_html(keeper, in_dashboard),
    ]
    if code:
        parts += [tag("b", "The same numbers in Python"), tag("pre", code, tabindex=0)]
    return joined(parts)


def _link_html(keeper: Keeper, in_dashboard: bool) -> Markup:
    chosen = keeper.workspace.scenario.get("scenario")
    if isinstance(chosen, Disease) and chosen is not keeper.served:
        survey = " A forecast from the file cannot start from your survey." if chosen.survey else ""
        return tag(
            "p",
            "A link cannot hold your disease, so share the scenario file. It holds the rates as tables, "
            f"but no code and none of your uploads.{survey}",
        )
    field = tag("input", readonly=True, data_value=keeper.link(), data_link=in_dashboard)
    return tag("label", "Link to this state", field) + tag(
        "small", "Add it to the address of a running dashboard."
    )


def numbered(panels: Iterable[Panel]) -> dict[str, Panel]:
    """Return the panels by their numbers, from "1" on."""
    return {str(k): panel for k, panel in enumerate(panels, start=1)}


def panel_menu(panels: Iterable[Panel], chosen: str = "") -> Markup:
    """Return the menu that chooses a panel, by its number, to be saved alone."""
    options = {"": "Choose a panel…"} | {number: panel.title for number, panel in numbered(panels).items()}
    return select("panel", options, chosen, aria_label="Panel to save alone")


def slider_menu(sliders: Iterable[Number], chosen: str = "") -> Markup:
    """Return the menu that chooses the slider of an offline page."""
    options = {"": "Choose a slider…"} | {p.name: p.label for p in sliders}
    return select("frames", options, chosen, aria_label="Slider of the offline page")
