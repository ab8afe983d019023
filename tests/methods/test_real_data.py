"""The methods on real registers and life tables, which are not part of the project."""

import numpy as np
import pandas as pd
import pytest

import idm_explore as idm
from helpers.paths import SHARED
from idm_explore.data import papers
from idm_explore.reproduction.dementia import ODE_TABLE_3, ONSET

DATA = SHARED / "data"
pytestmark = pytest.mark.parametrize("sex", ["female", "male"])


def read(name, query):
    if not (DATA / name).exists():
        pytest.skip(f"the public data file {name} is not in ../shared/data")
    return pd.read_csv(DATA / name, na_values="-").query(query)


def german_mortality(sex):
    table = read("destatis_life_table.csv", "period == '2001/03'")
    return idm.Mortality(m=idm.AgeTable(table.age, table.age + 1, -np.log1p(-table[f"qx_{sex}"])), R=2.4)


def test_danish_diabetes_needs_two_surveys(sex):
    rows = read("denmark_diabetes_dmepi.csv", f"sex == '{sex}' and 35 <= age < 95").drop(columns="sex")
    years = rows.groupby(["year", rows.age // 5 * 5]).sum()
    first, second = (
        (years.pyears_dm / (years.pyears_dm + years.pyears_nondm))[year] for year in (2000, 2005)
    )
    # The surveys stand for the middles of their years, so half of each of those years lies between them.
    between = sum(years.loc[year] * (0.5 if year in (2000, 2005) else 1) for year in range(2000, 2006))
    lower = between.index.to_numpy()
    mortality = idm.Mortality(
        m0=idm.AgeTable(lower, lower + 5, between.deaths_nondm / between.pyears_nondm),
        m1=idm.AgeTable(lower, lower + 5, between.deaths_dm / between.pyears_dm),
    )
    two = idm.incidence_from_two_surveys(lower + 2.5, first, second, 2000.5, 2005.5, mortality)
    one = idm.incidence_from_one_survey(lower + 2.5, (first + second) / 2, mortality, at=two.ages)
    observed = (between.new_cases / between.pyears_nondm).to_numpy()[1:-1]
    assert two.ages.tolist() == [*np.arange(42.5, 90, 5)]
    # 6% for five-year groups and a five-year gap, and two standard errors of the counted rate.
    assert (np.abs(two.incidence / observed - 1) < 0.06 + 2 / np.sqrt(between.new_cases.iloc[1:-1])).all()
    too_low = 100 * (1 - one.incidence / observed)
    assert (round(too_low.min()), round(too_low.max())) == {"female": (42, 59), "male": (34, 65)}[sex]
    worst = 100 * np.abs(two.incidence / observed - 1).max()
    assert worst == pytest.approx({"female": 6.8, "male": 6.2}[sex], abs=0.05)


def test_age_of_onset_with_the_official_german_tables(sex):
    people = read("hmd_germany.csv", "year == 2002 and 60 <= age < 105")
    incidence, ages = papers.DEMENTIA_INCIDENCE[sex], people.age.to_numpy() + 0.5
    model = idm.Model(incidence, german_mortality(sex), start_age=60)
    with pytest.warns(idm.DataWarning, match="only ages 0 to 101"):  # few people are older
        p = model.prevalence(2002, ages)
    onset = idm.age_of_onset(ages, incidence(ages), p, people[f"exposure_{sex}"])
    found = np.array([onset.mean, onset.sd, onset.cases / 1000])
    judged = idm.reproduce("onset").tolerance.reshape(2, 4)[int(sex == "male"), :3]
    assert (np.abs(found - ONSET[sex][:3]) < judged).all()
    assert found == pytest.approx({"female": (82.0, 7.9, 155.5), "male": (78.1, 8.5, 67.1)}[sex], abs=0.06)


def test_incidence_from_one_survey_with_the_official_life_table(sex):
    survey = papers.DEMENTIA_PREVALENCE[sex]
    found = (
        100 * idm.incidence_from_one_survey(survey.midpoints, survey.values, german_mortality(sex)).incidence
    )
    assert found == pytest.approx(ODE_TABLE_3[sex], abs=0.1, rel=0.07)
    assert found[-1] == pytest.approx({"female": 9.17, "male": 8.20}[sex], abs=0.005)
