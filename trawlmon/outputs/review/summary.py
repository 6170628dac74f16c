"""The figures of a tow or a trip, gathered snapshot by snapshot. A snapshot stands for a second."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from trawlmon.outputs.review.completing import Values, completed
from trawlmon.outputs.review.gate import TowGate
from trawlmon.outputs.review.reasons import Reasons
from trawlmon.outputs.review.terms import NO_TERMS, Terms
from trawlmon.quantities import Snapshot
from trawlmon.quantities.past_alarms import Place, place

MAX_ALARMS_KEPT = 200

SUMMED = (
    "net_depth_m",
    "net_depth_sensor_m",
    "seabed_clearance_m",
    "net_clearance_sensor_m",
    "drag_n",
    "drag_standard_n",
    "warp_tension_n",
    "warp_length_m",
    "door_spread_m",
    "wing_spread_m",
    "net_opening_m",
    "speed_water_mps",
    "speed_ground_mps",
    "wind_true_speed_mps",
    "wind_force_n",
    "brake_power_w",
    "fuel_rate_m3_s",
)
_TALLIED = (*SUMMED, "fuel_rate_kg_s", "speed_mps", "sweep_m2_s")
# Over the seconds that have a standard drag.
_STEADY = (
    "drag_standard_n",
    "drag_standard_sd_n",
    "drag_gear_n",
    "standard_speed_mps",
    "speed_mps",
    "fuel_standard_m3_s",
    "fuel_per_drag_m3_s_n",
    "ground_friction_n",
    "warp_length_m",
    "net_depth_m",
)
_LAST = ("bottom_time_s", "drag_trend_pct", "price_per_m3")
# Those whose reasons are counted, each with the quantity that the monitor explains it by.
_EXPLAINED = {
    **{name: name for name in ("net_depth_m", "drag_n", "drag_standard_n", "drag_trend_pct")},
    **dict.fromkeys(("fuel_rate_kg_s", "fuel_rate_m3_s"), "fuel_rate_kg_s"),
    **{name: name for name in ("speed_ground_mps", "speed_mps", "sweep_m2_s")},
    "fuel_standard_m3_s": "",
}


class Figure(NamedTuple):
    """A value in SI, and the share of its period that it rests on."""

    value: float | None
    coverage: float


@dataclass(slots=True)
class Tally:
    count: int = 0
    total: float = 0.0
    low: float = math.inf
    high: float = -math.inf

    def add(self, value: float) -> None:
        self.count += 1
        self.total += value
        if value < self.low:
            self.low = value
        if value > self.high:
            self.high = value

    @property
    def mean(self) -> float:
        return self.total / self.count


@dataclass(slots=True)
class Episode:
    """One alarm from its raising until its cause goes, with the words of its highest level."""

    id: str
    level: str
    text: str
    start_utc_s: int
    end_utc_s: int
    acknowledged: bool = False
    cleared: bool = False
    since: str = ""
    place: Place | None = None


class Summary:
    def __init__(self, first: Snapshot, terms: Terms = NO_TERMS) -> None:
        self.vessel, self.tow, self.terms = first.vessel, first.tow, terms
        self.values: Values = {}  # of the last snapshot, completed
        self.start_utc_s = self.end_utc_s = first.utc_s
        self.phase_s: Counter[str] = Counter()
        self.missing_s = 0  # between snapshots
        self.towing_s = 0  # with the gaps and the spells of unknown phase inside it
        self.clock_steps_back = 0
        self.whole: defaultdict[str, Tally] = defaultdict(Tally)
        self.towing: defaultdict[str, Tally] = defaultdict(Tally)
        self.steady: dict[str, dict[str, Tally]] = {}  # by gear
        self.bases: Counter[tuple[str, ...]] = Counter()  # what the standard drag rested on
        self.last: Values = {}
        self.trend_caveat = ""  # of its last value
        self.span_utc_s = first.utc_s, first.utc_s  # earliest and latest, if the clock steps back
        self._gear_s: Counter[str] = Counter()
        self._reasons: defaultdict[tuple[str, bool], Reasons] = defaultdict(Reasons)
        self.episodes: list[Episode] = []
        self.alarm_counts: Counter[str] = Counter()
        self._active: dict[str, Episode] = {}
        self._latched: dict[str, Episode] = {}  # over, and still to be acknowledged
        self._last_known: Snapshot | None = None  # whose phase was known
        self.add(first)

    def add(self, snapshot: Snapshot) -> None:
        towing = snapshot.phase == "towing"
        step_s = snapshot.utc_s - self.end_utc_s
        self.clock_steps_back += step_s < 0
        self.missing_s += max(0, step_s - 1)
        self.end_utc_s = snapshot.utc_s
        earliest, latest = self.span_utc_s
        self.span_utc_s = min(earliest, snapshot.utc_s), max(latest, snapshot.utc_s)
        self.phase_s[snapshot.phase] += 1
        if towing:
            before = self._last_known
            if before and (before.phase, before.tow) == ("towing", snapshot.tow):
                self.towing_s += max(0, snapshot.utc_s - before.utc_s - 1)
            self.towing_s += 1
        if snapshot.phase != "unknown":
            self._last_known = snapshot
        self._gear_s[snapshot.gear] += 1
        values, caveats = completed(snapshot, self.terms)
        self.values = values
        self.last |= {name: values[name] for name in _LAST if name in values}
        if towing:
            self._follow_towing(snapshot, caveats)
        for name in _TALLIED:
            if (value := values.get(name)) is not None:
                self.whole[name].add(value)
                if towing:
                    self.towing[name].add(value)
        if snapshot.alarms or self._active or self._latched:
            self._follow_alarms(snapshot)

    @property
    def duration_s(self) -> int:
        return self.phase_s.total() + self.missing_s

    @property
    def gear(self) -> str:
        """A skipper may name the gear only after shooting it."""
        return self._gear_s.most_common(1)[0][0]

    def usual_reason(self, name: str, known: bool) -> str:
        """While towing: why it was not known, or else a caveat that it had most of the time."""
        reasons = self._reasons.get((name, known))
        if not reasons:
            return ""
        reason, _ = reasons.seconds.most_common(1)[0]
        return reason

    def total(self, rate: str) -> Figure:
        """The sum over the seconds that have the rate. Nothing is made up for the others."""
        tally = self.whole.get(rate)
        return Figure(tally.total, tally.count / self.duration_s) if tally else Figure(None, 0)

    def towing_mean(self, name: str) -> Figure:
        tally = self.towing.get(name)
        return Figure(tally.mean, tally.count / self.towing_s) if tally else Figure(None, 0)

    def _follow_towing(self, snapshot: Snapshot, caveats: dict[str, str]) -> None:
        values = self.values
        for name, source in _EXPLAINED.items():
            reason = caveats.get(name) or snapshot.why.get(source, "")
            self._reasons[name, name in values].add(reason)
        if "drag_trend_pct" in values:
            self.trend_caveat = snapshot.why.get("drag_trend_pct", "")
        if "drag_standard_n" in values:
            steady = self.steady.setdefault(snapshot.gear, {})
            for name in _STEADY:
                if name in values:
                    (steady.get(name) or steady.setdefault(name, Tally())).add(values[name])
            self.bases[_basis(snapshot, values)] += 1

    def _follow_alarms(self, snapshot: Snapshot) -> None:
        ended, self._active = self._active, {}
        waiting, self._latched = self._latched, {}
        for alarm in snapshot.alarms:
            latched = waiting.pop(alarm.id, None)
            if alarm.over and (latched := latched or ended.get(alarm.id)):
                self._latched[alarm.id] = latched
            if alarm.over or alarm.part_of:
                continue
            episode = ended.pop(alarm.id, None)
            if (
                episode
                and episode.level == alarm.level == "warning"
                and episode.since != alarm.since
            ):
                episode.cleared, episode = True, None  # it sounded again, as for one more cable
            if episode is None:
                episode = Episode(alarm.id, alarm.level, alarm.text, snapshot.utc_s, snapshot.utc_s)
                episode.since, episode.place = alarm.since, place(alarm, snapshot)
                self.alarm_counts[alarm.id] += 1
                if len(self.episodes) < MAX_ALARMS_KEPT:
                    self.episodes.append(episode)
            elif (episode.level, alarm.level) == ("warning", "alarm"):
                episode.level, episode.text, episode.acknowledged = alarm.level, alarm.text, False
            episode.end_utc_s = snapshot.utc_s
            episode.acknowledged |= alarm.acknowledged
            self._active[alarm.id] = episode
        for episode in ended.values():
            episode.cleared = True
        for episode in waiting.values():
            episode.acknowledged = True


def _basis(snapshot: Snapshot, values: Values) -> tuple[str, ...]:
    if witnesses := snapshot.rests_on.get("drag_standard_n"):
        return tuple(witnesses)
    pull = "gauges" if "drag_warp_n" in values else "propeller"
    return pull, "log" if "speed_water_mps" in values else "GNSS"


class Tows:
    """A summary of each tow."""

    def __init__(self, snapshots: Iterable[Snapshot] = (), terms: Terms = NO_TERMS) -> None:
        self._terms = terms
        self.summaries: list[Summary] = []
        self._gate = TowGate[Snapshot]()
        for snapshot in snapshots:
            self.add(snapshot)

    def add(self, snapshot: Snapshot) -> list[Snapshot]:
        """Take any snapshot, and return those that were counted to a tow by it."""
        counted = self._gate.through(snapshot, snapshot)
        for each in counted:
            if self.summaries and self.summaries[-1].tow == each.tow:
                self.summaries[-1].add(each)
            else:
                self.summaries.append(Summary(each, self._terms))
        return counted
