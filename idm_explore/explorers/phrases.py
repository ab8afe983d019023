"""Phrases that the live sentences and the snippets of several tabs share."""

NEGLIGIBLE = 0.0005  # a relative error that would be written as 0.0%


def off_by(error: float) -> str:
    """Read the relative error of an estimate of incidence, as in "8.0% too low"."""
    words = f"{abs(error):,.1%} too {'high' if error > 0 else 'low'}"
    return f"{words}, and so negative" if error < -1 else words


def program(lines: str) -> str:
    """Return a snippet around ``lines`` of Python, which make a dict called ``numbers``."""
    imports = "import numpy as np\n" * ("np." in lines) + "import idm_explore as idm\n"
    return f"{imports}\n{lines}\nprint(numbers)\n"
