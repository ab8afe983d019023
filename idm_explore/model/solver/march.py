"""One pass along the cohorts with a fixed step.

With its rates frozen at their means over a step, the model reads

    dp/da = gain (1 − p) − loss p − f p (1 − p),

where gain is chiefly incidence, loss is chiefly remission, and f = m1* − m0. That equation has an exact
solution, so no rate is too large for a step, and the error comes only from rates that change within it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from idm_explore.model.checks import Array
from idm_explore.model.equation import Equation
from idm_explore.model.errors import InputError
from idm_explore.model.mortality import LINEAR
from idm_explore.model.solver.duration_shares import DurationMix
from idm_explore.model.solver.grid import Grid
from idm_explore.model.solver.sweeps import Chain, SweptMix

_NOWHERE = np.zeros(0, int)
_SWEEPS = 30
_FEW = 800  # pairs of a cell and an onset for each step, up to which sweeps beat the loop over steps
# numpy combines an array with one of these twice as fast as with a Python number, which counts in the loops.
_HALF, _ONE, _JUST_OVER_ONE, _SMALL, _TINY = map(np.array, (0.5, 1.0, 1 + 1e-15, 1e-12, 1e-100))


def exact_step(gain: Array, loss: Array, f: Array, h: Array) -> tuple[Array, Array, Array, Array]:
    """Return A, B, C, D such that a step of length h takes the odds π = p / (1 − p) to (A + B π) / (C + D π).

    The healthy and the ill follow a linear system. Up to a factor that cancels in the odds, its matrix
    exponential is κ I + [[δ, loss], [gain, −δ]] with κ = ω / tanh(h ω), which neither overflows nor is 0/0.
    """
    delta = (loss + f - gain) * _HALF
    omega = np.sqrt(np.abs(delta * delta + gain * loss) + _TINY)
    kappa = omega / np.tanh(h * omega) * _JUST_OVER_ONE
    return gain, kappa - delta, kappa + delta, loss + _TINY


def _between(first: Array, last: Array) -> Array:
    return np.maximum(np.minimum((first + last) * _HALF, _ONE), _SMALL)


class March:
    """The prevalence ``p`` at every node of a grid, shape (cohorts, nodes), with an error of order h².

    Where mortality depends on duration, ``mix`` keeps the durations at the points ``(row, node)``.
    """

    def __init__(self, model: Equation, grid: Grid, row: Any = _NOWHERE, node: Any = _NOWHERE) -> None:
        self.model, self.grid, self.mortality = model, grid, model.mortality
        by_duration = self.mortality.by_duration
        first = next(iter(self.mortality.rates.values()))
        partner = None if first is by_duration else first
        self.deaths = {
            name: np.ones(grid.row.size)
            if rate is by_duration
            else grid.mean(rate, weight=partner if name == "R" else None)
            for name, rate in self.mortality.rates.items()
        }
        partner = partner if by_duration and by_duration.name == "R" else None
        self.mix = by_duration and DurationMix(grid, by_duration, partner, row, node)
        self.incidence = grid.mean(model.incidence)
        self.gain, self.loss = self.incidence.copy(), grid.mean(model.remission)
        self.selective = []
        for stream in model.migration.streams:
            flow = stream.sign * grid.mean(stream.rate)
            ill = grid.mean(stream.prevalence, weight=stream.rate, p=np.zeros(flow.size))
            self.gain += flow * ill
            self.loss += flow * (1 - ill)
            if "p" in stream.prevalence.needs:
                self.selective.append((stream, flow, ill))

        self.implicit = bool(self.selective) or self.mortality.pair == ("m", "R")
        self.p = np.zeros(grid.ages.shape)
        if not self._sweep():
            self._step_by_step()
        for stream, _, _ in self.selective:
            if stream.prevalence.needs == ("p",):  # the checks that the loops left out
                reached = np.nan_to_num(self.p[grid.row, grid.step + 1], nan=1).clip(0, 1)
                stream.prevalence(a=grid.lower + grid.width, p=reached)

    def _coefficients(
        self, cells: slice, deaths: dict[str, Array], p: Any
    ) -> tuple[Array, Array, Array, Array]:
        gain, loss, f = self.mortality.flows(deaths, p)
        if self.mortality.pair not in LINEAR:
            gain, loss = self.gain[cells], self.loss[cells]
        else:
            gain, loss = gain + self.gain[cells], loss + self.loss[cells]
        for (_, rate, prevalence), flow, ill in self.selective:
            # The migrants' prevalence at p = 0 is in gain and loss already; what it adds to that is O(p).
            if prevalence.needs == ("p",):
                added = prevalence.of_prevalence(p) - ill[cells]
            else:
                added = self.grid.mean(prevalence, cells, rate, p=p) - ill[cells]
            loss = loss - flow[cells] * added / p
        return exact_step(gain, loss, f, self.grid.width[cells])

    def _sweep(self) -> bool:
        """Find the coefficients of all steps at once, then chain them. Return whether that settled.

        What depends on p, or on the durations, takes them from the sweep before, until they no longer change.
        """
        grid, deaths, chain, mix = self.grid, self.deaths, Chain(self.grid), None
        if self.mix:
            if grid.known_node.any() or grid.steps @ grid.steps / 2 > _FEW * grid.steps[0]:
                return False
            mix, name = SweptMix(self.mix, chain), self.mix.name
            deaths[name] = mix.rates[mix.head[grid.steps.size :]]
        middle, close = np.full(grid.row.size, 1e-12), grid.tolerance / 2
        for sweep in range(_SWEEPS):
            first, last = chain.prevalence(*self._coefficients(slice(None), deaths, middle))
            if not np.isfinite(last).all():
                return False
            former, middle = middle, _between(first, last)
            moved = np.abs(middle - former) if self.implicit else 0
            settled = np.all(moved < np.minimum(close * (1.0001 - middle), 1e-4 * middle + 1e-13))
            if mix and (settled or sweep % 3 == 2):  # far dearer than the rest, and quicker to settle
                exposure = grid.width * (self.mortality.split(deaths, middle)[0] if name == "R" else 1)
                former = deaths[name]
                deaths[name] = mix.effective(
                    former, exposure, self.incidence * grid.width / 2, first.clip(0, 1), last.clip(0, 1)
                )
                settled &= (np.abs(deaths[name] - former) <= close * former).all()
            if settled:
                self.p[:, 0], self.p.ravel()[grid.flat + 1] = grid.cohorts.p0, last
                if mix:
                    mix.keep()
                return True
        return False

    def _step_by_step(self) -> None:
        """Take one step after another; if need be twice, with a guess of p in its middle and with the result."""
        grid, mix, odds = self.grid, self.mix, np.zeros(self.p.T.shape)
        known_odds = grid.cohorts.p0 / np.maximum(1 - grid.cohorts.p0, 1e-100)
        initial = self.model.initial_prevalence
        odds[0] = np.where(grid.known_node == 0, known_odds, initial / max(1 - initial, 1e-100))
        name = mix.name if mix else ""
        inferred = name == "R" and "m0" not in self.deaths  # then m0 changes with p and with the mix
        half_cases = self.incidence * grid.width / 2
        restarts = set(grid.known_node.tolist()) - {0}
        before = p = odds[0] / (1 + odds[0])
        effective = np.ones(p.size)
        for j, cells in enumerate(grid.cells):
            n = cells.stop - cells.start
            now, p, before, width = odds[j, :n], p[:n], before[:n], grid.width[cells]
            deaths = {key: values[cells] for key, values in self.deaths.items()}
            if j in restarts:
                here = grid.known_node[:n] == j
                now[here] = known_odds[:n][here]
                p = np.where(here, now / (1 + now), p)
                before = np.where(here, p, before)
            if mix:
                mix.begin(j, half_cases[cells] * (_ONE - p), p)
                if inferred:
                    deaths[name][:] = effective[:n] if j else mix.effective(0 * width)
                else:
                    deaths[name][:] = mix.effective(width * deaths["m0"] if name == "R" else width)
            after = p + p - before if self.implicit else p
            for _ in range(1 + (self.implicit or inferred)):
                middle = _between(p, after) if self.implicit else p
                if mix and inferred:
                    deaths[name][:] = effective = mix.effective(
                        width * self.mortality.split(deaths, middle)[0]
                    )
                A, B, C, D = self._coefficients(cells, deaths, middle)
                then = (A + B * now) / (C + D * now)
                after = then / (_ONE + then)
            odds[j + 1, :n] = then
            before, p = p, np.minimum(np.abs(after), _ONE)
            if mix:
                mix.end(j, half_cases[cells] * (_ONE - p), p)
        self.p = (odds / (1 + odds)).T

    def check(self, rows: Any) -> None:
        """Refuse inputs that no population could produce, judging by the cohorts marked in ``rows``."""
        grid, pair = self.grid, self.mortality.pair
        emigrants = any(stream.sign < 0 for stream in self.model.migration.streams)
        if not emigrants and pair not in LINEAR:
            return
        cells = np.flatnonzero(rows[grid.row] & (grid.step >= grid.known_node[grid.row]))
        row, step, h = grid.row[cells], grid.step[cells], grid.width[cells]
        first, last, age = self.p[row, step], self.p[row, step + 1], grid.lower[cells]
        outside = np.maximum(-last, last - 1)
        if (outside > grid.tolerance).any():
            earliest = np.argmin(np.where(outside > 1e-3 * grid.tolerance, age, np.inf))
            who, culprit, side = (
                ("ill", "m0", "below 0") if last[earliest] < 0 else ("healthy", "m1", "above 1")
            )
            remedies = {}
            if pair == ("m", culprit):
                remedies[f"m and {culprit}"] = "Give m with R instead."
            if emigrants:
                remedies["emigration and emigrant_prevalence"] = (
                    "Let emigrant_prevalence follow the residents', as in lambda p: p**2."
                )
            if remedies:
                raise InputError(
                    f"{', or '.join(remedies)} remove more {who} people than there are from age "
                    f"{age[earliest]:.4g} on, so the prevalence would be {side}. {' '.join(remedies.values())}"
                )
        deaths = {name: values[cells] for name, values in self.deaths.items()}
        # A step's means fit together only up to the change of p within it.
        slack = 10 * grid.tolerance + np.abs(last - first) * deaths[pair[1]] * np.minimum(h, 0.5)
        self.mortality.check(deaths, (first + last) / 2, age, slack)
