"""Depth of a midwater trawl on a warp that the water does not drag.

Source: Chang, Depth control and sweeping depth stability of the midwater trawl. Forces are for one
warp: the drag D and the weight in water W at its end, and its own weight in water w a metre, which
is negative if it floats. Depth is below the warp's upper end.
"""

import math
from typing import NamedTuple

from trawlmon.physics.checks import NoSolutionError, positive, within
from trawlmon.physics.constants import GRAVITY_MPS2, SEA_WATER_KG_M3
from trawlmon.physics.numerics import interpolate, sweeps

_WING_LIFT = (0, 10, 20, 30), (0.15, 0.5, 1.0, 1.38)  # degrees of attack, C_L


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


@sweeps
def catenary_reach(
    length_m: float, end_drag_n: float, end_weight_n: float, warp_weight_n_per_m: float
) -> float:
    """x = (D/w)·(asinh((W + wL)/D) − asinh(W/D)) in metres: equation (6), solved for x.

    >>> round(catenary_reach(500, 60_000, 14_710, 18.76), 1)
    475.4
    """
    slope = within("end_weight_n", end_weight_n) / positive("end_drag_n", end_drag_n)
    bend = within("warp_weight_n_per_m", warp_weight_n_per_m) / end_drag_n
    bend *= within("length_m", length_m, 0)
    if abs(bend) < 1e-8:
        return length_m / math.hypot(1, slope)
    return length_m * (math.asinh(slope + bend) - math.asinh(slope)) / bend


@sweeps
def catenary_length(
    depth_m: float, end_drag_n: float, end_weight_n: float, warp_weight_n_per_m: float
) -> float:
    """The least warp in metres that reaches a depth: the inverse of `catenary_depth`.

    Raises NoSolutionError if a floating warp lifts the end before it gets there.

    >>> round(catenary_length(153.4, 60_000, 14_710, 18.76))
    500
    """
    end_n = math.hypot(within("end_drag_n", end_drag_n, 0), within("end_weight_n", end_weight_n, 0))
    if within("depth_m", depth_m, 0) == 0:
        return 0.0
    top_n = end_n + within("warp_weight_n_per_m", warp_weight_n_per_m) * depth_m
    if top_n < end_drag_n or (top_n == end_drag_n and not end_weight_n):
        raise NoSolutionError(f"no length of this warp reaches {depth_m:g} m")
    top_weight_n = math.sqrt(top_n * top_n - end_drag_n * end_drag_n)
    return depth_m * (top_n + end_n) / (top_weight_n + end_weight_n)


@sweeps
def depth_per_weight(
    length_m: float, end_drag_n: float, end_weight_n: float, warp_weight_n_per_m: float
) -> float:
    """∂y/∂W = ((W + wL)/T_top − W/T_end)/w, in metres a newton added at the end: equation (10).

    >>> round(depth_per_weight(500, 60_000, 14_710, 18.76) * 981, 2)  # for 100 kg
    7.03
    """
    top_sine = depth_per_length(length_m, end_drag_n, end_weight_n, warp_weight_n_per_m)
    end_n = math.hypot(end_drag_n, end_weight_n)
    if abs(warp_weight_n_per_m) * length_m < 1e-8 * end_n:
        return length_m * end_drag_n**2 / end_n**3
    return (top_sine - end_weight_n / end_n) / warp_weight_n_per_m


@sweeps
def depth_per_length(
    length_m: float, end_drag_n: float, end_weight_n: float, warp_weight_n_per_m: float
) -> float:
    """∂y/∂L = (W + wL)/T_top, in metres a metre of warp: equation (11), whose L is not printed.

    >>> round(depth_per_length(500, 60_000, 14_710, 18.76), 3)
    0.373
    """
    warp_n = within("warp_weight_n_per_m", warp_weight_n_per_m) * within("length_m", length_m, 0)
    top_weight_n = within("end_weight_n", end_weight_n) + warp_n
    return top_weight_n / math.hypot(positive("end_drag_n", end_drag_n), top_weight_n)


@sweeps
def hung_weight_depth(
    length_m: float,
    end_drag_n: float,
    end_weight_n: float,
    warp_weight_n_per_m: float,
    hung_weight_n: float,
    from_end_m: float,
) -> float:
    """The depth in metres with a weight hung on the warp, `from_end_m` from the net's end.

    Two catenaries join at the weight, and the lower keeps its shape: equations (13) and (14).

    >>> round(hung_weight_depth(500, 60_000, 14_710, 18.76, 3000, from_end_m=100), 1)
    170.0
    """
    upper_m = within("length_m", length_m, 0) - within("from_end_m", from_end_m, 0, length_m)
    load_n = end_weight_n + warp_weight_n_per_m * from_end_m
    load_n += within("hung_weight_n", hung_weight_n)
    lower_depth_m = catenary_depth(from_end_m, end_drag_n, end_weight_n, warp_weight_n_per_m)
    return lower_depth_m + catenary_depth(upper_m, end_drag_n, load_n, warp_weight_n_per_m)


@sweeps
def wing_force(
    area_m2: float, angle_deg: float, speed_mps: float, density_kg_m3: float = SEA_WATER_KG_M3
) -> float:
    """½ρ·C_L·A·v² in N, for the paper's cambered wing at 0° to 30° of attack: equation (15).

    It acts as weight at the warp's end: add it for a depressor, and take it off for a wing that
    lifts. At sea the net moved half as far as this predicts.

    >>> round(wing_force(2.88, 30, 1.235) / 9.80665)  # in kgf
    317
    """
    lift = interpolate(within("angle_deg", angle_deg, 0, 30), *_WING_LIFT)
    pressure_pa = 0.5 * positive("density_kg_m3", density_kg_m3)
    return (
        pressure_pa * within("speed_mps", speed_mps, 0) ** 2 * lift * within("area_m2", area_m2, 0)
    )


class ModelNet(NamedTuple):
    mouth_height_m: float
    drag_n: float


@sweeps
def model_net(speed_mps: float) -> ModelNet:
    """The paper's tank model: H = 8 + 10/(0.4 + v) cm and R = 3 + 9v² kgf, equation (17).

    It shows how a mouth closes with speed, and holds for that model alone.

    >>> [round(value, 2) for value in model_net(0.6)]
    [0.18, 61.19]
    """
    height_cm = 8 + 10 / (0.4 + within("speed_mps", speed_mps, 0))
    return ModelNet(height_cm / 100, (3 + 9 * speed_mps**2) * GRAVITY_MPS2)
