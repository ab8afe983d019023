"""The path in release 0.1 of `idm_explore.scenarios.settings`."""

from idm_explore.scenarios.settings import PARAMETERS, SCENARIO

__all__ = ["PARAMETERS", "SCENARIO"]
