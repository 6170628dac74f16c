"""The cable model: a warp with its own weight and the water's drag on it.

With θ the angle below the horizontal, a metre of warp weighs w and meets a normal drag of
½ρ·C_n·d·v²·sin²θ and a tangential drag of ½ρ·C_t·πd·v²·cos²θ. The force in the warp is
integrated from the net's end up to the block, the direction in which errors die away. The warp
lies in one vertical plane and does not stretch. Without drag this is Chang's catenary.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from trawlmon.physics.checks import NoSolutionError, OutOfRangeError
from trawlmon.physics.constants import SEA_WATER_KG_M3
from trawlmon.physics.numerics import sweeps

_MAX_ROUNDS = 60
_MAX_STEPS = 400
_TOLERANCE = 5e-5
# Doors cannot stand further out than this on a short warp, whatever the config says.
_MAX_SPLAY_SINE = 0.5


class Warp(NamedTuple):
    length_m: float
    weight_n_per_m: float  # in water; negative if it floats
    diameter_m: float
    normal_coefficient: float = 1.2
    tangential_coefficient: float = 0.02


class Shape(NamedTuple):
    """A warp in balance. Drags are horizontal forces in its plane, and loads vertical ones."""

    drop_m: float  # of the end below the block
    reach_m: float  # of the end from the block, horizontally
    top_drag_n: float
    top_load_n: float
    end_drag_n: float
    end_load_n: float

    @property
    def top_tension_n(self) -> float:
        return math.hypot(self.top_drag_n, self.top_load_n)

    @property
    def top_angle_deg(self) -> float:
        return math.degrees(math.atan2(self.top_load_n, self.top_drag_n))


@sweeps
def from_end(warp: Warp, speed_mps: float, end_drag_n: float, end_weight_n: float) -> Shape:
    """The steady shape for a known drag and weight in water at the net's end.

    Valid for any length and speed from zero, and a drag above zero.

    >>> shape = from_end(Warp(500, 18.76, 0.024), 2.0, end_drag_n=60_000, end_weight_n=14_710)
    >>> round(shape.drop_m, 1), round(shape.reach_m, 1), round(shape.top_angle_deg, 1)
    (145.0, 478.3, 19.6)
    """
    _check(warp, speed_mps, "end_drag_n", end_drag_n, end_weight_n)
    return _integrate(warp, speed_mps, end_drag_n, end_weight_n)


@sweeps
def from_top(warp: Warp, speed_mps: float, top_tension_n: float, end_weight_n: float) -> Shape:
    """The steady shape for the tension that a gauge reads at the block.

    Raises NoSolutionError if that tension could not carry the gear's weight. Valid while the warp
    weighs under ten times the end's drag: past that it hangs so steeply that two shapes, up to 5 %
    apart in depth, can have one tension.

    >>> shape = from_top(Warp(500, 18.76, 0.024), 2.0, top_tension_n=65_911, end_weight_n=14_710)
    >>> round(shape.drop_m, 1), round(shape.end_drag_n, -2)
    (145.0, 60000.0)
    """
    _check(warp, speed_mps, "top_tension_n", top_tension_n, end_weight_n)
    length, weight = warp.length_m, warp.weight_n_per_m
    friction = _drag_per_m(warp, speed_mps)[1] * length
    # Along the warp, tension grows only by w·drop and by friction, so guess the drop and correct.
    slope = min(abs(end_weight_n + weight * length / 2) / top_tension_n, 0.9)
    end_tension = top_tension_n - weight * length * slope - friction * (1 - slope * slope)
    least = abs(end_weight_n) * (1 + 1e-4) + 1e-6 * top_tension_n

    def shoot(end_tension_n: float) -> tuple[Shape, float]:
        end_drag = math.sqrt(end_tension_n * end_tension_n - end_weight_n * end_weight_n)
        shape = _integrate(warp, speed_mps, end_drag, end_weight_n)
        return shape, shape.top_tension_n

    too_low = "the tension is too low to carry the gear's weight"
    return _match_top(shoot, top_tension_n, end_tension, least, too_low)


@sweeps
def from_pull(warp: Warp, speed_mps: float, top_drag_n: float, end_weight_n: float) -> Shape:
    """The steady shape for the horizontal pull at the block, which the propeller gives.

    Raises NoSolutionError if the warp's own drag is more than that pull.

    >>> shape = from_pull(Warp(500, 18.76, 0.024), 2.0, top_drag_n=62_092, end_weight_n=14_710)
    >>> round(shape.drop_m, 1)
    145.0
    """
    _check(warp, speed_mps, "top_drag_n", top_drag_n, end_weight_n)

    def shoot(end_drag_n: float) -> tuple[Shape, float]:
        shape = _integrate(warp, speed_mps, end_drag_n, end_weight_n)
        return shape, shape.top_drag_n

    end_drag = top_drag_n - _drag_per_m(warp, speed_mps)[1] * warp.length_m
    too_low = "the pull is less than the drag of the warp alone"
    return _match_top(shoot, top_drag_n, end_drag, 1e-3 * top_drag_n, too_low)


def reaching(
    warp: Warp, speed_mps: float, top_tension_n: float, drop_m: float, *, on_seabed: bool = False
) -> Shape:
    """The shape that has this tension at the block and ends `drop_m` below it.

    The end need not be in balance: its `end_load_n` is the lift that the warp gives it, and the
    rest of its weight sinks it (see `sink_rate_mps`). On the seabed, spare warp lies on the ground.
    Valid for a drop from zero to the warp's length.

    >>> shape = reaching(Warp(500, 18.76, 0.024), 2.0, top_tension_n=65_911, drop_m=145.0)
    >>> round(shape.end_load_n, -2)
    14700.0
    """
    _check(warp, speed_mps, "top_tension_n", top_tension_n, drop_m)
    length, weight = warp.length_m, warp.weight_n_per_m
    if not 0 <= drop_m <= length:
        raise OutOfRangeError(f"drop_m must be from 0 to the warp's {length:g} m, not {drop_m:g}")
    normal, tangential = _drag_per_m(warp, speed_mps)
    slope = drop_m / length
    end_tension = top_tension_n - weight * drop_m - tangential * length * (1 - slope * slope)
    if end_tension <= 1e-3 * top_tension_n:
        raise NoSolutionError("the tension is too low to carry the warp's weight")

    def shoot(angle: float) -> Shape:
        if angle >= 0 or not on_seabed:
            drag, load = end_tension * math.cos(angle), end_tension * math.sin(angle)
            return _integrate(warp, speed_mps, drag, load)
        # Below zero, the same unknown measures how much warp is on the ground.
        lying_m = length * angle / (-math.pi / 2)
        shape = _integrate(warp._replace(length_m=length - lying_m), speed_mps, end_tension, 0.0)
        return shape._replace(reach_m=shape.reach_m + lying_m)

    low, high = -math.pi / 2, math.pi / 2
    bend = (weight - normal * slope * slope) * length / top_tension_n
    angle = min(max(math.asin(slope) - bend / 2, -1.5), 1.5)
    gain, last = length * max(math.sqrt(1 - slope * slope), 0.1), None
    for _ in range(_MAX_ROUNDS):
        shape = shoot(angle)
        excess = shape.drop_m - drop_m
        if abs(excess) <= _TOLERANCE * length:
            return shape
        low, high = (low, angle) if excess > 0 else (angle, high)
        if last and last[0] != angle:
            gain = (excess - last[1]) / (angle - last[0])
        last = (angle, excess)
        angle = angle - excess / gain if gain > 0 else high
        if not low < angle < high:
            angle = (low + high) / 2
    raise NoSolutionError("no warp with this tension reaches this depth")


def sink_rate_mps(shape: Shape, end_weight_n: float, net_speed_mps: float) -> float:
    """How fast the end sinks: ż = u·(W − lift)/D, since its drag opposes its path.

    >>> round(sink_rate_mps(Shape(145, 478, 62e3, 22e3, 60e3, 12e3), 15e3, net_speed_mps=2.0), 3)
    0.1
    """
    return net_speed_mps * (end_weight_n - shape.end_load_n) / shape.end_drag_n


def splay_cosine(reach_m: float, door_spread_m: float) -> float:
    """The share of a warp's reach, and of its pull, that lies along the ship.

    >>> round(splay_cosine(reach_m=100, door_spread_m=56), 2)
    0.96
    """
    sine = min(door_spread_m / 2 / reach_m, _MAX_SPLAY_SINE) if reach_m > 0 else 0.0
    return math.sqrt(1 - sine * sine)


def lead_cosine(warp: Warp, speed_mps: float, tension_n: float, lead_deg: float) -> float:
    """The share of a warp's pull along the ship, when the net lies `lead_deg` to one side.

    The water bends the warp astern: cot φ grows by ½ρ·C_n·d·v²/T a metre, over half its length.

    >>> round(lead_cosine(Warp(400, 14.2, 0.02), 2.0, tension_n=20_000, lead_deg=45), 2)
    0.83
    """
    bend = _drag_per_m(warp, speed_mps)[0] * warp.length_m / 2 / tension_n
    aside = abs(math.sin(math.radians(lead_deg)))
    astern = math.cos(math.radians(lead_deg)) + bend * aside
    return astern / math.hypot(astern, aside)


def _check(warp: Warp, speed_mps: float, name: str, force_n: float, other: float) -> None:
    if not math.isfinite(sum(warp) + speed_mps + force_n + other):
        raise OutOfRangeError("the warp, the speed and the forces must be finite numbers")
    if force_n <= 0:
        raise OutOfRangeError(f"{name} must be above 0, not {force_n:g}")
    if warp.length_m < 0 or warp.diameter_m < 0 or speed_mps < 0:
        given = {"length_m": warp.length_m, "diameter_m": warp.diameter_m, "speed_mps": speed_mps}
        name = min(given, key=given.__getitem__)
        raise OutOfRangeError(f"{name} must be at least 0, not {given[name]:g}")


def _match_top(
    shoot: Callable[[float], tuple[Shape, float]],
    top_n: float,
    end_n: float,
    least_n: float,
    too_low: str,
) -> Shape:
    """Find by secants the force at the end that gives `top_n` at the block."""
    gain, last = 1.0, None
    for _ in range(_MAX_ROUNDS):
        end_n = max(end_n, least_n)
        shape, found_n = shoot(end_n)
        excess = found_n - top_n
        if abs(excess) <= _TOLERANCE * top_n:
            return shape
        if excess > 0 and end_n == least_n:
            raise NoSolutionError(too_low)
        if last and last[0] != end_n:
            gain = min(max((excess - last[1]) / (end_n - last[0]), 0.02), 3.0)
        last = (end_n, excess)
        end_n -= excess / gain
    raise NoSolutionError("the warp's shape did not converge")


def _drag_per_m(warp: Warp, speed_mps: float) -> tuple[float, float]:
    pressure = 0.5 * SEA_WATER_KG_M3 * speed_mps * speed_mps * warp.diameter_m
    return pressure * warp.normal_coefficient, pressure * math.pi * warp.tangential_coefficient


def _integrate(warp: Warp, speed_mps: float, end_drag_n: float, end_load_n: float) -> Shape:
    """Fourth-order Runge-Kutta, in steps short enough that the warp turns little in each."""
    normal, tangential = _drag_per_m(warp, speed_mps)
    weight, left = warp.weight_n_per_m, warp.length_m
    hypot = math.hypot

    def slopes(drag: float, load: float) -> tuple[float, float, float, float]:
        tension = hypot(drag, load) or 1e-9
        sin, cos = load / tension, drag / tension
        across, along = normal * sin * abs(sin), tangential * cos * abs(cos)
        return across * sin + along * cos, weight - across * cos + along * sin, sin, cos

    drag, load, drop, reach = end_drag_n, end_load_n, 0.0, 0.0
    turning = abs(weight) + normal + 1e-9
    shortest = left / _MAX_STEPS
    while left > 0:
        step = min(left, max(0.5 * hypot(drag, load) / turning, shortest))
        half, sixth = step / 2, step / 6
        d1, l1, s1, c1 = slopes(drag, load)
        d2, l2, s2, c2 = slopes(drag + half * d1, load + half * l1)
        d3, l3, s3, c3 = slopes(drag + half * d2, load + half * l2)
        d4, l4, s4, c4 = slopes(drag + step * d3, load + step * l3)
        drag += sixth * (d1 + 2 * (d2 + d3) + d4)
        load += sixth * (l1 + 2 * (l2 + l3) + l4)
        drop += sixth * (s1 + 2 * (s2 + s3) + s4)
        reach += sixth * (c1 + 2 * (c2 + c3) + c4)
        left -= step
    return Shape(drop, reach, drag, load, end_drag_n, end_load_n)
