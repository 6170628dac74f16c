"""One second: readings are prepared, the estimator weighs them, and the estimates follow."""

import math
from typing import Any

from trawlmon.config import Config
from trawlmon.errors import UserError
from trawlmon.monitor.engine_room import EngineRoom
from trawlmon.monitor.engine_room.fuel import work_out_fuel
from trawlmon.monitor.estimates import drag
from trawlmon.monitor.estimates.advice import DepthAdvice, FuelAdvice
from trawlmon.monitor.estimates.counters import Counters
from trawlmon.monitor.estimates.ground import Ground, ahead
from trawlmon.monitor.estimates.ground.height import ROPES
from trawlmon.monitor.estimates.motion import Lead, Motion
from trawlmon.monitor.estimates.net import DEPTHS, Net
from trawlmon.monitor.estimates.phases import Phases, Signs
from trawlmon.monitor.estimates.position import place_net
from trawlmon.monitor.estimates.stability import StabilityAdvice
from trawlmon.monitor.estimates.standard import Standard
from trawlmon.monitor.estimates.warps import Gauges, take_angle
from trawlmon.monitor.estimates.weather import Weather
from trawlmon.monitor.estimator.estimator import Estimator
from trawlmon.monitor.estimator.evidence import Scene
from trawlmon.monitor.estimator.model import Rigging
from trawlmon.monitor.estimator.suspects import Doubt
from trawlmon.monitor.learning import Knowledge
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.quantities import FISHING, Tick
from trawlmon.quantities.caveats import AT_THE_DOORS
from trawlmon.ship import Ship

# Estimates that are left out, rather than null, on a ship that has never heard their sensor.
_ONLY_WITH = {
    "water_depth_m": ("net_water_depth_m", "seabed_clearance_m", *ahead.NAMES),
    "latitude_deg": ("net_latitude_deg", "net_longitude_deg"),
    "roll_deg": ("roll_period_s", "gm_m", "gm_sd_m", "stability_factor"),
}
_DOORS = ("door_depth_port_m", "door_depth_stbd_m")
_OF_A_TOW = (
    *DEPTHS,
    "seabed_clearance_m",
    "net_latitude_deg",
    "net_longitude_deg",
    "net_depth_catenary_m",
)
_USUAL_LENGTH_M = 30.0
_DOWN_M, _DOWN_FOR_S = 10.0, 60.0


class Estimates:
    def __init__(self, config: Config, knowledge: Knowledge, state: dict[str, Any]) -> None:
        self.ship = ship = Ship.from_config(config)
        self._knowledge = knowledge
        length_m = config.vessel.length_m or _USUAL_LENGTH_M
        self._motion, self._lead = Motion(length_m), Lead()
        self._gauges, self._counters = Gauges(), Counters(state)
        self._weather = Weather(ship.windage)
        self._engine_room = EngineRoom(ship)
        self._balance = drag.Balance(ship, length_m)
        self._stability = StabilityAdvice(ship.stability)
        self._fuel_advice = (
            ship.drive and ship.propulsion and FuelAdvice(ship.drive, ship.propulsion)
        )
        nozzle = bool(config.propeller and config.propeller.model != "b-series")
        self.estimator = Estimator(ship, knowledge, nozzle, state.get("suspects", {}))
        self.phases = Phases(state)
        self.net = Net(self.estimator)
        self.ground = Ground(config.alarms, state)
        self.standard = Standard(ship, self.estimator, state)
        self._price_per_litre = config.fuel.price_per_litre if config.fuel else None
        self.depth_advice = DepthAdvice(state.get("target_depth_m"))
        self.scene: Scene | None = None
        self._pinged_s = -math.inf
        self._doors_stand_in = False

    @property
    def doubts(self) -> list[Doubt]:
        """The instruments that are not believed."""
        return self.estimator.doubts + self._counters.doubts + self._engine_room.doubts

    def state(self) -> dict[str, Any]:
        return {
            "target_depth_m": self.depth_advice.target_m,
            "suspects": self.estimator.suspects.state(),
            **self._counters.state(),
            **self.phases.state(),
            **self.ground.bottom.state(),
            **self.standard.state(),
        }

    def set_warp_length(self, length_m: float | None) -> None:
        if length_m is not None and self._counters.is_working:
            raise UserError("warp_length_m comes from the counter, which is working")
        self._counters.by_hand_m = length_m

    def start_again(self) -> None:
        """From what was learnt, which has just been changed."""
        self.estimator.start_again()
        self.net.flight.forget()
        self.ground.height.forget()

    def update(self, sheet: Sheet, tick: Tick, last: Tick | None) -> None:
        step_s = max(tick.time_s - last.time_s, 1e-3) if last else 1.0
        if last:
            self.phases.allow_for_clock_step(tick.utc_s - last.utc_s - round(step_s))
        self._prepare(sheet, step_s)
        self._find_phase(sheet, tick.utc_s)
        self._estimate(sheet, step_s)
        self._follow_on(sheet)

    def _prepare(self, sheet: Sheet, step_s: float) -> None:
        learnt, phases = self._knowledge.ship, self.phases
        gear, out = self._knowledge.towed.gear, phases.where == "out"
        self._motion.update(sheet, self.estimator, step_s)
        self._gauges.update(sheet, gear)
        self._counters.update(sheet, gear, out, phases.counters_overruled)
        take_angle(sheet)
        self._take_doors(sheet)
        self._lead.update(sheet, step_s, phases.phase in FISHING)
        self._weather.update(sheet)
        self._engine_room.update(sheet, learnt, self.estimator.distrusts)
        self._balance.work_out_resistance(sheet, learnt)
        self._balance.work_out_drag(sheet, learnt, phases.gear_seen_aboard)

    def _find_phase(self, sheet: Sheet, utc_s: int) -> None:
        estimator, phases = self.estimator, self.phases
        tensions_n = [n for name, n in self._gauges.smoothed_n.items() if estimator.hears(name)]
        pinged_s = sheet.pinged_s.get("net_depth_sensor_m", -math.inf)
        signs = Signs(
            max(tensions_n, default=None),
            self._knowledge.towed.end_weight_n,
            "propeller" not in estimator.suspects.set_aside,
            sheet.time_s - pinged_s < _DOWN_FOR_S and sheet.need("net_depth_sensor_m") > _DOWN_M,
        )
        was_out, tow = phases.where == "out", phases.tow
        phases.update(sheet, self._counters, signs, utc_s)
        if was_out and phases.where != "out":
            self._counters.end_tow()
        if phases.tow != tow or was_out != (phases.where == "out"):
            self.start_again()

    def _estimate(self, sheet: Sheet, step_s: float) -> None:
        model, where, flight = self._knowledge.towed, self.phases.where, self.net.flight
        ground, gear = self.ground, model.gear
        ground.soundings.update(sheet, step_s)
        if ground.soundings.began_wrong and gear.on_bottom:
            self.start_again()
        pinged_s = sheet.pinged_s.get("net_depth_sensor_m", -math.inf)
        is_news, self._pinged_s = pinged_s > self._pinged_s, max(pinged_s, self._pinged_s)
        rigging = Rigging(gear)
        if where == "out":
            believed = not self.estimator.distrusts("net sensor")
            clear = ground.listen(sheet, gear, flight.layback_m, believed)
            rigging = flight.rig(sheet, model, clear, step_s)
        # A net that the seabed stops is at the seabed's depth, wherever on it the sensor sits.
        tells = is_news and rigging.floor_m == math.inf
        stepped = self._motion.stepped + self._engine_room.stepped
        self.scene = scene = Scene(
            where,
            self._gauges.smoothed_n,
            self._gauges.stepped + stepped if where == "out" else stepped,
            self._counters.length_sd,
            rigging.touching,
            sheet.values["net_depth_sensor_m"] if tells else None,
            bool(sheet.values.get("fast")),
        )
        self.estimator.update(sheet, scene, rigging)
        if where == "out":
            self.net.publish(sheet, scene.gauges, rigging, model)
            ground.publish(sheet, model, self.net)
        else:
            self._without_a_tow(sheet, where == "aboard")
        if gear.on_bottom:
            ground.bottom.count(sheet, self.phases.tow, where == "out", step_s)

    def _without_a_tow(self, sheet: Sheet, aboard: bool) -> None:
        self.net.rests_on, self.net.shaped = {}, None
        values = sheet.values
        reason = (
            sheet.reason("warp_length_m") if values.get("warp_length_m") is None else drag.ABOARD
        )
        sheet.lose_all(_OF_A_TOW, reason)
        self.ground.lose(sheet, self._knowledge.towed.gear, reason)
        if "warp_tension_n" in values:
            if aboard:
                sheet.lose("drag_warp_n", drag.ABOARD)
            else:
                drag.drag_from_gauges(sheet, self._knowledge.towed.gear.warps, None)
        if "drag_thrust_n" in values or "drag_warp_n" in values:
            with sheet.working_out("drag_n", "drag_sd_n"):
                if aboard or ("drag_thrust_n" not in values and sheet.need("drag_warp_n") >= 0):
                    raise UnknownError(drag.ABOARD)
                drag.drag_with_no_tow(sheet, self._knowledge.ship)
                self.net.rests_on = {"drag_n": ["propeller"]}

    def _follow_on(self, sheet: Sheet) -> None:
        """All that rests on the drag and the depth."""
        model = self._knowledge.towed
        drag.share_thrust(sheet, self.phases.gear_seen_aboard)
        work_out_fuel(sheet, self.ship, self._price_per_litre)
        if self._knowledge.gears:
            if self.phases.where == "out":
                place_net(sheet, model.gear.partner_m / 2)
                drag.work_out_catenary(sheet, model)
            self.standard.update(sheet, self.phases, self.net, model.gear)
            self.depth_advice.update(sheet, self.net.flight.settled, self.phases.phase == "hauling")
        else:
            sheet.leave_out(*_OF_A_TOW, *ahead.NAMES, *ROPES)
            self.net.rests_on.pop("net_depth_m", None)
        if self._fuel_advice:
            self._fuel_advice.update(sheet)
        self._stability.update(sheet, model.gear)
        for sensor, estimates in _ONLY_WITH.items():
            if sensor not in sheet.values:
                sheet.leave_out(*estimates)

    def _take_doors(self, sheet: Sheet) -> None:
        """With no sensor on the net itself, those on the doors give its depth."""
        if "net_depth_sensor_m" in sheet.values:
            return
        known = {name: m for name in _DOORS if (m := sheet.values.get(name)) is not None}
        if known:
            self._doors_stand_in = True
            caveat = join(AT_THE_DOORS, sheet.caveats(*known))
            sheet.put("net_depth_sensor_m", sum(known.values()) / len(known), caveat)
            if all(name in sheet.pinged_s for name in known):
                sheet.pinged_s["net_depth_sensor_m"] = max(sheet.pinged_s[name] for name in known)
            sheet.heard_s["net_depth_sensor_m"] = max(sheet.heard_s[name] for name in known)
        elif self._doors_stand_in:
            door = next(name for name in _DOORS if name in sheet.values)
            sheet.lose("net_depth_sensor_m", sheet.reason(door))
