"""The numbers of "Age of onset"."""

import numpy as np
import pytest

import idm_explore as idm


def result(**settings):
    return idm.explore("onset", **settings).result


def test_each_sex_with_its_own_rates_gives_the_independently_computed_figures():
    o = result(rates="own")
    assert (o.a.onset.mean, o.a.onset.sd) == pytest.approx((78.2, 8.4), abs=0.1)
    assert (o.b.onset.mean, o.b.onset.sd) == pytest.approx((82.0, 8.0), abs=0.1)
    assert (o.a.onset.cases, o.b.onset.cases) == pytest.approx((68_000, 155_000), abs=1000)
    assert o.gap_with_same_rates == pytest.approx(result().gap)


@pytest.mark.parametrize("scenario", ["german_dementia", "pde_dementia", "hypothetical", "diabetes"])
@pytest.mark.parametrize("compare", ["sexes", "countries"])
def test_the_same_rates_give_the_older_population_a_later_onset(scenario, compare):
    o = result(scenario=scenario, compare=compare, rates="same")
    assert o.same_rates and np.array_equal(o.a.incidence, o.b.incidence)
    assert o.gap > 1 and o.gap == pytest.approx(o.gap_with_same_rates)


def test_each_population_lies_on_the_curve_of_its_country():
    o = result(compare="countries", year_a=1950, year_b=2100)
    assert (o.a.means[0], o.b.means[-1]) == pytest.approx((o.a.onset.mean, o.b.onset.mean))


def test_one_population_twice_has_no_gap():
    explorer = idm.explore("onset", compare="countries", country_a="Japan")
    assert explorer.result.gap == 0
    assert "same" in explorer.topic.sentence(explorer.result)


def test_the_headlines_of_two_countries_by_hand():
    s, found = idm.scenario("diabetes"), {}
    for country, year in ("Nigeria", 1990), ("Japan", 2050):
        cases = idm.cases_by_age(s.model, s.t, idm.population(country, year), ages=(s.start_age, s.end_age))
        new_cases = s.model.incidence(s.t, cases.ages) * (cases.population - cases.cases)
        found[country] = np.average(cases.ages, weights=new_cases), new_cases.sum()
    (mean_a, cases_a), (mean_b, cases_b) = found.values()
    expected = {
        "Mean age of onset in A": mean_a,
        "Mean age of onset in B": mean_b,
        "B less A": mean_b - mean_a,
        "New cases a year in A": cases_a,
        "New cases a year in B": cases_b,
    }
    o = result(scenario="diabetes", compare="countries", year_a=1990, year_b=2050)
    assert {label: o.numbers[label] for label in expected} == pytest.approx(expected, rel=5e-4)


def test_a_disease_without_rates_by_sex_ignores_the_hidden_choice_of_them():
    settings = {"scenario": "hypothetical", "compare": "sexes", "general_mortality": "Japan"}
    own = result(**settings, rates="own")
    assert own.same_rates and own.numbers == result(**settings).numbers
