"""The style sheet, which travels with each explorer so that it applies in any front end."""

from importlib.resources import files

import ipywidgets as widgets

# ipywidgets has no way to name a slider's handle or an image for a screen reader, so the page does it.
_ADD_NAMES = """
const root = this.closest('.idm-root');
const text = (node, holder, part) => node.closest(holder).querySelector(part).textContent;
const name = () => {
    for (const handle of root.querySelectorAll('.noUi-handle:not([aria-label])'))
        handle.setAttribute('aria-label', text(handle, '.widget-slider', 'label'));
    for (const image of root.querySelectorAll('.idm-card img:not([alt])')) image.alt = '';
    for (const marks of root.querySelectorAll('.idm-moving:not([role])')) {
        marks.setAttribute('role', 'img');
        marks.setAttribute('aria-label', text(marks, '.idm-card', 'h3'));
    }
    for (const button of root.querySelectorAll('.widget-toggle-button'))
        button.ariaPressed = button.matches('.mod-active');
};
if (root) name();
const redrawn = change => change.target.closest('.widget-html-content, .widget-readout');
const heard = changes => changes.every(redrawn) || name();
if (root) new MutationObserver(heard).observe(root, {childList: true, subtree: true, attributeFilter: ['class']});
"""


def style_sheet(*names: str) -> widgets.HTML:
    """Return an invisible widget that brings the package's style sheets of these names to the page."""
    css = "".join(files("idm_explore").joinpath(f"{name}.css").read_text(encoding="utf-8") for name in names)
    return widgets.HTML(f'<style onload="{_ADD_NAMES}">{css}</style>', layout={"display": "none"})


def styled(name: str, widget: widgets.DOMWidget) -> widgets.DOMWidget:
    """Give ``widget`` the class ``idm-<name>`` and return it."""
    return widget.add_class(f"idm-{name}")


def box(name: str, *children: widgets.Widget) -> widgets.Box:
    """Return a container that the style sheet lays out as ``idm-<name>``."""
    return widgets.Box(children, _dom_classes=[f"idm-{name}"])
