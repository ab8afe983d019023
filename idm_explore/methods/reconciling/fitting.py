"""Penalised splines for log i, log f and the drift g, fitted through dp/da = (1 − p)(i − p (f + g)) − r p.

Fisher scoring with step halving finds the coefficients, and the update of Fellner and Schall the penalties' weights.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from idm_explore.methods.reconciling.evidence import Evidence, group_weights
from idm_explore.methods.reconciling.exact_step import exact_step
from idm_explore.model.checks import Array

STEP, _KNOTS = 0.5, 5.0  # years
_DRIFT_UNIT = 0.05  # per year, so that one range of weights suits all three curves
_WEIGHTS = 0.3, 2500.0  # a second difference of the coefficients has a prior SD between 1.8 and 0.02
_ROUNDS = 120


class Point(NamedTuple):
    """The model at some coefficients. Each Jacobian has a column for each of them."""

    p: Array  #: at the nodes
    dp: Array
    means: Array  #: of all groups of all sources
    jacobian: Array
    by_drift: Array  #: how the means follow a drift that is added at every age


class Fit(NamedTuple):
    beta: Array
    weights: Array
    point: Point
    covariance: Array
    converged: bool


class Problem:
    """The coefficients are those of log i, log f and perhaps g, and last the logit of p at the first age."""

    def __init__(
        self,
        sources: Sequence[Evidence],
        year: float,
        among_healthy: bool,
        remission: Callable[[Array], Array],
        drift: Callable[[Array], Array] | None,
        mortality: Callable[[Array], Array],
        population: Any,
        initial: float | None,
    ) -> None:
        self.sources, self.among_healthy, self.initial, self.by_population = (
            sources,
            among_healthy,
            initial,
            population is not None,
        )
        start, end = min(each.lower[0] for each in sources), max(each.closed[-1] for each in sources)
        self.nodes = start + STEP * np.arange(2 * np.ceil(end - start) + 1)
        middles = self.nodes[1:] - STEP / 2
        self.curves, self.spans = 2 + (drift is None), int(np.ceil((end - start) / _KNOTS))
        self.width = self.spans + 3
        self.bases, self.remission, self.drift = (
            self.basis(middles),
            remission(middles),
            drift(middles) if drift else 0.0,
        )
        self.later = [0.0 if each.year is None else each.year - year for each in sources]
        self.shares = [
            group_weights(
                each,
                self.nodes,
                (population.lower, population.upper, population.values)
                if self.by_population
                else (each.lower, each.upper, each.size)
                if each.counted
                else None,
                mortality,
            )
            for each in sources
        ]
        self.values, self.size = (
            np.concatenate([getattr(each, name) for each in sources]) for name in ("values", "size")
        )
        self.binomial = np.concatenate(
            [np.full(each.values.size, each.kind == "prevalence") for each in sources]
        )
        second = np.diff(np.eye(self.width), 2, axis=0)
        self.penalties = np.array(
            [self._columns(self._columns(second.T @ second, k).T, k) for k in range(self.curves)]
        )
        self.guess = self._guess(mortality)
        # Far too wide to matter beside any data. It keeps a curve finite where there are no cases at all.
        self.vague = np.append(np.full(self.guess.size - 1, 1e-3), 1 / 2**2)

    def basis(self, a: Array) -> list[Array]:
        """Return the matrices that take all coefficients to log i, log f and g at the ages ``a``."""
        x = np.abs((a[:, None] - self.nodes[0]) / np.ptp(self.nodes) * self.spans + 1 - np.arange(self.width))
        cubic = ((2 - x).clip(0) ** 3 - 4 * (1 - x).clip(0) ** 3) / 6
        return [self._columns(cubic, 0), self._columns(cubic, 1), self._columns(cubic * _DRIFT_UNIT, 2)]

    def _columns(self, block: Array, curve: int) -> Array:
        whole = np.zeros((len(block), self.curves * self.width + 1))
        if curve < self.curves:
            whole[:, curve * self.width : (curve + 1) * self.width] = block
        return whole

    def _guess(self, mortality: Callable[[Array], Array]) -> Array:
        knots = self.nodes[0] + np.ptp(self.nodes) / self.spans * (np.arange(self.width) - 1)
        seen = {
            each.kind: np.interp(knots, (each.lower + each.closed) / 2, each.values + 0.5 / each.size)
            for each in self.sources
        }
        i = seen["incidence"] if "incidence" in seen else seen["prevalence"] * (0.1 + self.remission.mean())
        p = seen.get("prevalence", (i * (knots - knots[0]).clip(1, 10))).clip(0, 0.9)
        f = (
            seen["deaths"] / p
            if "deaths" in seen
            else mortality(knots.clip(self.nodes[0], self.nodes[-1])) + 0.01
        )
        first = p[1] / 2 if "prevalence" in seen else min(i[1] * np.clip(self.nodes[0], 0.01, 5), 0.5)
        return np.concatenate(
            [
                np.log(i),
                np.log(f.clip(1e-3, 1)),
                np.zeros(self.width * (self.curves - 2)),
                [np.log(first / (1 - first))],
            ]
        )

    def at(self, beta: Array) -> Point:
        """Take exact half-year steps, and carry the derivatives along with them."""
        from scipy.linalg import solve_banded  # slow to import

        by_i, by_f, by_g = self.bases
        i, f = np.exp((by_i @ beta).clip(-60, 3)), np.exp((by_f @ beta).clip(-60, 3))
        g = by_g @ beta + self.drift
        nudge = 1e-6 * np.eye(3, 2, -1)  # the step itself, with a little more i, and with a little more f + g
        A, B, C, D = exact_step(
            i * (1 + nudge[:, :1]), self.remission + np.zeros((3, 1)), f + g + nudge[:, 1:], np.array(STEP)
        )
        first = 1 / (1 + np.exp(-np.clip(beta[-1], -60, 20))) if self.initial is None else self.initial
        path = [float(first)]
        for a, b, c, d in zip(A[0].tolist(), B[0].tolist(), C[0].tolist(), D[0].tolist(), strict=True):
            ill = a + (b - a) * path[-1]
            path.append(ill / (ill + c + (d - c) * path[-1]))
        p = np.array(path)
        ill = A + (B - A) * p[:-1]
        alive = ill + C + (D - C) * p[:-1]
        with_i, with_f = ((ill / alive)[1:] - (ill / alive)[0]) / 1e-6
        added = np.zeros((p.size, beta.size + 1))  # the last column is for a drift at every age
        added[0, -2] = first * (1 - first) * (self.initial is None)
        added[1:] = np.column_stack(
            [with_i[:, None] * by_i + with_f[:, None] * (f[:, None] * by_f + by_g), with_f]
        )
        kept = (B[0] * C[0] - A[0] * D[0]) / alive[0] ** 2
        dp = solve_banded((1, 0), [np.ones(p.size), np.append(-kept, 0)], added, check_finite=False)

        mid, dmid = ((p[1:] + p[:-1]) / 2).clip(1e-30, 1 - 1e-12), (dp[1:] + dp[:-1]) / 2
        means, rows = [], []
        for source, share, later in zip(self.sources, self.shares, self.later, strict=True):
            odds = np.exp((g * later).clip(-30, 30))
            q = mid * odds / (1 - mid + mid * odds)
            dq = (q * (1 - q))[:, None] * (
                dmid / (mid * (1 - mid))[:, None] + later * np.column_stack([by_g, np.ones(g.size)])
            )
            rate, by_rate, part, dpart = {
                "prevalence": (np.ones(q.size), 0 * by_i, q, dq),
                "deaths": (f, by_f, q, dq),
                "incidence": (i, by_i, 1 - q, -dq),
            }[source.kind]
            of_healthy = source.kind == "incidence" and self.among_healthy
            if (
                of_healthy and source.counted and not self.by_population
            ):  # the weights count the healthy already
                part, dpart = np.ones(q.size), 0 * dq
            mean, row = (share * rate) @ part, (share * rate) @ dpart
            row[:, :-1] += (share * (rate * part)) @ by_rate
            if of_healthy:
                mean = mean / (share @ part)
                row = (row - mean[:, None] * (share @ dpart)) / (share @ part)[:, None]
            means.append(mean)
            rows.append(row)
        jacobian = np.vstack(rows)
        return Point(p, dp[:, :-1], np.concatenate(means).clip(1e-30), jacobian[:, :-1], jacobian[:, -1])

    def deviances(self, means: Array, values: Array) -> Array:
        """Return each group's binomial or Poisson deviance."""
        from scipy.special import kl_div

        others = np.where(self.binomial, kl_div((1 - values).clip(0), (1 - means).clip(1e-12)), 0)
        return 2 * self.size * (kl_div(values, means) + others)

    def precision(self, means: Array) -> Array:
        return self.size / (means * np.where(self.binomial, (1 - means).clip(1e-12), 1))

    def fit(self, weight: float | None, start: Fit | None = None, values: Array | None = None) -> Fit:
        """Fit with one ``weight`` for all penalties, or choose them. From a ``start``, keep its weights."""
        values = self.values if values is None else values
        beta, weights = (
            (start.beta, start.weights) if start else (self.guess, np.full(self.curves, weight or 100.0))
        )
        point, settled = self.at(beta), False

        def objective(beta: Array, point: Point) -> float:
            return (
                self.deviances(point.means, values).sum()
                + beta @ penalty @ beta
                + self.vague @ (beta - self.guess) ** 2
            )

        for round_ in range(_ROUNDS):
            penalty = np.tensordot(weights, self.penalties, 1)
            weighted = point.jacobian.T * self.precision(point.means)
            covariance = np.linalg.inv(weighted @ point.jacobian + penalty + np.diag(self.vague))
            score = weighted @ (values - point.means) - penalty @ beta - self.vague * (beta - self.guess)
            step = covariance @ score
            gain = step @ score  # the fall in the objective that this step promises
            if gain < 1e-3 and settled:
                return Fit(beta, weights, point, covariance, True)
            step, before = step / max(np.abs(step).max() / 2, 1), objective(beta, point)
            for _ in range(12):
                if (after := objective(beta + step, trial := self.at(beta + step))) <= before:
                    beta, point = beta + step, trial
                    break
                step = step / 2
            if before - after < 1e-4 and gain < 0.1 and settled:  # a flat valley, far inside the bands
                return Fit(beta, weights, point, covariance, True)
            settled = bool(weight or start) or round_ > _ROUNDS / 2
            if not settled and before - after < 30:
                free = self.width - 2 - weights * (self.penalties * covariance).sum(axis=(1, 2))
                former, weights = weights, (free / (self.penalties @ beta @ beta + 1e-12)).clip(*_WEIGHTS)
                settled = bool(np.abs(np.log(weights / former)).max() < 0.05)
        return Fit(beta, weights, point, covariance, False)
