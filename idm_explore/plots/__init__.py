"""Plots, declared once and drawn either as static figures or as the layers of a live explorer."""

from .axes import Axis
from .marks import Band, Line, Note, Points, Quantity, Surface
from .panels import Chart, Panel, figure

__all__ = ["Axis", "Band", "Chart", "Line", "Note", "Panel", "Points", "Quantity", "Surface", "figure"]
