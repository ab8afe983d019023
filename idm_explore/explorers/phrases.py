"""Phrases that the live sentences and the snippets of several tabs share."""

import numpy as np

from idm_explore.scenarios.scenario import LOADED

ELSEWHERE = "The Overview still shows its prevalence."
PER_100_000 = (1e5, "per 100,000")  # how a headline gives the prevalence of a rare disease
NEGLIGIBLE = 0.0005  # a relative error that would be written as 0.0%


def off_by(error: float) -> str:
    """Read the relative error of an estimate of incidence, as in "8.0% too low"."""
    words = f"{abs(error):,.1%} too {'high' if error > 0 else 'low'}"
    return f"{words}, and so negative" if error < -1 else words


def program(lines: str) -> str:
    """Return a snippet around ``lines`` of Python, which make a dict called ``numbers``."""
    imports = "import numpy as np\n" * ("np." in lines) + "import idm_explore as idm\n"
    if LOADED in lines:
        imports += (
            "\n# First press “Save scenario”. Its file holds the rates as tables, so a last digit may differ."
        )
    return f"{imports}\n{lines}\nprint(numbers)\n"


def ages_code(ages: np.ndarray) -> str:
    """Return Python for an array of ages."""
    steps = np.unique(np.diff(ages).round(9))
    if steps.size != 1:
        return f"np.array({ages.tolist()})"
    return f"np.arange({ages[0]:g}, {ages[-1] + steps[0] / 2:g}, {steps[0]:g})"
