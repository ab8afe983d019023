"""The register tab shows the right numbers."""

import numpy as np
import pytest

import idm_explore as idm
from helpers.pages import headlines
from idm_explore.data import papers
from idm_explore.explorers.register import recipe
from idm_explore.explorers.register.compute import repeat
from idm_explore.explorers.register.panels import life_lines, spread
from idm_explore.explorers.register.topic import REGISTER


def settings_with(**changes):
    return REGISTER.changed(REGISTER.start({}), changes)


def study_with(repeats=None, **changes):
    return REGISTER.compute(settings_with(**changes) | {"repeats": repeats, "large": None})


def test_the_default_is_the_papers_model():
    study, paper = study_with(), papers.register_model()
    assert study.true_h == pytest.approx(0.182093, abs=1e-6)
    assert study.model.prevalence(140, [50, 80]) == pytest.approx(paper.prevalence(140, [50, 80]))
    assert study.observed.people == 400 * 151


@pytest.mark.parametrize("fall", [0, 1, 2])
def test_exact_inputs_in_narrow_groups_come_close_to_the_truth(fall):
    study = study_with(fall=fall, width="4")
    assert 1 - study.model.incidence(140, 60) / study.model.incidence(120, 60) == pytest.approx(study.true_h)
    assert study.exact.best == pytest.approx(study.true_h, abs=0.02)


def test_the_life_lines_are_the_registers_own():
    study = study_with()
    lives, (healthy, ill, deaths, _) = study.observed.lives, life_lines(study)
    assert np.isfinite(lives.onset_age[::2]).all()
    assert healthy.x[::3] == pytest.approx(lives.birth)
    assert ill.y[::3] == pytest.approx(lives.onset_age[lives.birth + lives.onset_age < 151])
    assert deaths.y == pytest.approx(lives.death_age[lives.birth + lives.death_age < 151])


def test_repeats_take_consecutive_seeds_and_report_progress():
    done = []
    runs = repeat(settings_with(seed=7), 400, 3, done.append)
    assert list(runs.best) == [study_with(seed=seed).observed.inverse.best for seed in (7, 8, 9)]
    assert done == [1 / 3, 2 / 3]
    assert spread(study_with(runs, seed=7))[-1].y == pytest.approx(runs.best)


def test_the_large_register_counts_the_true_rates_and_lasts_until_a_change():
    explorer = idm.explore("register")
    explorer.run("large")
    seen, model = explorer.result.observed, explorer.result.model
    assert seen.people == 302_000
    middle = (seen.ages > 55) & (seen.ages < 85)
    true = model.incidence(np.array([[120], [140]]), seen.ages[middle])
    assert (seen.incidence[:, middle] / true).mean(axis=1) == pytest.approx(1, abs=0.08)
    assert (seen.m1 / np.where(middle, seen.m0, np.nan))[:, middle].mean() == pytest.approx(2, abs=0.2)
    explorer.set(seed=2)
    assert explorer.result.large is None and explorer.result.observed.people == 60_400


def test_differences_of_percentages_are_in_points():
    explorer = idm.explore("register")
    direct = explorer.result.observed.direct
    miss = 100 * np.abs(direct.predicted - direct.observed).max()
    (headline,) = (each for each in explorer.topic.headlines if each.label == "Largest miss in p")
    assert (headline.value(explorer.result), headline.unit) == (pytest.approx(miss), "points")
    assert headlines(explorer)[headline.label].number == f"{miss:.1f} points"


def test_the_headlines_are_those_of_the_public_calls_on_a_model_written_out():
    model = idm.Model(
        lambda t, a: np.maximum(a - 30, 0) / 3000 * 0.985 ** np.maximum(t - 50, 0),
        idm.Mortality(m0=lambda t, a: np.exp(-10.7 + 0.1 * a) * 0.998 ** np.maximum(t - 20, 0), R=2),
    )
    seen = {"t0": 120, "t1": 140, "ages": np.arange(0, 101, 10), "period": 8}
    lives = [idm.simulate_register(model, 200, years=151, seed=seed, max_age=100) for seed in (3, 4, 5)]
    best = [idm.inverse_problem(each, **seen).best for each in lives]
    changes = {"births": 200, "fall": 1.5, "period": 8, "width": "10", "seed": 3}
    runs = repeat(settings_with(**changes), 200, 3, lambda done: None)
    assert study_with(runs, **changes).numbers == pytest.approx(
        {
            "Estimated fall h*": best[0],
            "True fall h": 1 - 0.985**20,
            "h* from exact inputs": idm.inverse_problem(model, **seen).best,
            "Largest miss in p": idm.direct_problem(lives[0], **seen).deviation,
            "SD of h*, your size": np.std(best, ddof=1),
        }
    )


@pytest.mark.parametrize("births", [100, 600])  # one that is kept, and one too large for that
def test_the_quick_steps_agree_with_the_plain_ones(births):
    simulation = recipe.falling_model(0.5), births, 151, 4, 100
    lives, plain = recipe.simulate(*simulation), recipe.simulate.__wrapped__(*simulation)
    assert lives.to_frame().equals(plain.to_frame())
    assert (recipe.simulate(*simulation) is lives) == (births == 100)
    problem = lives, 120, 140, recipe.age_borders("10"), 8
    quick, plain = recipe.both_problems(*problem), recipe.both_problems.__wrapped__(*problem)
    for one, other in zip(quick, plain, strict=True):
        assert one.to_frame().equals(other.to_frame())
