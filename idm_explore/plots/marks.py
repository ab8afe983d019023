"""What a chart shows: lines, points, bands and surfaces, each of one quantity, which fixes how it looks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from idm_explore.model.checks import Array
from idm_explore.model.errors import InputError

if TYPE_CHECKING:  # matplotlib is slow to import, and only a figure needs it
    from matplotlib.artist import Artist

FAINT, WASH = 0.3, 0.14  # opacity of the baseline, and of a band
WEIGHT, DOT, CROSS = 2.2, 6, 9  # width of a line and of the two markers, in points


@dataclass(frozen=True)
class Quantity:
    """A thing that is plotted, with its look: ``dash`` is on and off lengths in line widths."""

    label: str
    colour: str
    dash: tuple[float, ...] = ()
    marker: str = "o"

    def named(self, label: str) -> Quantity:
        """Return the same look under another label."""
        return replace(self, label=label)


class Factors(NamedTuple):
    """What a chart multiplies its marks by: along the horizontal axis, the vertical one and the colour bar."""

    x: float = 1.0
    y: float = 1.0
    z: float = 1.0


class Row(NamedTuple):
    """One point of a mark, for a table. Only a band has an ``upper`` end, and only a surface a height ``z``."""

    x: float
    y: float
    upper: float | None = None
    z: float | None = None


@dataclass(frozen=True, eq=False, init=False)
class Mark(ABC):
    """Values ``y`` of a quantity at ``x``. They broadcast; NaN leaves a gap."""

    quantity: Quantity
    x: Array
    y: Array

    def __init__(self, quantity: Quantity, x: ArrayLike, y: ArrayLike) -> None:
        vars(self).update(quantity=quantity, **_of_one_length(quantity, x=x, y=y))

    def scaled(self, by: Factors) -> Mark:
        """Return the mark in the units of a chart's axes."""
        return self._with(x=by.x * self.x, y=by.y * self.y)

    def _with(self, **arrays: Array) -> Mark:
        """Return a copy with other arrays of the same shapes, which need no second check."""
        mark = copy(self)
        vars(mark).update(arrays)
        return mark

    @property
    def heights(self) -> Array:
        """Every value that the vertical axis has to hold."""
        return self.y

    def points(self) -> Iterator[Row]:
        """Yield x, y, the upper end of a band and the height of a surface, for a table."""
        return (Row(x, y) for x, y in zip(self.x, self.y, strict=True))

    def same_as(self, other: Mark) -> bool:
        """Say whether the two marks would be drawn alike."""
        return (
            (type(self), self.quantity) == (type(other), other.quantity)
            and np.array_equal(self.x, other.x, equal_nan=True)
            and np.array_equal(self.heights, other.heights, equal_nan=True)
        )

    @abstractmethod
    def artist(self, faint: bool = False) -> Artist:
        """Return a new artist in data coordinates; ``faint`` draws it as part of the baseline."""


class Line(Mark):
    """A curve through the values."""

    def artist(self, faint: bool = False) -> Artist:
        from matplotlib.lines import Line2D

        dash = self.quantity.dash
        return Line2D(
            self.x,
            self.y,
            color=self.quantity.colour,
            linestyle=(0, dash) if dash else "-",
            linewidth=WEIGHT,
            solid_capstyle="round",
            alpha=FAINT if faint else None,
        )


class Points(Mark):
    """A marker at each value."""

    def artist(self, faint: bool = False) -> Artist:
        from matplotlib.lines import Line2D

        return Line2D(
            self.x,
            self.y,
            color=self.quantity.colour,
            linestyle="none",
            marker=self.quantity.marker,
            markersize=DOT if self.quantity.marker == "o" else CROSS,
            markeredgewidth=0,
            alpha=FAINT if faint else None,
            zorder=3,
        )


class Note(Mark):
    """The quantity's label, written in the chart around one point. It is in no legend and no table."""

    def points(self) -> Iterator[Row]:
        return iter(())

    def artist(self, faint: bool = False) -> Artist:
        from matplotlib.text import Text

        return Text(
            self.x[0],
            self.y[0],
            self.quantity.label,
            color=self.quantity.colour,
            size=12,
            ha="center",
            parse_math=False,
            visible=not faint,
        )


@dataclass(frozen=True, eq=False, init=False)
class Band(Mark):
    """The area between ``y`` and ``upper``. A baseline leaves it out, since two washes make mud."""

    upper: Array

    def __init__(self, quantity: Quantity, x: ArrayLike, y: ArrayLike, upper: ArrayLike) -> None:
        vars(self).update(quantity=quantity, **_of_one_length(quantity, x=x, y=y, upper=upper))

    def scaled(self, by: Factors) -> Mark:
        return self._with(x=by.x * self.x, y=by.y * self.y, upper=by.y * self.upper)

    @property
    def heights(self) -> Array:
        return np.concatenate([self.y, self.upper])

    def points(self) -> Iterator[Row]:
        return (Row(x, y, upper) for x, y, upper in zip(self.x, self.y, self.upper, strict=True))

    def artist(self, faint: bool = False) -> Artist:
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path

        known = np.isfinite(self.x + self.y + self.upper)
        lower, upper = np.column_stack([self.x, self.y]), np.column_stack([self.x, self.upper])
        outlines = [Path(np.vstack([lower[i:j], upper[i:j][::-1]])) for i, j in runs(known)]
        path = Path.make_compound_path(*outlines)
        return PathPatch(path, facecolor=self.quantity.colour, linewidth=0, alpha=WASH, visible=not faint)


class Shades(NamedTuple):
    """The heights at which a surface changes colour, with both ends, and the colours between them."""

    levels: Sequence[float]
    colours: Sequence[str]

    @classmethod
    def rising(cls, levels: Sequence[float]) -> Shades:
        """Viridis, whose lightness rises evenly, so that it also reads in grey."""
        return cls(levels, _colours("viridis", tuple(np.linspace(0, 1, len(levels) - 1))))

    @classmethod
    def around_zero(cls, middles: Sequence[float]) -> Shades:
        """One shade around each of ``middles``: pale at zero, and deeper blue below or red above."""
        levels = [middles[0], *((a + b) / 2 for a, b in pairwise(middles)), middles[-1]]
        share = np.divide(middles, max(map(abs, middles)))
        return cls(levels, _colours("RdBu_r", tuple(0.5 + 0.05 * np.sign(share) + 0.45 * share)))


@dataclass(frozen=True, eq=False, init=False)
class Surface(Mark):
    """Heights ``z``, of shape (x, y), over the grid of the rising ``x`` and ``y``; for a chart with a z axis.

    It is drawn as filled contours.
    """

    z: Array

    def __init__(self, quantity: Quantity, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> None:
        x, y, z = (np.array(values, dtype=float) for values in (x, y, z))
        if z.shape != x.shape + y.shape or z.ndim != 2 or min(z.shape) < 2:
            raise InputError(
                f"{quantity.label!r} has shapes x {x.shape}, y {y.shape}, z {z.shape}. "
                "Give at least two x and two y, and a row of z for each x."
            )
        vars(self).update(quantity=quantity, x=x, y=y, z=z)

    def scaled(self, by: Factors) -> Mark:
        return self._with(x=by.x * self.x, y=by.y * self.y, z=by.z * self.z)

    def points(self) -> Iterator[Row]:
        return (Row(self.x[i], self.y[j], z=z) for (i, j), z in np.ndenumerate(self.z) if np.isfinite(z))

    def same_as(self, other: Mark) -> bool:
        return isinstance(other, Surface) and super().same_as(other) and np.array_equal(self.z, other.z)

    def contours(self, shades: Shades | None = None) -> list[tuple[str, list[Array]]]:
        """Return the colour and closed outlines of each of ``shades``; by default, of ten equal steps."""
        from contourpy import contour_generator

        if shades is None:
            shades = Shades.rising(np.linspace(np.nanmin(self.z), np.nanmax(self.z) + 1e-9, 11).tolist())
        generator = contour_generator(self.x, self.y, self.z.T, fill_type="OuterOffset")
        levels = [-np.inf, *shades.levels[1:-1], np.inf]
        areas = []
        for colour, (low, high) in zip(shades.colours, pairwise(levels), strict=True):
            rings: list[Array] = []
            # A patch is its outline and then those of its holes, in one array that the offsets cut up.
            for patch, offsets in zip(*generator.filled(low, high), strict=True):
                rings += [patch[start:stop] for start, stop in pairwise(offsets)]
            areas.append((colour, rings))
        return areas

    def artist(self, faint: bool = False, shades: Shades | None = None) -> Artist:
        from matplotlib.collections import PathCollection
        from matplotlib.path import Path

        colours, areas = zip(*self.contours(shades), strict=True)
        paths = [Path.make_compound_path(*(Path(ring, closed=True) for ring in rings)) for rings in areas]
        return PathCollection(
            paths, facecolors=colours, edgecolors=colours, linewidths=0.4, visible=not faint, zorder=0
        )


def _of_one_length(quantity: Quantity, **given: ArrayLike) -> dict[str, Array]:
    """Return the values as flat arrays of one length, for which a single number is repeated."""
    arrays = {name: np.array(values, dtype=float, ndmin=1) for name, values in given.items()}
    shapes = {array.shape for array in arrays.values()} - {(1,)}
    shape = shapes.pop() if shapes else (1,)
    if shapes or len(shape) > 1:
        found = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"{quantity.label!r} has shapes {found}. Give flat arrays of one length.")
    return {name: array if array.shape == shape else np.full(shape, array) for name, array in arrays.items()}


@cache
def _colours(name: str, places: tuple[float, ...]) -> list[str]:
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    return [to_hex(colour) for colour in colormaps[name](np.array(places))]


def runs(known: NDArray[np.bool_]) -> list[list[int]]:
    """Return the start and stop of each unbroken run of True."""
    padded = np.concatenate([[False], known, [False]])
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).tolist()
