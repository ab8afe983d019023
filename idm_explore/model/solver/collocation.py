"""The step: p along every cohort, from its slope dp/da = F(p).

Within a step of length h, p is the polynomial whose slope is right at every node (Radau collocation):

    p(nodes) = p(start of the step) + h · running @ F(p(nodes)).

The unknown values stand on both sides. That keeps the step stable however fast the rates pull p towards a balance.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from idm_explore.model.checks import Array, Index
from idm_explore.model.solver.nodes import Nodes
from idm_explore.model.solver.steps import Steps

_MOST_ROUNDS = 40
_NUDGE = 1e-7  # of p, to find the tangent
# Near a balance that repels, as when nearly all are ill and the ill die fast, a deviation grows by exp(h ∂F/∂p) in a
# step. No polynomial follows more than this exponent. With the cap, Newton's method fails to settle there, and the
# step is halved. Without it, it could settle on a wrong answer.
_FASTEST_GROWTH = 2.0


def collocate(
    F: Callable[[Array], Array], steps: Steps, nodes: Nodes, guess: Array, tolerance: float
) -> tuple[Array, Array]:
    """Solve that equation for all steps at once, by Newton's method from a ``guess``.

    Return p at the nodes, and an estimate of what is left to correct at the end of each step.
    """
    h, guess = steps.width, guess.clip(0, 1)
    p = guess
    previous = np.where(steps.given, -1, steps.previous)
    for _ in range(_MOST_ROUNDS):
        # 1. Replace F by its tangent at the guess, and see by how much the guess misses the equation.
        #    Where p is below 0 or far above 1, stop short of the border, or the guesses might swing for ever.
        guess = np.where(p < 0, guess / 10, np.where(p > 1.1, (guess + 1) / 2, np.minimum(p, 1)))
        slope, nudge = F(guess), np.where(guess < 0.5, _NUDGE, -_NUDGE)
        growth = np.minimum(h * (F(guess + nudge) - slope) / nudge, _FASTEST_GROWTH)
        missing = steps.start_values(guess[-1]) - guess + h * (nodes.running @ slope)

        # 2. Within each step, the correction is then: own + carried × (the correction at the step's start).
        own, carried = _solve_each_step(nodes.running, growth, missing)

        # 3. Hand the corrections on from step to step.
        at_end = _hand_on(own[-1], carried[-1], previous)
        at_end[~np.isfinite(at_end)] = 1  # a tangent far from the answer can grow beyond all numbers
        p = guess + own + carried * np.where(steps.given, 0, at_end[previous])

        # 4. The next correction would be about the square of this one, if both are taken as shares of p or 1 − p.
        moved, smaller = np.abs(p[-1].clip(0, 1) - guess[-1]), np.minimum(guess[-1], 1 - guess[-1]) + 1e-12
        left = moved * np.minimum(moved / smaller, 1)
        # A hundredth of the tolerance is enough. For a p between 1% and 1e-9, that falls in proportion to p.
        enough = tolerance / 100 * np.minimum(100 * guess[-1] + 1e-7, 1)
        if not (left > enough).any():
            break
    return p, left


def _solve_each_step(running: Array, growth: Array, missing: Array) -> tuple[Array, Array]:
    """Solve x − running @ (growth · x) = b in every step, for b = ``missing`` and for b = 1.

    This is Gaussian elimination. On thousands of tiny systems it is several times faster than np.linalg.solve.
    """
    n = len(running)
    rows = np.empty((n, n + 2, growth.shape[1]))  # each step's matrix, and beside it both b
    np.multiply(-running[:, :, None], growth, out=rows[:, :n])
    rows[:, n], rows[:, n + 1] = missing, 1
    for k in range(n):  # Clear the column below each pivot. The 1 there is the term x.
        rows[k, k + 1 :] /= 1 + rows[k, k]
        rows[k + 1 :, k + 1 :] -= rows[k + 1 :, k, None] * rows[k, k + 1 :]
    x = rows[:, n:]
    for k in range(n - 1, 0, -1):  # Put each unknown into the rows above it, from the last one up.
        x[:k] -= rows[:k, k, None] * x[k]
    return x[:, 0], x[:, 1]


def _hand_on(own: Array, carried: Array, previous: Index) -> Array:
    """Solve x = own + carried · x[previous], where x[−1] is 0.

    Putting the equation into itself doubles how far back it reaches, so a hundred steps take seven passes.
    """
    own, carried, previous = np.append(own, 0), np.append(carried, 0), np.append(previous, -1)
    while previous.max() >= 0:
        own = own + carried * own[previous]
        carried = np.minimum(carried * carried[previous], 1e100)  # lest infinity meet a correction of 0
        previous = previous[previous]
    return own[:-1]
