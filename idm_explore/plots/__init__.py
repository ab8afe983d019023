"""Plots, declared once and drawn either as static figures or as the layers of a live explorer."""

from .axes import Axis
from .marks import Band, Line, Points, Quantity, Surface
from .panels import Chart, Panel, figure

__all__ = ["Axis", "Band", "Chart", "Line", "Panel", "Points", "Quantity", "Surface", "figure"]
