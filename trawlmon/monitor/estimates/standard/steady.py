"""When she is towing steadily, and the means of the last two minutes of that."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from trawlmon.monitor.estimates.phases import Phases
from trawlmon.monitor.sheet import Sheet, UnknownError

BLOCK_S = 10
_LEAST_BLOCKS, _BLOCKS = 6, 12
_LONGEST_GAP_S = 20.0
_HUNTS_M = 15.0  # an autotrawl's stroke is shorter, and averages out
_STRAIGHT_DEG, _STRAIGHT_TURN = 8.0, 0.4  # a long ship that only yaws turns nearly so sharply
_SAME_SPEED = 0.05  # between the earlier and the later half; an autotrawl makes nearly that
_SETTLED_MPS = 0.12


class Means(NamedTuple):
    """Of one second, or of many. Forces are along the ship, of all the warps together."""

    net_mps: float  # through the water
    water_n: float  # the water's drag on doors and net
    friction_n: float
    warps_n: float  # the warps' own drag
    sink_mps: float
    ship_mps: float
    # For the fuel, and NaN while they are not known.
    rest_n: float  # of hull, wind and waves
    thrust_n: float  # by the config's model, uncorrected
    pitch_ratio: float
    fuel_kg_s: float


def require_steady(sheet: Sheet, phases: Phases) -> None:
    if sheet.values["fast"]:
        raise UnknownError("the gear is fast")
    if phases.phase != "towing":
        raise UnknownError("she is not towing")
    if abs(phases.run_m) > _HUNTS_M:
        raise UnknownError("the winches are running")
    if abs(sheet.need("lead_deg")) > _STRAIGHT_DEG or sheet.need("turn") > _STRAIGHT_TURN:
        raise UnknownError("she is turning")


class Steady:
    def __init__(self) -> None:
        self._time_s = -math.inf
        self._seconds: list[Means] = []
        self._blocks: deque[Means] = deque(maxlen=_BLOCKS)

    @property
    def is_full(self) -> bool:
        return len(self._blocks) == _BLOCKS

    def restart(self) -> None:
        self._time_s = -math.inf

    def add(self, time_s: float, second: Means) -> bool:
        """Whether the means have changed."""
        is_new, self._time_s = time_s - self._time_s > _LONGEST_GAP_S, time_s
        if is_new:
            self._seconds.clear()
            self._blocks.clear()
        self._seconds.append(second)
        if len(self._seconds) < BLOCK_S:
            return is_new
        self._blocks.append(_mean(self._seconds))
        self._seconds.clear()
        return True

    def means(self) -> Means:
        blocks = list(self._blocks)
        if len(blocks) < _LEAST_BLOCKS:
            raise UnknownError("she has not yet towed steadily for a minute")
        half, means = len(blocks) // 2, _mean(blocks)
        gain_mps = sum(
            [b.net_mps - a.net_mps for a, b in zip(blocks, blocks[-half:], strict=False)]
        )
        if abs(gain_mps) / half > _SAME_SPEED * abs(means.net_mps):
            raise UnknownError("her speed is changing")
        if abs(means.sink_mps) > _SETTLED_MPS:
            raise UnknownError(
                "the net is still " + ("sinking" if means.sink_mps > 0 else "rising")
            )
        if min(means.water_n, means.net_mps) <= 0:
            raise UnknownError("the gear shows no drag")
        return means


def _mean(rows: Sequence[Means]) -> Means:
    return Means(*[sum(column) / len(rows) for column in zip(*rows, strict=True)])
