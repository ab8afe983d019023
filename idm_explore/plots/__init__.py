"""Plots, declared once and drawn either as static figures or as the layers of a live explorer."""

from idm_explore.plots.axes import AGE, RATE, RELATIVE_ERROR, SHARE_ILL, SHARE_OF_CASES, Axis
from idm_explore.plots.marks import Band, Line, Mark, Note, Points, Quantity, Surface
from idm_explore.plots.panels import Chart, Panel, figure
from idm_explore.plots.units import Unit

__all__ = [
    "Axis",
    "Band",
    "Chart",
    "Line",
    "Note",
    "Panel",
    "Points",
    "Quantity",
    "Surface",
    "Unit",
    "figure",
]
