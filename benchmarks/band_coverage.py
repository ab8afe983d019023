"""How often the 95% bands hold the true incidence: python benchmarks/band_coverage.py [surveys per cell]."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

import idm_explore as idm
from idm_explore.methods.surveys.sampling import sample

DEMENTIA = idm.scenario("pde_dementia").model
STEADY = DEMENTIA.replace(mortality=idm.Mortality(m0=lambda a: DEMENTIA.mortality.rates["m0"](50, a), R=2.63))
DIABETES = idm.scenario("diabetes").model
YEARS, GROUPS = np.arange(60.5, 100), np.arange(62.5, 100, 5)

# The assumptions are right in every row, so only chance, smoothing and linearisation remain.
CASES: dict[str, tuple[idm.Model, list[float], np.ndarray, int]] = {
    "Dementia, one survey of 1,000": (STEADY, [50], YEARS, 1000),
    "Dementia, one survey of 20,000": (STEADY, [50], YEARS, 20_000),
    "Dementia, two surveys of 20,000": (DEMENTIA, [50, 55], YEARS, 20_000),
    "Dementia, two of 20,000, five-year groups": (DEMENTIA, [50, 55], GROUPS, 20_000),
    "Dementia, one of 10 million, five-year groups": (STEADY, [50], GROUPS, 10**7),
    "Dementia from age 50, one survey of 20,000": (STEADY, [50], np.arange(50.5, 100), 20_000),
    "German dementia, one survey of 20,000": (idm.scenario().model, [2002], YEARS, 20_000),
    "Diabetes from age 20, two surveys of 20,000": (DIABETES, [2012, 2017], np.arange(20.5, 90), 20_000),
}


def coverage(case: str, smoothing: Any, runs: int) -> str:
    """Return the mean coverage over ages, then the lowest and its age, then the median width per 100."""
    model, times, ages, size = CASES[case]
    exact = idm.error_sources(model, times, ages)
    rng = np.random.default_rng(1)
    held, widths = [], []
    for _ in range(runs):
        surveys = sample(np.array(times, float), ages, exact.surveyed, size, rng)
        band = idm.incidence_with_bands(
            surveys, model.mortality, smoothing=smoothing, replicates=400, seed=rng
        )
        held.append((band.lower <= exact.true) & (exact.true <= band.upper))
        widths.append(band.upper - band.lower)
    share = 100 * np.mean(held, axis=0)
    return f"{share.mean():.0f} ({share.min():.0f} at {exact.ages[share.argmin()]:g}); {100 * np.median(widths):.2g}"


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 400
    for case in CASES:
        cells = [coverage(case, smoothing, runs) for smoothing in (0, "auto", 100)]
        print("|", " | ".join([case, *cells]), "|", flush=True)
