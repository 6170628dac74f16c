"""Added resistance in waves. Angles are where the waves come from, off the bow on either side."""

import math

from trawlmon.physics.checks import positive, within
from trawlmon.physics.constants import GRAVITY_MPS2, SEA_WATER_KG_M3
from trawlmon.physics.numerics import clamp, extend, interpolate, sweeps

HIGHEST_RULE_BEAUFORT = 6
_RULE = (0, 3, 5, HIGHEST_RULE_BEAUFORT), (0.0, 0.14, 0.35, 0.60)
_PROBABLE_HEIGHT_M = range(13), (0, 0.1, 0.2, 0.6, 1, 2, 3, 4, 5.5, 7, 9, 11.5, 14)


@sweeps
def beaufort(wind_mps: float) -> float:
    """The Beaufort force of a true wind, with its fraction: v = 0.836·B^1.5, up to force 12.

    >>> round(beaufort(12.3), 1)
    6.0
    """
    return min(math.cbrt(within("wind_mps", wind_mps, 0) / 0.836) ** 2, 12.0)


@sweeps
def wave_height(force: float) -> float:
    """The probable wave height in metres of a developed open sea. Source: the WMO's scale.

    >>> wave_height([4, 6, 8])
    array([1. , 3. , 5.5])
    """
    return interpolate(within("force", force, 0, 12), *_PROBABLE_HEIGHT_M)


@sweeps
def beaufort_resistance(calm_resistance_n: float, force: float, angle_deg: float = 0.0) -> float:
    """The resistance in N that waves add: 14, 35 and 60 % at force 3, 5 and 6, times cos(θ/2).

    Above force 6 the last step is carried on. Source: Takashima and Muto (1972), section 3.

    >>> round(beaufort_resistance(10_000, force=5, angle_deg=120))
    1750
    """
    share = extend(within("force", force, 0, 12), *_RULE)
    heading = math.cos(math.radians(_off_the_bow(angle_deg)) / 2)
    return within("calm_resistance_n", calm_resistance_n) * share * heading


@sweeps
def stawave_resistance(
    height_m: float,
    beam_m: float,
    bow_length_m: float,
    angle_deg: float = 0.0,
    density_kg_m3: float = SEA_WATER_KG_M3,
) -> float:
    """STAWAVE-1: R = ρg·H²·B·√(B/L_BWL)/16 in N, for the significant height H.

    L_BWL runs from the stem to 95 % of the full beam. It holds for waves within 45° of the bow
    and a ship that hardly pitches; here it fades to nothing between 45° and 60°, so that a yawing
    ship sees no step. Source: the ITTC's speed-trial procedure, ISO 15016.

    >>> round(stawave_resistance(1, beam_m=8, bow_length_m=10))
    4495
    """
    bluntness = math.sqrt(positive("beam_m", beam_m) / positive("bow_length_m", bow_length_m))
    energy = positive("density_kg_m3", density_kg_m3) * GRAVITY_MPS2
    energy *= within("height_m", height_m, 0, 30) ** 2 / 16
    return energy * beam_m * bluntness * clamp((60 - _off_the_bow(angle_deg)) / 15, 0.0, 1.0)


def _off_the_bow(angle_deg: float) -> float:
    return abs((within("angle_deg", angle_deg) + 180) % 360 - 180)
