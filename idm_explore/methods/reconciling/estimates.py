"""What is read from a fit: each curve with its band, and how well each table is met."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from idm_explore.methods.deviance import deviance_residuals
from idm_explore.methods.reconciling.evidence import Z
from idm_explore.methods.reconciling.fitting import STEP, Fit, Problem
from idm_explore.methods.reconciling.result import Curve, SourceFit
from idm_explore.model.checks import Array


class Estimates:
    """A fit at ``ages``. A band is a Laplace approximation, on the scale where its curve is nearest to normal."""

    def __init__(self, problem: Problem, fit: Fit, ages: Array) -> None:
        self.problem, self.fit, self.ages = problem, fit, ages
        self.bases = problem.basis(ages)
        node = np.rint((ages - problem.nodes[0]) / STEP).astype(int)
        self.p, self.dp = fit.point.p[node].clip(1e-30, 1 - 1e-12), fit.point.dp[node]

    def prevalence(self) -> Curve:
        p = self.p
        logit, jacobian = np.log(p / (1 - p)), self.dp / (p * (1 - p))[:, None]
        return self._curve(logit, jacobian, lambda x: 1 / (1 + np.exp(-x)))

    def incidence(self) -> Curve:
        return self._curve(self.bases.log_i @ self.fit.beta, self.bases.log_i, np.exp)

    def excess_mortality(self) -> Curve:
        return self._curve(self.bases.log_f @ self.fit.beta, self.bases.log_f, np.exp)

    def drift(self) -> Curve:
        return self._curve(self.bases.drift @ self.fit.beta, self.bases.drift, lambda x: x)

    def R(self, m: Array) -> Curve:
        """R = 1 + f / m0, where m0 = m − p f. It is NaN where the excess deaths exceed all deaths."""
        f = np.exp(self.bases.log_f @ self.fit.beta)
        m0 = np.where(m > self.p * f, m - self.p * f, np.nan)
        jacobian = (m[:, None] * self.bases.log_f + f[:, None] * self.dp) / m0[:, None]
        return self._curve(np.log(f / m0), jacobian, lambda x: 1 + np.exp(x))

    def R_if_incidence(self, m: Array) -> tuple[Array, ...]:
        """Return R with 5% less and with 5% more in the table of incidence, if there is one."""
        problem = self.problem
        of_incidence = problem.kinds == "incidence"
        if not of_incidence.any():
            return ()
        estimates = []
        for factor in (0.95, 1.05):
            values = np.where(of_incidence, factor * problem.values, problem.values)
            refit = problem.fit(None, start=self.fit, values=values)
            estimates.append(Estimates(problem, refit, self.ages).R(m).estimate)
        return tuple(estimates)

    def sources(self) -> dict[str, SourceFit]:
        """Return each table beside its fitted values, by name."""
        problem, means = self.problem, self.fit.point.means
        deviances = problem.deviances(means, problem.values)
        residuals = deviance_residuals(problem.values, means, deviances)
        fits = {}
        for source, share, place in zip(problem.sources, problem.shares, problem.places, strict=True):
            fits[source.name] = SourceFit(
                kind=source.kind,
                lower=source.lower,
                upper=source.upper,
                ages=share @ problem.middles,
                observed=source.values,
                fitted=means[place],
                residuals=residuals[place],
                deviance=float(deviances[place].sum()),
            )
        return fits

    def freedom(self) -> float:
        """Return the deviance that chance would leave: the groups, less the degrees of freedom of the curves."""
        problem, point = self.problem, self.fit.point
        groups = np.sqrt(2 * problem.size * point.means).clip(0, 1).sum()  # those without cases add little
        return groups - float(problem.precision(point.means) @ self._variance(point.jacobian))

    def _curve(self, value: Array, jacobian: Array, back: Callable[[Array], Array]) -> Curve:
        """Put a band around a transformed ``value``, and take all three ``back`` to the curve's own scale."""
        error = np.sqrt(self._variance(jacobian).clip(0))
        margin = (Z * error).clip(0, 20)
        return Curve(self.ages, back(value), back(value - margin), back(value + margin))

    def _variance(self, jacobian: Array) -> Array:
        """Return the variance of each value whose derivatives are a row of the ``jacobian``."""
        return np.vecdot(jacobian @ self.fit.covariance, jacobian)
