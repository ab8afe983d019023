"""The register tab shows the right numbers."""

import numpy as np
import pytest

import idm_explore as idm
from idm_explore.data import papers
from idm_explore.explorers.register.compute import PARAMETERS, register_study, repeat
from idm_explore.explorers.register.panels import life_lines, spread
from idm_explore.scenarios.parameters import complete
from idm_explore.widgets.headlines import headlines_html


def test_the_default_is_the_papers_model():
    study, paper = register_study({}), papers.register_model()
    assert study.true_h == pytest.approx(0.182093, abs=1e-6)
    assert study.model.prevalence(140, [50, 80]) == pytest.approx(paper.prevalence(140, [50, 80]))
    assert study.observed.people == 400 * 151


@pytest.mark.parametrize("fall", [0, 1, 2])
def test_exact_inputs_in_narrow_groups_come_close_to_the_truth(fall):
    study = register_study({"fall": fall, "width": "4"})
    assert 1 - study.model.incidence(140, 60) / study.model.incidence(120, 60) == pytest.approx(study.true_h)
    assert study.exact.best == pytest.approx(study.true_h, abs=0.02)


def test_the_life_lines_are_the_registers_own():
    study = register_study({})
    lives, (healthy, ill, deaths, _) = study.observed.lives, life_lines(study)
    assert np.isfinite(lives.onset_age[::2]).all()
    assert healthy.x[::3] == pytest.approx(lives.birth)
    assert ill.y[::3] == pytest.approx(lives.onset_age[lives.birth + lives.onset_age < 151])
    assert deaths.y == pytest.approx(lives.death_age[lives.birth + lives.death_age < 151])


def test_repeats_take_consecutive_seeds_and_report_progress():
    done = []
    runs = repeat(complete(PARAMETERS, {"seed": 7}), 400, 3, done.append)
    assert list(runs.best) == [register_study({"seed": seed}).observed.inverse.best for seed in (7, 8, 9)]
    assert done == [1 / 3, 2 / 3]
    assert spread(register_study({"seed": 7, "repeats": runs}))[-1].y == pytest.approx(runs.best)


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
    assert f"<b>{miss:.1f} points</b>" in headlines_html(explorer.topic.headlines, explorer.result, None)
