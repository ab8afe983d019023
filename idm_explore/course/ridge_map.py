"""Lesson 9's ridge: the likelihood of γ₁ and γ₂ for the MLE paper's survey, with γ₃ held at 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from idm_explore.data.papers import MLE_ALIVE, MLE_CASES
from idm_explore.explorers.likelihood.panels import CUTOFF
from idm_explore.explorers.likelihood.quadratic import survey_prevalence
from idm_explore.methods.deviance import binomial_deviance
from idm_explore.model.checks import Array
from idm_explore.plots import Axis, Chart, Line, Mark, Panel, Points, Surface
from idm_explore.plots import quantities as q

CURVATURES, DURATIONS = np.linspace(0.01, 0.06, 101), np.linspace(-2, 8, 101)  # γ₁ and γ₂

_SLICE, _PROFILE = q.SLICE.named("Slice: γ₁ held"), q.FITTED.named("Profile: γ₁ refitted")


class Ridge(NamedTuple):
    """Heights are likelihoods, divided by that of the best fit. All arrays run along `DURATIONS`."""

    heights: Array  # with a column for each of CURVATURES
    crest: Array  # the best γ₁
    profile: Array  # the height there
    slice: Array  # the height at the γ₁ of the best fit
    top: int  # where the best fit is


def _deviance(curvature: ArrayLike, duration: ArrayLike) -> Array:
    gamma = np.stack(np.broadcast_arrays(curvature, duration, 1.0), axis=-1)
    return binomial_deviance(MLE_CASES, MLE_ALIVE, survey_prevalence(gamma)).sum(axis=-1)


def map_ridge() -> Ridge:
    grid = np.array([_deviance(CURVATURES, duration) for duration in DURATIONS])
    # The ridge is only a few cells wide, so its crest is sought again around the best cell of each row.
    step = CURVATURES[1] - CURVATURES[0]
    closer = CURVATURES[grid.argmin(axis=1), np.newaxis] + np.linspace(-step, step, 41)
    crest = np.array([row[_deviance(row, d).argmin()] for row, d in zip(closer, DURATIONS, strict=True)])
    along_crest = _deviance(crest, DURATIONS)
    top = int(along_crest.argmin())

    def height(deviance: Array) -> Array:
        return np.exp((along_crest[top] - deviance) / 2)

    return Ridge(height(grid), crest, height(along_crest), height(_deviance(crest[top], DURATIONS)), top)


def _from_above(ridge: Ridge) -> list[Mark]:
    return [
        Surface(q.FITTED.named("Likelihood"), DURATIONS, CURVATURES, ridge.heights),
        Line(_SLICE, DURATIONS, ridge.crest[ridge.top]),
        Line(_PROFILE, DURATIONS, ridge.crest),
        Points(q.ESTIMATE.named("Best fit"), DURATIONS[ridge.top], ridge.crest[ridge.top]),
    ]


def _along_the_paths(ridge: Ridge) -> list[Mark]:
    return [
        Line(_SLICE, DURATIONS, ridge.slice),
        Line(_PROFILE, DURATIONS, ridge.profile),
        Line(q.CHANCE.named("95% limit"), DURATIONS, CUTOFF),
    ]


_DURATION = Axis("Safest duration γ₂ (years)", tight=True)
_HEIGHT = Axis("Likelihood ÷ its peak", (0, 1))
PANELS = (
    Panel(
        "The ridge, from above",
        Chart(_DURATION, Axis("Curvature γ₁ (per year²)", tight=True), _from_above, z=_HEIGHT),
    ),
    Panel("The height along each path", Chart(_DURATION, _HEIGHT, _along_the_paths)),
)
