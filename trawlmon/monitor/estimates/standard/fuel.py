"""What she would burn to tow this gear at the standard speed in a calm.

The propeller's and the engine's models only carry the present fuel to that speed, so most of their
errors cancel, and a fuel meter sets the scale.
"""

import math

from trawlmon.monitor.estimates.standard.steady import Means
from trawlmon.monitor.estimator.estimator import Estimator
from trawlmon.monitor.estimator.evidence import FUEL_METER
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.ship import Propulsion, Ship

NAMES = ("fuel_standard_m3_s", "fuel_per_drag_m3_s_n")
_NUDGE = 0.1  # of the drag: the slope is for differences of about this size
_SLOWEST_MPS = 0.5


class StandardFuel:
    def __init__(self, ship: Ship, shafts: Propulsion, estimator: Estimator) -> None:
        self._ship, self._shafts, self._estimator = ship, shafts, estimator

    def work_out(
        self, out: Sheet, sheet: Sheet, now: Means, drag_n: float, speed_mps: float
    ) -> None:
        sheet.need("drag_thrust_n")
        if math.isnan(now.thrust_n + now.fuel_kg_s):
            raise UnknownError("the thrust has not been known for long enough")
        held_n = now.water_n + now.friction_n + now.warps_n + now.rest_n
        if min(now.thrust_n, held_n) <= 0 or now.ship_mps < _SLOWEST_MPS:
            raise UnknownError("the propeller gives no thrust ahead")
        ship, shafts = self._ship, self._shafts
        thrust_n = now.thrust_n / shafts.shafts
        rps = shafts.propeller.shaft_rps_for(thrust_n, now.ship_mps, now.pitch_ratio)
        engine_rpm = sheet.values.get("engine_rpm")
        rpm_per_rps = abs(engine_rpm) / rps if engine_rpm else None

        def burnt(thrust_n: float, speed_mps: float) -> tuple[float, float]:
            """By one engine: its fuel and its power."""
            new_rps, pitch_ratio = self._setting(thrust_n, speed_mps, rps, now.pitch_ratio)
            power_w = shafts.propeller.working(speed_mps, new_rps, pitch_ratio).brake_power_w
            power_w += ship.engine.take_off_w
            return ship.engine.fuel_kg_s(power_w, rpm_per_rps and rpm_per_rps * new_rps), power_w

        scale = float(shafts.shafts)
        caveat = sheet.why.get("fuel_rate_kg_s", "")
        if self._estimator.distrusts(FUEL_METER):
            caveat = "estimated from the propeller's power"
        else:
            scale = now.fuel_kg_s / burnt(thrust_n, now.ship_mps)[0]
        scale /= ship.fuel_density_kg_m3

        calm_n = drag_n + now.warps_n * (speed_mps / now.ship_mps) ** 2
        calm_n += self._own_resistance_n(sheet, speed_mps)
        more_n = _NUDGE * drag_n
        (less, _), (fuel, power_w), (more, _) = (
            burnt((calm_n + way * more_n) * thrust_n / held_n, speed_mps) for way in (-1, 0, 1)
        )
        is_beyond = power_w > (ship.engine.rated_power_w or math.inf)
        caveat = join(
            caveat, out.why.get("drag_standard_n", ""), "beyond the engine's rating" * is_beyond
        )
        out.put(NAMES[0], scale * fuel, caveat)
        out.put(NAMES[1], scale * (more - less) / (2 * more_n), caveat)

    def _setting(
        self, thrust_n: float, speed_mps: float, rps: float, pitch_ratio: float
    ) -> tuple[float, float]:
        """The shaft's speed and pitch. A skipper works the pitch, if he can, until it is full."""
        shafts = self._shafts
        if shafts.controllable:
            fullest = max(shafts.full_pitch_ratio, pitch_ratio)
            if shafts.propeller.working(speed_mps, rps, fullest).thrust_n > thrust_n:
                return rps, shafts.propeller.pitch_for_thrust(thrust_n, speed_mps, rps)
            pitch_ratio = fullest
        return shafts.propeller.shaft_rps_for(thrust_n, speed_mps, pitch_ratio), pitch_ratio

    def _own_resistance_n(self, sheet: Sheet, speed_mps: float) -> float:
        """Of her hull, with what has been learnt of it, and of still air."""
        hull, windage, bare_n = self._ship.hull, self._ship.windage, sheet.need("bare_hull_n")
        air_n = windage.force(speed_mps, 0.0).along_n if windage else 0.0
        if not (hull and bare_n):
            return air_n
        return air_n + hull.resistance_n(speed_mps) * sheet.need("hull_resistance_n") / bare_n
