"""The winches and the gear. One warp is integrated, and stands for the mean of all."""

import math

import numpy as np

from trawlsim.model.warp import Array, Rig, Tow, Warp, Water
from trawlsim.scenario.world import Gear, Helm
from trawlsim.units import GRAVITY, KNOT, SEA_WATER, TONNE

SIDES = {1: ("",), 2: ("port", "stbd"), 3: ("port", "stbd", "centre")}
WINCH_ACCELERATION = 0.1  # m/s²
STREAMED_M = 40.0  # with less warp than this in the water, part of the gear is on deck
SHORTEST_M = 8.0
SPREADING_SHARE = 0.4  # a door's outward force, over the empty gear's drag on its warp
CATCH_WET_SHARE = 0.02  # fish are only a little denser than the sea


class Trawl:
    def __init__(self, length_m: float) -> None:
        self.length_m = length_m
        self.speed_mps = 0.0
        self._warp: Warp | None = None
        self._was_set = length_m > 0  # the ordered length has been reached in this tow
        self._hunts = self._hunted_m = self._hunting_mps = 0.0

    def phase(self, helm: Helm) -> str | None:
        """None while the gear is aboard. Trimming the warps in mid-tow is still towing."""
        if not self.length_m:
            return None
        if not helm.warp_m:
            return "hauling"
        return "towing" if self._was_set else "shooting"

    def hunt(self, helm: Helm) -> None:
        """Move the autotrawl's order on by one second. It works only while towing."""
        reach_m = min(helm.hunt_m, helm.warp_m / 2) if self._was_set else 0.0
        self._hunts = self._hunts + 1 / helm.hunt_period_s if reach_m else 0.0
        hunted_m = reach_m * math.sin(math.tau * self._hunts)
        self._hunting_mps, self._hunted_m = hunted_m - self._hunted_m, hunted_m

    def step(self, dt: float, gear: Gear, helm: Helm, tow: Tow, water: Water) -> float:
        """Move on by `dt`, and give the ship's loss of speed to the warps."""
        self._wind(dt, helm)
        if not self.length_m:
            self._warp = None
            return 0.0
        rig = self._rig(gear)
        if self._warp is None:
            top = np.array([0, 0, -gear.block_height_m])
            seabed_m = float(water.seabed_m(np.array([rig.length_m]))[0])
            drop = gear.block_height_m + min(seabed_m, 0.2 * (rig.length_m - gear.block_height_m))
            end = top - math.sqrt(rig.length_m**2 - drop**2) * tow.ahead + [0, 0, drop]
            self._warp = Warp(top, end, tow.velocity)
        self._warp.step(dt, rig, tow._replace(give=tow.give * gear.warps), water)
        return float((tow.velocity - self._warp.velocity[0]) @ tow.ahead)

    def truth(self, gear: Gear, ahead: Array) -> dict[str, float | None]:
        tension = imbalance = difference = 0.0
        values: dict[str, float | None] = dict.fromkeys(
            ("net_depth_m", "layback_m", "warp_angle_deg", "door_spread_m", "net_opening_m")
        )
        values["drag_n"] = 0.0
        if warp := self._warp:
            north, east, down = warp.pull.tolist()
            cos, sin, _ = ahead.tolist()
            top, end = warp.position[:: len(warp.position) - 1].tolist()
            in_plane = math.hypot(north, east, down)
            tension = in_plane / self._splay(gear)
            # Gear that trails to starboard, as in a turn that way, loads the outer warp.
            lead = (east * cos - north * sin) / max(in_plane, 1)
            imbalance = min(max(gear.imbalance_pct / 100 + 0.3 * lead, -2), 2)
            difference = gear.length_difference_m
            values = {
                "drag_n": -gear.warps * (north * cos + east * sin),
                "net_depth_m": max(end[2], 0),
                "layback_m": math.dist(top[:2], end[:2]),
                "warp_angle_deg": math.degrees(math.asin(down / max(tension, 1))),
                "door_spread_m": self._spread_m(gear),
                "net_opening_m": gear.opening_m,
            }
        values |= {
            "warp_tension_n": tension,
            "warp_length_m": self.length_m,
            "warp_speed_mps": self.speed_mps,
        }
        if gear.warps > 1:
            for side, half in zip(SIDES[gear.warps], (0.5, -0.5, 0), strict=False):
                values[f"warp_tension_{side}_n"] = tension * (1 + half * imbalance)
                values[f"warp_length_{side}_m"] = max(self.length_m + half * difference, 0)
        return values

    def _wind(self, dt: float, helm: Helm) -> None:
        # The winch keeps pace with the hunting, and closes whatever gap that leaves.
        to_go = helm.warp_m + self._hunted_m - dt * self._hunting_mps - self.length_m
        braking = math.sqrt(WINCH_ACCELERATION * abs(to_go))
        wanted = self._hunting_mps + math.copysign(min(braking, abs(to_go) / dt), to_go)
        wanted = min(max(wanted, -helm.winch_speed_mps), helm.winch_speed_mps)
        reach = WINCH_ACCELERATION * dt
        self.speed_mps += min(max(wanted - self.speed_mps, -reach), reach)
        self.length_m = max(self.length_m + dt * self.speed_mps, 0)
        if abs(helm.warp_m - self.length_m) < 1e-6:
            self.length_m, self._was_set = helm.warp_m, helm.warp_m > 0

    def _spread_m(self, gear: Gear) -> float:
        return min(gear.door_spread_m, 0.4 * self.length_m) if gear.warps > 1 else 0.0

    def _splay(self, gear: Gear) -> float:
        """The cosine of the angle by which the doors hold each warp off the centre plane."""
        return math.sqrt(1 - (self._spread_m(gear) / 2 / self.length_m) ** 2)

    def _rig(self, gear: Gear) -> Rig:
        """The warp as projected on the centre plane."""
        splay = self._splay(gear)
        wet_m = self.length_m - gear.block_height_m
        streamed = min(max(wet_m / STREAMED_M, 0.1), 1)
        speed_mps = gear.drag_speed_kn * KNOT
        drag_t = gear.drag_t + _catch_drag_n(gear.catch_t, speed_mps) / TONNE
        catch_kg = CATCH_WET_SHARE * 1000 * gear.catch_t / gear.warps
        return Rig(
            length_m=max(self.length_m * splay, gear.block_height_m + SHORTEST_M),
            diameter_m=gear.warp_diameter_mm / 1000,
            weight_n_m=gear.warp_weight_in_water_kg_m * GRAVITY / splay,
            end_weight_n=streamed * (gear.end_weight_in_water_kg + catch_kg) * GRAVITY,
            end_drag=streamed * drag_t * TONNE / gear.warps / speed_mps**gear.drag_exponent,
            drag_exponent=gear.drag_exponent,
            stretch_n_m=gear.stretch_n_m if gear.fast else 0.0,
            end_lift=streamed * _door_lift_n(gear) / speed_mps**2,
        )


def _door_lift_n(gear: Gear) -> float:
    """At `drag_speed_kn`. Heel tilts a part of the door's outward force into the vertical."""
    spreading_n = SPREADING_SHARE * gear.drag_t * TONNE / gear.warps
    upright_n = gear.door_lift_pct / 100 * gear.end_weight_in_water_kg * GRAVITY
    return upright_n - spreading_n * math.sin(math.radians(gear.door_heel_deg))


def _catch_drag_n(catch_t: float, speed_mps: float) -> float:
    """The catch swells the cod end into a ball, with a drag coefficient of 1."""
    radius_m = math.cbrt(1000 * catch_t / SEA_WATER * 3 / (4 * math.pi))
    return SEA_WATER / 2 * math.pi * radius_m**2 * speed_mps**2
