"""The net's depth through manoeuvres, and the drag that the gauges show.

One state is kept: how far the warp's end is below the block. Each second, the warp that has the
present tension and reaches that far says how much it lifts the end, and the rest of the end's
weight sinks it.
"""

import math
from contextlib import suppress

from trawlmon.monitor.estimates.seabed import Soundings
from trawlmon.monitor.learning.gear_model import (
    CURVE_SD,
    GAUGE_SD,
    SLOWEST_MPS,
    GearModel,
    Load,
    held_by_seabed,
)
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Deadband
from trawlmon.physics import cable
from trawlmon.physics.cable import Shape
from trawlmon.physics.checks import NoSolutionError

ABOARD = "the gear is not in the water"
OUTPUTS = (
    "drag_warp_n",
    "net_depth_m",
    "net_depth_sd_m",
    "net_depth_settled_m",
    "net_sink_rate_mps",
    "layback_m",
    "warp_angle_deg",
    "net_water_depth_m",
    "seabed_clearance_m",
)

_FORGETS_AFTER_S = 60.0
_FASTEST_SINK_MPS = 2.0
_WINCH_STILL_MPS = 0.05
_LEAP_M = 18.0  # in one second: a new setting by hand, or a counter that was reset
_STEEPEST = 0.995
_LAG_SD = 0.3  # of the way that the net has still to go
_TURN_SD = 0.3  # of the share of its speed that the net loses in a turn
_DISAGREES_SDS = 2.5
_LEAST_ASTERN = 0.3
_CURVE_SD_BY_GROUND_SPEED = 0.2


class Net:
    def __init__(self) -> None:
        self._soundings = Soundings()
        self._drop_m: float | None = None
        self._time_s = self._length_m = 0.0
        self._layback_m: float | None = None
        self._astern = 1.0  # the share of the pull that is along the ship
        self._sd_m = 0.0
        self._sd_causes, self._sd_lessons = Deadband(0.04), -1
        self.load: Load | None = None  # what this second's depth rests on
        self.settled: Shape | None = None  # with the winches stopped, flying free

    def forget(self) -> None:
        """Take the gear as settled from the next second on."""
        self._drop_m = self._layback_m = None
        self._sd_lessons = -1

    def shift(self, drop_m: float) -> None:
        """Move the net by what a lesson changed, since it was there all along."""
        if self._drop_m is not None:
            self._drop_m += drop_m

    def update(self, sheet: Sheet, model: GearModel, fishing: bool, step_s: float) -> None:
        self._soundings.update(sheet, step_s)
        self.load = self.settled = None
        if not fishing or sheet.time_s - self._time_s > _FORGETS_AFTER_S:
            self.forget()
        with sheet.working_out(*OUTPUTS):
            length_m = sheet.need("warp_length_m")
            if not fishing or length_m <= model.gear.block_height_m + 1:
                raise UnknownError(ABOARD)
            if sheet.values["speed_mps"] is None:
                self._drag_without_speed(sheet, model, length_m)
            self._follow(sheet, model, length_m, step_s)

    def _follow(self, sheet: Sheet, model: GearModel, length_m: float, step_s: float) -> None:
        speed_mps = max(sheet.need("speed_mps"), 0.0)
        winch_mps = sheet.values.get("warp_speed_mps") or 0.0
        lead = max(math.cos(math.radians(sheet.need("lead_deg"))), _LEAST_ASTERN)
        net_mps = max(speed_mps * lead - winch_mps, SLOWEST_MPS)
        load, steady, force_sd, basis = _choose_load(
            sheet, model, length_m, speed_mps, net_mps, self._astern
        )
        caveat = join(basis, sheet.caveats("warp_length_m", "speed_mps"), _guesses(model))

        zero_m = model.block_above_zero_m
        floor_m = math.inf
        with sheet.working_out("net_water_depth_m"):
            layback_m = self._layback_m or 0.95 * length_m
            seabed_m, unsounded = self._soundings.astern(sheet, layback_m)
            sheet.put("net_water_depth_m", seabed_m, unsounded)
            if model.gear.on_bottom:
                floor_m, caveat = seabed_m + zero_m, join(caveat, unsounded)

        drop_m = self._drop_now(model, length_m, steady, floor_m)
        warp = model.warp(length_m)
        tension_n = load.tension_n
        if tension_n is None:
            assert steady, "only a gauge's load is kept without a steady shape"
            tension_n = steady.top_tension_n + warp.weight_n_per_m * (drop_m - steady.drop_m)
        shape = cable.reaching(warp, load.speed_mps, tension_n, drop_m, on_seabed=drop_m >= floor_m)
        sink_mps = cable.sink_rate_mps(shape, model.end_weight_n, net_mps)
        sink_mps = min(max(sink_mps, -_FASTEST_SINK_MPS), _FASTEST_SINK_MPS)
        goal_m = min(max(steady.drop_m, model.gear.block_height_m) if steady else length_m, floor_m)
        next_m = _towards(drop_m, goal_m, abs(sink_mps) * step_s)
        sink_mps = (next_m - drop_m) / step_s

        splay = model.splay(shape.reach_m, load.door_spread_m)
        astern = cable.lead_cosine(warp, speed_mps, tension_n, sheet.need("lead_deg"))
        self._astern = max(astern, _LEAST_ASTERN)
        self._drop_m, self._length_m, self._time_s = next_m, length_m, sheet.time_s
        self._layback_m = shape.reach_m * splay
        if load.tension_n is None:
            sheet.lose("drag_warp_n", sheet.why.get("tension_n", "the warps are slack"))
        else:
            pull_n = tension_n * shape.top_drag_n / shape.top_tension_n
            basis = sheet.caveats("tension_n", "warp_length_m")
            sheet.put("drag_warp_n", model.gear.warps * pull_n * splay * astern, basis)
            force_sd = math.hypot(force_sd, _disagreement(sheet))
        if model.gear.on_bottom and floor_m == math.inf:
            self._drop_m = None
            raise UnknownError(
                f"a bottom trawl stops at the seabed: {sheet.reason('water_depth_m')}"
            )

        depth_m = max(drop_m - zero_m, 0.0)
        settled_m = min(goal_m, _STEEPEST * length_m)
        if steady:
            self.load, self.settled = load, steady
            if abs(winch_mps) > _WINCH_STILL_MPS:
                self.settled = _with_winches_stopped(model, load, steady, speed_mps, net_mps)
                settled_m = min(self.settled.drop_m, floor_m)
        if steady or floor_m < length_m:
            sheet.put("net_depth_settled_m", max(settled_m - zero_m, 0.0), caveat)
        else:
            sheet.lose("net_depth_settled_m", "the tension is too low to carry the gear's weight")

        sd_m = self._steady_sd_m(model, load, steady, force_sd)
        if model.gear.on_bottom:
            free_m = steady.drop_m if steady else 2 * length_m
            sd_m = held_by_seabed(free_m - zero_m, sd_m, floor_m - zero_m)[1]
        sd_m = math.hypot(sd_m, _LAG_SD * (goal_m - drop_m), _TURN_SD * (1 - lead) * depth_m)

        sensor_m = sheet.values.get("net_depth_sensor_m")
        if sensor_m is not None and abs(sensor_m - depth_m) > _DISAGREES_SDS * sd_m:
            # The estimate stays the model's own, but it may not look surer than it is.
            sd_m, caveat = abs(sensor_m - depth_m) / 2, join(caveat, "the net sensor disagrees")

        sheet.put("net_depth_m", depth_m, caveat)
        sheet.put("net_depth_sd_m", sd_m)
        sheet.put("net_sink_rate_mps", sink_mps)
        sheet.put("layback_m", self._layback_m, caveat)
        sheet.put("warp_angle_deg", shape.top_angle_deg, caveat)
        sheet.put("end_drag_n", shape.end_drag_n)
        clearance_m = sheet.need("net_water_depth_m") - depth_m
        sheet.put(
            "seabed_clearance_m", clearance_m, sheet.caveats("net_depth_m", "net_water_depth_m")
        )

    def _drop_now(
        self, model: GearModel, length_m: float, steady: Shape | None, floor_m: float
    ) -> float:
        drop_m = self._drop_m
        if drop_m is None:
            if not steady and floor_m > length_m:
                raise NoSolutionError("the tension is too low to carry the gear's weight")
            drop_m = steady.drop_m if steady else floor_m
        elif abs(length_m - self._length_m) > _LEAP_M:
            drop_m *= length_m / self._length_m
        return max(min(max(drop_m, model.gear.block_height_m), floor_m, _STEEPEST * length_m), 0.0)

    def _steady_sd_m(
        self, model: GearModel, load: Load, steady: Shape | None, force_sd: float
    ) -> float:
        """The error of the steady depth, worked out again only when its causes have moved."""
        if not steady:
            return 0.25 * load.length_m
        lessons, scale_m = model.belief.lessons, max(steady.drop_m, 1.0)
        if (
            self._sd_causes.moved(load.length_m, scale_m, force_sd + 0.1)
            or lessons != self._sd_lessons
        ):
            depth_m = steady.drop_m - model.block_above_zero_m
            self._sd_m, self._sd_lessons = model.sd_m(load, depth_m, force_sd), lessons
        return self._sd_m

    @staticmethod
    def _drag_without_speed(sheet: Sheet, model: GearModel, length_m: float) -> None:
        """The warp's angle hardly depends on the speed, so the gauges still give the drag."""
        with sheet.working_out("drag_warp_n"):
            shape = model.shape(Load(length_m, 0.0, sheet.need("tension_n")))
            splay = model.splay(shape.reach_m, sheet.values.get("door_spread_m"))
            caveat = join("the water's drag on the warps is left out", sheet.caveats("tension_n"))
            sheet.put("drag_warp_n", model.gear.warps * shape.top_drag_n * splay, caveat)


def _choose_load(
    sheet: Sheet, model: GearModel, length_m: float, speed_mps: float, net_mps: float, astern: float
) -> tuple[Load, Shape | None, float, str]:
    """The best witness of the pull: its load, steady shape, error as a share, and a caveat."""
    spread_m = sheet.values.get("door_spread_m")
    tension_n, drag_n = sheet.values["tension_n"], sheet.values.get("drag_thrust_n")
    if tension_n is not None:
        if tension_n <= 0:
            raise UnknownError("the warps are slack")
        load, steady = Load(length_m, speed_mps, tension_n, None, spread_m), None
        with suppress(NoSolutionError):
            steady = model.shape(load)
        caveat = sheet.why.get("tension_n", "")
        return load, steady, GAUGE_SD * (2 if caveat else 1), caveat

    if drag_n is not None and drag_n > 0:
        load = Load(length_m, speed_mps, None, drag_n / model.gear.warps / astern, spread_m)
        with suppress(NoSolutionError):
            caveat = join("drag from the propeller", sheet.caveats("drag_thrust_n"))
            return load, model.shape(load), sheet.need("drag_thrust_sd_n") / drag_n, caveat

    if not model.belief.lessons and "drag_t" in model.gear.guessed:
        propeller = "the propeller shows no pull" if drag_n is not None else ""
        propeller = propeller or sheet.why.get("drag_thrust_n", "")
        raise UnknownError(join(sheet.reason("tension_n"), propeller, "no drag curve learnt yet"))
    load = Load(length_m, net_mps, None, None, spread_m)
    force_sd = _CURVE_SD_BY_GROUND_SPEED if "speed_mps" in sheet.why else CURVE_SD
    return load, model.shape(load), force_sd, "drag from the gear's drag curve"


def _disagreement(sheet: Sheet) -> float:
    """How much further the propeller is from the gauges than its own error allows, as a share."""
    gauges_n, propeller_n = sheet.need("drag_warp_n"), sheet.values.get("drag_thrust_n")
    if propeller_n is None or gauges_n <= 0:
        return 0.0
    excess = (propeller_n - gauges_n) ** 2 - sheet.need("drag_thrust_sd_n") ** 2
    return min(math.sqrt(max(excess, 0.0)) / gauges_n, 1.0)


def _with_winches_stopped(
    model: GearModel, load: Load, steady: Shape, speed_mps: float, net_mps: float
) -> Shape:
    """Paying out slows the net through the water, and hauling speeds it, only while they last."""
    drag_n = steady.end_drag_n * model.end_drag_n(speed_mps) / model.end_drag_n(net_mps)
    return cable.from_end(model.warp(load.length_m), speed_mps, drag_n, model.end_weight_n)


def _towards(value: float, goal: float, step: float) -> float:
    return min(value + step, goal) if value < goal else max(value - step, goal)


def _guesses(model: GearModel) -> str:
    return "" if model.weight_is_known else "the gear's weight is a guess"
