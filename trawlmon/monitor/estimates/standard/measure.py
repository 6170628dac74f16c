"""The gear's drag and speed in one second, by the believed instruments as they read."""

import math
from typing import NamedTuple

from trawlmon.monitor.estimates.drag import ABOARD
from trawlmon.monitor.estimates.net import Net
from trawlmon.monitor.estimates.standard.steady import Means
from trawlmon.monitor.estimator import state
from trawlmon.monitor.estimator.estimator import Estimator
from trawlmon.monitor.sheet import Sheet, UnknownError
from trawlmon.monitor.smoothing import Smooth
from trawlmon.ship import Ship
from trawlmon.ship.gear import Gear
from trawlmon.ship.nameplate import Nameplate

_NO_LOG = "with no log, the tide is taken as slack: half a knot of it changes this by a quarter"
# What the split of the pull may have wrong, each as a share of its own force.
_WARPS_SD, _FRICTION_SD = 0.25, 0.15


class Basis(NamedTuple):
    """The instruments. Two figures share their errors only if they share these."""

    pull: str
    by_meter: bool  # of the propeller: a meter gives its thrust, and not the pitch
    by_log: bool

    @property
    def names(self) -> list[str]:
        return [self.pull, "log" if self.by_log else "GNSS"]

    @property
    def key(self) -> str:
        return self.pull + " by a meter" * self.by_meter


class Pull(NamedTuple):
    by: str
    gear_n: float
    friction_n: float
    warps_n: float


class Measure:
    def __init__(self, ship: Ship, estimator: Estimator) -> None:
        self._estimator, self._net_speed = estimator, Smooth()
        self._plate = ship.shafting.nameplate if ship.shafting else Nameplate()

    def pull(self, sheet: Sheet, net: Net, gear: Gear) -> Pull:
        """Writes `drag_gear_n`."""
        drag_n, tow = sheet.need("drag_n"), net.shaped
        if not tow:
            sheet.need("warp_length_m")  # without it, the warps' own drag is not known
            raise UnknownError(ABOARD)
        by = net.rests_on["drag_n"][0]
        if by == "drag curve":
            raise UnknownError("no gauge or propeller shows the pull")
        along = gear.warps * net.flight.along
        friction_n = along * tow.friction_n
        warps_n = drag_n - along * tow.end_drag_n - friction_n
        pull_n = self._by_propeller(sheet) if by == "propeller" else drag_n * net.flight.gauge_gain
        sheet.put("drag_gear_n", pull_n - warps_n, sheet.why.get("drag_n", ""))
        return Pull(by, pull_n - warps_n, friction_n, warps_n)

    def _by_propeller(self, sheet: Sheet) -> float:
        """Only gauges can calibrate it. Without them, what is learnt follows the gear's figures."""
        drag_n = sheet.need("drag_thrust_n")
        if "drag_warp_n" in sheet.values:
            return drag_n
        factor = self._plate.by_pitch if sheet.values["meter_sd"] is None else self._plate.by_power
        return drag_n - sheet.need("push_n") + sheet.need("bare_push_n") * math.exp(factor.mean)

    def sample(self, sheet: Sheet, net: Net, pull: Pull) -> tuple[Basis, Means]:
        values, tow = sheet.values, net.shaped
        assert tow
        sheet.need("speed_mps")
        by_log = "speed_mps" not in sheet.why
        ship_mps = sheet.need("speed_water_mps" if by_log else "ahead_mps")
        # Smoothed as the pull is, or in a change of speed the one would run ahead of the other.
        net_mps = self._net_speed.add(sheet.time_s, ship_mps - (values.get("paying_mps") or 0.0))
        rest_n = thrust_n = pitch_ratio = fuel_kg_s = math.nan
        if values.get("drag_thrust_n") is not None:
            rest_n = (values.get("hull_resistance_n") or 0.0) + sheet.need("weather_n")
            thrust_n, pitch_ratio = (
                sheet.need("working_thrust_n"),
                sheet.need("working_pitch_ratio"),
            )
            fuel_kg_s = values["fuel_rate_kg_s"] or math.nan
        by_meter = pull.by == "propeller" and values["meter_sd"] is not None
        return Basis(pull.by, by_meter, by_log), Means(
            net_mps + tow.gaining_mps,
            pull.gear_n - pull.friction_n,
            pull.friction_n,
            pull.warps_n,
            tow.sink_mps,
            ship_mps,
            rest_n,
            thrust_n,
            pitch_ratio,
            fuel_kg_s,
        )

    def speed_doubt(self, sheet: Sheet, means: Means, basis: Basis) -> tuple[float, str]:
        """The error of the net's speed as a share, and its caveat."""
        x = self._estimator.fix.x if self._estimator.fix else [0.0] * state.SIZE
        shear = math.hypot(state.SDS[state.SHEAR], x[state.SHEAR]) / means.net_mps
        if basis.by_log:
            return math.hypot(shear, state.SDS[state.LOG_GAIN], x[state.LOG_GAIN]), ""
        # The estimator finds its current by assuming the drag, so that can only widen this band.
        found_mps = sheet.need("ahead_mps") - sheet.need("speed_now_mps")
        current_mps = max(state.SDS[state.CURRENT_NORTH], abs(found_mps))
        return math.hypot(shear, current_mps / means.net_mps), _NO_LOG

    def pull_sd_n(self, sheet: Sheet, means: Means, basis: Basis) -> float:
        pull_n = means.water_n + means.friction_n + means.warps_n
        own_n = state.SDS[state.GAUGE_GAIN] * pull_n
        if basis.pull == "propeller" and "drag_warp_n" not in sheet.values:
            # The estimator's band is of a propeller that it has corrected.
            prior = self._plate.by_power if basis.by_meter else self._plate.by_pitch
            learnt = math.log(sheet.need("thrust_factor")) - prior.mean
            own_n = sheet.need("push_n") * max(prior.sd, abs(learnt))
            own_n = math.hypot(own_n, sheet.need("weather_sd_n"))
        sd_n = max(sheet.need("drag_sd_n"), own_n)
        return math.hypot(sd_n, _WARPS_SD * means.warps_n, _FRICTION_SD * means.friction_n)
