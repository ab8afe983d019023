"""Penalised splines for log i, log f and the drift g, fitted through dp/da = (1 − p)(i − p (f + g)) − r p.

Fisher scoring with step halving finds the coefficients, and the update of Fellner and Schall the penalties' weights.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from idm_explore.methods.age_groups import AgeGroups
from idm_explore.methods.deviance import binomial_deviance, poisson_deviance
from idm_explore.methods.reconciling.evidence import Evidence, group_weights
from idm_explore.methods.reconciling.exact_step import exact_step
from idm_explore.methods.splines import cubic_basis, difference_penalty
from idm_explore.model.checks import Array

STEP, _KNOTS = 0.5, 5.0  # years
_DRIFT_UNIT = 0.05  # per year, so that one range of weights suits all three curves
_WEIGHTS = 0.3, 2500.0  # a second difference of the coefficients has a prior SD between 1.8 and 0.02
_ROUNDS = 120
_NUDGE = 1e-6  # for the derivatives of a step
# Each step is taken three times, in rows: as it is, with a little more i, and with a little more f + g.
_MORE_I = np.array([[1], [1 + _NUDGE], [1]])
_MORE_F = np.array([[0], [0], [_NUDGE]])


class Bases(NamedTuple):
    """The matrices that take all coefficients to each curve at some ages."""

    log_i: Array
    log_f: Array
    drift: Array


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
    """The coefficients are those of log i, log f and perhaps g, and last the logit of p at the first age.

    A ``drift`` or an ``initial`` prevalence of None is fitted.
    """

    def __init__(
        self,
        sources: Sequence[Evidence],
        year: float,
        among_healthy: bool,
        remission: Callable[[Array], Array],
        drift: float | None,
        mortality: Callable[[Array], Array],
        population: AgeGroups | None,
        initial: float | None,
    ) -> None:
        self.sources, self.among_healthy, self.initial = sources, among_healthy, initial
        self.by_population = population is not None
        self.fits_drift = drift is None
        self.given_drift = 0.0 if drift is None else drift

        # The ages: p is followed from node to node, with the rates of the middle between them.
        start, end = min(each.lower[0] for each in sources), max(each.closed[-1] for each in sources)
        self.nodes = start + STEP * np.arange(2 * np.ceil(end - start) + 1)
        self.middles = self.nodes[1:] - STEP / 2
        self.remission = remission(self.middles)

        # The groups of all sources, end to end.
        self.values = np.concatenate([each.values for each in sources])
        self.size = np.concatenate([each.size for each in sources])
        groups = [each.values.size for each in sources]
        self.kinds = np.repeat([each.kind for each in sources], groups)
        self.binomial = self.kinds == "prevalence"
        #: Where each source's groups lie among them.
        self.places = [slice(*ends) for ends in pairwise(accumulate(groups, initial=0))]
        self.later = [0.0 if each.year is None else each.year - year for each in sources]
        self.shares = [group_weights(each, self.nodes, population, mortality) for each in sources]

        # The splines.
        self.curves = 3 if self.fits_drift else 2
        self.pieces = int(np.ceil((end - start) / _KNOTS))
        self.width = self.pieces + 3  # coefficients of one curve
        self.count = self.curves * self.width + 1  # all coefficients
        self.bases = self.basis(self.middles)
        self.penalties = np.zeros((self.curves, self.count, self.count))
        for curve in range(self.curves):
            own = self._coefficients(curve)
            self.penalties[curve, own, own] = difference_penalty(self.width, 2)
        self.guess = self._guess(mortality)
        # Far too wide to matter beside any data. It keeps a curve finite where there are no cases at all.
        self.vague = np.append(np.full(self.count - 1, 1e-3), 1 / 2**2)

    def _coefficients(self, curve: int) -> slice:
        return slice(curve * self.width, (curve + 1) * self.width)

    def basis(self, a: Array) -> Bases:
        """Return the bases at the ages ``a``. That of the drift is 0 unless the drift is fitted."""
        cubic = cubic_basis(a, self.nodes[0], self.nodes[-1], self.pieces)
        log_i, log_f, drift = np.zeros((3, a.size, self.count))
        log_i[:, self._coefficients(0)] = cubic
        log_f[:, self._coefficients(1)] = cubic
        if self.fits_drift:
            drift[:, self._coefficients(2)] = cubic * _DRIFT_UNIT
        return Bases(log_i, log_f, drift)

    def _guess(self, mortality: Callable[[Array], Array]) -> Array:
        """Return rough coefficients to start from: each is about its curve's value at its knot."""
        knots = self.nodes[0] + np.ptp(self.nodes) / self.pieces * (np.arange(self.width) - 1)
        seen = {
            each.kind: np.interp(knots, (each.lower + each.closed) / 2, each.values + 0.5 / each.size)
            for each in self.sources
        }
        i = seen["incidence"] if "incidence" in seen else seen["prevalence"] * (0.1 + self.remission.mean())
        if "prevalence" in seen:
            p = seen["prevalence"].clip(0, 0.9)
            first = p[1] / 2  # knot 1 is the first age
        else:
            p = (i * (knots - knots[0]).clip(1, 10)).clip(0, 0.9)
            first = min(i[1] * np.clip(self.nodes[0], 0.01, 5), 0.5)
        ages = knots.clip(self.nodes[0], self.nodes[-1])
        f = seen["deaths"] / p if "deaths" in seen else mortality(ages) + 0.01
        guess = np.zeros(self.count)
        guess[self._coefficients(0)] = np.log(i)
        guess[self._coefficients(1)] = np.log(f.clip(1e-3, 1))
        guess[-1] = np.log(first / (1 - first))
        return guess

    def at(self, beta: Array) -> Point:
        """Return the prevalence and each group's mean at these coefficients, with their derivatives.

        Until the end, a derivative has one more column than there are coefficients: for a drift at every age.
        """
        i = np.exp((self.bases.log_i @ beta).clip(-60, 3))
        f = np.exp((self.bases.log_f @ beta).clip(-60, 3))
        g = self.bases.drift @ beta + self.given_drift
        p, dp = self._prevalence(beta[-1], i, f, g)

        # From here on, all is at the middle of each step.
        mid = ((p[1:] + p[:-1]) / 2).clip(1e-30, 1 - 1e-12)
        dlogit = (dp[1:] + dp[:-1]) / 2 / (mid * (1 - mid))[:, None]
        dg = np.column_stack([self.bases.drift, np.ones(g.size)])
        means, rows = [], []
        for source, share, later in zip(self.sources, self.shares, self.later, strict=True):
            odds_ratio = np.exp((g * later).clip(-30, 30))
            q = mid * odds_ratio / (1 - mid + mid * odds_ratio)  # the prevalence in the source's own year
            dq = (q * (1 - q))[:, None] * (dlogit + later * dg)
            if source.kind == "prevalence":
                mean, row = share @ q, share @ dq
            elif source.kind == "deaths":
                mean, row = _events_per_head(share, f, self.bases.log_f, q, dq)
            else:
                mean, row = self._incidence(source, share, i, 1 - q, -dq)
            means.append(mean)
            rows.append(row)
        jacobian = np.vstack(rows)
        return Point(p, dp[:, :-1], np.concatenate(means).clip(1e-30), jacobian[:, :-1], jacobian[:, -1])

    def _prevalence(self, first_logit: float, i: Array, f: Array, g: Array) -> tuple[Array, Array]:
        """Take exact half-year steps. Return p at the nodes, and its derivatives."""
        from scipy.linalg import solve_banded  # slow to import

        remission = self.remission + np.zeros((3, 1))
        A, B, C, D = exact_step(i * _MORE_I, remission, f + g + _MORE_F, STEP)
        added = np.zeros((self.nodes.size, self.count + 1))  # what each step adds to the derivatives
        if self.initial is None:
            first = 1 / (1 + np.exp(-np.clip(first_logit, -60, 20)))
            added[0, self.count - 1] = first * (1 - first)
        else:
            first = self.initial

        path = [float(first)]
        for a, b, c, d in zip(A[0].tolist(), B[0].tolist(), C[0].tolist(), D[0].tolist(), strict=True):
            ill = a + (b - a) * path[-1]
            path.append(ill / (ill + c + (d - c) * path[-1]))
        p = np.array(path)

        ill = A + (B - A) * p[:-1]
        alive = ill + C + (D - C) * p[:-1]
        after, with_more_i, with_more_f = ill / alive
        by_log_i, by_f = (with_more_i - after) / _NUDGE, (with_more_f - after) / _NUDGE
        df = f[:, None] * self.bases.log_f + self.bases.drift  # of f + g
        added[1:, :-1] = by_log_i[:, None] * self.bases.log_i + by_f[:, None] * df
        added[1:, -1] = by_f
        # dp[k + 1] = kept[k] dp[k] + added[k + 1], which is a banded linear system.
        kept = (B[0] * C[0] - A[0] * D[0]) / alive[0] ** 2
        dp = solve_banded((1, 0), [np.ones(p.size), np.append(-kept, 0)], added, check_finite=False)
        return p, dp

    def _incidence(
        self, source: Evidence, share: Array, i: Array, healthy: Array, dhealthy: Array
    ) -> tuple[Array, Array]:
        """Return each group's new cases per head or per healthy person, and the derivatives."""
        if not self.among_healthy:
            return _events_per_head(share, i, self.bases.log_i, healthy, dhealthy)
        if source.counted and not self.by_population:  # the weights count the healthy already
            healthy, dhealthy = np.ones(healthy.size), np.zeros(dhealthy.shape)
        per_head, dper_head = _events_per_head(share, i, self.bases.log_i, healthy, dhealthy)
        at_risk, dat_risk = share @ healthy, share @ dhealthy
        mean = per_head / at_risk
        return mean, (dper_head - mean[:, None] * dat_risk) / at_risk[:, None]

    def deviances(self, means: Array, values: Array) -> Array:
        """Return each group's deviance: binomial for a prevalence, and Poisson for a rate."""
        observed = self.size * values
        as_prevalence = binomial_deviance(observed, self.size, np.minimum(means, 1 - 1e-12))
        as_rate = poisson_deviance(observed, self.size * means)
        return np.where(self.binomial, as_prevalence, as_rate)

    def precision(self, means: Array) -> Array:
        """Return 1 / variance of each group's value."""
        return self.size / (means * np.where(self.binomial, (1 - means).clip(1e-12), 1))

    def fit(self, weight: float | None, start: Fit | None = None, values: Array | None = None) -> Fit:
        """Fit with one ``weight`` for all penalties, or choose them. From a ``start``, keep its weights."""
        values = self.values if values is None else values
        if start is not None:
            beta, weights, point = start.beta, start.weights, start.point
        else:
            beta, weights = self.guess, np.full(self.curves, 100.0 if weight is None else weight)
            point = self.at(beta)
        choose_weights = weight is None and start is None
        deviance = self.deviances(point.means, values).sum()
        settled = False  # whether the weights have stopped changing

        def objective(deviance: float, beta: Array, penalty: Array) -> float:
            return deviance + beta @ penalty @ beta + self.vague @ (beta - self.guess) ** 2

        for round_ in range(_ROUNDS):
            # Fisher scoring.
            penalty = np.tensordot(weights, self.penalties, 1)
            weighted = point.jacobian.T * self.precision(point.means)
            covariance: Array = np.linalg.inv(weighted @ point.jacobian + penalty + np.diag(self.vague))
            score = weighted @ (values - point.means) - penalty @ beta - self.vague * (beta - self.guess)
            step = covariance @ score
            gain = step @ score  # the fall in the objective that this step promises
            if gain < 1e-3 and settled:
                return Fit(beta, weights, point, covariance, True)

            # Move no coefficient by more than 2, and halve the step until it does no harm.
            step = step / max(np.abs(step).max() / 2, 1)
            before = objective(deviance, beta, penalty)
            for _ in range(12):
                trial = self.at(beta + step)
                trial_deviance = self.deviances(trial.means, values).sum()
                after = objective(trial_deviance, beta + step, penalty)
                if after <= before:
                    beta, point, deviance = beta + step, trial, trial_deviance
                    break
                step = step / 2
            if before - after < 1e-4 and gain < 0.1 and settled:  # a flat valley, far inside the bands
                return Fit(beta, weights, point, covariance, True)

            settled = not choose_weights or round_ > _ROUNDS / 2
            if not settled and before - after < 30:
                former, weights = weights, self._next_weights(weights, beta, covariance)
                settled = bool(np.abs(np.log(weights / former)).max() < 0.05)
        return Fit(beta, weights, point, covariance, False)

    def _next_weights(self, weights: Array, beta: Array, covariance: Array) -> Array:
        """Fellner and Schall: a curve's weight is the degrees of freedom of its bends, over its roughness."""
        freedom = self.width - 2 - weights * (self.penalties * covariance).sum(axis=(1, 2))
        roughness = self.penalties @ beta @ beta
        return (freedom / (roughness + 1e-12)).clip(*_WEIGHTS)


def _events_per_head(
    share: Array, rate: Array, log_basis: Array, at_risk: Array, dat_risk: Array
) -> tuple[Array, Array]:
    """Return each group's mean of rate × the proportion at risk, and its derivatives by the product rule."""
    weighted = share * rate
    derivatives = weighted @ dat_risk
    derivatives[:, :-1] += (weighted * at_risk) @ log_basis
    return weighted @ at_risk, derivatives
