"""The numbers in lesson 4."""

import numpy as np

import idm_explore as idm
from helpers.prose import says
from idm_explore.course.lessons.two_surveys import EXERCISES
from idm_explore.explorers.surveys.recipe import typical


def test_the_tasks():
    page = idm.explore("surveys", scenario="pde_dementia")

    def errors(**settings):
        page.set(**settings)
        return [f"{100 * typical(part):.2f}" for part in (page.result.error, page.result.bias)]

    start, short = errors(), errors(survey_gap=1)
    negative = page.result.estimate.negative
    says(4, f"from {start[0]} to {short[0]}", f"negative at {negative.sum()} of {negative.size} ages")
    assert round(float(short[0]) / float(start[0])) == 5
    says(4, f"only falls to {errors(sample_size='100000')[0]}")
    wide, smooth = errors(sample_size="20000", group_width=5), errors(group_width=1, smoothing="auto")
    says(4, f"down to {wide[0]}, and smoothing to {smooth[0]}", f"rises to {smooth[1]}")
    assert short[1] == wide[1] == "0.00"
    page.reset()
    right, wrong = errors(sample_size="10000000"), errors(assumed_relative_mortality=2)
    says(4, f"from {right[0]} to {wrong[0]}", f"only {page.result.covered:.0%} of ages")
    assert (page.result.bias < 0).all()
    two = errors(assumed_relative_mortality=2.63, group_width=5, incidence_trend=-2)
    says(4, f"bias grows from {two[1]} to {errors(surveys='one')[1]}")
    assert typical(page.result.sources.trend) > 0.9 * typical(page.result.bias)


def test_the_text_and_the_solutions():
    model = idm.scenario("pde_dementia").model
    errors = idm.reproduce("pde-1").computed / 1000 / model.incidence(52.5, np.arange(62.5, 98, 2.5)) - 1
    says(4, f"true incidence is {errors.max():.2%}")
    assert model.incidence(52.5, 80) < 0.02
    yours, hers = (100 * (0.012 / 0.89 + 0.11 * excess) for excess in (0.075, 0.05))
    np.testing.assert_allclose([each.value for each in EXERCISES[:2]], [yours, 100 * (hers / yours - 1)])
    says(4, f"finds {hers:.3f} per 100")


def test_the_five_year_band_just_misses():
    model = idm.scenario("pde_dementia").model
    samples = idm.draw_survey(model, [50, 55], np.arange(62.5, 100, 5), size=20_000, seed=1)
    band = idm.incidence_with_bands(samples, model.mortality, smoothing=0, at=[80])
    assert 1 < band.lower[0] / model.incidence(52.5, 80) < 1.1
    says(4, "The five-year band just misses")
