"""The gear's drag: what is left of the thrust, weighed against the gauges."""

import math

from trawlmon.monitor.learning.gear_model import GearModel
from trawlmon.monitor.learning.ship_model import ShipModel
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Smooth
from trawlmon.physics.catenary import catenary_depth
from trawlmon.ship import Ship

ABOARD = "the gear is not in the water"

# Errors, each as a share of its own force.
_THRUST_SD = 0.03  # what no lesson removes, the gauges' own error above all
_THRUST_SD_WITH_CAVEAT = 0.08  # by speed over ground, or outside the propeller's tested range
_HULL_SD, _WIND_SD, _WAVES_SD, _SURGE_SD = 0.15, 0.25, 0.5, 0.3
_UNKNOWN_HULL_SD = 0.06  # of the thrust
# For a warp whose shape is not known: most lead down at 10° to 30°.
_USUAL_ANGLE_DEG, _USUAL_ANGLE_SD = 20.0, 0.06
_DISAGREE_SDS, _DISAGREE_SHARE = 4.0, 0.25
_UNKNOWN_WIND_MPS = 10.0

_SHARES = {
    "share_gear_pct": "drag_n",
    "share_hull_pct": "hull_resistance_n",
    "share_wind_pct": "wind_force_n",
    "share_waves_pct": "wave_resistance_n",
}


class Balance:
    """F = (1 − t)·T − hull − wind − waves − m·dv/dt."""

    def __init__(self, ship: Ship) -> None:
        self._ship = ship
        self._sea, self._drag = Smooth(), Smooth()
        windage = ship.windage
        self._unknown_wind_n = windage.force(_UNKNOWN_WIND_MPS, 0.0).along_n if windage else 0.0

    def work_out_resistance(self, sheet: Sheet, learnt: ShipModel) -> None:
        hull, waves = self._ship.hull, self._ship.waves
        if hull:
            with sheet.working_out("hull_resistance_n"):
                speed_mps = sheet.need("speed_mps")
                caveat = join(sheet.why.get("speed_mps", ""), hull.extrapolates(speed_mps))
                resistance_n = learnt.hull_factor * hull.resistance_n(speed_mps)
                sheet.put("hull_resistance_n", resistance_n, caveat)
        if waves and waves.method != "none":
            with sheet.working_out("wave_resistance_n"):
                wind_mps = self._sea.add(sheet.time_s, sheet.need("wind_true_speed_mps"))
                angle_deg = sheet.need("wind_true_angle_deg")
                hull_n = max(sheet.need("hull_resistance_n"), 0.0)
                resistance_n = waves.resistance_n(wind_mps, angle_deg, hull_n)
                sheet.put("wave_resistance_n", resistance_n, waves.extrapolates(wind_mps))

    def work_out_drag(self, sheet: Sheet, learnt: ShipModel, running_free: bool) -> None:
        """Writes `drag_thrust_n`, and the notes `drag_thrust_sd_n`, `push_n` and `weather_sd_n`."""
        shafts, values = self._ship.propulsion, sheet.values
        if not shafts:
            return
        with sheet.working_out("drag_thrust_n"):
            deduction = shafts.free_thrust_deduction if running_free else shafts.thrust_deduction
            push_n = (1 - deduction) * sheet.need("thrust_n")
            caveats = [sheet.why.get("thrust_n", "")]
            floor = _THRUST_SD_WITH_CAVEAT if caveats[0] else _THRUST_SD
            thrust_sd = learnt.thrust_sd(sheet.need("slip"), sheet.need("pitch_ratio"))

            hull_n = values.get("hull_resistance_n")
            if hull_n is None:
                hull_n, hull_sd_n = 0.0, _UNKNOWN_HULL_SD * push_n
                caveats.append("the hull's resistance is left out")
            else:
                hull_sd_n = hull_n * math.hypot(_HULL_SD, learnt.hull.sd(0))
            weather_n, weather_sd_n = self._weather(sheet, push_n, caveats)

            steady_n = push_n - hull_n - weather_n
            surge_n = (self._ship.mass_kg or 0.0) * sheet.need("surge_mps2")
            drag_n = self._drag.add(sheet.time_s, steady_n - surge_n)
            sheet.put("drag_thrust_n", drag_n, join(*caveats))
            sd_n = math.hypot(
                thrust_sd * push_n,
                floor * push_n,
                hull_sd_n,
                weather_sd_n,
                _SURGE_SD * (steady_n - drag_n),
            )
            values.update(drag_thrust_sd_n=sd_n, push_n=push_n, weather_sd_n=weather_sd_n)

    def _weather(self, sheet: Sheet, push_n: float, caveats: list[str]) -> tuple[float, float]:
        """The resistance of wind and waves, and its error."""
        wind_n, waves_n = sheet.values.get("wind_force_n"), sheet.values.get("wave_resistance_n")
        if wind_n is not None:
            wind_sd_n = _WIND_SD * wind_n
        elif self._ship.windage:
            wind_n = self._ship.windage.force(abs(sheet.need("speed_mps")), 0.0).along_n
            wind_sd_n = self._unknown_wind_n
            caveats.append("the wind is taken as calm")
        else:
            wind_n, wind_sd_n = 0.0, _UNKNOWN_HULL_SD * push_n
            caveats.append("the wind is left out")
        if waves_n is None and "wave_resistance_n" in sheet.values:
            caveats.append("the waves are left out")
        waves_n = waves_n or 0.0
        return wind_n + waves_n, math.hypot(wind_sd_n, _WAVES_SD * waves_n)


def drag_from_gauges(sheet: Sheet, warps: int, along: float | None) -> None:
    """`along` is the share of the tension that is along the ship, if the warp's shape is known."""
    with sheet.working_out("drag_warp_n"):
        tension_n, sd = max(sheet.need("tension_n"), 0.0), sheet.need("tension_sd")
        if along is None:
            along, sd = math.cos(math.radians(_USUAL_ANGLE_DEG)), math.hypot(sd, _USUAL_ANGLE_SD)
            basis = f"the warps are taken to lead down at {_USUAL_ANGLE_DEG:g}°"
        else:
            basis = sheet.why.get("warp_length_m", "")
        drag_n = warps * tension_n * along
        sheet.put("drag_warp_n", drag_n, join(sheet.why.get("tension_n", ""), basis))
        sheet.values["drag_warp_sd_n"] = max(sd * drag_n, 1.0)


def weigh_drag(sheet: Sheet, gear_aboard: bool) -> None:
    """`drag_n` weighs propeller and gauges by their errors."""
    values = sheet.values
    sources = [name for name in ("drag_warp_n", "drag_thrust_n") if name in values]
    if not sources:
        return
    by_gauges, by_propeller = values.get("drag_warp_n"), values.get("drag_thrust_n")
    with sheet.working_out("drag_n", "drag_sd_n"):
        if gear_aboard:
            raise UnknownError(ABOARD)
        if by_gauges is None:
            if by_propeller is None:
                raise UnknownError(join(*map(sheet.reason, sources)))
            caveat = join("from the propeller alone", sheet.why.get("drag_thrust_n", ""))
            sheet.put("drag_n", by_propeller, caveat)
            sheet.put("drag_sd_n", sheet.need("drag_thrust_sd_n"))
            return
        caveat = sheet.why.get("drag_warp_n", "")
        drag_n, sd_n = by_gauges, sheet.need("drag_warp_sd_n")
        if by_propeller is not None:
            apart_n = by_propeller - by_gauges
            variance = sd_n**2 + sheet.need("drag_thrust_sd_n") ** 2
            weight = sd_n**2 / variance
            drag_n += weight * apart_n
            # Further apart than their errors allow, at least one is worse than it claims.
            sd_n *= math.sqrt((1 - weight) * max(1.0, apart_n**2 / variance))
            if abs(apart_n) > min(_DISAGREE_SDS * math.sqrt(variance), _DISAGREE_SHARE * drag_n):
                caveat = join(caveat, "propeller and gauges disagree")
        sheet.put("drag_n", drag_n, caveat)
        sheet.put("drag_sd_n", sd_n)


def share_thrust(sheet: Sheet, gear_aboard: bool) -> None:
    """The shares of all that holds the ship back. A following wind has a negative one."""
    fitted = {share: force for share, force in _SHARES.items() if force in sheet.values}
    if "share_gear_pct" not in fitted or "share_hull_pct" not in fitted:
        return
    with sheet.working_out(*fitted):
        forces = {share: sheet.values[force] for share, force in fitted.items()}
        forces["share_gear_pct"] = 0.0 if gear_aboard else sheet.need("drag_n")
        forces["share_hull_pct"] = sheet.need("hull_resistance_n")
        total_n = sum([force_n for force_n in forces.values() if force_n])
        if total_n < 100:
            raise UnknownError("next to nothing holds the ship back")
        caveat = "of the forces that are known" if None in forces.values() else ""
        for share, force_n in forces.items():
            if force_n is None:
                sheet.lose(share, sheet.reason(fitted[share]))
            else:
                sheet.put(share, 100 * force_n / total_n, caveat)


def work_out_catenary(sheet: Sheet, model: GearModel) -> None:
    """Chang's depth, with the config's own constants: a reference that learning never moves."""
    gear = model.gear
    with sheet.working_out("net_depth_catenary_m"):
        length_m, drag_n = sheet.need("warp_length_m"), sheet.need("drag_n") / gear.warps
        if drag_n <= 0 or length_m <= 0:
            raise UnknownError("the gear shows no drag")
        if "end_weight_in_water_kg" in gear.guessed:
            raise UnknownError("needs gear.end_weight_in_water_kg")
        drop_m = catenary_depth(length_m, drag_n, gear.end_weight_n, gear.warp_weight_n_per_m)
        caveat = sheet.caveats("warp_length_m", "drag_n")
        sheet.put("net_depth_catenary_m", max(drop_m - gear.block_height_m, 0.0), caveat)
