"""The results on dementia in Germany: the ODE, Onset and PDE papers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from idm_explore.data import papers
from idm_explore.data.populations import population
from idm_explore.methods.onset import AgeOfOnset, age_of_onset
from idm_explore.methods.surveys.inversion import incidence_from_one_survey, incidence_from_two_surveys
from idm_explore.model.checks import Array
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import RateLike
from idm_explore.reproduction.comparison import Comparison, Row
from idm_explore.tables.age_table import AgeTable

SEXES = {"female": "women", "male": "men"}

# fmt: off
# Incidence per 100 person-years in the groups 60-64 to 90-94.
ODE_TABLE_3 = {"female": (0.1, 0.2, 0.6, 1.2, 2.9, 5.4, 9.7), "male": (0.1, 0.3, 0.5, 1.1, 2.6, 4.8, 8.4)}
# Mean and SD of the age of onset (Table 1), thousands of new cases, and the age of the highest prevalence.
ONSET = {"female": (81.9, 7.6, 147, 96), "male": (78.8, 8.1, 63, 96)}
# Incidence per person-year at ages 62.5, 65, ..., 97.5. Method (b) differs from (a) only at the last three.
PDE_TABLE_1 = np.array([
    0.0027006, 0.0035542, 0.0046861, 0.0061226, 0.0080156, 0.0105659, 0.0138738, 0.0181919,
    0.0238324, 0.0312618, 0.0411196, 0.0540997, 0.0712442, 0.0938397, 0.1238085,
])
PDE_TABLE_2A = np.array([
    0.0026940, 0.0035196, 0.0046868, 0.0062091, 0.0081738, 0.0107598, 0.0141145, 0.0186430,
    0.0244683, 0.0318820, 0.0414960, 0.0537769, 0.0693771, 0.0889364, 0.1134120,
])
PDE_TABLE_2B = np.array([0.0739852, 0.0951201, 0.1215714])
# fmt: on
PDE_R_OVER_90 = 2.755
_SURVEYED = np.arange(60, 101, 2.5)
_ESTIMATED = _SURVEYED[1:-1]


def _german(sex: str) -> Mortality:
    return Mortality(m=papers.GERMAN_MORTALITY[sex], R=papers.DEMENTIA_R_LATER)


def _ode_rows(sex: str) -> list[Row]:
    survey = papers.DEMENTIA_PREVALENCE[sex]
    ours = 100 * incidence_from_one_survey(survey.midpoints, survey.values, _german(sex)).incidence
    return [
        Row(f"{SEXES[sex]} {age:g}-{age + 4:g}", printed, computed, 0.05 + 0.02 + 0.06 * printed, 2)
        for age, printed, computed in zip(survey.lower, ODE_TABLE_3[sex], ours, strict=True)
    ]


def ode_table_3() -> Comparison:
    """Incidence from one survey, with R = 2.4."""
    return Comparison.of(
        "ODE paper, Table 3: incidence of dementia from one survey, per 100 person-years",
        [row for sex in SEXES for row in _ode_rows(sex)],
        "0.05 for the rounding of the printed rate, 0.02 for that of the prevalence behind it, and 6% because the "
        "paper does not name its life table and ours is a curve within 6% of the official one of 2001/03.",
        "The largest gap is at 90-94, the end of the spline, where its slope is least certain. The official life "
        "table closes little of that gap, and its cause is not known.",
    )


def ode_table_4() -> Comparison:
    """How far the incidence counted in insurance claims lies above the method's."""
    rows = []
    for sex in SEXES:
        claims = 100 * papers.DEMENTIA_INCIDENCE[sex].values[1:-1]  # the groups 65-69 to 90-94
        for row, counted in zip(_ode_rows(sex)[1:], claims, strict=True):
            printed = round(counted - row.printed, 1) + 0.0  # adding 0.0 turns −0.0 into 0.0
            rows.append(row._replace(printed=printed, computed=counted - row.computed))
    return Comparison.of(
        "ODE paper, Table 4: incidence counted in claims minus that from one survey, per 100 person-years",
        rows,
        "that of Table 3, whose rates Table 4 repeats in brackets.",
        f"The counted incidence is the higher in {sum(row.computed > 0 for row in rows)} of {len(rows)} groups. "
        "The paper offers two causes for this: old cases that the claims show as new, and an R of 2.4 that is "
        "too low for the first year after diagnosis.",
    )


def _onset(sex: str, incidence: Callable[[Array], Array], offset: float) -> tuple[AgeOfOnset, Model]:
    model, classes = Model(incidence, _german(sex), start_age=60), np.arange(60.0, 105)
    ages, people = classes + offset, population("Germany", 2002, sex)(classes)
    return age_of_onset(ages, incidence(ages), model.prevalence(2002, ages), people), model


def _onset_at_whole_ages(sex: str, incidence: Callable[[Array], Array]) -> str:
    found, _ = _onset(sex, incidence, 0)
    return f"{found.mean:.1f} ± {found.sd:.1f} years and {found.cases / 1000:.0f} thousand {SEXES[sex]}"


def _rising_from_zero(table: AgeTable) -> Callable[[Array], Array]:
    """Return the table's incidence, with 0 at age 60 in place of its first group."""
    ages, values = np.append(60, table.midpoints[1:]), np.append(0, table.values[1:])
    return lambda a: np.interp(a, ages, values)


def onset() -> Comparison:
    """The age of onset, the new cases and the peak of prevalence in Germany in 2002."""
    rows, at_whole_ages, from_zero = [], [], []
    for sex, who in SEXES.items():
        table = papers.DEMENTIA_INCIDENCE[sex]
        mean, sd, cases, peak = ONSET[sex]
        ours, model = _onset(sex, table, 0.5)
        ages = np.arange(85, 105, 0.1)
        rows += [
            Row(f"{who}, mean age of onset", mean, ours.mean, 1, 1),
            Row(f"{who}, its SD", sd, ours.sd, 1, 1),
            Row(f"{who}, new cases in thousands", cases, ours.cases / 1000, 0.12 * cases, 1),
            Row(f"{who}, age of peak prevalence", peak, ages[model.prevalence(2002, ages).argmax()], 2.5, 1),
        ]
        at_whole_ages.append(_onset_at_whole_ages(sex, table))
        from_zero.append(_onset_at_whole_ages(sex, _rising_from_zero(table)))
    return Comparison.of(
        "Onset paper, Table 1 and text: dementia in Germany in 2002",
        rows,
        "the paper's input files are not available. Mean and SD: one year, the width of its age classes. Cases: 6% "
        "for half a year of age, and 6% for our fitted split of the population by sex. Peak: half a five-year "
        "group, since the age given to the open group 95+ decides it.",
        f"We sum at the middle of each year of age. Sums at whole ages give {', and '.join(at_whole_ages)}, which "
        "likely explains the lower printed counts. If incidence also starts from 0 at age 60, rather than at the "
        f"value reported for 60-64, they give {', and '.join(from_zero)}. So the paper may have used less "
        "incidence below 65 than we do.",
    )


def _two_surveys(true_R: RateLike, assumed_R: float, late: float = 0.0) -> Array:
    """Algorithm 2.1 on surveys in 2010 and 2015, with mortality read ``late`` years after their middle."""
    truth = Model(
        papers.pde_incidence, Mortality(m0=papers.pde_mortality, R=true_R), start_age=50, tolerance=1e-8
    )
    first, second = truth.prevalence([[50], [55]], _SURVEYED)
    assumed = Mortality(m0=lambda t, a: papers.pde_mortality(t + late, a), R=assumed_R)
    return incidence_from_two_surveys(_SURVEYED, first, second, 50, 55, assumed).incidence


def _pde_rows(label: str, printed: Array, computed: Array) -> list[Row]:
    """Rows for the oldest ages, as many as are printed."""
    oldest = slice(-printed.size, None)
    return [
        Row(f"{label}age {age:g}", theirs, ours, 0.025 * theirs, 3)
        for age, theirs, ours in zip(_ESTIMATED[oldest], 1000 * printed, 1000 * computed[oldest], strict=True)
    ]


def _errors(estimate: Array) -> Array:
    """Return the error against the true incidence in percent, for estimates that end at the oldest age."""
    return 100 * (estimate / papers.pde_incidence(_ESTIMATED[-estimate.size :]) - 1)


def pde_table_1() -> Comparison:
    """Incidence from two surveys, with a constant R."""
    R = papers.DEMENTIA_R_AVERAGE
    exact, late = _two_surveys(R, R), _two_surveys(R, R, late=2.5)
    gap, late_gap = (100 * np.abs(x / PDE_TABLE_1 - 1).max() for x in (exact, late))
    return Comparison.of(
        "PDE paper, Table 1: incidence from two surveys, per 1,000 person-years",
        _pde_rows("", PDE_TABLE_1, exact),
        "2.5%, by which mortality falls between the middle of the two surveys and either one.",
        f"Our estimates lie {_errors(exact).min():.2f}% to {_errors(exact).max():.2f}% above the true incidence, so "
        f"the paper's claim of an error below 2% holds. They differ from the printed ones by up to {gap:.2f}%. With "
        f"mortality read in 2015 rather than 2012.5 that falls to {late_gap:.2f}%, so this is the likely cause.",
    )


def pde_table_2() -> Comparison:
    """Incidence from two surveys that ignore how mortality depends on duration."""

    def R(d: Array) -> Array:
        return np.where(d < 1, papers.DEMENTIA_R_FIRST_YEAR, papers.DEMENTIA_R_LATER)

    a, b = _two_surveys(R, papers.DEMENTIA_R_AVERAGE), _two_surveys(R, PDE_R_OVER_90)
    return Comparison.of(
        "PDE paper, Table 2: the same where mortality depends on duration, per 1,000 person-years",
        _pde_rows("(a) ", PDE_TABLE_2A, a) + _pde_rows("(b) ", PDE_TABLE_2B, b),
        "that of Table 1, as the method is the same.",
        "Method (a) assumes R = 2.63, and (b) 2.755 above age 90. The paper does not print its R(d). We use the ODE "
        "paper's 3.7 in the first year and 2.4 later, so an exact match cannot be expected. At age 97.5 "
        f"the error against the true incidence is {_errors(a)[-1]:.1f}% "
        f"(printed: {_errors(PDE_TABLE_2A)[-1]:.1f}%) for (a) "
        f"and {_errors(b)[-1]:.1f}% (printed: {_errors(PDE_TABLE_2B)[-1]:.1f}%) "
        "for (b). Below age 90 our largest error is "
        f"{np.abs(_errors(a))[_ESTIMATED < 90].max():.1f}%, where the paper reports under 2%.",
    )
