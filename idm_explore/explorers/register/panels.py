"""The four panels of the register tab. Each function turns a ``RegisterStudy`` into marks in the library's units."""

from dataclasses import replace

import numpy as np

from idm_explore.explorers.register.compute import AGES, RegisterStudy
from idm_explore.explorers.register.recipe import DATES, MAX_AGE, REPEATS, YEARS
from idm_explore.model.checks import Array
from idm_explore.plots import AGE, SHARE_ILL, Axis, Chart, Line, Mark, Panel, Points, Quantity
from idm_explore.plots import quantities as q
from idm_explore.plots.units import ALWAYS_PER_100, PERCENT, SQUARED_POINTS

ADULT = 30  # nobody falls ill before this age, and few die
LATER = replace(q.INCIDENCE, colour="#7F3800", dash=(3, 1.5), marker="X")
_MORTALITY = Axis(f"m per 100, year {DATES[0]} (log)", (0.1, 100), log=True, decades=4, unit=ALWAYS_PER_100)


def _segments(quantity: Quantity, birth: Array, start: Array, stop: Array) -> Line:
    """Return each life's stretch from the age ``start`` to ``stop``, as one line that NaN breaks between lives."""
    lived = start < stop
    ages = np.column_stack([start, stop, np.full(birth.size, np.nan)])[lived]
    times = birth[lived, np.newaxis] + ages
    return Line(quantity, times.ravel(), ages.ravel())


def life_lines(r: RegisterStudy) -> list[Mark]:
    lives = r.observed.lives
    birth, onset = lives.birth, lives.onset_age
    end = np.minimum(lives.death_age, np.minimum(MAX_AGE, YEARS - birth))
    died = end == lives.death_age
    return [
        _segments(q.HEALTHY_LIFE, birth, np.zeros(birth.size), np.fmin(onset, end)),
        _segments(q.PREVALENCE.named("Ill"), birth, onset, end),
        Points(q.DEATH, (birth + end)[died], end[died]),
        Line(q.REGISTER_DATES, np.repeat(DATES, 3), [0, MAX_AGE, np.nan] * 2),
    ]


def incidence(r: RegisterStudy) -> list[Mark]:
    marks: list[Mark] = []
    ages, seen = AGES[AGES >= ADULT], r.observed.ages >= ADULT
    for t, look, counted in zip(DATES, (q.INCIDENCE, LATER), r.observed.incidence, strict=True):
        look = look.named(f"i in year {t}")
        marks.append(Line(look, ages, r.model.incidence(t, ages)))
        marks.append(Points(look, r.observed.ages[seen], counted[seen]))
    return marks


def mortality(r: RegisterStudy) -> list[Mark]:
    marks: list[Mark] = []
    ages, seen = AGES[AGES >= ADULT], r.observed.ages >= ADULT
    m0, R = (r.model.mortality.rates[name](DATES[0], ages) for name in ("m0", "R"))
    for look, true, counted in (
        (q.MORTALITY_HEALTHY.named("Healthy m₀"), m0, r.observed.m0[0]),
        (replace(q.MORTALITY_ILL, label="Ill m₁", marker="X"), R * m0, r.observed.m1[0]),
    ):
        marks += [Line(look, ages, true), Points(look, r.observed.ages[seen], counted[seen])]
    return marks


def prevalence(r: RegisterStudy) -> list[Mark]:
    direct = r.observed.direct
    seen = direct.ages >= ADULT
    return [
        Line(q.PREVALENCE.named("Predicted"), direct.ages[seen], direct.predicted[seen]),
        Points(q.PREVALENCE.named("Counted"), direct.ages[seen], direct.observed[seen]),
    ]


def distance(r: RegisterStudy) -> list[Mark]:
    found = r.observed.inverse
    return [
        Line(q.EXACT_INPUTS, r.exact.h, r.exact.distance),
        Line(q.FALL.named("Register"), found.h, found.distance),
        Points(q.FALL.named("h*"), found.best, np.interp(found.best, found.h, found.distance)),
    ]


def spread(r: RegisterStudy) -> list[Mark]:
    across = [0, REPEATS + 1]
    marks: list[Mark] = [
        Line(q.TRUTH.named("True h"), across, r.true_h),
        Line(q.EXACT_INPUTS, across, r.exact.best),
    ]
    for runs, look in ((r.repeats, q.FALL), (r.large, q.LARGE_REGISTER)):
        if runs:
            numbered = np.arange(runs.best.size) + 1
            marks.append(Points(look.named(f"{runs.births:,} births a year"), numbered, runs.best))
    if not (r.repeats or r.large):
        marks.append(Points(q.FALL.named("This register"), 1, r.observed.inverse.best))
    return marks


PANELS = (
    Panel(
        "A few lives, half of them picked from the ill",
        Chart(
            Axis("Calendar time (years)", (20, YEARS), tight=True),
            Axis("Age (years)", (0, MAX_AGE), tight=True),
            life_lines,
        ),
    ),
    Panel(
        "Rates: counted (points) and true (lines)",
        Chart(AGE, Axis("i per 100 person-years", (0,), unit=ALWAYS_PER_100), incidence, width=1.2),
        Chart(AGE, _MORTALITY, mortality),
    ),
    Panel(
        f"Predicting year {DATES[1]}, and the fall h that fits it best",
        Chart(AGE, SHARE_ILL, prevalence),
        Chart(
            Axis("Assumed fall h (%)", tight=True, unit=PERCENT),
            Axis("Distance (points² × years)", (0,), unit=SQUARED_POINTS),
            distance,
            width=1.2,
        ),
    ),
    Panel(
        "h* over repeated registers",
        Chart(
            Axis("Register number", tight=True),
            Axis("Estimated fall h* (%)", (0, 60), ceiling=100, unit=PERCENT),
            spread,
        ),
    ),
)
