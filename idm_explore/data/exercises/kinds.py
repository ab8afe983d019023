"""The path in release 0.1 of `idm_explore.course.questions`."""

from idm_explore.course.questions import Mistake, Numeric, Pick  # noqa: F401
