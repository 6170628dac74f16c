"""Fuel by the hour and the mile: from a meter, or else from the power."""

import math
from collections import deque

from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Deadband
from trawlmon.ship import Ship

_NAMES = ("fuel_rate_kg_s", "fuel_per_distance_kg_m", "fuel_rate_m3_s", "fuel_per_distance_m3_m")
_SLOWEST_MPS = 0.25
_MEAN_OVER_S, _SWING_LEFT, _NEW_SETTING = 12, 0.5, 0.1


class Flow:
    """Pumps and day tanks make a fuel flow pulse, so the power is taken from its plain mean."""

    def __init__(self) -> None:
        self._samples: deque[float] = deque(maxlen=_MEAN_OVER_S)
        self._setting, self._time_s = Deadband(_NEW_SETTING), -math.inf

    def add(self, time_s: float, flow: float, setting: float) -> tuple[float, float]:
        """The mean since the engine's setting changed, and what it may still hold of a swing."""
        if self._setting.moved(setting) or time_s - self._time_s > _MEAN_OVER_S:
            self._samples.clear()
        self._time_s = time_s
        self._samples.append(flow)
        mean = sum(self._samples) / len(self._samples)
        spread = math.sqrt(sum([(each - mean) ** 2 for each in self._samples]) / len(self._samples))
        return mean, _SWING_LEFT * spread


def work_out_fuel(sheet: Sheet, ship: Ship, price_per_litre: float | None) -> None:
    values, shafts = sheet.values, ship.shafting
    if "fuel_flow_m3_s" not in values and not shafts:
        return
    costs = ("fuel_cost_per_s",) if price_per_litre else ()
    with sheet.working_out(*_NAMES, *costs):
        if values.get("fuel_flow_m3_s") is not None or not shafts:
            rate_kg_s, caveat = sheet.need("fuel_flow_m3_s") * ship.fuel_density_kg_m3, ""
        else:
            rpm, each_w = values.get("engine_rpm"), sheet.need("brake_power_w") / shafts.shafts
            rate_kg_s = shafts.shafts * ship.engine.fuel_kg_s(each_w, rpm and abs(rpm))
            caveat = "estimated from the propeller's power"
        sheet.put("fuel_rate_kg_s", rate_kg_s, caveat)
        rate_m3_s = rate_kg_s / ship.fuel_density_kg_m3
        sheet.put("fuel_rate_m3_s", rate_m3_s, caveat)
        if price_per_litre:
            sheet.put("fuel_cost_per_s", 1000 * rate_m3_s * price_per_litre, caveat)
        speed_mps = values.get("speed_ground_mps")
        if speed_mps is None:
            speed_mps = sheet.need("speed_mps")
            caveat = join(caveat, "per mile through the water")
        if speed_mps < _SLOWEST_MPS:
            raise UnknownError("the ship makes no way")
        sheet.put("fuel_per_distance_kg_m", rate_kg_s / speed_mps, caveat)
        sheet.put("fuel_per_distance_m3_m", rate_m3_s / speed_mps, caveat)
