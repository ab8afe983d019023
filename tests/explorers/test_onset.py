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
    assert "is the same" in explorer.topic.sentence(explorer.result)
