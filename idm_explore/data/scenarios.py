"""The path in release 0.1 of `idm_explore.scenarios.scenario`."""

from idm_explore.scenarios.scenario import Scenario, scenario, scenario_from

__all__ = ["Scenario", "scenario", "scenario_from"]
