"""Phrases that the live sentences of several tabs share."""

NEGLIGIBLE = 0.0005  # a relative error that would be written as 0.0%


def off_by(error: float) -> str:
    """Read the relative error of an estimate of incidence, as in "8.0% too low"."""
    words = f"{abs(error):,.1%} too {'high' if error > 0 else 'low'}"
    return f"{words}, and so negative" if error < -1 else words
