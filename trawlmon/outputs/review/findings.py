"""Everything that a report says, gathered in one pass over the snapshots."""

from collections import defaultdict
from collections.abc import Iterable

from trawlmon.outputs.review.reasons import Reasons
from trawlmon.outputs.review.summary import SUMMED, Summary, Tally, Tows
from trawlmon.outputs.review.terms import NO_TERMS, Terms
from trawlmon.outputs.review.timeline import Timeline
from trawlmon.quantities import BAND_SDS, Snapshot

EXPLAINED = ("net_depth_m", "drag_n", "speed_water_mps", "warp_length_m", "fuel_rate_kg_s")
_PLOTTED = (
    *SUMMED,
    "water_depth_m",
    "target_depth_m",
    "drag_warp_n",
    "drag_thrust_n",
    "warp_tension_port_n",
    "warp_tension_stbd_n",
    "warp_length_port_m",
    "warp_length_stbd_m",
    "wind_apparent_speed_mps",
    "latitude_deg",
    "longitude_deg",
    "net_latitude_deg",
    "net_longitude_deg",
)


class Agreement:
    """One value less another, over the seconds that have both."""

    def __init__(self) -> None:
        self.difference, self.size = Tally(), Tally()

    def add(self, difference: float) -> None:
        self.difference.add(difference)
        self.size.add(abs(difference))


class Findings:
    def __init__(self, snapshots: Iterable[Snapshot], terms: Terms = NO_TERMS) -> None:
        """There must be at least one snapshot."""
        self._tows = Tows(terms=terms)
        self.tows = self._tows.summaries
        self.timeline = Timeline()
        self.depth, self.drag = Agreement(), Agreement()
        self.inside_band_s = 0
        # By quantity and whether it had a value: why not, or else what the value rested on.
        self.reasons: defaultdict[tuple[str, bool], Reasons] = defaultdict(Reasons)
        self.doubts: defaultdict[str, Reasons] = defaultdict(Reasons)  # by suspect quantity
        stream = iter(snapshots)
        first = next(stream)
        self.summary = Summary(first, terms)
        self._add(first)
        for snapshot in stream:
            self.summary.add(snapshot)
            self._add(snapshot)

    def _add(self, snapshot: Snapshot) -> None:
        values = self.summary.values
        plotted = {name: value for name in _PLOTTED if (value := values.get(name)) is not None}
        depth_m, sd_m = values.get("net_depth_m"), values.get("net_depth_sd_m")
        if depth_m is not None and sd_m is not None:
            plotted["band_top"] = max(0, depth_m - BAND_SDS * sd_m)
            plotted["band_bottom"] = depth_m + BAND_SDS * sd_m
        for in_tow in self._tows.add(snapshot):
            self._note_reasons(in_tow)
        if snapshot.phase == "towing":
            self._compare(plotted)
        self.timeline.add(snapshot.utc_s, snapshot.phase, plotted)

    def _note_reasons(self, snapshot: Snapshot) -> None:
        for name, doubt in snapshot.suspects.items():
            self.doubts[name].add(doubt)
        for name in EXPLAINED:
            if name not in snapshot.suspects and (reason := snapshot.why.get(name)):
                self.reasons[name, snapshot.values.get(name) is not None].add(reason)

    def _compare(self, known: dict[str, float]) -> None:
        if "drag_thrust_n" in known and "drag_warp_n" in known:
            self.drag.add(known["drag_thrust_n"] - known["drag_warp_n"])
        if "band_top" in known and "net_depth_sensor_m" in known:
            estimate_m, sensor_m = known["net_depth_m"], known["net_depth_sensor_m"]
            self.depth.add(estimate_m - sensor_m)
            self.inside_band_s += known["band_top"] <= sensor_m <= known["band_bottom"]
            known["paired_estimate"], known["paired_sensor"] = estimate_m, sensor_m
