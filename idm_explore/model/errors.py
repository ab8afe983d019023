"""What the package raises and warns."""


class InputError(ValueError):
    """An input that cannot be used. The message names the argument, the value and the remedy."""


class AccuracyWarning(UserWarning):
    """At its finest step, the solver still estimates its error at more than ten times the tolerance."""


class FitWarning(UserWarning):
    """A fit did not converge, ended on a bound, or has parameters that the data do not determine."""


class DataWarning(UserWarning):
    """A table was read or analysed as asked, but its numbers are unusual enough to need a look."""


class NotApplicable(InputError):
    """A tab's question makes no sense for this disease. The page shows the reason in place of the results."""
