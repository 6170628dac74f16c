"""The curve of righting levers, GZ against heel."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from trawlmon.physics.checks import OutOfRangeError, positive, within
from trawlmon.physics.numerics import check_rising, extend, interpolate, sweeps


class GzCurve:
    """GZ in metres at each heel in degrees, from upright on, joined by straight lines.

    Make one with `from_table` or `from_key_figures`. Past its last angle nothing is known, and
    nothing is counted.

    >>> straight = GzCurve([0, 30], [0, 0.3], gm_m=0.57)
    >>> straight.heel_deg(0.15), round(straight.area_m_rad(30), 4)
    (15.0, 0.0785)
    >>> round(straight.spare_work_m_rad(0.1, 0, 30), 4), round(straight.with_gm(0.37).max_m, 3)
    (0.0262, 0.2)
    """

    def __init__(self, angles_deg: Sequence[float], levers_m: Sequence[float], gm_m: float) -> None:
        self.angles_deg, self.levers_m, self.gm_m = angles_deg, levers_m, gm_m
        self.max_m = max(levers_m)
        self.max_deg = angles_deg[levers_m.index(self.max_m)]
        strips = (
            math.radians(right - left) * (low + high) / 2
            for (left, low), (right, high) in pairwise(zip(angles_deg, levers_m, strict=True))
        )
        self._areas = list(accumulate(strips, initial=0.0))

    @classmethod
    def from_table(cls, rows: Sequence[Sequence[float]], gm_m: float) -> "GzCurve":
        """From a stability book's rows of degrees and metres, faired without overshoot.

        >>> round(GzCurve.from_table([(10, 0.1), (30, 0.3), (60, 0.0)], gm_m=0.6).lever_m(30), 3)
        0.3
        """
        points = [(within("heel", row[0], 0, 180), within("GZ", row[1], -20, 20)) for row in rows]
        check_rising("heel", [angle for angle, _ in points])
        if points[0][0] > 0:
            points.insert(0, (0.0, 0.0))
        if points[0][1] != 0:
            raise OutOfRangeError(f"GZ upright is {points[0][1]:g}; it must be 0")
        positive("the greatest GZ", max(lever for _, lever in points))
        chords = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]
        # The harmonic mean of two chords keeps a cubic between its points (Fritsch and Butland).
        slopes = [2 * a * b / (a + b) if a * b > 0 else 0.0 for a, b in pairwise(chords)]
        slopes = [min(math.radians(within("gm_m", gm_m)), 3 * abs(chords[0])), *slopes, chords[-1]]
        angles, levers = [0.0], [0.0]
        for ((x0, y0), (x1, y1)), (m0, m1) in zip(pairwise(points), pairwise(slopes), strict=True):
            for share in _shares(x1 - x0):
                angles.append(x0 + share * (x1 - x0))
                levers.append(_cubic(share, y0, y1, m0 * (x1 - x0), m1 * (x1 - x0)))
        return cls(angles, levers, gm_m)

    @classmethod
    def from_key_figures(
        cls, gm_m: float, max_m: float, max_deg: float, vanishing_deg: float
    ) -> "GzCurve":
        """A likely curve: a cubic with the slope GM up to the maximum, then a parabola to zero.

        >>> curve = GzCurve.from_key_figures(2.18, max_m=1.72, max_deg=59, vanishing_deg=121.5)
        >>> curve.lever_m([2, 59, 121.5]).round(3)
        array([0.077, 1.72 , 0.   ])
        """
        within("max_deg", max_deg, 1, 120)
        fall_deg = within("vanishing_deg", vanishing_deg, max_deg + 1, 180) - max_deg
        steepness = positive("gm_m", gm_m) * math.radians(max_deg) / positive("max_m", max_m)
        angles, levers = [0.0], [0.0]
        for x in _shares(max_deg):
            angles.append(x * max_deg)
            # A cubic that starts steeper than 3 would overshoot; the two forms meet there.
            rise = _cubic(x, 0, 1, steepness, 0) if steepness < 3 else 1 - (1 - x) ** steepness
            levers.append(max_m * rise)
        for x in _shares(fall_deg):
            angles.append(max_deg + x * fall_deg)
            levers.append(max_m * (1 - x * x))
        return cls(angles, levers, gm_m)

    def with_gm(self, gm_m: float) -> "GzCurve":
        """The same ship with her centre of gravity moved up or down: GZ + ΔGM·sin θ."""
        change_m = within("gm_m", gm_m) - self.gm_m
        levers = [
            lever + change_m * math.sin(math.radians(angle))
            for angle, lever in zip(self.angles_deg, self.levers_m, strict=True)
        ]
        return GzCurve(self.angles_deg, levers, gm_m)

    @sweeps
    def lever_m(self, angle_deg: float) -> float:
        """GZ at a heel to either side."""
        last_deg = self.angles_deg[-1]
        size_deg = abs(within("angle_deg", angle_deg, -last_deg, last_deg))
        lever_m = extend(size_deg, self.angles_deg, self.levers_m)
        return lever_m if angle_deg >= 0 else -lever_m

    def area_m_rad(self, angle_deg: float) -> float:
        """The area under the curve from upright to a heel on either side."""
        return interpolate(abs(angle_deg), self.angles_deg, self._areas)

    def spare_work_m_rad(self, lever_m: float, from_deg: float, to_deg: float) -> float:
        """The area between the curve and a constant heeling lever, from one heel to another."""
        righting = self.area_m_rad(to_deg) - self.area_m_rad(from_deg)
        return righting - lever_m * math.radians(to_deg - from_deg)

    def heel_deg(self, lever_m: float) -> float:
        """The least heel at which GZ balances a heeling lever, or the curve's top if none does."""
        within("lever_m", lever_m, 0)
        for i, reached_m in enumerate(self.levers_m):
            if reached_m > lever_m:
                return extend(lever_m, self.levers_m[i - 1 : i + 1], self.angles_deg[i - 1 : i + 1])
        return self.max_deg


def _shares(span_deg: float) -> list[float]:
    """Steps of a degree or less across a span, as shares of it."""
    steps = math.ceil(span_deg)
    return [step / steps for step in range(1, steps + 1)]


def _cubic(x: float, start: float, end: float, start_slope: float, end_slope: float) -> float:
    """Hermite's cubic from x = 0 to 1."""
    bend = (1 - x) * (start_slope - end + start) - x * (end_slope - end + start)
    return start * (1 - x) + end * x + x * (1 - x) * bend
