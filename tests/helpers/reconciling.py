"""The evidence for `reconcile`: simulations, and real tables. benchmarks/reconcile_evidence.py prints it in full."""

import numpy as np
import pandas as pd

import idm_explore as idm
from helpers.paths import DATA
from idm_explore.explorers.reconcile import example
from idm_explore.tables.reader.read import ReadTable

#: The tables, the true drift, the drift as given, and the size.
DESIGNS = {
    "All three": ("prevalence incidence deaths", 0, 0, 5e5),
    "Prevalence and deaths": ("prevalence deaths", 0, 0, 5e5),
    "Incidence and deaths": ("incidence deaths", 0, 0, 5e5),
    "The same, with p at age 50 given": ("incidence deaths", 0, 0, 5e5),
    "Prevalence and incidence": ("prevalence incidence", 0, 0, 5e5),
    "The same, with a drift of 2% ignored": ("prevalence incidence", 0.02, 0, 5e5),
    "All three, drift fitted": ("prevalence incidence deaths", 0.02, "fit", 5e5),
    "Two surveys and incidence, drift fitted (ten times the size)": (
        "prevalence second incidence",
        0.02,
        "fit",
        5e6,
    ),
}


def fitted(tables, roles="prevalence incidence deaths", **more):
    used = {role: tables[role] for role in roles.split()}
    return idm.reconcile(
        [used.pop(role) for role in ("prevalence", "second") if role in used], **used, **more
    )


def covers(curve, truth):
    return (curve.lower <= truth(curve.ages)) & (truth(curve.ages) <= curve.upper)


def simulated(design, replicates):
    """The median error in f, the coverage of i and of f, and the shares of fits that converge and that conflict."""
    roles, true_drift, drift, size = DESIGNS[design]
    known = {"initial_prevalence": example.FIRST_PREVALENCE} if "given" in design else {}
    fits = [
        fitted(example.tables(size, true_drift, seed), roles, drift=drift, **known)
        for seed in range(replicates)
    ]
    return (
        np.median([np.abs(fit.excess_mortality.estimate / example.excess(fit.ages) - 1) for fit in fits]),
        np.mean([covers(fit.incidence, example.incidence) for fit in fits]),
        np.mean([covers(fit.excess_mortality, example.excess) for fit in fits]),
        np.mean([fit.converged for fit in fits]),
        np.mean([fit.conflict is not None for fit in fits]),
    )


def counts(kind, ages, cases, people, year=None, shift=0):
    ages, cases, people = (np.asarray(x, float) for x in (ages, cases, people))
    return ReadTable((ages + shift).clip(0), ages + shift + 1, cases / people, kind, people=people, year=year)


def heart_disease(area, sex, shift=-0.5):
    """As disbayes reads them: events are yearly probabilities, and prevalence is at the birthday."""
    x = pd.read_csv(DATA / "ihd_england.csv").query("area == @area and gender == @sex")
    return {
        "prevalence": counts("prevalence", x.age, x.prev_num, x.prev_denom, shift=shift),
        "incidence": counts("incidence", x.age, x.inc_num, x.inc_denom - x.inc_num / 2),
        "deaths": counts("deaths", x.age, x.mort_num, x.mort_denom - x.mort_num / 2),
    }


def against_disbayes(sources, var, first, last, shift=-0.5):
    """Our estimate over theirs, less 1, in every area and sex at these ages."""
    theirs = pd.read_csv(DATA / "ihd_england_disbayes.csv").query(
        "sources == @sources and var == @var and @first <= age <= @last"
    )
    errors, roles = (
        [],
        {"prev+deaths": "prevalence deaths", "inc+deaths": "incidence deaths"}.get(
            sources, "prevalence incidence deaths"
        ),
    )
    for (area, sex), part in theirs.groupby(["area", "gender"]):
        fit = fitted(heart_disease(area, sex, shift), roles)
        ours = fit.excess_mortality if var == "cf" else fit.incidence
        errors += list(np.interp(part.age + 0.5, fit.ages, ours.estimate) / part["mode"] - 1)
    return np.array(errors)


def danish_register(sex, surveys=(2004, 2008)):
    """Return the fit, the register's R at its ages, and both R for the sixties, seventies and eighties."""
    x = pd.read_csv(DATA / "denmark_diabetes_dmepi.csv").query("sex == @sex and 30 <= age < 95")
    x = x.assign(everyone=x.pyears_dm + x.pyears_nondm)
    span = x.query("2004 <= year <= 2008").groupby("age").sum(numeric_only=True)
    m = idm.AgeTable(
        span.index, span.index + 1, (span.deaths_dm + span.deaths_nondm) / span.everyone, "mortality"
    )
    fit = idm.reconcile(
        [
            counts("prevalence", (y := x[x.year == year]).age, y.pyears_dm, y.everyone, year)
            for year in surveys
        ],
        counts("incidence", span.index, span.new_cases, span.pyears_nondm, 2006),
        drift="fit" if surveys[1:] else 0,
        mortality=m,
    )
    true = (span.deaths_dm / span.pyears_dm / (span.deaths_nondm / span.pyears_nondm)).to_numpy()
    return fit, true, *(R[30:60].reshape(3, 10).mean(axis=1) for R in (fit.R.estimate, true))


def gbd_dementia(sex):
    path = DATA / "files/gbd2019_canada_dementia.csv"
    return {kind: idm.read_table(path, kind, sex=sex) for kind in ("prevalence", "incidence", "deaths")}
