"""The HTML of “Keep and share”: downloads, the scenario file, the link and the snippet."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup

from idm_explore.model.disease import Disease
from idm_explore.plots import Panel
from idm_explore.plots.markup import NOTHING, joined, tag
from idm_explore.scenarios.parameters import Number
from idm_explore.widgets.elements import button, download, select, upload
from idm_explore.widgets.keeper import Keeper
from idm_explore.widgets.notice import failure_html


def drawer_html(keeper: Keeper, files: Markup, code: str, in_dashboard: bool) -> Markup:
    """Return the links to ``files``, the scenario file, the link and the snippet.

    The browser completes the link, if ``in_dashboard`` says that the dashboard beside this page can open it.
    """
    links, failure = saving(keeper)
    files += links
    parts = [
        tag("div", files, upload("load", "Load scenario", accept=".json"), class_="idm-row"),
        failure,
        _link_html(keeper, in_dashboard),
    ]
    if code:
        parts += [tag("b", "The same numbers in Python"), tag("pre", code, tabindex=0)]
    return joined(parts)


def saving(keeper: Keeper) -> tuple[Markup, Markup]:
    """Return the links to the scenario file, or else the alert. The user's tables are in the second link alone."""
    chosen = keeper.workspace.scenario.get("scenario")
    private = chosen.private_tables if isinstance(chosen, Disease) else []

    def link(label: str, name: str, tables: bool) -> Markup:
        return download(label, name, "application/json", keeper.workspace.to_json(tables).encode())

    try:
        links = link("Save scenario", "scenario.json", tables=False)
        if private:
            links += link(f"Save with my {' and '.join(private)}", "scenario-with-tables.json", tables=True)
    except Exception as error:
        return NOTHING, failure_html("The scenario cannot be saved.", error)
    return links, NOTHING


def offer_html(keeper: Keeper) -> Markup:
    """Return the offer to save a disease that has just been put on the sliders."""
    links, failure = saving(keeper)
    words = tag(
        "span",
        tag("b", "Your disease is on the sliders."),
        " A reload would lose it. Save it as it came from your tables:",
    )
    return tag("div", words, links, button("close-offer", "Close"), class_="idm-row idm-offer") + failure


def _link_html(keeper: Keeper, in_dashboard: bool) -> Markup:
    chosen = keeper.workspace.scenario.get("scenario")
    if isinstance(chosen, Disease) and chosen is not keeper.served:
        words = (
            "A link cannot hold your disease, so share the scenario file. “Save scenario” holds its rates and "
            "cautions, but no code and none of your uploads."
        )
        if chosen.survey:
            words += " A forecast from that file cannot start from your survey."
        return tag("p", words)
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
