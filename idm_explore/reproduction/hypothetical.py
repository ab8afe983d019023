"""The results on the invented disease: the Migration and MLE papers."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np

from idm_explore.data import papers
from idm_explore.methods.likelihood.fitting import fit, normal_quantile
from idm_explore.methods.register.simulation import simulate_register
from idm_explore.methods.register.two_dates import direct_problem, inverse_problem
from idm_explore.model.checks import Array
from idm_explore.reproduction.comparison import Comparison, Row

DATES = 120, 140
DEVIATION, H_STAR = 0.0146, 0.25
SEEDS = range(1, 21)

MLE_INPUT = np.array([0.04, 5, 1])
MLE_ESTIMATE = np.array([0.0330, 3.06, 1.01])
MLE_INTERVALS = np.array([[-0.0127, 0.0787], [-5.70, 11.8], [0.625, 1.39]])
_Z = normal_quantile(0.95)


def two_problems() -> Comparison:
    """The direct and the inverse problem, on twenty registers of the paper's size."""
    model = papers.register_model()
    registers = (simulate_register(model, 2000, 151, seed) for seed in SEEDS)
    deviation, h = np.transpose(
        [(direct_problem(r, *DATES).deviation, inverse_problem(r, *DATES).best) for r in registers]
    )
    years = np.arange(101)
    return Comparison.of(
        f"Migration paper: one register of 302,000 people, beside the mean of {len(SEEDS)} such registers",
        [
            Row(
                "direct problem, largest deviation", DEVIATION, deviation.mean(), 3 * deviation.std(ddof=1), 4
            ),
            Row("inverse problem, h*", H_STAR, h.mean(), 3 * h.std(ddof=1), 3),
        ],
        "three standard deviations over the seeds, since the printed figure is one random draw.",
        f"Over seeds {SEEDS[0]} to {SEEDS[-1]}, with five-year cells to age 100, the deviation runs from "
        f"{deviation.min():.4f} to {deviation.max():.4f}, and h* from {h.min():.2f} to {h.max():.2f} with an SD of "
        f"{h.std(ddof=1):.3f}, so that its mean is itself uncertain "
        f"by {h.std(ddof=1) / h.size**0.5:.3f}. The true h is "
        f"{1 - 0.99**20:.3f}. Sampling noise is thus enough to explain the printed h*, which the paper attributes to "
        "the problem being ill-posed. With exact inputs at single years of age, the deviation is "
        f"{direct_problem(model, *DATES, years).deviation:.4f} and "
        f"h* is {inverse_problem(model, *DATES, years).best:.3f}; "
        "exact inputs five years apart give h* = "
        f"{inverse_problem(model, *DATES).best:.3f}, so wide cells pull it down.",
    )


def mle_table_2() -> Comparison:
    """The maximum likelihood estimate of R(d) = γ1 (d − γ2)² + γ3, and its confidence intervals."""
    ages, alive, cases = papers.MLE_AGES, papers.MLE_ALIVE, papers.MLE_CASES

    result = fit(papers.mle_model, MLE_INPUT, t=100, ages=ages, alive=alive, cases=cases)
    log_likelihood = result.log_likelihood_at
    printed = np.ptp(MLE_INTERVALS, axis=1) / 2
    coarse = _Z * np.sqrt(np.diag(np.linalg.inv(-_coarse_hessian(log_likelihood, MLE_ESTIMATE))))
    blocks = (
        ("estimate", MLE_ESTIMATE, result.estimate, 0.1 * printed / _Z),
        ("half-width, observed information", printed, _Z * result.standard_error, np.full(3, np.nan)),
        ("half-width, fixed step", printed, coarse, 0.1 * printed),
    )
    return Comparison.of(
        "MLE paper, Table 2: R(d) = γ1 (d − γ2)² + γ3, with the half-widths of the 95% intervals",
        [
            Row(f"γ{k + 1} {name}", theirs[k], ours[k], tolerance[k], places)
            for name, theirs, ours, tolerance in blocks
            for k, places in enumerate((4, 2, 3))
        ],
        "a tenth of the printed standard error for an estimate, and a tenth of a half-width: less than would change "
        "a conclusion.",
        f"The printed estimate lies {result.log_likelihood - log_likelihood(MLE_ESTIMATE):.4f} below the "
        "maximum in log-likelihood, on a flat ridge where an optimiser may well stop. The observed information "
        "gives wider intervals than those printed, so these rows are shown and not judged. The last three take the "
        "curvature at the printed estimate with a fixed difference "
        "step of 0.001, the default of R's optim. That step "
        "is coarse for γ1, and is the likely cause of the narrower "
        "intervals. Both kinds cover the true γ = (0.04, 5, 1).",
    )


def _coarse_hessian(f: Callable[[Array], float], x: Array, step: float = 0.001) -> Array:
    """Central differences of a central-difference gradient, as R's optim takes them by default."""
    steps = step * np.eye(x.size)
    second = [f(x + u + v) - f(x + u - v) - f(x - u + v) + f(x - u - v) for u, v in product(steps, steps)]
    return np.reshape(second, steps.shape) / (4 * step**2)
