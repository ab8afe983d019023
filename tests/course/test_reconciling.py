"""The numbers in lesson 12."""

from helpers.prose import says
from idm_explore import course
from idm_explore.explorers.reconcile import example


def test_the_tasks():
    guide = course.guide(12)

    def task(number, **settings):
        guide.go(number)
        guide.set(**settings)
        return guide.result.fit

    def reach(fit, k=30):
        return fit.excess_mortality.upper[k] / fit.excess_mortality.estimate[k] - 1

    three, two, hidden, free = task(1), task(2), task(2, true_drift=2), task(3, drift_is="fitted")
    some, every = task(4, spoil="incidence"), task(4, spoil="incidence", spoil_at="all")
    excess = [
        100 * fit.excess_mortality.estimate[30] for fit in (two, hidden, task(2, true_drift=2, drift=2))
    ]
    says(
        12,
        f"is {three.deviance:.1f}, where chance gives {three.freedom:.1f}",
        f"from {reach(three):+.0%} to {reach(two):+.0%}",
        f"from {excess[0]:.1f} to {excess[1]:.1f} per 100, where the truth is {100 * example.excess(80.5):.2f}",
        f"deviance is only {hidden.deviance:.1f}",
        f"The deviance is {task(3).deviance:.1f}, so",
        f"it is {free.deviance:.1f}, and the drift comes out as {free.drift.estimate[30]:+.1%}",
        f"deviance is {some.deviance:.1f}",
        f"deviance is {every.deviance:.1f}",
    )
    assert abs(excess[2] - excess[0]) < 0.1 and reach(two, 5) - reach(three, 5) > 0.2
    assert (some.conflict.source, some.conflict.rivals) == ("incidence", ())
    assert set(every.conflict.rivals) == {"prevalence", "deaths", "drift"}
