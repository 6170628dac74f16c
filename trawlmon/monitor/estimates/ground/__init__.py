"""The gear and the seabed: what is sounded and heard before the estimator, and what follows."""

from typing import Any

from trawlmon.config.fishing import AlarmsConfig
from trawlmon.monitor.estimates.ground import ahead, bottom
from trawlmon.monitor.estimates.ground.height import BY_DEPTH, GAPS, ROPES, Height
from trawlmon.monitor.estimates.ground.soundings import Soundings
from trawlmon.monitor.estimates.net import Net
from trawlmon.monitor.learning.gear_model import GearModel
from trawlmon.monitor.sheet import Sheet
from trawlmon.ship.gear import Gear

CLEAR_OF_SEABED_M = 10.0
_SURELY_OFF = 0.02
USUAL_REACH = 0.95  # of the warp's length


class Ground:
    def __init__(self, limits: AlarmsConfig, state: dict[str, Any]) -> None:
        self._margin_m = limits.seabed_warning_m
        self.soundings, self.height, self.bottom = Soundings(), Height(), bottom.Bottom(state)

    def listen(
        self, sheet: Sheet, gear: Gear, layback_m: float | None, believes_depth: bool
    ) -> bool | None:
        """Whether the net is clear of the seabed by its own sensors; None if they do not say."""
        paid_m = sheet.values.get("warp_length_m") or 0.0
        layback_m = layback_m or USUAL_REACH * (paid_m and paid_m + gear.tail_m)
        if layback_m > 0:
            self.soundings.put_under_net(sheet, layback_m, abs(gear.partner_m) / 2)
        self.height.listen(sheet, gear, believes_depth)
        if gear.on_bottom:
            self.bottom.listen(sheet)
            # Only pings can keep the model's net above a seabed that does not stop it.
            is_pinged = sheet.values.get(BY_DEPTH) is not None
            return is_pinged and bottom.chance_by(sheet, bottom.best_sensor(sheet)) < _SURELY_OFF
        gaps_m = [gap_m for note in GAPS if (gap_m := sheet.values.get(note)) is not None]
        return min(gaps_m) > CLEAR_OF_SEABED_M if gaps_m else None

    def publish(self, sheet: Sheet, model: GearModel, net: Net) -> None:
        gear = model.gear
        at_footrope = gear.on_bottom and self.bottom.publish(sheet, net.flight, net.rests_on)
        self.height.publish(sheet, gear, at_footrope, model.weight_is_taught)
        if not gear.on_bottom:
            ahead.look_ahead(sheet, self.soundings, self._margin_m, gear)

    def lose(self, sheet: Sheet, gear: Gear, reason: str) -> None:
        """With no gear out."""
        sheet.lose_all(bottom.NAMES if gear.on_bottom else ahead.NAMES, reason)
        if gear.opening_m or "net_opening_m" in sheet.values:
            sheet.lose_all(ROPES, reason)
