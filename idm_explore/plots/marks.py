"""What a chart shows: lines, points, bands and surfaces, each of one quantity, which fixes how it looks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.model.checks import Array, Mask
from idm_explore.model.errors import InputError

if TYPE_CHECKING:  # matplotlib is slow to import, and only a figure needs it
    from matplotlib.artist import Artist

FAINT, WASH = 0.3, 0.14  # opacity of the baseline, and of a band
WEIGHT, DOT, CROSS = 2.2, 6, 9  # width of a line and of the two markers, in points


@dataclass(frozen=True)
class Quantity:
    """A thing that is plotted, with its look. `idm_explore.plots.quantities` has those of the built-in tabs.

    Parameters
    ----------
    label : str
        Its name in the legend and in tables. Marks with the same label share one key.
    colour : str
        A colour that both a browser and matplotlib know, such as ``"#0072B2"``.
    dash : tuple of float
        The lengths of a line's dashes and gaps, in line widths. Without any, it is solid.
    marker : str
        ``"o"`` for dots, or ``"X"`` for crosses.

    Examples
    --------
    >>> from idm_explore.plots import Quantity
    >>> women = Quantity("Women", "#0072B2", dash=(3, 1.5))
    >>> women.named("Women, 2020")
    Quantity(label='Women, 2020', colour='#0072B2', dash=(3, 1.5), marker='o')
    """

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
        mark = object.__new__(type(self))
        vars(mark).update(vars(self), **arrays)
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
            and _equal(self.x, other.x)
            and _equal(self.heights, other.heights)
        )

    @abstractmethod
    def artist(self, faint: bool = False) -> Artist:
        """Return a new artist in data coordinates; ``faint`` draws it as part of the baseline."""


class Line(Mark):
    """A curve through the values.

    Parameters
    ----------
    quantity : Quantity
        Its label and look.
    x, y : array_like
        Flat and of one length, or single numbers, which are repeated. NaN leaves a gap. The chart's axes multiply
        them by their units' factors.

    Examples
    --------
    >>> from idm_explore.plots import Line, Quantity
    >>> level = Line(Quantity("Assumed R", "purple"), [60, 80, 100], 2)
    >>> level.y.tolist()
    [2.0, 2.0, 2.0]
    """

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
    """A marker at each value.

    Parameters
    ----------
    quantity : Quantity
        Its label and look.
    x, y : array_like
        Flat and of one length, or single numbers, which are repeated. NaN leaves a gap. The chart's axes multiply
        them by their units' factors.

    Examples
    --------
    >>> from idm_explore.plots import Points, Quantity
    >>> survey = Points(Quantity("Survey", "grey", marker="X"), [70, 80], [12 / 400, 30 / 250])
    >>> survey.y.tolist()
    [0.03, 0.12]
    """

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
    """The quantity's label, written in the chart around one point. It is in no legend, table or baseline.

    Parameters
    ----------
    quantity : Quantity
        The words, and their colour.
    x, y : float
        The point, in the same units as the chart's other marks.

    Examples
    --------
    >>> from idm_explore.plots import Note, Quantity
    >>> note = Note(Quantity("Nobody falls ill", "grey"), 50, 0.5)
    >>> note.artist().get_text(), list(note.points())
    ('Nobody falls ill', [])
    """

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
    """The area between ``y`` and ``upper``. A baseline leaves it out, since two washes make mud.

    Parameters
    ----------
    quantity : Quantity
        Its label and colour.
    x, y, upper : array_like
        Flat and of one length, or single numbers, which are repeated. NaN leaves a gap. The chart's axes multiply
        them by their units' factors.

    Examples
    --------
    >>> from idm_explore.plots import Band, Quantity
    >>> band = Band(Quantity("Usual by chance", "grey"), [40, 95], -2, 2)
    >>> band.y.tolist(), band.upper.tolist()
    ([-2.0, -2.0], [2.0, 2.0])
    """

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
    """Heights over a grid, drawn as filled contours; for a chart with a ``z`` axis.

    Parameters
    ----------
    quantity : Quantity
        Its label. The colours are those of the chart's colour bar.
    x, y : array_like
        The grid: at least two rising values each.
    z : array_like
        The heights, with a row for each x and a column for each y.

    Examples
    --------
    >>> from idm_explore.plots import Quantity, Surface
    >>> years, ages = [2000, 2020], [60, 70, 80]
    >>> surface = Surface(Quantity("Ill (%)", "blue"), years, ages, [[1, 4, 12], [1, 3, 10]])
    >>> float(surface.z[years.index(2020), ages.index(70)])
    3.0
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
        for x, heights in zip(self.x, self.z, strict=True):
            for y, z in zip(self.y, heights, strict=True):
                if np.isfinite(z):
                    yield Row(x, y, z=z)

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


def _equal(a: Array, b: Array) -> bool:
    """Say whether two flat arrays have the same values and gaps. Their bytes are the quick way to a yes."""
    return a.tobytes() == b.tobytes() or np.array_equal(a, b, equal_nan=True)


@cache
def _colours(name: str, places: tuple[float, ...]) -> list[str]:
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    return [to_hex(colour) for colour in colormaps[name](np.array(places))]


def is_shading(mark: Mark) -> bool:
    """Say whether a mark is a band that reaches down to 0, as under a curve."""
    return isinstance(mark, Band) and not mark.y.any()


def runs(known: Mask) -> list[list[int]]:
    """Return the start and stop of each unbroken run of True."""
    if known.size and known.all():
        return [[0, known.size]]
    padded = np.concatenate([[False], known, [False]])
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).tolist()
