"""The forces along the ship: propeller, hull and wind."""

import math

from trawlsim.scenario.world import Propeller, Ship
from trawlsim.units import AIR, GRAVITY, SEA_WATER

# Least-squares fits to the B4-55 curves of Oosterveld and van Oossanen (1975), for P/D from 0.4
# to 1.4. Rows are powers of J, and columns powers of P/D.
_KT = (
    (0.003177, 0.309615, 0.235941, -0.1212),
    (-0.226067, -0.061466, -0.024746, 0.049077),
    (-0.25521, 0.195619, -0.072521, 0.007753),
)
_KQ = (
    (0.009813, -0.028063, 0.09566, -0.016221),
    (-0.006143, -0.018461, -0.003469, 0.000382),
    (0.012173, -0.070463, 0.04381, -0.00783),
)
_IDLING_KQ = 0.003


def open_water(advance: float, pitch_ratio: float) -> tuple[float, float]:
    """K_T and K_Q. A screw that the water overruns brakes, but only as far as the fit holds."""
    j, p = min(advance, 1.05 * pitch_ratio + 0.2), pitch_ratio
    t0, t1, t2, q0, q1, q2 = [a + p * (b + p * (c + p * d)) for a, b, c, d in _KT + _KQ]
    return t0 + j * (t1 + j * t2), max(q0 + j * (q1 + j * q2), _IDLING_KQ)


def propulsion(
    screw: Propeller, inflow_mps: float, engine_rpm: float, pitch_pct: float
) -> tuple[float, float]:
    """Thrust in newtons and brake power in watts."""
    turns, diameter = engine_rpm / screw.gear_ratio / 60, screw.diameter_m
    if turns <= 0:
        return 0.0, 0.0
    advance = max(inflow_mps, 0) / (turns * diameter)
    kt, kq = open_water(advance, screw.pitch_ratio * pitch_pct / 100)
    scale = SEA_WATER * turns**2 * diameter**4
    power = math.tau * turns * kq * scale * diameter / screw.transmission_efficiency
    return screw.thrust_factor * kt * scale, power


def hull_resistance_n(ship: Ship, speed_mps: float) -> float:
    """Friction, and wave-making that equals it at a Froude number of 0.31."""
    froude = abs(speed_mps) / math.sqrt(GRAVITY * ship.length_m)
    return ship.friction_n_s2_m2 * speed_mps * abs(speed_mps) * (1 + (froude / 0.31) ** 5)


def wind_force_n(ship: Ship, speed_mps: float, angle_rad: float) -> float:
    """The apparent wind's force astern, by Blendermann (1994) for a fishing vessel."""
    head_on, beam_on, cross_force = 0.7, 0.95, 0.4
    slenderness = 1 - head_on * ship.front_area_m2 / ship.side_area_m2 / beam_on
    lift = 1 - cross_force / 2 * slenderness * math.sin(2 * angle_rad) ** 2
    return AIR / 2 * speed_mps**2 * ship.front_area_m2 * head_on * math.cos(angle_rad) / lift
