"""Runs the estimates in the order in which they feed each other."""

from typing import Any

from trawlmon.config import Config
from trawlmon.errors import UserError
from trawlmon.monitor.estimates import drag, shafts
from trawlmon.monitor.estimates.advice import DepthAdvice, FuelAdvice
from trawlmon.monitor.estimates.motion import Lead, Motion
from trawlmon.monitor.estimates.net import Net
from trawlmon.monitor.estimates.phases import Phases
from trawlmon.monitor.estimates.seabed import place_net
from trawlmon.monitor.estimates.stability import StabilityAdvice
from trawlmon.monitor.estimates.warps import Warps
from trawlmon.monitor.estimates.weather import Weather
from trawlmon.monitor.learning import Knowledge
from trawlmon.monitor.sheet import Sheet, join
from trawlmon.quantities import FISHING, Tick
from trawlmon.ship import Ship

# Estimates that are left out, rather than null, on a ship that has never heard their sensor.
_ONLY_WITH = {
    "water_depth_m": ("net_water_depth_m", "seabed_clearance_m"),
    "latitude_deg": ("net_latitude_deg", "net_longitude_deg"),
    "roll_deg": ("roll_period_s", "gm_m", "stability_factor"),
}
_DOORS = ("door_depth_port_m", "door_depth_stbd_m")


class Estimates:
    def __init__(self, config: Config, knowledge: Knowledge, state: dict[str, Any]) -> None:
        self._ship = ship = Ship.from_config(config)
        self._knowledge = knowledge
        self._motion, self._lead = Motion(), Lead()
        self._warps = Warps(state.get("warp_length_m"))
        self._weather = Weather(ship.windage)
        self._balance = drag.Balance(ship)
        self._stability = ship.stability and StabilityAdvice(ship.stability)
        self._fuel_advice = (
            ship.drive and ship.propulsion and FuelAdvice(ship.drive, ship.propulsion.shafts)
        )
        self.phases = Phases(state)
        self.net = Net()
        self.depth_advice = DepthAdvice(state.get("target_depth_m"))
        self.depth_sensor = "net_depth_sensor_m"  # the reading that now gives that value

    def state(self) -> dict[str, Any]:
        return {
            "warp_length_m": self._warps.length_by_hand_m,
            "target_depth_m": self.depth_advice.target_m,
            **self.phases.state(),
        }

    def set_warp_length(self, length_m: float | None) -> None:
        if length_m is not None and self._warps.counter_is_alive:
            raise UserError("warp_length_m comes from the counter, which is working")
        self._warps.length_by_hand_m = length_m

    def update(self, sheet: Sheet, tick: Tick, last: Tick | None) -> None:
        ship, learnt = self._ship, self._knowledge.ship
        model = self._knowledge.gear if self._knowledge.gears else None
        warps = model.gear.warps if model else 2
        step_s = max(tick.time_s - last.time_s, 1e-3) if last else 1.0
        if last:
            self.phases.allow_for_clock_step(tick.utc_s - last.utc_s - round(step_s))

        self._motion.update(sheet)
        self._warps.update(sheet, warps)
        self._weather.update(sheet)
        self._doors_stand_in(sheet)
        shafts.complete_speeds(sheet, ship.propulsion)
        if ship.propulsion:
            shafts.work_out_thrust(sheet, ship.propulsion, learnt)
        self._balance.work_out_resistance(sheet, learnt)
        self._balance.work_out_drag(sheet, learnt, self.phases.gear_seen_aboard)

        was_fishing = self.phases.phase in FISHING
        self.phases.update(sheet, tick.utc_s)
        if was_fishing and self.phases.phase in ("stopped", "steaming"):
            self._warps.length_by_hand_m = None  # or the next tow would start with this one's
        fishing, aboard = self.phases.phase in FISHING, self.phases.gear_seen_aboard
        self._lead.update(sheet, step_s, fishing)
        if model:
            self.net.update(sheet, model, fishing, step_s)
            place_net(sheet)
        if "warp_tension_n" in sheet.values and "drag_warp_n" not in sheet.values:
            if aboard:
                sheet.lose("drag_warp_n", drag.ABOARD)
            else:
                drag.drag_from_gauges(sheet, warps, None)
        drag.weigh_drag(sheet, aboard)
        drag.share_thrust(sheet, aboard)
        shafts.work_out_fuel(sheet, ship)

        if model:
            drag.work_out_catenary(sheet, model)
            self.depth_advice.update(sheet, model, self.net)
        if self._fuel_advice:
            self._fuel_advice.update(sheet)
        if self._stability:
            self._stability.update(sheet, warps)
        for sensor, estimates in _ONLY_WITH.items():
            if sensor not in sheet.values:
                sheet.leave_out(*estimates)

    def _doors_stand_in(self, sheet: Sheet) -> None:
        """With no sensor on the net itself, those on the doors give its depth."""
        known = {name: m for name in _DOORS if (m := sheet.values.get(name)) is not None}
        if "net_depth_sensor_m" in sheet.values:
            self.depth_sensor = "net_depth_sensor_m"
        elif known:
            self.depth_sensor = next(iter(known))
            caveat = join("at the doors", sheet.caveats(*known))
            sheet.put("net_depth_sensor_m", sum(known.values()) / len(known), caveat)
        elif self.depth_sensor in _DOORS:
            sheet.lose("net_depth_sensor_m", sheet.reason(self.depth_sensor))
