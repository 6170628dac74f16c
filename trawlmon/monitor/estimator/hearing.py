"""One correction: the witnesses are heard against every account, and the net is moved on."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trawlmon.monitor.estimator import state
from trawlmon.monitor.estimator.bank import Bank, Correction, Stories
from trawlmon.monitor.estimator.evidence import Evidence, swell_sd
from trawlmon.monitor.estimator.model import Number, Rigging, Solver, Tow, stacked
from trawlmon.monitor.estimator.suspects import Standing
from trawlmon.monitor.estimator.witnesses import Witness
from trawlmon.monitor.learning.knowledge import Array
from trawlmon.quantities import BAND_SDS

_NUDGE = 1e-5
_NUDGES = np.hstack([np.zeros((state.SIZE, 1)), _NUDGE * np.eye(state.SIZE)])[:, None]
_ROUNDS, _NEAR = 5, 0.06
_NONLINEAR = [state.SPEED, state.TENSION, state.SLOPE, state.WEIGHT, state.TOW_WEIGHT, state.THRUST]
_NEARS = _NEAR * np.array([3, 1, 1, 1, 1, 1])
_LIKELY = 0.05  # an account with less of a chance has no place in a 90 % band
_TORN_SDS = 1.0


class Testimony(NamedTuple):
    witness: Witness
    reading: float
    noise_sd: float


class Bands(NamedTuple):
    """Standard deviations, over all the likely accounts."""

    pull: float  # as a share
    slope: float  # now, and once settled
    settled_slope: float
    speed_mps: float
    current_mps: float
    torn: bool  # likely accounts differ by more than their own bands


class Hearing:
    def __init__(self, seen: Evidence, rigging: Rigging, solver: Solver) -> None:
        self._seen, self._rigging, self._solver = seen, rigging, solver
        self.surprise = 0.0

    def correct(self, bank: Bank, believed: Sequence[Testimony], stories: Stories) -> Bank:
        """Linearised again, at the outcome, for as long as that lies far from the start."""
        points = bank.means
        readings, noise_sds = np.array([testimony[1:] for testimony in believed]).reshape(-1, 2).T
        for _ in range(_ROUNDS):
            x, tow = self._model(points)
            rows = [each.witness.expect_with_gain(x, tow, self._seen) for each in believed]
            expected, slopes = _linear(rows, x)
            expected = expected + (slopes @ (bank.means - points)[:, :, None])[:, :, 0]
            correction = Correction(bank, readings - expected, slopes, noise_sds, stories)
            before, leader = points, correction.leader
            points = np.minimum(np.maximum(correction.likeliest(), state.LOWS), state.HIGHS)
            if (abs(points[leader] - before[leader])[_NONLINEAR] < _NEARS).all():
                break
        self.surprise = correction.surprise
        bank = correction.merged()
        # An account that has leapt from where the model was made linear knows its drag less well.
        leaps = abs(bank.means[:, state.TENSION, None] - before[:, state.TENSION]).min(1)
        bank.covariances[:, state.TOW_DRAG, state.TOW_DRAG] += np.minimum(leaps, 1.0) ** 4
        return bank._replace(means=np.minimum(np.maximum(bank.means, state.LOWS), state.HIGHS))

    def conclude(
        self, bank: Bank, speaking: Sequence[Testimony]
    ) -> tuple[Bank, Bands, dict[str, Standing]]:
        """The bank at the end of the step, its bands, and how each witness stands."""
        seen, rigging = self._seen, self._rigging
        x, tow = self._model(bank.means)
        north, east = seen.bow
        current_mps = north * x[state.CURRENT_NORTH] + east * x[state.CURRENT_EAST]
        # Depths are taken as slopes of the counters' own length.
        now, settled = tow.end, tow.free_goal
        if rigging.length_m:
            now, settled = (tow.depth_m(each) / rigging.length_m for each in (now, settled))
        results = [np.log(tow.pull_n), now, settled, x[state.SPEED], current_mps]
        judged = [each for each in speaking if each.witness.gain is not None]
        expectations = [each.witness.expect(x, tow, seen) for each in judged]
        values, slopes = _linear([*results, np.log(tow.end), *expectations], x)
        variances = np.maximum(((slopes @ bank.covariances) * slopes).sum(2), 0.0)

        count = len(results)
        ends = values[:, count]
        strays = self._strays(ends, bank.means[:, state.SLOPE])
        variances[:, 1] += strays * np.exp(2 * ends)
        bands = self._bands(bank.weights, values[:, :count], variances[:, :count])
        leading = zip(values[0, count + 1 :], variances[0, count + 1 :], strict=True)
        standings = self._standings(bank, judged, list(leading))
        return bank.moved(state.SLOPE, ends, slopes[:, count], strays), bands, standings

    def _strays(self, ends: Array, starts: Array) -> Array:
        """The variance that the model's own motion adds to the logarithm of the slope."""
        if self._rigging.step_s == math.inf:
            return np.full(len(ends), 0.02**2)
        return np.minimum(0.2 * abs(ends - starts), 0.1) ** 2 + 0.002**2

    def _bands(self, weights: Array, values: Array, variances: Array) -> Bands:
        weights = likely(weights)
        apart = abs(values - weights @ values) * (weights > 0)[:, None]
        own = np.sqrt(weights @ variances)
        # The band reaches past every likely account, however small its share.
        sds = np.maximum(np.sqrt(weights @ (variances + apart**2)), (apart.max(0) + own) / BAND_SDS)
        torn = bool((apart.max(0) > _TORN_SDS * own)[:2].any())
        pull, slope, settled, speed_mps, current_mps = sds.tolist()
        seen = self._seen
        # Each second's pull keeps some of the swell, and in a turn its direction is unsure.
        swell = swell_sd(seen.means, *seen.scene.gauges) / 2
        pull = math.hypot(pull, swell, 0.3 * (1 - self._rigging.lead))
        return Bands(pull, slope, settled, speed_mps, current_mps, torn)

    @staticmethod
    def _standings(
        bank: Bank, judged: Sequence[Testimony], leading: Sequence[tuple[float, float]]
    ) -> dict[str, Standing]:
        gains = bank.means[:, [each.witness.gain or 0 for each in judged]]
        lying = bank.weights[:, None] * (abs(gains) > [each.witness.tolerance for each in judged])
        chances, sums = lying.sum(0).tolist(), (lying * gains).sum(0).tolist()
        standings = {}
        for (witness, reading, _), (expected, variance), chance, total in zip(
            judged, leading, chances, sums, strict=True
        ):
            unit = float(witness.per_gain(expected))
            error, sd = float(reading - expected) / unit, math.sqrt(variance) / unit
            standings[witness.name] = Standing(error, sd, chance, total / chance if chance else 0.0)
        return standings

    def _model(self, points: Array) -> tuple[Array, Tow]:
        """Accounts that hang the warp much as the first does share its solution."""
        rigging, solver = self._rigging, self._solver
        first = solver.warp_for(points[0].tolist(), rigging)
        far = (abs(points[:, _NONLINEAR] - points[0, _NONLINEAR]) > 2 * _NEARS).any(1)
        warps = [
            solver.warp_for(point.tolist(), rigging) if is_far else first
            for point, is_far in zip(points, far.tolist(), strict=True)
        ]
        x = points.T[:, :, None] + _NUDGES
        return x, Tow(x, rigging, stacked(warps))


def likely(weights: Array) -> Array:
    """The weights of the accounts that count for what is published."""
    weights = weights * (weights >= min(_LIKELY, weights[0]))
    return np.asarray(weights / weights.sum())


def _linear(rows: Sequence[Number], x: Array) -> tuple[Array, Array]:
    """Values and slopes, for each account and row."""
    table = np.empty((x.shape[1], len(rows), x.shape[2]))
    for place, row in enumerate(rows):
        table[:, place] = row
    return table[:, :, 0], (table[:, :, 1:] - table[:, :, :1]) / _NUDGE
