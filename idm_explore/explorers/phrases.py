"""Phrases that the live sentences and the snippets of several tabs share."""

from idm_explore.scenarios.scenario import LOADED

NEGLIGIBLE = 0.0005  # a relative error that would be written as 0.0%


def off_by(error: float) -> str:
    """Read the relative error of an estimate of incidence, as in "8.0% too low"."""
    words = f"{abs(error):,.1%} too {'high' if error > 0 else 'low'}"
    return f"{words}, and so negative" if error < -1 else words


def program(lines: str) -> str:
    """Return a snippet around ``lines`` of Python, which make a dict called ``numbers``."""
    imports = "import idm_explore as idm\n"
    if "np." in lines:
        imports = f"import numpy as np\n{imports}"
    if LOADED in lines:
        imports += (
            "\n# First press “Save scenario”. Its file holds the rates as tables, so a last digit may differ."
        )
    return f"{imports}\n{lines}\nprint(numbers)\n"
