"""The ship under way. Plane vectors are complex: north is real and east imaginary."""

import cmath
import math
from random import Random
from typing import Any, NamedTuple

import numpy as np

from trawlsim.model.drive import Drive
from trawlsim.model.mouth import mouth
from trawlsim.model.seaway import Seaway, roll_period_s
from trawlsim.model.ship import hull_resistance_n, wind_force_n
from trawlsim.model.timeline import Timeline
from trawlsim.model.trawl import Trawl
from trawlsim.model.warp import Array, Tow, Water
from trawlsim.scenario import Scenario
from trawlsim.units import KNOT

ADDED_MASS = 0.08
GUST_S = 15.0
METRES_A_DEGREE = 60 * 1852
SETTLING_STEP_S = 4.0


class State(NamedTuple):
    scenario: Scenario  # with the events so far applied
    truth: dict[str, Any]  # by the names of trawlmon's snapshot; free of the swell's ripple


class Voyage:
    """Starts settled, as if the first orders had stood for a long time."""

    def __init__(self, scenario: Scenario) -> None:
        self._timeline = Timeline(scenario)
        self._now = now = self._timeline.at(0)
        self._random = Random(f"{now.seed} gusts")
        self.seaway = Seaway(Random(f"{now.seed} seaway"))
        self._trawl = Trawl(now.gear, now.helm)
        self._has_monitor = "engine_monitor" in scenario.fitted
        self._time_s = 0
        self._speed_mps = now.helm.hold_speed_kn * KNOT or 2.0
        self._rpm, self._pitch_pct = now.helm.engine_rpm, now.helm.pitch_pct
        self._gust = 0j
        self._run_m = 0.0
        self._tow = int(now.helm.warp_m > 0)
        self._latitude, self._longitude = now.sea.latitude_deg, now.sea.longitude_deg
        self._settle()
        self.state = State(now, self._truth())

    def advance(self) -> None:
        """Move on by one second."""
        self._time_s += 1
        was, now = self._now.sea, self._timeline.at(self._time_s)
        self._now, place = now, (now.sea.latitude_deg, now.sea.longitude_deg)
        if place != (was.latitude_deg, was.longitude_deg):
            self._latitude, self._longitude = place
        kept = math.exp(-1 / GUST_S)
        kick = complex(self._random.gauss(), 0.7 * self._random.gauss())
        self._gust = kept * self._gust + math.sqrt(1 - kept**2) * kick
        self.seaway.advance(now.sea, now.ship)
        self._trawl.hunt(now.helm)
        was_aboard = not self._trawl.length_m
        self._surge(1.0)
        self._tow += was_aboard and self._trawl.length_m > 0
        ground = self._ground()
        self._run_m += math.copysign(abs(ground), (ground / self._ahead()).real)
        self._latitude, self._longitude = self._position(ground)
        self.state = State(now, self._truth())

    def _position(self, offset_m: complex) -> tuple[float, float]:
        """The latitude and longitude of a place this far from the ship."""
        east = offset_m.imag / METRES_A_DEGREE / math.cos(math.radians(self._latitude))
        latitude = min(max(self._latitude + offset_m.real / METRES_A_DEGREE, -89), 89)
        return latitude, (self._longitude + east + 180) % 360 - 180

    def _settle(self) -> None:
        last = (0.0, 0.0)
        for _ in range(300):
            for _ in range(20):
                self._surge(SETTLING_STEP_S)
            state = (100 * self._speed_mps, self._truth()["net_depth_m"] or 0)
            if math.dist(state, last) < 0.01:
                return
            last = state

    def _surge(self, dt: float) -> None:
        ship, sea, speed = self._now.ship, self._now.sea, self._speed_mps
        force = self._drive_n(speed)
        # The hull's and the screw's damping is taken implicitly, like the warps' pull.
        damping = max(force - self._drive_n(speed + 0.01), 0) / 0.01
        give = dt / (1000 * ship.displacement_t * (1 + ADDED_MASS) + dt * damping)
        free = speed + give * (force - wind_force_n(ship, *cmath.polar(self._apparent_wind())))
        ahead, current = self._ahead(), _flow(sea.current_kn, sea.current_to_deg)
        tow = Tow(_vector(free * ahead + current), _vector(ahead), give)
        undercurrent = _flow(sea.undercurrent_kn, sea.undercurrent_to_deg)
        water = Water(_vector(current), _vector(undercurrent), self._seabed_m, sea.seabed_friction)
        self._speed_mps = free - self._trawl.step(dt, self._now.gear, self._now.helm, tow, water)
        self._work_levers(dt, self._speed_mps - speed)

    def _work_levers(self, dt: float, gained_mps: float) -> None:
        helm, screw = self._now.helm, self._now.propeller
        rpm, pitch = helm.engine_rpm, helm.pitch_pct
        if helm.hold_speed_kn:
            error = helm.hold_speed_kn * KNOT - self._speed_mps
            nudge = 0.01 * dt * error - 0.1 * gained_mps
            if screw.controllable:
                pitch = min(max(self._pitch_pct + 100 * nudge, 0), 100)
            else:
                rpm = min(max(self._rpm + screw.rated_rpm * nudge, 0), screw.rated_rpm)
        reach = 0.04 * dt  # a lever takes 25 s for its whole travel
        self._rpm += min(max(rpm - self._rpm, -reach * screw.rated_rpm), reach * screw.rated_rpm)
        self._pitch_pct += min(max(pitch - self._pitch_pct, -reach * 100), reach * 100)

    def _drive_n(self, speed_mps: float) -> float:
        """What is left of the thrust for the wind and the warps."""
        ship = self._now.ship
        thrust_n = (1 - ship.thrust_deduction) * self._drive().propulsion(speed_mps)[0]
        return thrust_n - hull_resistance_n(ship, speed_mps)

    def _drive(self) -> Drive:
        return Drive(self._now, self._rpm, self._pitch_pct)

    def _ahead(self) -> complex:
        return cmath.rect(1, math.radians(self._now.helm.heading_deg))

    def _ground(self) -> complex:
        sea = self._now.sea
        return self._speed_mps * self._ahead() + _flow(sea.current_kn, sea.current_to_deg)

    def _wind(self) -> complex:
        """Over the ground, pointing to where it comes from."""
        sea = self._now.sea
        return _flow(sea.wind_kn, sea.wind_from_deg) * (1 + sea.gust_pct / 100 * self._gust)

    def _apparent_wind(self) -> complex:
        return (self._wind() + self._ground()) / self._ahead()

    def _seabed_m(self, behind_m: Array) -> Array:
        rows = self._now.sea.seabed or ((0.0, self._now.sea.depth_m),)
        distances, depths = zip(*rows, strict=True)
        return np.asarray(np.interp(self._run_m - behind_m, distances, depths))

    def _truth(self) -> dict[str, Any]:
        now, speed = self._now, self._speed_mps
        ground, wind, apparent = self._ground(), self._wind(), self._apparent_wind()
        current = _flow(now.sea.current_kn, now.sea.current_to_deg)
        drive = self._drive()
        thrust_n, gearbox_w = drive.propulsion(speed)
        gear = self._trawl.truth(now.gear, _vector(self._ahead()))
        pull_n = now.gear.warps * (gear["warp_tension_n"] or 0)
        taken_off_w = drive.taken_off_w(-pull_n * self._trawl.speed_mps)
        depth_m = gear["net_depth_m"]
        under_ship, under_net = self._seabed_m(np.array([0, gear["layback_m"] or 0])).tolist()
        net_at: tuple[float | None, float | None] = None, None
        if depth_m is not None:
            net_at = self._position(self._trawl.offset(now.gear, self._ahead()))
        return {
            "time_s": self._time_s,
            "phase": self._trawl.phase(now.helm) or ("steaming" if speed > 0.5 else "stopped"),
            "tow": self._tow,
            "speed_water_mps": speed,
            "speed_ground_mps": abs(ground),
            "current_mps": (current / self._ahead()).real,
            "heading_deg": now.helm.heading_deg % 360,
            "course_deg": _bearing(ground),
            "latitude_deg": self._latitude,
            "longitude_deg": self._longitude,
            "water_depth_m": under_ship,
            "wind_true_speed_mps": abs(wind),
            "wind_true_direction_deg": _bearing(wind),
            "wind_apparent_speed_mps": abs(apparent),
            "wind_apparent_angle_deg": _bearing(apparent),
            "wind_force_n": wind_force_n(now.ship, *cmath.polar(apparent)),
            "engine_rpm": self._rpm,
            "shaft_rpm": drive.shaft_rpm,
            "pitch_pct": self._pitch_pct if now.propeller.controllable else None,
            "thrust_n": thrust_n,
            "brake_power_w": gearbox_w + taken_off_w,
            "hull_resistance_n": hull_resistance_n(now.ship, speed),
            **gear,
            **mouth(now.gear, depth_m, under_net),
            "net_latitude_deg": net_at[0],
            "net_longitude_deg": net_at[1],
            "gm_m": now.ship.gm_m,
            "list_deg": now.ship.list_deg,
            "roll_period_s": roll_period_s(now.ship),
            **(drive.truth(gearbox_w, taken_off_w) if self._has_monitor else {}),
        }


def _flow(speed_kn: float, bearing_deg: float) -> complex:
    return cmath.rect(speed_kn * KNOT, math.radians(bearing_deg))


def _bearing(vector: complex) -> float:
    return math.degrees(cmath.phase(vector)) % 360


def _vector(plane: complex) -> Array:
    return np.array([plane.real, plane.imag, 0.0])
