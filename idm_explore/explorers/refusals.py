"""Where a tab's question makes no sense for the disease, the page gives the reason in place of results."""

from idm_explore.explorers.analyst_recipe import judged
from idm_explore.model.errors import NotApplicable
from idm_explore.scenarios.scenario import Scenario

ELSEWHERE = "The Overview still shows its prevalence."


def refuse_without_incidence(scenario: Scenario) -> None:
    """Refuse a scenario that has no age at which to judge an estimate of incidence."""
    if not judged(scenario).any():
        raise NotApplicable(
            f"Nobody falls ill at these ages, so there is no incidence to estimate. {ELSEWHERE}"
        )
