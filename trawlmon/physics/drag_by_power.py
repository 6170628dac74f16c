"""The trawl's drag from power and efficiency: three older methods, to compare with the K_T method.

Source: Takashima and Muto (1972), sections 5.1 to 5.3. Each finds the thrust as effective power
over speed, equation (5), which fails at towing speeds. So each works down to a lowest Froude number
and extends its curve from there, which the paper does by eye and this module along the tangent.
The paper finds them about 17, 3 and 7 % above its equation (7).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from trawlmon.physics.checks import NoSolutionError, positive, within
from trawlmon.physics.constants import GRAVITY_MPS2
from trawlmon.physics.drag import Trawler
from trawlmon.physics.numerics import sweeps

RELATIVE_ROTATIVE_EFFICIENCY = 1.04
_CONSTANT_EFFICIENCY_FROUDE = 0.16
_CHART_FROUDE = 0.128


class SeaTrial(NamedTuple):
    """One run of the speed trial, with no trawl out."""

    speed_mps: float
    shaft_rps: float
    brake_power_w: float


@sweeps
def power_from_rating(rated_power_w: float, rated_rpm: float, rpm: float) -> float:
    """P_B = P_rated·(N/N_rated)³ in W, for a fixed pitch: equation (3).

    >>> power_from_rating(800e3, 1000, 500)
    100000.0
    """
    share = within("rpm", rpm, 0) / positive("rated_rpm", rated_rpm)
    return positive("rated_power_w", rated_power_w) * share**3


@sweeps
def by_constant_efficiency(
    trawler: Trawler,
    length_m: float,
    speed_mps: float,
    shaft_rps: float,
    brake_power_w: float | None = None,
) -> float:
    """F = η_H·η₀·η_R·η_T·P_B/v − R_S in N, with η₀ as it is when she runs free: section 5.1.

    P_B comes from `power_from_rating`, or else is what she takes running free at this shaft speed.

    >>> from trawlmon.physics import Propeller, b_series
    >>> trawler = Trawler(Propeller(b_series(4, 0.55), 2.1, 0.2), 0.8, 0.07, lambda v: 550 * v * v)
    >>> round(by_constant_efficiency(trawler, 29, 2.0, 3.75, 300e3), -3)
    105000.0
    """
    free_mps = trawler.speed_for(0.0, shaft_rps)
    efficiency = _propulsive_efficiency(trawler, free_mps, shaft_rps) * RELATIVE_ROTATIVE_EFFICIENCY
    if brake_power_w is None:
        brake_power_w = trawler.pull(free_mps, shaft_rps).brake_power_w
    effective_w = efficiency * positive("brake_power_w", brake_power_w)
    push_n = _extended(lambda v: effective_w / v, speed_mps, _CONSTANT_EFFICIENCY_FROUDE, length_m)
    return push_n - trawler.resistance_n(speed_mps)


@sweeps
def by_power_chart(
    trawler: Trawler,
    length_m: float,
    speed_mps: float,
    shaft_rps: float,
    efficiency_factor: float = RELATIVE_ROTATIVE_EFFICIENCY,
) -> float:
    """F = P_D·η_H·η₀·η_R/v − R_S in N, with P_D and η₀ for each speed: section 5.2, equation (6).

    The B_p-δ chart is the open-water curves drawn another way, so those stand in for it, and the
    result is the K_T method's thrust times η_R, the `efficiency_factor`.

    >>> from trawlmon.physics import Propeller, b_series
    >>> trawler = Trawler(Propeller(b_series(4, 0.55), 2.1, 0.2), 0.8, 0.07, lambda v: 550 * v * v)
    >>> round(by_power_chart(trawler, 29, 2.0, 3.75), -3)
    74000.0
    """
    share = positive("efficiency_factor", efficiency_factor) * (1 - trawler.thrust_deduction)
    thrust_n = _extended(
        lambda v: trawler.pull(v, shaft_rps).thrust_n, speed_mps, _CHART_FROUDE, length_m
    )
    return share * thrust_n - trawler.resistance_n(speed_mps)


def sea_trial_factor(trawler: Trawler, trial: SeaTrial, resistance_n: float) -> float:
    """The trial's η_H·η_R = η′/(η₀·η_T), with η′ = R·v/P_B, over the η_H that `trawler` assumes.

    Given to `by_power_chart` as its `efficiency_factor`, this is the method of section 5.3.
    `trawler` has the trial's pitch, and `resistance_n` is the ship's at the trial's speed.

    >>> from trawlmon.physics import Propeller, b_series
    >>> trawler = Trawler(Propeller(b_series(4, 0.55), 2.1, 0.2), 0.8, 0.07, lambda v: 550 * v * v)
    >>> round(sea_trial_factor(trawler, SeaTrial(5.0, 3.0, 130e3), resistance_n=15e3), 2)
    0.79
    """
    effective_w = positive("resistance_n", resistance_n) * positive("speed_mps", trial.speed_mps)
    measured = effective_w / positive("brake_power_w", trial.brake_power_w)
    within("the trial's effective power over its brake power", measured, 0.05, 1)
    return measured / _propulsive_efficiency(trawler, trial.speed_mps, trial.shaft_rps)


def _propulsive_efficiency(trawler: Trawler, speed_mps: float, shaft_rps: float) -> float:
    """η_H·η₀·η_T, which is (1 − t)·T·v/P_B."""
    _, thrust_n, power_w, _ = trawler.pull(speed_mps, shaft_rps)
    if thrust_n <= 0 or power_w <= 0:
        raise NoSolutionError("the propeller gives no thrust at the free-running speed and rpm")
    return (1 - trawler.thrust_deduction) * thrust_n * speed_mps / power_w


def _extended(
    curve: Callable[[float], float], speed_mps: float, froude: float, length_m: float
) -> float:
    lowest_mps = froude * math.sqrt(GRAVITY_MPS2 * positive("length_m", length_m))
    if within("speed_mps", speed_mps, 0) >= lowest_mps:
        return curve(speed_mps)
    step_mps = 1e-4 * lowest_mps
    slope = (curve(lowest_mps + step_mps) - curve(lowest_mps)) / step_mps
    return curve(lowest_mps) + slope * (speed_mps - lowest_mps)
