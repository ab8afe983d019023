"""Plots, declared once and drawn either as static figures or as the layers of a live explorer."""

from idm_explore.plots.axes import AGE, RATE, SHARE_ILL, Axis, or_if_rare
from idm_explore.plots.marks import Band, Line, Mark, Note, Points, Quantity, Surface
from idm_explore.plots.panels import Chart, Panel, figure

__all__ = ["Axis", "Band", "Chart", "Line", "Note", "Panel", "Points", "Quantity", "Surface", "figure"]
