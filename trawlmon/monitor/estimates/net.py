"""The net's depth through manoeuvres.

One state is kept: how far the warp's end is below the block. Each second, the warp that has the
present tension and reaches that far says how much it lifts the end, and the rest of the end's
weight sinks it.
"""

import math

from trawlmon.monitor.estimates.band import Band
from trawlmon.monitor.estimates.drag import ABOARD, drag_from_gauges
from trawlmon.monitor.estimates.pull import Pull, choose_pull
from trawlmon.monitor.estimates.seabed import Soundings
from trawlmon.monitor.learning.gear_model import SLOWEST_MPS, GearModel, Load
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.physics import cable
from trawlmon.physics.cable import Shape

_OUTPUTS = (
    "net_depth_m",
    "net_depth_sd_m",
    "net_depth_settled_m",
    "net_sink_rate_mps",
    "layback_m",
    "warp_angle_deg",
    "net_water_depth_m",
    "seabed_clearance_m",
)
_TOO_SLACK = "the tension is too low to carry the gear's weight"

_FASTEST_SINK_MPS = 2.0
_WINCH_STILL_MPS = 0.05
_LEAP_M = 18.0  # a new setting by hand, a counter that was reset, or a change made unseen
_STEEPEST = 0.995
_LEAST_ASTERN = 0.3
_GAP_S = 2.5


class Net:
    def __init__(self) -> None:
        self._soundings = Soundings()
        self._time_s = self._length_m = 0.0
        self._astern = 1.0  # the share of the pull that is along the ship
        self.load: Load | None = None  # what this second's depth rests on
        self.settled: Shape | None = None  # with the winches stopped, flying free
        self.forget()

    def forget(self) -> None:
        """Take the gear as settled from the next second on."""
        self._drop_m: float | None = None
        self._layback_m: float | None = None
        self._band = Band()

    def shift(self, drop_m: float) -> None:
        """Move the net by what a lesson changed, since it was there all along."""
        if self._drop_m is not None:
            self._drop_m += drop_m

    def update(self, sheet: Sheet, model: GearModel, fishing: bool, step_s: float) -> None:
        self._soundings.update(sheet, step_s)
        self.load = self.settled = None
        with sheet.working_out(*_OUTPUTS):
            length_m = sheet.need("warp_length_m")
            if not fishing or length_m <= model.gear.block_height_m + 1:
                self.forget()
                raise UnknownError(ABOARD)
            self._follow(sheet, model, length_m)

    def _follow(self, sheet: Sheet, model: GearModel, length_m: float) -> None:
        speed_mps = max(sheet.need("speed_mps"), 0.0)
        winch_mps = sheet.values.get("warp_speed_mps") or 0.0
        lead = max(math.cos(math.radians(sheet.need("lead_deg"))), _LEAST_ASTERN)
        net_mps = max(speed_mps * lead - winch_mps, SLOWEST_MPS)
        ship = Load(length_m, speed_mps, None, None, sheet.values.get("door_spread_m"))
        pull = choose_pull(sheet, model, ship, net_mps, self._astern)
        guess = "" if model.weight_is_known else "the gear's weight is a guess"
        caveat = join(pull.caveat, sheet.caveats("warp_length_m", "speed_mps"), guess)

        zero_m, floor_m = model.block_above_zero_m, math.inf
        with sheet.working_out("net_water_depth_m"):
            seabed_m, unsounded = self._soundings.astern(sheet, self._layback_m or 0.95 * length_m)
            sheet.put("net_water_depth_m", seabed_m, unsounded)
            if model.gear.on_bottom:
                floor_m, caveat = seabed_m + zero_m, join(caveat, unsounded)

        goal_m = max(pull.steady.drop_m, model.gear.block_height_m) if pull.steady else length_m
        goal_m = max(min(goal_m, floor_m, _STEEPEST * length_m), 0.0)
        shape, drop_m, sink_mps = self._move(sheet, model, pull, net_mps, goal_m, floor_m)
        self._lay_out(sheet, model, pull.load, shape)
        if model.gear.on_bottom and floor_m == math.inf:
            self._drop_m = None
            raise UnknownError(
                f"a bottom trawl stops at the seabed: {sheet.reason('water_depth_m')}"
            )

        depth_m = max(drop_m - zero_m, 0.0)
        sheet.put("net_depth_m", depth_m, caveat)
        self._band.write(sheet, model, pull, goal_m - drop_m)
        sheet.put("net_sink_rate_mps", sink_mps)
        sheet.put("layback_m", self._layback_m or 0.0, caveat)
        sheet.put("warp_angle_deg", shape.top_angle_deg, caveat)

        if pull.steady:
            self.load, self.settled = pull.load, pull.steady
            if abs(winch_mps) > _WINCH_STILL_MPS:
                self.settled = _with_winches_stopped(model, ship, pull.steady, net_mps)
                goal_m = min(self.settled.drop_m, floor_m)
        if pull.steady or floor_m < length_m:
            sheet.put("net_depth_settled_m", max(goal_m - zero_m, 0.0), caveat)
        else:
            sheet.lose("net_depth_settled_m", _TOO_SLACK)
        clearance_m = sheet.need("net_water_depth_m") - depth_m
        caveat = sheet.caveats("net_depth_m", "net_water_depth_m")
        sheet.put("seabed_clearance_m", clearance_m, caveat)

    def _move(
        self,
        sheet: Sheet,
        model: GearModel,
        pull: Pull,
        net_mps: float,
        goal_m: float,
        floor_m: float,
    ) -> tuple[Shape, float, float]:
        """Bring the drop up to this second. Gives the warp's shape, the drop and its rate."""
        length_m, drop_m = pull.load.length_m, self._drop_m
        elapsed_s = max(sheet.time_s - self._time_s, 1e-3)
        if drop_m is None:
            if not pull.steady and floor_m > length_m:
                advice = "" if model.weight_is_known else ": give gear.end_weight_in_water_kg"
                raise UnknownError(_TOO_SLACK + advice)
            drop_m = goal_m
        elif abs(length_m - self._length_m) > _LEAP_M:
            drop_m *= length_m / self._length_m
        drop_m = max(min(max(drop_m, model.gear.block_height_m), floor_m, _STEEPEST * length_m), 0)

        shape = _reaching(model, pull, drop_m, floor_m)
        rate_mps = min(
            abs(cable.sink_rate_mps(shape, model.end_weight_n, net_mps)), _FASTEST_SINK_MPS
        )
        # The net slows as it nears its goal, so this holds across a gap in the readings too.
        decay = rate_mps / max(abs(goal_m - drop_m), 1e-6)
        left_m = (goal_m - drop_m) * math.exp(-decay * elapsed_s)
        self._drop_m, self._length_m, self._time_s = goal_m - left_m, length_m, sheet.time_s
        if elapsed_s > _GAP_S:
            shape = _reaching(model, pull, self._drop_m, floor_m)
        return shape, self._drop_m, decay * left_m

    def _lay_out(self, sheet: Sheet, model: GearModel, load: Load, shape: Shape) -> None:
        """From the warp's own plane to the ship's axes."""
        splay = model.splay(shape.reach_m, load.door_spread_m)
        warp, tension_n = model.warp(load.length_m), shape.top_tension_n
        astern = cable.lead_cosine(warp, load.speed_mps, tension_n, sheet.need("lead_deg"))
        self._layback_m, self._astern = shape.reach_m * splay, max(astern, _LEAST_ASTERN)
        sheet.values["end_drag_n"] = shape.end_drag_n
        if load.tension_n is not None:
            drag_from_gauges(sheet, model.gear.warps, shape.top_drag_n / tension_n * splay * astern)


def _reaching(model: GearModel, pull: Pull, drop_m: float, floor_m: float) -> Shape:
    warp, tension_n = model.warp(pull.load.length_m), pull.load.tension_n
    if tension_n is None:
        assert pull.steady, "only a gauge's load is kept without a steady shape"
        tension_n = pull.steady.top_tension_n + warp.weight_n_per_m * (drop_m - pull.steady.drop_m)
    on_seabed = drop_m >= floor_m - 0.5
    return cable.reaching(warp, pull.load.speed_mps, tension_n, drop_m, on_seabed=on_seabed)


def _with_winches_stopped(model: GearModel, ship: Load, steady: Shape, net_mps: float) -> Shape:
    """Paying out slows the net through the water, and hauling speeds it, only while they last."""
    drag_n = steady.end_drag_n * model.end_drag_n(ship.speed_mps) / model.end_drag_n(net_mps)
    return cable.from_end(model.warp(ship.length_m), ship.speed_mps, drag_n, model.end_weight_n)
