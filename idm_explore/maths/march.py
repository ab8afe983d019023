"""One pass along the cohorts with a fixed step.

With its rates frozen at their means over a step, the model reads

    dp/da = gain (1 − p) − loss p − f p (1 − p),

where gain is chiefly incidence, loss is chiefly remission, and f = m1* − m0. That equation has an exact
solution, so no rate is too large for a step, and the error comes only from rates that change within it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .checks import Array
from .durations import DurationMix
from .errors import InputError
from .grid import Grid

if TYPE_CHECKING:
    from .model import Model


def exact_step(gain: Array, loss: Array, f: Array, h: Array) -> tuple[Array, Array, Array, Array]:
    """Return A, B, C, D such that a step of length h takes the odds π = p / (1 − p) to (A + B π) / (C + D π).

    The healthy and the ill follow a linear system. Up to a factor that cancels in the odds, its matrix
    exponential is I + τ [[δ, loss], [gain, −δ]] with τ = tanh(h ω) / ω, which neither overflows nor is 0/0.
    """
    delta = (loss + f - gain) * 0.5
    omega = np.sqrt(np.abs(delta * delta + gain * loss)) + 1e-100
    tau = np.tanh(h * omega) / omega
    tilt = tau * delta * (1 - 1e-15)
    return tau * gain, 1 - tilt, 1 + tilt, tau * loss + 1e-100


class March:
    """The prevalence ``p`` at every node of a grid, shape (cohorts, nodes), with an error of order h²."""

    def __init__(self, model: Model, grid: Grid) -> None:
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
        self.mix = by_duration and DurationMix(
            grid, by_duration, partner if by_duration.name == "R" else None
        )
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

        p0 = grid.cohorts.p0
        self.known_odds = p0 / np.maximum(1 - p0, 1e-100)
        odds = np.zeros(grid.ages.shape[::-1])
        odds[0] = np.where(grid.known_node == 0, self.known_odds, 0)
        self.implicit = bool(self.selective) or self.mortality.pair == ("m", "R")
        if self.mix or self.implicit:
            self._step_by_step(odds)
        else:
            self._all_at_once(odds)
        self.p = (odds / (1 + odds)).T

    def _coefficients(
        self, cells: slice, deaths: dict[str, Array], p: Any
    ) -> tuple[Array, Array, Array, Array]:
        gain, loss, f = self.mortality.flows(deaths, p)
        loss = loss + self.loss[cells]
        for stream, flow, ill in self.selective:
            # The migrants' prevalence at p = 0 is in gain and loss already; what it adds to that is O(p).
            added = self.grid.mean(stream.prevalence, cells, stream.rate, p=p) - ill[cells]
            loss -= flow[cells] * added / p
        return exact_step(gain + self.gain[cells], loss, f, self.grid.width[cells])

    def _all_at_once(self, odds: Array) -> None:
        """Where no coefficient depends on p, they are all known before the first step."""
        A, B, C, D = self._coefficients(slice(None), self.deaths, None)
        now = odds[0]
        for j, cells in enumerate(self.grid.cells):
            now = now[: cells.stop - cells.start]
            odds[j + 1, : now.size] = now = (A[cells] + B[cells] * now) / (C[cells] + D[cells] * now)

    def _step_by_step(self, odds: Array) -> None:
        """Otherwise each step is taken twice: with a guess of p in its middle, then with the result."""
        grid, mix = self.grid, self.mix
        name = mix.rate.name if mix else ""
        twice = self.implicit or (name == "R" and "m0" not in self.deaths)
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
                now[here] = self.known_odds[:n][here]
                p = np.where(here, now / (1 + now), p)
                before = np.where(here, p, before)
            if mix:
                mix.begin(j, half_cases[cells] * (1 - p), p)
                deaths[name][:] = effective[:n] if j else mix.effective(0 * width)
            after = 2 * p - before
            for _ in range(1 + twice):
                middle = np.maximum(np.minimum((p + after) * 0.5, 1.0), 1e-12)
                if mix:
                    exposure = width * self.mortality.split(deaths, middle)[0] if name == "R" else width
                    deaths[name][:] = effective = mix.effective(exposure)
                A, B, C, D = self._coefficients(cells, deaths, middle)
                odds[j + 1, :n] = then = (A + B * now) / (C + D * now)
                after = then / (1 + then)
            before, p = p, np.maximum(np.minimum(after, 1.0), 0.0)
            if mix:
                mix.end(j, half_cases[cells] * (1 - p), p)

    def check(self, rows: Any) -> None:
        """Refuse inputs that no population could produce, judging by the cohorts marked in ``rows``."""
        grid, pair = self.grid, self.mortality.pair
        emigrants = any(stream.sign < 0 for stream in self.model.migration.streams)
        if not emigrants and pair not in (("m", "m0"), ("m", "m1")):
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
