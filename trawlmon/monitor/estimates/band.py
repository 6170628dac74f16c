"""How far the net's depth may be off."""

import math

from trawlmon.monitor.estimates.pull import Pull
from trawlmon.monitor.learning.gear_model import GearModel, held_by_seabed
from trawlmon.monitor.readings.pings import confirmed
from trawlmon.monitor.sheet import Sheet, join
from trawlmon.monitor.smoothing import Deadband

_LAG_SD = 0.3  # of the way that the net has still to go
_TURN_SD = 0.3  # of the share of its speed that the net loses in a turn
_NO_SHAPE_SD = 0.25  # of the warp's length
_DISAGREES_SDS = 2.5


class Band:
    def __init__(self) -> None:
        self._causes = Deadband(0.04)
        self._steady_m, self._lessons = 0.0, -1
        self._sensor_miss = 0.0  # as a share of the drop; it outlasts the sensor

    def write(self, sheet: Sheet, model: GearModel, pull: Pull, lag_m: float) -> None:
        depth_m, zero_m = sheet.need("net_depth_m"), model.block_above_zero_m
        sd_m = self._steady_sd_m(model, pull, math.hypot(pull.sd, _propeller_doubt(sheet)))
        if model.gear.on_bottom:
            free_m = pull.steady.drop_m if pull.steady else 2 * pull.load.length_m
            sd_m = held_by_seabed(free_m - zero_m, sd_m, sheet.need("net_water_depth_m"))[1]
        turning = 1 - math.cos(math.radians(sheet.need("lead_deg")))
        sd_m = math.hypot(
            sd_m, _LAG_SD * lag_m, _TURN_SD * turning * depth_m, sheet.need("length_sd") * depth_m
        )

        scale_m, sensor_m = max(depth_m + zero_m, 1.0), confirmed(sheet, "net_depth_sensor_m")
        if sensor_m is not None:
            self._sensor_miss = abs(sensor_m - depth_m) / scale_m
        if self._sensor_miss * scale_m > _DISAGREES_SDS * sd_m:
            # The estimate stays the model's own, but it may not look surer than it is.
            sd_m = self._sensor_miss * scale_m / 2
            doubt = "the net sensor disagreed" if sensor_m is None else "the net sensor disagrees"
            sheet.why["net_depth_m"] = join(sheet.why.get("net_depth_m", ""), doubt)
        sheet.put("net_depth_sd_m", sd_m)

    def _steady_sd_m(self, model: GearModel, pull: Pull, force_sd: float) -> float:
        """Worked out again only when its causes have moved."""
        load, steady, lessons = pull.load, pull.steady, model.belief.lessons
        if not steady:
            return _NO_SHAPE_SD * load.length_m
        moved = self._causes.moved(load.length_m, max(steady.drop_m, 1.0), force_sd + 0.1)
        if moved or lessons != self._lessons:
            depth_m = steady.drop_m - model.block_above_zero_m
            self._steady_m, self._lessons = model.sd_m(load, depth_m, force_sd), lessons
        return self._steady_m


def _propeller_doubt(sheet: Sheet) -> float:
    """How much further the propeller is from the gauges than its own error allows, as a share."""
    gauges_n, propeller_n = sheet.values.get("drag_warp_n"), sheet.values.get("drag_thrust_n")
    if propeller_n is None or not gauges_n:
        return 0.0
    excess = (propeller_n - gauges_n) ** 2 - sheet.need("drag_thrust_sd_n") ** 2
    return min(math.sqrt(max(excess, 0.0)) / abs(gauges_n), 1.0)
