"""From tables of prevalence and mortality to incidence and age of onset, with the warnings an analyst needs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from idm_explore.methods.onset import AgeOfOnset, age_of_onset
from idm_explore.methods.reconciling.evidence import Z
from idm_explore.methods.surveys.bands import incidence_with_bands
from idm_explore.methods.surveys.inversion import Design, IncidenceEstimate, Inversion
from idm_explore.methods.surveys.sampling import Survey
from idm_explore.methods.surveys.smoothing import Smoothing
from idm_explore.model.checks import Array, Mask, number, refuse_other_tables
from idm_explore.model.coverage import held_flat, known_within
from idm_explore.model.doubts import doubt
from idm_explore.model.errors import DataWarning, InputError
from idm_explore.model.individual_mortality import too_deadly, under_general_mortality
from idm_explore.model.model import Model
from idm_explore.model.mortality import Mortality
from idm_explore.model.rates import Rate, RateLike
from idm_explore.model.results import Table
from idm_explore.tables.age_table import AgeTable, group_label
from idm_explore.tables.csv_text import columns_csv
from idm_explore.tables.plausibility import doubts
from idm_explore.tables.reader.repeats import in_own_groups
from idm_explore.tables.reader.result import ReadTable

_NARROW = 5  # years; narrower age groups are smoothed unless the caller says otherwise
_WIDE = 20  # years; the middle of a wider age group says little about its people
_HIGHEST = 0.5  # new cases per person-year
_FASTEST = 4  # recoveries per person-year; more may be a percentage
_OLD = 85  # years; an open group that stands at a lower age is likely to be older


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Table):
    """Incidence per person-year without the disease. The 95% band is NaN where the sample size is unknown."""

    ages: Array
    prevalence: Array
    incidence: Array
    lower: Array
    upper: Array
    negative: Mask
    onset: AgeOfOnset | None = field(repr=False)  #: None without a population, or without any new case
    notes: tuple[str, ...] = field(repr=False)
    #: Those of the notes that may change a conclusion.
    warnings: tuple[str, ...] = field(default=(), repr=False)
    #: The same rates as a model that starts from the prevalence at the first age, with no calendar trend.
    model: Model | None = field(default=None, repr=False)

    _columns = ("ages", "prevalence", "incidence", "lower", "upper", "negative")

    def incidence_columns(self) -> dict[str, Iterable[object]]:
        """Return the columns of `incidence_csv`, by name."""
        names = "prevalence", "incidence", "lower", "upper", "negative"
        return {"age": self.ages} | {name: getattr(self, name) for name in names}

    def incidence_csv(self) -> str:
        """Return the table as CSV: proportions, and rates per person-year without the disease."""
        return columns_csv(self.incidence_columns())

    def onset_columns(self) -> dict[str, Iterable[object]]:
        """Return the columns of `onset_csv`, by name."""
        if self.onset is None:
            raise InputError("There is no age of onset. Give a population at the ages of the new cases.")
        return {"age": self.onset.ages, "new_cases": self.onset.new_cases, "share": self.onset.distribution}

    def onset_csv(self) -> str:
        """Return the new cases a year in each single year of age, and their shares, as CSV."""
        return columns_csv(self.onset_columns())


def incidence_from_tables(
    first: AgeTable,
    second: AgeTable | None = None,
    *,
    mortality: RateLike,
    R: float,
    gap: float | None = None,
    population: AgeTable | None = None,
    sample_size: float | None = None,
    smoothing: Smoothing | None = None,
    R_uncertainty: float = 0.0,
    remission: RateLike = 0.0,
) -> Analysis:
    """i = (∂/∂t + ∂/∂a) p / (1 − p) + p (m1 − m0) + r p / (1 − p), from one table of prevalence or two.

    Ages that the table of mortality or of remission lacks are left out. A doubtful input or estimate gives a
    `DataWarning`.

    Parameters
    ----------
    first : AgeTable
        A survey: the prevalence in at least two age groups, as proportions.
    second : AgeTable, optional
        A survey of another year. Without it, no calendar trend is assumed.
    mortality : float, callable or AgeTable
        General mortality m by age, per person-year.
    R : float
        The ratio m1 / m0: how many times faster the ill die than the healthy.
    gap : float, optional
        The years from the first survey to the second; by default from the tables' ``year``.
    population : AgeTable, optional
        People by age. It gives the age of onset.
    sample_size : float, optional
        The people per age group, for tables that do not hold it. There are bands with either, and with a table's 95%
        limits.
    smoothing : float or "auto", optional
        As in `incidence_with_bands`, in years; it needs a sample size. By default it is "auto" where the median
        group of ``first`` is narrower than five years, and else 0.
    R_uncertainty : float
        The standard error of ln R, as in `incidence_with_bands`; it needs a sample size.
    remission : float or AgeTable
        The recoveries r per person-year with the disease.

    Returns
    -------
    Analysis
        At its ``ages`` (years): ``prevalence`` (a proportion), ``incidence`` (per person-year without the
        disease), its 95% band ``lower`` and ``upper`` (NaN without a sample size), and whether it is
        ``negative``. ``onset`` is the age of onset or None, and ``model`` a `Model` with these rates. ``notes``
        say what was assumed, and ``warnings`` are those of them that may change a conclusion.

    Examples
    --------
    Prevalence rises by 0.01 a year. If the ill die no faster than the healthy, i is 0.01 / (1 − p).

    >>> import idm_explore as idm
    >>> survey = idm.AgeTable([50, 60, 70], [60, 70, 80], [0.1, 0.2, 0.3], "prevalence")
    >>> result = idm.incidence_from_tables(survey, mortality=0.02, R=1)
    >>> result.ages.tolist()
    [55.0, 65.0, 75.0]
    >>> result.incidence.round(4).tolist()
    [0.0111, 0.0125, 0.0143]
    """
    tables = [first] if second is None else [first, second]
    for table in tables:
        if not isinstance(table, AgeTable) or table.kind != "prevalence" or table.lower.size < 2:
            raise InputError(
                "A survey must be a table of prevalence with at least two age groups. Give more ages."
            )
    notes: list[str] = []
    tables = [in_own_groups(table, notes.append) for table in tables]
    first = tables[0]
    tables, times = _in_order(tables, gap, notes)
    alarms = _doubts(tables, mortality, population)
    if gap is not None and second is None:
        alarms.append(
            "The gap has no effect, since there is only one survey. Give the second, or leave the gap out."
        )
    R = number("R", R, 0.01, 1000, "R is how many times faster the ill die than the healthy, such as 2.4.")
    deaths = Mortality(m=mortality, R=R)
    midpoints = [table.midpoints for table in tables]
    at = _covered(Design(midpoints, times, None).at, "mortality", mortality, notes)
    at = _covered(at, "remission", remission, notes)
    alarms += _open_group(at, mortality)
    recovery = Rate("remission", remission, "a")
    fastest = recovery(a=at).max()
    if fastest == 0:
        notes.append("No remission is assumed. If people recover, the estimate is too low.")
    elif fastest > _FASTEST:
        alarms.append(
            f"Remission reaches {fastest:.3g} per person-year, so the disease lasts only {52 / fastest:.2g} weeks. "
            f"If {fastest:.3g}% a year is meant, give {fastest / 100:.3g}."
        )
    # The middles of single years of age. Beyond the outer midpoints the survey says nothing about the slope.
    years = np.arange(np.ceil(at[0] - 0.5) + 0.5, at[-1] + 1e-9)
    everywhere = np.append(at, years)

    estimate: IncidenceEstimate
    if surveys := _counts(tables, times, sample_size, notes):
        if smoothing is None:
            smoothing = "auto" if np.median(first.upper - first.lower) < _NARROW else 0
        estimate = incidence_with_bands(
            surveys,
            deaths,
            smoothing=smoothing,
            R_uncertainty=R_uncertainty,
            remission=recovery,
            at=everywhere,
        )
        lower, upper = estimate.lower, estimate.upper
        if any(estimate.smoothing):
            notes.append("The prevalence was smoothed over age.")
        if sample_size is not None and all(_people(table) is not None for table in tables):
            alarms.append("The sample size has no effect, since the tables hold their own. Leave it out.")
    elif smoothing or R_uncertainty:
        raise InputError(
            "Smoothing and uncertainty in R need counts. Give a table with people, or a sample size."
        )
    else:
        design = Design(midpoints, times, everywhere)
        estimate = Inversion(design, deaths, recovery, None).estimate([table.values for table in tables])
        lower = upper = np.full(everywhere.size, np.nan)
        notes.append("There are no confidence bands, because the number of people examined is not known.")

    shown, fine = slice(at.size), slice(at.size, None)
    negative = estimate.negative[shown]
    if negative.any() and estimate.incidence[shown].min() > -1e-3 * estimate.incidence.max():
        notes.append(
            "The estimate dips just below 0 where prevalence is flat; that is a ripple of the curve."
        )
    elif negative.any():
        alarms.append(
            f"The estimate is negative at {negative.sum()} of {at.size} ages, first at {at[negative][0]:g}. No "
            "incidence can be: even with no new cases, more would be ill there than the table shows. Look for "
            "a mistyped number, noise, too low an R, recovery, migration or a calendar trend. The curve through the "
            "table (a spline) can "
            "also swing down where the table does not, at its ends or before a steep rise."
        )
    onset = _onset(years, estimate.incidence[fine], estimate.prevalence[fine], population, notes)
    p, incidence = estimate.prevalence[shown], estimate.incidence[shown]
    if (incidence - recovery(a=at) * p / (1 - p)).max() > _HIGHEST:  # besides those who replace the recovered
        alarms.append(
            f"The estimate reaches {incidence.max():.3g} new cases per person-year at age "
            f"{at[incidence.argmax()]:g}, too many for a chronic disease. Check R, and the units of both tables."
        )
    knots, first_of = np.unique(everywhere, return_index=True)
    rates = np.maximum(estimate.incidence[first_of], 0)
    curve = known_within(
        "The estimate of incidence", lambda a: np.interp(a, knots, rates), {"a": (at[0], at[-1] + 0.5)}
    )
    model = Model(curve, deaths, recovery, start_age=at[0], initial_prevalence=p[0])
    for alarm in alarms:
        doubt(DataWarning(alarm))
    return Analysis(
        at, p, incidence, lower[shown], upper[shown], negative, onset, (*notes, *alarms), tuple(alarms), model
    )


def _doubts(surveys: list[AgeTable], mortality: RateLike, population: AgeTable | None) -> list[str]:
    """Return warnings about age groups that are too wide, and about tables that are odd or do not fit together."""
    found = []
    for table in surveys:
        widths = table.upper - table.lower
        if np.isinf(widths[-1]) and table.midpoints[-1] < _OLD:
            found.append(
                f"The group {table.lower[-1]:g}+ stands at age {table.midpoints[-1]:g}. If its people are older on "
                "average, the estimate there is too high: write it as a wider, closed group."
            )
        groups = zip(table.lower, table.upper, strict=True)
        wide = [group_label(lower, upper) for lower, upper in groups if _WIDE < upper - lower < np.inf]
        if wide:
            found.append(
                f"The ages {', '.join(wide)} are one group each, too wide to show the slope of prevalence. "
                "The estimate in and next to them is unreliable: use finer groups, or leave these out."
            )
    if isinstance(mortality, AgeTable) and mortality.kind == "rate":
        mortality = AgeTable(mortality.lower, mortality.upper, mortality.values, "mortality")
    tables = [table for table in (*surveys, mortality, population) if isinstance(table, AgeTable)]
    sexes = set()
    for table in tables:
        if isinstance(table, ReadTable):  # the reader has checked its numbers already
            sexes.add(table.sex)
        else:
            found += [each.text for each in doubts(table)]
    if {"female", "male"} <= sexes:
        found.append("One table is for women and another for men. Check the sex of each.")
    return list(dict.fromkeys(found))


def _people(table: AgeTable) -> Array | None:
    return table.people if isinstance(table, ReadTable) else None


def _year(table: AgeTable) -> float | None:
    return table.year if isinstance(table, ReadTable) else None


def _counts(
    tables: list[AgeTable], times: list[float], sample_size: float | None, notes: list[str]
) -> list[Survey]:
    """Return the tables as counts, or nothing unless all have a sample size or limits."""
    surveys, said = [], set()
    for table, t in zip(tables, times, strict=True):
        people = _people(table)
        if people is None and sample_size is not None:
            size = number("sample_size", sample_size, 1, 1e10, "Give the people examined in each age group.")
            people = np.full(table.lower.size, size)
        elif (by_limits := size_from_limits(table)) is not None:
            people = by_limits  # The limits allow for a survey's design; its counts do not.
            said.add("The band comes from the 95% limits, taken as independent between the age groups.")
        if people is None:
            return []
        surveys.append(Survey(table.midpoints, people, people * table.values, t))
    notes += said
    return surveys


def size_from_limits(table: AgeTable) -> Array | None:
    """Return the people of a simple random sample whose intervals would be as wide as the table's.

    The angle arcsin √p has the standard error 1 / (2 √n) whatever p is, so a limit of 0 is no special case.
    """
    if not isinstance(table, ReadTable) or table.limits is None:
        return None
    low, high = np.arcsin(np.sqrt(table.limits.clip(0, 1)))
    widths = high - low
    if not widths.any():
        return None
    # Rounding can make both limits the same. Such a group counts as the narrowest of the others.
    return (Z / np.where(widths > 0, widths, widths[widths > 0].min())) ** 2


def lack_two_years(first: AgeTable | None, second: AgeTable | None) -> bool:
    """Say whether there are two surveys that do not name two different years, so that their gap must be given."""
    if first is None or second is None:
        return False
    return _year(first) is None or _year(second) is None or _year(first) == _year(second)


def _in_order(
    tables: list[AgeTable], gap: float | None, notes: list[str]
) -> tuple[list[AgeTable], list[float]]:
    if len(tables) == 1:
        notes.append(
            "One survey assumes no calendar trend. If prevalence grows over the years, the estimate is too low."
        )
        return tables, [0.0]
    if gap is None:
        first, second = map(_year, tables)
        if first is None or second is None or first == second:
            raise InputError(
                "The surveys do not name two different years. Give their years, or the gap between them."
            )
        notes.append(f"The surveys are from {min(first, second):g} and {max(first, second):g}.")
        gap = abs(second - first)
        if first > second:
            tables = tables[::-1]
    return tables, [0.0, number("gap", gap, 0.01, 100, "Give the years from the first survey to the second.")]


def prevalence_from_incidence(
    incidence: AgeTable,
    mortality: AgeTable,
    *,
    R: RateLike,
    excess: RateLike | None,
    remission: RateLike,
    population: AgeTable,
) -> Analysis:
    """Go the other way: from a table of incidence, with R or else the ``excess`` mortality m1 − m0."""
    start = incidence.lower[0]
    notes = [
        f"Nobody is taken to be ill before age {start:g}, and the rates to have been the same in the past."
    ]
    end = 100 if np.isinf(incidence.upper[-1]) else incidence.upper[-1]
    ages = _covered(np.arange(start + 0.5, end), "mortality", mortality, notes)
    if ages.size < 5 or ages[0] > start + 1:
        raise InputError(
            f"The incidence starts at age {start:g}, but the tables share only ages {ages[0] - 0.5:g} to "
            f"{ages[-1] + 0.5:g}. Give at least five years, and mortality from that age, such as a country's."
        )
    needed = start, ages[-1] + 0.5
    recovery, alarms = held_flat("The table of remission", remission, needed)
    if excess is None:
        ratio, short = held_flat("The table of R", R, needed)
        model = Model(incidence, Mortality(m=mortality, R=ratio), recovery, start_age=start)
    else:
        f, short = held_flat("The table of excess mortality", excess, needed)
        model = Model(incidence, Mortality(m0=0, m1=f), recovery, start_age=start)  # p does not depend on m0
        if too_deadly(model, mortality, 0, ages).size:
            alarms.append(
                "At some ages the excess deaths alone are nearly all, or more than the life table has. Check the unit."
            )
        model = under_general_mortality(model, mortality)
    alarms += short + _open_group(ages, mortality)
    if incidence.per_head:
        alarms.append(
            "The table's incidence is per head, but was taken as per healthy person. So the prevalence is too low, "
            "the more so where many are ill."
        )
    p, i, none = model.prevalence(0, ages), incidence(ages), np.full(ages.size, np.nan)
    onset = _onset(ages, i, p, population, notes)
    return Analysis(ages, p, i, none, none, i < 0, onset, (*notes, *alarms), tuple(alarms), model)


def _covered(ages: Array, name: str, rate: RateLike, notes: list[str]) -> Array:
    """Leave out the ages that a table of mortality or remission does not reach, where it would be held flat."""
    if not isinstance(rate, AgeTable):
        return ages
    refuse_other_tables(name, rate)
    inside = (ages >= rate.lower[0]) & (ages <= rate.upper[-1])
    reach = f"The {name} table covers ages {rate.lower[0]:g} to {rate.upper[-1]:g}"
    if not inside.any():
        other = "a country's" if name == "mortality" else "one number for all ages"
        raise InputError(
            f"{reach}, but the survey needs {ages[0]:g} to {ages[-1]:g}. Use another, such as {other}."
        )
    if not inside.all():
        notes.append(f"{reach}, so other ages were left out.")
    return ages[inside]


def _open_group(ages: Array, mortality: RateLike) -> list[str]:
    """Return a warning if the life table's open group holds some of the ages."""
    if not (
        isinstance(mortality, AgeTable) and np.isinf(mortality.upper[-1]) and ages[-1] > mortality.lower[-1]
    ):
        return []
    return [
        f"The life table has one rate for all from age {mortality.lower[-1]:g}. It is too high for the younger "
        "of them and too low for the oldest, so results there may be far off. Give a life table with finer groups."
    ]


def _onset(
    ages: Array, incidence: Array, p: Array, population: AgeTable | None, notes: list[str]
) -> AgeOfOnset | None:
    if population is None:
        return None
    if not isinstance(population, AgeTable) or population.kind != "population":
        raise InputError("population must be a table of people by age. Read it with the kind 'population'.")
    inside = (ages >= population.lower[0]) & (ages < population.upper[-1])
    ages, incidence, p = ages[inside], incidence[inside], p[inside]
    if ages.size < 2 or not (incidence * population(ages) > 0).any():
        notes.append(
            "There is no age of onset: it needs new cases, and several ages that the population shares."
        )
        return None
    notes.append(
        f"New cases and their age of onset count only ages {ages[0] - 0.5:g} to {ages[-1] - 0.5:g}"
        + (", taking incidence as 0 where its curve dips below that." if (incidence < 0).any() else ".")
    )
    return age_of_onset(ages, np.maximum(incidence, 0), p, population(ages))
