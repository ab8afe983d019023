"""Your data: incidence and age of onset from uploaded tables."""

import math
from collections.abc import Callable

from idm_explore.explorers.data.compute import PARAMETERS, DataStudy, data_study, shipped_population
from idm_explore.explorers.data.page import DataExplorer
from idm_explore.explorers.data.panels import PANELS
from idm_explore.explorers.phrases import program
from idm_explore.plots import quantities as q
from idm_explore.widgets.headlines import Headline
from idm_explore.widgets.topic import Settings, Topic


def _of_onset(name: str) -> Callable[[DataStudy], float]:
    return lambda o: getattr(o.analysis.onset, name, math.nan)


def _snippet(settings: Settings) -> str:
    o, sources = data_study(settings), settings["sources"]
    if settings["start"] == "incidence":
        return ""
    lines = ["# Save any pasted table or DataFrame under the name used here."] if sources else []
    for role in o.used:
        table = o.tables[role]
        if role in sources:
            code = sources[role].code()
        elif role == "population":
            code = f"idm.population{shipped_population(settings)!r}"
        else:
            start, width = table.lower[0], table.upper[0] - table.lower[0]
            lines.append(f"ages = np.arange({start:g}, {table.upper[-1]:g}, {width:g})  # {o.shipped[role]}")
            values = ", ".join(f"{value:.6g}" for value in table.values)
            code = f"idm.AgeTable(ages, ages + {width:g}, [{values}], {table.kind!r}, curve={table.curve!r})"
        lines.append(f"{role} = {code}")
    arguments = [f"{role}={role}" for role in o.used] + [f"{k}={v!r}" for k, v in o.arguments.items()]
    lines += [
        f"result = idm.incidence_from_tables({', '.join(arguments)})",
        "numbers = {",
        '    "Highest incidence": 100 * result.incidence.max(),',
        *(f'    "{label}": result.onset.{name},' for label, name in _ONSET.items() if o.analysis.onset),
        "}",
    ]
    return program("\n".join(lines))


_ONSET = {"New cases a year": "cases", "Mean age of onset": "mean", "SD of the age of onset": "sd"}

DATA = Topic(
    name="data",
    label="Your data",
    title="What incidence lies behind your prevalence table?",
    intro="Follow the steps on the left: upload a spreadsheet as it is, or paste its cells. "
    "Until you do, dementia in Germany stands in.",
    parameters=PARAMETERS,
    compute=data_study,
    panels=PANELS,
    headlines=(
        Headline(
            "Highest incidence",
            lambda o: 100 * o.analysis.incidence.max(),
            "{:.3g} per 100 a year",
            q.INCIDENCE,
            rare=(1000, "per 100,000 a year"),
        ),
        Headline("New cases a year", _of_onset("cases"), "{:,.0f}", q.ONSET, digits=3),
        Headline("Mean age of onset", _of_onset("mean"), "{:.1f} years", q.ONSET),
        Headline("SD of the age of onset", _of_onset("sd"), "{:.1f} years", q.ONSET),
    ),
    sentence=lambda o: " ".join(o.notes),
    snippet=_snippet,
    baseline=False,
    view=DataExplorer,
)
