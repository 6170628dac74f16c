"""How a gear's drag grows with speed, as its own changes of speed have shown."""

import math
from collections import deque
from typing import NamedTuple

from trawlmon.monitor.learning.gear_model import USUAL_EXPONENT

_LEAST_STEP, _WITHIN_S = 0.04, 600.0  # of speed; in longer, the catch has a say
_STEP_SD = 0.01  # of the change of drag
_POSSIBLE = (1.0, 2.6)
_SUREST = 0.07  # no net follows one power exactly, and each changes with age


class Point(NamedTuple):
    speed_mps: float
    drag_n: float


class Curve:
    """Only a change of speed within a tow teaches it, so it cannot explain away a new net."""

    def __init__(self, exponent: float = USUAL_EXPONENT[0], sd: float = USUAL_EXPONENT[1]) -> None:
        self.exponent, self.sd = exponent, sd
        self._lately: deque[tuple[float, Point]] = deque()

    def state(self) -> list[float]:
        return [self.exponent, self.sd]

    def drag_n(self, known: Point, speed_mps: float) -> float:
        return known.drag_n * math.pow(speed_mps / known.speed_mps, self.exponent)

    def break_off(self) -> None:
        """What follows is of another tow, or by other instruments."""
        self._lately.clear()

    def learn(self, time_s: float, now: Point) -> None:
        lately = self._lately
        lately.append((time_s, now))
        while time_s - lately[0][0] > _WITHIN_S:
            lately.popleft()
        before = lately[0][1]
        step = math.log(now.speed_mps / before.speed_mps)
        if abs(step) < _LEAST_STEP:
            return
        lately.clear()
        shown = math.log(now.drag_n / before.drag_n) / step
        # When it is the drag that has changed, the speed moves the other way.
        if _POSSIBLE[0] < shown < _POSSIBLE[1]:
            gain = self.sd**2 / (self.sd**2 + (_STEP_SD / step) ** 2)
            self.exponent += gain * (shown - self.exponent)
            self.sd = max(self.sd * math.sqrt(1 - gain), _SUREST)
