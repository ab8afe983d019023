"""Where the settings start: at the values that a disease gives them, and otherwise where they change nothing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from idm_explore.model.disease import Disease
from idm_explore.model.errors import InputError
from idm_explore.model.memory import remembered
from idm_explore.scenarios.adjustment import describes_R
from idm_explore.scenarios.diseases import plain_R, starting_disease
from idm_explore.scenarios.parameters import Parameter, Settings, adapted, complete
from idm_explore.scenarios.settings import OF_R, PARAMETERS, Age


def start_of(scenario: str | Disease, parameters: Sequence[Parameter], tab: str = "") -> dict[str, Any]:
    """Return the value with which each of the ``parameters`` starts for a scenario, in the ``tab`` of that name."""
    rest = at_rest(scenario)
    wanted = starting_disease(rest).settings
    given = {}
    for parameter in parameters:
        name = parameter.name
        value = wanted.get(f"{tab}.{name}", wanted.get(name, rest.get(name)))
        if value is None:
            continue
        if isinstance(shown := adapted(parameter, rest), Age):
            value = shown.nearest(value)
        given[name] = value
    return complete(parameters, given)


@remembered(32)
def at_rest(scenario: str | Disease) -> Settings:
    """Return the settings that leave the disease's model exactly as it is."""
    disease = starting_disease({"scenario": scenario})
    given = {"scenario": scenario, "sex": "male" if disease.sex == "male" else "female"}
    mortality = disease.model.mortality
    if plain_R(disease) is None or not callable(mortality.rates["R"].source):
        return complete(PARAMETERS, given)
    describing = OF_R if mortality.by_duration else ("relative_mortality",)
    own_R = {name: value for name, value in disease.settings.items() if name in describing}
    settings = complete(PARAMETERS, given | own_R)
    if disease.may_change and not describes_R(disease, settings):
        raise InputError(
            f"The settings of {disease.title!r:.60} give R as {settings['relative_mortality']:g} "
            f"({settings['duration_shape']}), but its model has another. Where R is a function, they must describe "
            "it. Leave relative_mortality out, and its control will multiply the model's own excess."
        )
    return settings
