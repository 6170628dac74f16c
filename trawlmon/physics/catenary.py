"""Depth of a midwater trawl on a warp that the water does not drag.

Source: Chang, Depth control and sweeping depth stability of the midwater trawl. Forces are for one
warp: the drag D and the weight in water W at its end, and its own weight in water w a metre, which
is negative if it floats. Depth is below the warp's upper end.
"""

import math

from trawlmon.physics.checks import within
from trawlmon.physics.numerics import sweeps


@sweeps
def catenary_depth(
    length_m: float, end_drag_n: float, end_weight_n: float, warp_weight_n_per_m: float
) -> float:
    """y = (√(D² + (W + wL)²) − √(D² + W²))/w in metres: equation (8).

    It is worked as L·(2W + wL)/(T_top + T_end), which is the same and holds at w = 0 too. The
    water's drag on a real warp makes it 3 to 15 % too deep.

    >>> round(catenary_depth(500, 60_000, 14_710, 18.76), 1)
    153.4
    """
    top_weight_n = within("end_weight_n", end_weight_n)
    top_weight_n += within("warp_weight_n_per_m", warp_weight_n_per_m) * within(
        "length_m", length_m, 0
    )
    tensions_n = math.hypot(within("end_drag_n", end_drag_n, 0), top_weight_n)
    tensions_n += math.hypot(end_drag_n, end_weight_n)
    return length_m * (end_weight_n + top_weight_n) / tensions_n if tensions_n else 0.0
