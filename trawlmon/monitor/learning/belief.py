"""What is believed of a few constants: a mean and a covariance, corrected lesson by lesson."""

from collections.abc import Sequence

import numpy as np

from trawlmon.config.calibration import Learnt
from trawlmon.errors import UserError

# Lessons count as under Student's t, so that a wild one weighs little.
DEGREES_OF_FREEDOM = 4
_WILD_SDS = 4.0
# The share of the prior's variance that comes back with each lesson, since things wear and foul.
_FORGETTING = 1e-4


def robust_weight(squared_error: float) -> float:
    """How much an observation counts, for its squared error in standard deviations."""
    return (DEGREES_OF_FREEDOM + 1) / (DEGREES_OF_FREEDOM + squared_error)


class Belief:
    def __init__(self, prior: dict[str, tuple[float, float]]) -> None:
        """`prior` gives each constant's mean and standard deviation."""
        self.constants = tuple(prior)
        self.mean = [mean for mean, _ in prior.values()]
        self.covariance = np.diag([sd * sd for _, sd in prior.values()])
        self.lessons = 0
        self.scatter = 0.0
        self._prior_covariance = self.covariance.copy()
        self._surprises: dict[str, int] = {}  # wild lessons in a row of each kind, signed

    def variance(self, slopes: Sequence[float]) -> float:
        """Of a result that changes by `slopes` with the constants."""
        return max(float(np.dot(slopes, self.covariance.dot(slopes))), 0.0)

    def sd(self, index: int) -> float:
        return float(max(self.covariance[index, index], 0.0) ** 0.5)

    def learn(
        self, slopes: Sequence[float], error: float, sd: float, *, patience: int, kind: str = ""
    ) -> None:
        """Take one lesson, by a robust Kalman step. `error` is seen less expected.

        A wild lesson teaches nothing. But after `patience` of them in a row, all to one side, it is
        the belief that is wrong, and it is widened to take the next.
        """
        squared = error * error / (self.variance(slopes) + sd * sd)
        if squared > _WILD_SDS**2:
            side = 1 if error > 0 else -1
            run = self._surprises.get(kind, 0)
            self._surprises[kind] = run = run + side if run * side > 0 else side
            if abs(run) < patience:
                return
            reach = float(np.dot(slopes, self._prior_covariance.dot(slopes)))
            self.covariance = self.covariance + self._prior_covariance * min(error**2 / reach, 100)
            squared = 0.0
        self._surprises[kind] = 0
        covariance = self.covariance + _FORGETTING * self._prior_covariance
        leverage = covariance.dot(slopes)
        total = float(np.dot(slopes, leverage)) + sd * sd / min(robust_weight(squared), 1.0)
        self.mean = (self.mean + leverage * (error / total)).tolist()
        self.covariance = covariance - np.outer(leverage, leverage) / total
        self.lessons += 1

    def saved(self, basis: dict[str, str]) -> Learnt | None:
        if not self.lessons:
            return None
        return Learnt(
            lessons=self.lessons,
            constants=self.constants,
            mean=tuple(self.mean),
            covariance=tuple(map(tuple, self.covariance.tolist())),
            scatter=self.scatter,
            basis=basis,
        )

    def restore(self, learnt: Learnt | None, basis: dict[str, str]) -> None:
        """Take up what was saved, unless the config has since changed what it rests on."""
        if not learnt or learnt.differs_from(basis):
            return
        if learnt.constants != self.constants:
            raise UserError(f"the calibration must hold the constants {', '.join(self.constants)}")
        self.mean, self.covariance = list(learnt.mean), np.array(learnt.covariance)
        self.lessons, self.scatter = learnt.lessons, learnt.scatter
