"""Maximum likelihood, against closed forms and the MLE paper's survey."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.stats import binom, chi2

import idm_explore as idm
from idm_explore.data.papers import MLE_AGES, MLE_ALIVE, MLE_CASES, mle_model
from idm_explore.explorers.likelihood.quadratic import SurveyModel, survey_prevalence
from idm_explore.model.doubts import collecting, doubt

pytestmark = pytest.mark.filterwarnings("error")
AGES, ALIVE, CASES = np.array([10, 30, 60]), 1000, np.array([90, 220, 330])


def simple(i, r=0.0):
    """p = i (1 − exp(−(i + r) a)) / (i + r)."""
    return idm.Model(i, idm.Mortality(m0=0.01, R=1), r)


def exact(i, r, cases=CASES):
    return binom.logpmf(cases, ALIVE, -i * np.expm1(-(i + r) * AGES) / (i + r)).sum()


def fit_both(cases=CASES, **options):
    return idm.fit(lambda x: simple(**x), {"i": 0.1, "r": 0.1}, 0, AGES, ALIVE, cases, **options)


@pytest.mark.parametrize(
    "start", [(0.01, 1, 2), (0.2, 15, 3), (0, 0, 1), (1, 0, 0.1), (0.001, 20, 5), (0.004, 23, 2.25)]
)
@pytest.mark.slow
def test_the_papers_optimum_from_poor_starts(start):
    result = idm.fit(mle_model, start, t=100, ages=MLE_AGES, alive=MLE_ALIVE, cases=MLE_CASES)
    assert [round(x, k) for x, k in zip(result.estimate, (4, 3, 3), strict=True)] == [0.0325, 2.958, 1.005]
    half = 1.96 * result.standard_error
    assert [round(x, k) for x, k in zip(half, (3, 1, 2), strict=True)] == [0.057, 11.2, 0.49]
    assert result.converged and result.identified and not result.on_bound


def without_edges(gamma, start, bounds):
    """The highest log-likelihood by SciPy and the paper's integral, in terms that make R(d) ≥ 0 a bound."""

    def cost(x):
        return -binom.logpmf(MLE_CASES, MLE_ALIVE, survey_prevalence(gamma(*x))).sum()

    return -minimize(cost, start, method="Nelder-Mead", bounds=bounds, tol=1e-8).fun


def from_onset(g1, slope, first):
    """γ from R(d) = γ1 d² + slope · d + first, which rises from the onset on."""
    return g1, -slope / (2 * g1), first - slope**2 / (4 * g1)


@pytest.mark.parametrize(
    ("build", "j", "expected"),
    [(mle_model, 0, (0.00121, 0.0988)), (SurveyModel, 1, (-140.3, 8.32)), (SurveyModel, 2, (-23.86, 1.254))],
)
@pytest.mark.slow
def test_the_papers_profiles_follow_the_edge_of_the_valid_models(build, j, expected):
    profile = idm.fit(build, (0.04, 5, 1), 100, MLE_AGES, MLE_ALIVE, MLE_CASES).profile(j)
    low, high, positive = profile.lower, profile.upper, [(0, None)] * 2
    at_low = [
        lambda slope, first: from_onset(low, slope, first),
        lambda slope, first: from_onset(-slope / (2 * low), slope, first),
        lambda slope, first: from_onset(slope**2 / (4 * (first - low)), slope, first),
    ]
    assert without_edges(at_low[j], (0.3, 0.1), positive) == pytest.approx(profile.cutoff, abs=0.005)
    start = np.delete((0.05, 6, 0.5), j)
    at_high = without_edges(lambda *others: np.insert(others, j, high), start, positive)
    assert at_high == pytest.approx(profile.cutoff, abs=0.005)
    assert (low, high) == pytest.approx(expected, rel=5e-3)
    assert profile.reliable and not profile.lower_open and not profile.upper_open


def test_an_edge_that_only_the_solver_sees():
    """With m and m1 given, m0 ≥ 0 limits the prevalence. The counts ask for more than that."""

    def build(x):
        return idm.Model(x[0], idm.Mortality(m=0.01, m1=0.04))

    with pytest.warns(idm.FitWarning, match="edge of the valid models"):
        result = idm.fit(build, [0.001], 0, AGES, ALIVE, [200, 400, 600])
    assert result.converged and result.fitted[-1] == pytest.approx(0.25, abs=1e-4)


def test_the_band_of_a_function_is_the_profile_of_that_parameter():
    done = []
    band = fit_both().band(lambda x: [[x["i"] / (x["i"] + x["r"]), 7]], progress=done.append)
    level = idm.fit(lambda x: simple(x[0], x[0] / x[1] - x[0]), [0.01, 0.4], 0, AGES, ALIVE, CASES).profile(1)
    np.testing.assert_allclose(band, [[[level.lower, level.upper], [7, 7]]], atol=2e-4)
    assert done == sorted(done) and done[-1] == 1


def test_a_profile_keeps_to_a_spacing():
    profile = fit_both().profile("r", spacing=3e-4)
    inside = profile.values[profile.log_likelihood > profile.cutoff]
    assert inside.size > 30 and np.diff(inside).max() < 3.3e-4


@pytest.mark.parametrize(("unit", "alive"), [(1, 1000), (1e-9, 1000), (1e9, 1000), (1, 20), (1, 10**9)])
def test_one_rate_in_any_unit_and_sample_size(unit, alive):
    result = idm.fit(lambda x: simple(x[0] * unit), [0.2 / unit], 0, 40, alive, alive // 4)
    assert result.estimate * unit == pytest.approx([-np.log(0.75) / 40], rel=1e-4)
    assert result.standard_error * unit == pytest.approx([np.sqrt(1 / 3 / alive) / 40], rel=1e-3)
    assert result.log_likelihood == pytest.approx(binom.logpmf(alive // 4, alive, 0.25), abs=1e-4)


def test_covariance_intervals_and_residuals():
    done = []
    result = fit_both(progress=done.append)
    assert done == sorted(done) and done[-1] == 1
    x, steps = np.array(list(result.estimate.values())), np.eye(2) * 1e-6
    hessian = [
        [sum(s * u * exact(*(x + s * h + u * k)) for s in (1, -1) for u in (1, -1)) / 4e-12 for h in steps]
        for k in steps
    ]
    np.testing.assert_allclose(result.covariance, -np.linalg.inv(hessian), rtol=1e-3)
    assert result.log_likelihood == pytest.approx(exact(*x))
    assert result.log_likelihood_at({"r": 0.03, "i": 0.01}) == pytest.approx(exact(0.01, 0.03))
    assert result.wald_interval()["r"][1] == pytest.approx(x[1] + 1.959964 * result.standard_error["r"])
    assert (np.sign(result.residuals) == np.sign(CASES - ALIVE * result.fitted)).all()
    assert np.sum(result.residuals**2) == pytest.approx(result.deviance)
    assert list(result.to_frame().parameter) == ["i", "r"]

    def above_cutoff(r):
        best = minimize_scalar(lambda log: -exact(np.exp(log), r), bounds=(-7, -2), method="bounded")
        return -best.fun - result.log_likelihood + chi2.ppf(0.95, 1) / 2

    profile = result.profile("r")
    expected = brentq(above_cutoff, 0, x[1]), brentq(above_cutoff, x[1], 0.1)
    assert (profile.lower, profile.upper) == pytest.approx(expected, abs=2e-3 * result.standard_error["r"])
    assert profile.reliable and not profile.lower_open and not profile.upper_open


def test_two_survey_dates_show_a_trend():
    def build(x):
        return simple(lambda t: np.exp(x[0] + x[1] * t))

    t = np.array([[2000], [2010]])
    cases = np.round(1e7 * build([-45, 0.02]).prevalence(t, AGES))
    result = idm.fit(build, [-5, 0], t, AGES, 1e7, cases)
    assert result.estimate == pytest.approx([-45, 0.02], rel=1e-4)
    assert result.fitted.shape == (2, 3)


@pytest.mark.parametrize("bounds", [None, {"r": (0, None)}])
def test_an_estimate_on_a_bound(bounds):
    cases = [70, 250, 480]
    with pytest.warns(idm.FitWarning, match="On a bound.*: r"):
        result = fit_both(cases, bounds=bounds)
    best = minimize_scalar(lambda log: -exact(np.exp(log), 0, cases), bounds=(-7, -2), method="bounded")
    assert result.estimate == pytest.approx({"i": np.exp(best.x), "r": 0}, abs=1e-6)
    assert result.converged and result.on_bound == ("r",) and result.standard_error["r"] == np.inf
    profile = result.profile("r")
    assert profile.lower_open and not profile.upper_open and "lower end is open" in profile.message
    at_end = minimize_scalar(lambda log: -exact(np.exp(log), profile.upper, cases), bounds=(-7, -2))
    assert -at_end.fun == pytest.approx(profile.cutoff, abs=3e-3)


@pytest.mark.parametrize("rate", [lambda x: x[0] * x[1], lambda x: x[0] + np.exp(x[1] - 6)])
def test_only_a_combination_is_identified(rate):
    with pytest.warns(idm.FitWarning, match="Not identified: parameter 0, parameter 1\\."):
        result = idm.fit(lambda x: simple(rate(x), x[2]), [0.02, 1, 0.1], 0, AGES, ALIVE, CASES)
    assert not result.identified and np.isinf(result.standard_error[:2]).all()
    assert result.standard_error[2] == pytest.approx(fit_both().standard_error["r"], rel=1e-2)


def test_an_unused_parameter_has_an_open_profile():
    with pytest.warns(idm.FitWarning, match="Not identified: parameter 1\\."):
        result = idm.fit(lambda x: simple(x[0]), [0.02, 1], 0, AGES, ALIVE, CASES)
    profile = result.profile(1)
    assert (profile.lower, profile.upper, result.estimate[1]) == (-np.inf, np.inf, 1)


def test_no_cases_put_a_log_rate_at_minus_infinity():
    with pytest.warns(idm.FitWarning, match="Not identified"):
        result = idm.fit(lambda x: simple(np.exp(x[0])), [-4], 0, AGES, ALIVE, [0, 0, 0])
    profile = result.profile(0)
    assert profile.lower == -np.inf
    assert np.exp(profile.upper) == pytest.approx(chi2.ppf(0.95, 1) / 2 / (ALIVE * AGES.sum()), rel=1e-2)


def test_running_out_of_iterations():
    with pytest.warns(idm.FitWarning, match="did not converge"):
        result = fit_both(max_iterations=1)
    assert not result.converged and np.isinf(result.covariance).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cases": [1, 2000, 3]}, r"Row 1 \(t = 0, age 30\) has 2000 cases among 1000"),
        ({"cases": [1, 2, -3]}, "Row 2.*negative"),
        ({"cases": [0.1, 2, 3]}, "Row 0.*whole numbers"),
        ({"cases": [1, np.nan, 3]}, r"cases\[1\] is nan"),
        ({"cases": [1, 2]}, "shapes are"),
        ({"ages": [0, 30, 60]}, "Row 0.*rules that out"),
        ({"start": [-1]}, "start = .* incidence is -1"),
        ({"bounds": [(0.5, 1)]}, "starts at 0.01"),
        ({"bounds": {"k": (0, 1)}}, "no parameter 'k'"),
    ],
)
def test_refusals(changes, words):
    arguments = {"start": [0.01], "t": 0, "ages": AGES, "alive": ALIVE, "cases": CASES}
    with pytest.raises(idm.InputError, match=words):
        idm.fit(lambda x: simple(x[0]), **arguments | changes)


def test_a_bug_in_build_is_not_taken_for_an_invalid_model():
    with pytest.raises(IndexError):
        idm.fit(lambda x: simple(x[0] if x[0] > 0.05 else x[1]), [0.1], 0, AGES, ALIVE, CASES)


def test_a_poor_fit_is_called_one():
    good = fit_both()
    assert good.converged and "converged" in good.message and "deviance" not in good.message
    poor = idm.fit(lambda x: simple(x[0]), [0.01], 0, AGES, ALIVE, [300, 310, 320])
    assert poor.converged and "chance" in poor.message and f"{poor.deviance:,.1f}" in poor.message


def test_a_caller_can_collect_the_doubts_of_a_fit_its_profile_and_its_band():
    with collecting(idm.FitWarning) as doubts:
        result = fit_both(max_iterations=1)
        profile = result.profile("i")
        result.band(lambda x: x["r"])
    of_fit, of_profile, of_band = map(str, doubts)
    assert (of_fit, of_profile) == (result.message, profile.message) and "Fit again" in of_band


def test_the_solver_is_doubted_only_at_the_estimate():
    class Inaccurate(idm.Model):
        def prevalence(self, t, a):
            doubt(idm.AccuracyWarning("rough"))
            return super().prevalence(t, a)

    with collecting(idm.AccuracyWarning) as doubts:
        idm.fit(lambda x: Inaccurate(x[0], idm.Mortality(m0=0.01, R=1)), [0.01], 0, AGES, ALIVE, CASES)
    assert len(doubts) == 1
