"""The library beside the obvious other ways to get the same numbers."""

import io
import math
import shutil
import subprocess
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import quad, solve_ivp

import idm_explore as idm
from idm_explore.data import papers
from idm_explore.explorers.reconcile import example

AGES, T = np.arange(1.0, 101), 100
GAMMA = (0.04, 5, 1)
WITH_DURATION = papers.mle_model(GAMMA).replace(start_age=0)
CONSTANT_R = WITH_DURATION.replace(mortality=idm.Mortality(m0=papers.hypothetical_mortality, R=2))


def best(work, repeats=5):
    """The shortest of several wall times in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def ratio(what, ours, theirs, target, detail=""):
    figures = f"{theirs / ours:,.0f}× ({1e3 * ours:,.0f} ms against {1e3 * theirs:,.0f} ms{detail})"
    return what, figures, f"{target}×" if target else "", theirs / ours >= target if target else None


def in_r(task):
    """What baselines.R prints for `task`, or None without R or the package that it needs."""
    if not shutil.which("Rscript"):
        return None
    run = subprocess.run(
        ["Rscript", Path(__file__).with_name("baselines.R"), task], capture_output=True, text=True
    )
    return None if run.returncode else np.array(run.stdout.split(), dtype=float)


# The baselines get scalar rates written with `math`, which is the fastest form for them.
def incidence(a):
    return max(a - 30, 0) / 3000


def m0(birth, a):
    return math.exp(-10.7 + 0.1 * a) * 0.998 ** (birth + a)


def by_solve_ivp(tolerance):
    def slope(a, p, birth):
        return (1 - p) * (incidence(a) - p * m0(birth, a))

    options = {"rtol": tolerance, "atol": tolerance / 100}
    return np.array([solve_ivp(slope, (0, a), [0], args=(T - a,), **options).y[0, -1] for a in AGES])


def by_nested_quad(tolerance):
    def integral(f, low, high):
        return quad(f, low, high, epsabs=tolerance, epsrel=tolerance)[0]

    def prevalence(a):
        def healthy(y):
            return math.exp(-integral(lambda x: incidence(x) + m0(T - a, x), 0, y))

        def ill(y):
            deaths = integral(lambda x: m0(T - a, x) * (0.04 * (x - y - 5) ** 2 + 1), y, a)
            return incidence(y) * healthy(y) * math.exp(-deaths)

        cases = integral(ill, 0, a)
        return cases / (healthy(a) + cases)

    return np.array([prevalence(a) for a in AGES])


def survey(what, model, baseline, allowed, target):
    """Time each side at the loosest of its tolerances that reaches the allowed error, and ours at its default."""
    exact = idm.keiding_prevalence(model, T, AGES)

    def loosest(solve):
        for tolerance in 10.0 ** -np.arange(4, 13):
            if (error := np.abs(solve(tolerance) - exact).max()) <= allowed:
                return partial(solve, tolerance), error
        raise AssertionError(f"{what}: no tolerance reaches {allowed}")

    def solver(tolerance):
        return model.replace(tolerance=tolerance).prevalence(T, AGES)

    (by_baseline, their_error), (by_solver, error) = loosest(baseline), loosest(solver)
    # A machine's speed drifts within seconds, so the three take turns. Each keeps its best time.
    turns = [(by_baseline, 1), (by_solver, 5), (partial(solver, None), 5)]
    theirs, ours, at_default = np.min([[best(*turn)[0] for turn in turns] for _ in range(5)], axis=0)
    yield ratio(what, ours, theirs, target, f"; errors {error:.0e} and {their_error:.0e}")
    if model is CONSTANT_R and (printed := in_r("survey")) is not None:
        yield ratio(
            "… beside R's deSolve",
            ours,
            printed[0],
            0,
            f"; its error {np.abs(printed[1:] - exact).max():.0e}",
        )
    error = np.abs(solver(None) - exact).max()
    yield ratio("… ours at the default tolerance", at_default, theirs, target, f"; our error {error:.0e}")


def deadly_state():
    """`state` of a disease that kills within months, beside the three integrals for its p and m1* at each age."""
    ages, options = np.arange(31.0, 91), {"epsabs": 1e-8, "epsrel": 1e-8}
    mortality = idm.Mortality(
        m0=papers.gompertz_mortality, m1=lambda a, d: papers.gompertz_mortality(a) + 9 * np.exp(-3 * d) + 0.1
    )
    model = idm.Model(papers.hypothetical_incidence, mortality, start_age=30)

    def excess(d):
        return 9 * math.exp(-3 * d) + 0.1

    def by_quad(a):
        def odds_from(y):  # m0 cancels in the odds
            return incidence(y) * math.exp(-quad(lambda x: excess(x - y) - incidence(x), y, a, **options)[0])

        odds = quad(odds_from, 30, a, **options)[0]
        mean_excess = quad(lambda y: odds_from(y) * excess(a - y), 30, a, **options)[0] / odds
        return odds / (1 + odds), math.exp(-10.7 + 0.1 * a) + mean_excess

    theirs, (p, m1) = best(lambda: np.transpose([by_quad(a) for a in ages]), 3)
    ours, state = best(lambda: model.state(T, ages), 15)
    gaps = f"; apart by {np.abs(state.prevalence - p).max():.0e} in p, {np.abs(state.m1 / m1 - 1).max():.0e} of m₁*"
    return ratio(
        "`state` at 60 ages with an excess of 9 exp(−3d) + 0.1, beside nested quad", ours, theirs, 2, gaps
    )


def one_life(rng):
    """Step through a life in quarter years: the plain way to simulate."""
    birth, onset = rng.uniform(0, 151), math.nan
    for a in np.arange(0.125, 150, 0.25):
        healthy = math.isnan(onset)
        if rng.random() < -math.expm1(-0.25 * m0(birth, a) * (1 if healthy else 2)):
            return birth, onset, a
        if healthy and rng.random() < -math.expm1(-0.25 * incidence(a)):
            onset = a


def register():
    ours, _ = best(lambda: idm.simulate_register(CONSTANT_R, 2000, 151, seed=1), 3)
    if (printed := in_r("register")) is not None:
        name, (theirs, people) = "Epi::simLexis", printed
    else:
        name, people, rng = "a loop over people", 3000, np.random.default_rng(1)
        theirs, _ = best(lambda: [one_life(rng) for _ in range(people)], 1)
    yield ratio(
        f"Register of 302,000, beside {name}",
        ours,
        theirs * 302_000 / people,
        50,
        f", scaled from {people:,.0f}",
    )


def bootstrap():
    ages, rng = np.arange(40.5, 90), np.random.default_rng(1)
    counts = idm.draw_survey(CONSTANT_R, T, ages, 50_000, seed=1)
    ours, _ = best(lambda: idm.incidence_with_bands(counts, CONSTANT_R.mortality, smoothing=0))

    def replicate():
        p = rng.binomial(counts.alive.astype(int), counts.prevalence) / counts.alive
        return idm.incidence_from_one_survey(ages, p, CONSTANT_R.mortality, T).incidence

    theirs, _ = best(lambda: np.quantile([replicate() for _ in range(2000)], [0.025, 0.975], axis=0), 2)
    yield ratio("2,000 bootstrap replicates, beside a loop", ours, theirs, 20)


def reconciling():
    tables = example.tables(5e5, 0, 1)
    sources = [tables[kind] for kind in ("prevalence", "incidence", "deaths")]
    ours, _ = best(lambda: idm.reconcile(*sources, mortality=example.mortality))
    survey, _ = best(lambda: by_solve_ivp(1e-7), 2)
    figures = f"{ours / survey:.2f}× the time ({1e3 * ours:.0f} ms against {1e3 * survey:.0f} ms)"
    return "Reconciling three tables, with R, beside one survey by solve_ivp", figures, "", None


def people():
    rng, size = np.random.default_rng(1), 500_000
    columns = {f"q{k}": rng.integers(1, 6, size) for k in range(16)}
    columns |= {
        "age": rng.integers(18, 90, size),
        "ill": (rng.random(size) < 0.1) * 1,
        "w": rng.gamma(2, 9000, size),
    }
    content = pd.DataFrame(columns).to_csv(index=False).encode()
    ours, _ = best(lambda: idm.read_people(content, "age", "ill", "w"), 3)
    parsing, _ = best(lambda: pd.read_csv(io.BytesIO(content)), 3)
    figures = f"{ours / parsing:.1f}× the time ({ours:.1f} s against {parsing:.1f} s)"
    return (
        "Counting 500,000 weighted people in a CSV of 19 columns, beside pandas.read_csv",
        figures,
        "",
        None,
    )


def scaling():
    counts = idm.draw_survey(CONSTANT_R, T, np.arange(40.5, 90), 50_000, seed=1)
    jobs = {
        "ages": lambda k: CONSTANT_R.prevalence(T, np.linspace(1, 100, 100 * k)),
        "ages, with R(d)": lambda k: WITH_DURATION.prevalence(T, np.linspace(1, 100, 100 * k)),
        "cohorts": lambda k: CONSTANT_R.prevalence(np.linspace(0, 50, 100 * k)[:, None] + AGES, AGES),
        "people": lambda k: idm.simulate_register(CONSTANT_R, 2000 * k, 151, seed=1),
        "replicates": lambda k: idm.incidence_with_bands(counts, CONSTANT_R.mortality, replicates=2000 * k),
    }

    def memory(job, k):
        tracemalloc.start()
        job(k)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    def time_ratio(job):
        """Ten small jobs are timed together, just after the large one, so that both meet the same machine."""
        large, _ = best(lambda: job(10), 1)
        ten_small, _ = best(lambda: [job(1) for _ in range(10)], 1)
        return 10 * large / ten_small

    for name, job in jobs.items():
        larger = memory(job, 10) / memory(job, 1)
        slower = np.median([time_ratio(job) for _ in range(7)])
        yield (
            f"Ten times the {name}",
            f"{slower:.1f}× the time, {larger:.1f}× the memory",
            "12×",
            max(slower, larger) <= 12,
        )


def rows():
    yield from survey("A 100-age survey, beside solve_ivp per age", CONSTANT_R, by_solve_ivp, 1e-6, 30)
    yield from survey("The same with R(d), beside nested quad", WITH_DURATION, by_nested_quad, 1e-5, 50)
    yield deadly_state()
    yield from register()
    yield from bootstrap()
    yield reconciling()
    yield people()
    yield from scaling()
