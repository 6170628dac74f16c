"""The gear's drag at a standard speed, its trend within a tow, and the fuel that it costs.

The estimator shares each surprise out among all that could explain it, so a part of a real change
of drag goes to the log, the current and the propeller. That would shrink the difference between
two tows. These figures therefore rest on the instruments as they read, whose errors are the same
from tow to tow, and take from the estimator only whom to believe and the warps' shape.
"""

import math
from typing import Any

from trawlmon.monitor.estimates.net import Net
from trawlmon.monitor.estimates.phases import Phases
from trawlmon.monitor.estimates.standard import fuel
from trawlmon.monitor.estimates.standard.curve import Curve, Point
from trawlmon.monitor.estimates.standard.measure import Basis, Measure
from trawlmon.monitor.estimates.standard.steady import Means, Steady, require_steady
from trawlmon.monitor.estimates.standard.trend import Trend
from trawlmon.monitor.estimator.estimator import Estimator
from trawlmon.monitor.sheet import UNKNOWN, Sheet, UnknownError, join
from trawlmon.quantities.units import KNOTS
from trawlmon.ship import Ship
from trawlmon.ship.gear import Gear

_EACH_SECOND = ("standard_speed_mps", "drag_gear_n")
_DRAGS = ("drag_standard_n", "drag_standard_sd_n", "drag_trend_pct")
_FURTHEST = 1.4  # times the standard speed, either way: the drag is then doubled or halved


class Standard:
    def __init__(self, ship: Ship, estimator: Estimator, state: dict[str, Any]) -> None:
        self._measure, self._steady = Measure(ship, estimator), Steady()
        self._fuel = fuel.StandardFuel(ship, ship.shafting, estimator) if ship.shafting else None
        self._names = _DRAGS + fuel.NAMES * bool(self._fuel)
        self._curves = {name: Curve(*kept) for name, kept in state.get("drag_curves", {}).items()}
        self._trend = Trend(state.get("drag_trend"))
        self._held = Sheet(-math.inf)
        self._grounds: tuple[int, str, Basis] | None = None
        self.learns = True

    def state(self) -> dict[str, Any]:
        curves = {name: curve.state() for name, curve in self._curves.items()}
        return {"drag_curves": curves, "drag_trend": self._trend.state()}

    def forget(self, gear_name: str) -> None:
        self._curves.pop(gear_name, None)

    def update(self, sheet: Sheet, phases: Phases, net: Net, gear: Gear) -> None:
        if "drag_n" not in sheet.values:
            return
        if sheet.values["drag_n"] is None:
            sheet.lose_all((*_EACH_SECOND, *self._names), sheet.reason("drag_n"))
            return
        sheet.put("standard_speed_mps", gear.drag_speed_mps)
        try:
            self._follow(sheet, phases, net, gear)
        except UNKNOWN as error:
            if "drag_gear_n" not in sheet.values:
                sheet.lose("drag_gear_n", str(error))
            sheet.lose_all(self._names, str(error))

    def _follow(self, sheet: Sheet, phases: Phases, net: Net, gear: Gear) -> None:
        pull = self._measure.pull(sheet, net, gear)
        require_steady(sheet, phases)
        basis, sample = self._measure.sample(sheet, net, pull)
        if (grounds := (phases.tow, gear.name, basis)) != self._grounds:
            self._grounds = grounds
            self._steady.restart()
            self._curves.setdefault(gear.name, Curve()).break_off()
        if self._steady.add(sheet.time_s, sample):
            self._held = held = Sheet(sheet.time_s)
            with held.working_out(*self._names):
                self._work_out(held, sheet, self._steady.means(), basis, phases.tow, gear)
        sheet.values.update(self._held.values)
        sheet.why.update(self._held.why)
        if sheet.values["drag_standard_n"] is not None:
            net.rests_on["drag_standard_n"] = basis.names

    def _work_out(
        self, out: Sheet, sheet: Sheet, means: Means, basis: Basis, tow: int, gear: Gear
    ) -> None:
        standard_mps, curve = gear.drag_speed_mps, self._curves.setdefault(gear.name, Curve())
        towed_mps = means.net_mps if basis.by_log else sheet.need("speed_mps")
        if not 1 / _FURTHEST < towed_mps / standard_mps < _FURTHEST:
            speed = KNOTS.show(standard_mps)
            raise UnknownError(f"she tows too far from {speed}, which is gear.drag_speed_kn")
        now = Point(means.net_mps, means.water_n)
        if self.learns and basis.by_log and self._steady.is_full:
            curve.learn(sheet.time_s, now)
        water_n = curve.drag_n(now, standard_mps)
        drag_n = water_n + means.friction_n

        speed_sd, speed_caveat = self._measure.speed_doubt(sheet, means, basis)
        # Towards the larger drag, which is the further way.
        by_speed = (1 + speed_sd) ** curve.exponent - 1
        by_curve = curve.sd * math.log(means.net_mps / standard_mps)
        sd_n = math.hypot(
            water_n * math.hypot(by_speed, by_curve),
            self._measure.pull_sd_n(sheet, means, basis) * water_n / means.water_n,
        )
        caveat = join(sheet.why.get("drag_gear_n", ""), speed_caveat)
        out.put("drag_standard_n", drag_n, caveat)
        out.put("drag_standard_sd_n", sd_n)
        with out.working_out("drag_trend_pct"):
            self._trend.begin(tow, gear.name)
            out.put("drag_trend_pct", *self._trend.follow(sheet, basis, means, curve))
        if self._fuel:
            self._fuel.work_out(out, sheet, means, drag_n, standard_mps)
