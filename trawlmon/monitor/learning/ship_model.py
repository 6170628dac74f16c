"""Learnt corrections to the thrust and to the hull's resistance."""

import math

from trawlmon.monitor.learning.belief import Belief

# Once the gauges have taught it this often, a lasting disagreement is a fault, not a lesson.
SETTLED_LESSONS = 8

_USUAL_SLIP, _USUAL_PITCH_RATIO = 0.6, 0.8


class ShipModel:
    def __init__(self, *, own_propeller_curve: bool, own_hull_curve: bool) -> None:
        self.propeller = Belief(
            {
                "log_thrust_factor": (0.0, 0.08 if own_propeller_curve else 0.15),
                "by_slip": (0.0, 0.3),
                "by_pitch_ratio": (0.0, 0.15),
            }
        )
        self.hull = Belief({"log_hull_factor": (0.0, 0.2 if own_hull_curve else 0.4)})

    @property
    def hull_factor(self) -> float:
        return math.exp(self.hull.mean[0])

    def thrust_factor(self, slip: float, pitch_ratio: float) -> float:
        """What the modelled thrust is multiplied by. Slip is 1 − J/(P/D)."""
        level, by_slip, by_pitch = self.propeller.mean
        _, slip, pitch = _terms(slip, pitch_ratio)
        return math.exp(level + by_slip * slip + by_pitch * pitch)

    def thrust_sd(self, slip: float, pitch_ratio: float) -> float:
        """As a share of the thrust."""
        return math.sqrt(self.propeller.variance(_terms(slip, pitch_ratio)))

    def learn_thrust(self, slip: float, pitch_ratio: float, ratio: float, sd: float) -> None:
        """Learn that the thrust was `ratio` times what is now believed."""
        patience = 2 if self.propeller.lessons < SETTLED_LESSONS else 10**9
        self.propeller.learn(_terms(slip, pitch_ratio), math.log(ratio), sd, patience=patience)

    def learn_hull(self, ratio: float, sd: float) -> None:
        """Learn that the hull's resistance was `ratio` times what is now believed."""
        self.hull.learn([1.0], math.log(ratio), sd, patience=10)


def _terms(slip: float, pitch_ratio: float) -> tuple[float, float, float]:
    return 1.0, min(max(slip, 0.0), 1.0) - _USUAL_SLIP, pitch_ratio - _USUAL_PITCH_RATIO
