"""Sections for the gear, and for how the monitor chooses, learns and warns."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from trawlmon.config.keys import BadKeyError, key
from trawlmon.errors import suggest
from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.alarms import DELAYS_S, SENSORS

_TALLEST_BOTTOM_TRAWL_M = 40.0
_WIDEST_ON_BRIDLES = 1.5  # times their length, which sets them more than square to each other


class RigKeys(NamedTuple):
    words: str
    warps: tuple[int, ...]  # the first is the usual number
    allows: tuple[str, ...]  # weights in air, the chief one first
    needs: Mapping[str, float | str] = {}  # each with an example

    @property
    def takes(self) -> tuple[str, ...]:
        return (*self.allows, *self.needs)


RIGS = {
    "otter": RigKeys("an otter trawl", (2, 1, 3), ("door_weight_kg",)),
    "twin": RigKeys("a twin rig with a centre warp", (3,), ("door_weight_kg", "clump_weight_kg")),
    "bridles": RigKeys("a single warp with bridles", (1,), ("door_weight_kg",), {"bridle_m": 40}),
    "pair": RigKeys(
        "a pair trawl",
        (2, 1),
        ("clump_weight_kg",),
        {"pair_distance_m": 200, "partner_side": "port"},
    ),
}


@dataclass(frozen=True, kw_only=True)
class GearConfig:
    name: str = key("What is learnt is kept under this name", "default")
    type: Literal["midwater", "bottom"] = key("A bottom trawl stops at the seabed", "midwater")
    rig: Literal["otter", "twin", "bridles", "pair"] = key(
        "One net on a warp to each door; two nets on three warps; one warp that forks to the "
        "doors; or one net between two ships",
        "otter",
    )
    warps: int = key("Number of warps on this ship", 2, low=1, high=3)
    warp_diameter_mm: float | None = key("Guessed if not given", None, low=3, high=80)
    warp_material: Literal["steel", "dyneema"] | None = key(
        "Gives the warp's weight and strength; steel if not given", None
    )
    warp_weight_in_water_kg_m: float | None = key(
        "Negative if it floats; from the material if not given", None, low=-1, high=30
    )
    end_weight_in_water_kg: float | None = key(
        "Per warp: door, clump and its share of the net; guessed if not given",
        None,
        low=1,
        high=30_000,
    )
    door_weight_kg: float | None = key(
        "Of one door, in air; stands in for `end_weight_in_water_kg`", None, low=5, high=20_000
    )
    clump_weight_kg: float | None = key(
        "In air: a twin rig's clump, or the weight at this ship's wing end of a pair trawl",
        None,
        low=5,
        high=30_000,
    )
    bridle_m: float | None = key(
        "Length of each bridle, from the single warp's end to a door", None, low=2, high=500
    )
    pair_distance_m: float | None = key("Between the two ships of a pair", None, low=10, high=2000)
    partner_side: Literal["port", "stbd"] | None = key("Where the other ship of a pair is", None)
    block_height_m: float = key("Height of the towing blocks above the water", 0.0, low=0, high=30)
    door_spread_m: float = key("Used when no sensor gives it", 0.0, low=0, high=600)
    opening_m: float | None = key(
        "From headrope to footrope; used when no sensor gives it", None, low=0.3, high=200
    )
    depth_sensor_on: Literal["headrope", "footrope", "doors"] = key(
        "Where the net's depth sensor sits, if its sentences do not say", "headrope"
    )
    drag_t: float | None = key(
        "Drag of doors and net together at `drag_speed_kn` (of a pair, this ship's share), for use "
        "with neither gauges nor propeller data; guessed if not given",
        None,
        low=0.01,
        high=300,
    )
    drag_speed_kn: float = key("The speed at which `drag_t` holds", 3.5, low=0.5, high=8)
    breaking_load_t: float | None = key(
        "From the warp's certificate; from the material if not given", None, low=0.1, high=1000
    )

    def __post_init__(self) -> None:
        self._check_rig()
        if self.type == "bottom" and (self.opening_m or 0) > _TALLEST_BOTTOM_TRAWL_M:
            raise BadKeyError(
                "opening_m",
                f"no bottom trawl opens {self.opening_m:g} m; expected its height in metres, up to "
                f'{_TALLEST_BOTTOM_TRAWL_M:g}, and not its spread. Or write type = "midwater"',
            )

    @property
    def weight_in_air_key(self) -> str:
        """The key that stands in for `end_weight_in_water_kg` on this rig."""
        return RIGS[self.rig].allows[0]

    def _check_rig(self) -> None:
        rig = RIGS[self.rig]
        for name in sorted({name for each in RIGS.values() for name in each.takes} - {*rig.takes}):
            if getattr(self, name) is not None:
                owners = " or ".join(f'"{n}"' for n, each in RIGS.items() if name in each.takes)
                advice = f"take it out, or write rig = {owners}"
                raise BadKeyError(name, f"{rig.words} has no use for it; {advice}")
        if self.warps not in rig.warps:
            counts = " or ".join(map(str, rig.warps))
            advice = f"write warps = {counts}, or another rig"
            raise BadKeyError("warps", f"{rig.words} cannot be towed on {self.warps}; {advice}")
        for name, example in rig.needs.items():
            if getattr(self, name) is None:
                advice = f"write it as {name} = {json.dumps(example)}"
                raise BadKeyError(name, f"missing, and {rig.words} needs it; {advice}")
        for name, times in (("bridle_m", _WIDEST_ON_BRIDLES), ("pair_distance_m", 1.0)):
            if (given_m := getattr(self, name)) and self.door_spread_m > times * given_m:
                raise BadKeyError(
                    "door_spread_m",
                    f"too wide for {name} = {given_m:g}; expected at most {times * given_m:g}",
                )


@dataclass(frozen=True, kw_only=True)
class SourcesConfig:
    prefer: dict[str, tuple[str, ...]] = key(
        'For each quantity, its sources in order, as `"input"` or `"input:sender"`', {}
    )
    timeout_s: dict[str, float] = key(
        "For each quantity, how long a reading stays fresh", {}, low=1, high=3600
    )
    return_after_s: float = key(
        "How long a preferred source must be back before it is used again", 10.0, low=0, high=3600
    )

    def __post_init__(self) -> None:
        heard = [name for name, quantity in QUANTITIES.items() if quantity.fresh_s]
        for table, names in (("prefer", self.prefer), ("timeout_s", self.timeout_s)):
            for name in names:
                if name not in heard:
                    raise BadKeyError(f"{table}.{name}", f"not a reading; {suggest(name, heard)}")


@dataclass(frozen=True, kw_only=True)
class LearningConfig:
    frozen: bool = key("Start with learning frozen: use what is known and add nothing", False)


@dataclass(frozen=True, kw_only=True)
class AlarmsConfig:
    overload_warning_t: float | None = key(
        "Tension of one warp; a third of the breaking load if not given", None, low=0.01, high=500
    )
    overload_alarm_t: float | None = key(
        "Tension of one warp; half the breaking load if not given", None, low=0.01, high=500
    )
    snag_rise_pct: float = key("Rise of tension that may be a snag", 25.0, low=5, high=500)
    imbalance_pct: float = key("Port less starboard, over their mean", 25.0, low=1, high=200)
    seabed_warning_m: float = key("Clearance of a midwater trawl", 20.0, low=0, high=1000)
    seabed_alarm_m: float = key("Clearance of a midwater trawl", 5.0, low=0, high=1000)
    old_snag_warning_s: float = key(
        "How long before the ship reaches a hazard; the net comes later", 300.0, low=0, high=3600
    )
    old_snag_radius_m: float = key("How near to a hazard a door may pass", 60.0, low=5, high=2000)
    drag_mismatch_pct: float = key("Propeller against gauges", 20.0, low=1, high=200)
    gm_warning_m: float = key("GM from the roll period", 0.35, low=0, high=5)
    stability_factor_warning: float = key(
        "Kato's factor; off at 0, since many sound trawlers are under his 1", 0.0, low=0, high=5
    )
    heel_warning_deg: float = key("Heel from warp pull", 10.0, low=1, high=45)
    list_warning_deg: float = key("Mean heel that lasts", 5.0, low=1, high=45)
    hysteresis_pct: float = key("How far back inside a limit clears it", 10.0, low=0, high=50)
    delay_s: dict[str, float] = key(
        "For each alarm id, or `lost` for all sensors, how long its cause must last",
        {},
        low=0,
        high=3600,
    )
    off: tuple[str, ...] = key("Ids of alarms that are never raised", ())

    def __post_init__(self) -> None:
        for where, names in (("delay_s", set(self.delay_s) - {"lost"}), ("off", set(self.off))):
            for name in sorted(names - set(DELAYS_S)):
                raise BadKeyError(where, f"no alarm is named {name!r}; {suggest(name, DELAYS_S)}")
        if (self.overload_warning_t or 0) > (self.overload_alarm_t or math.inf):
            raise BadKeyError("overload_warning_t", "expected no more than overload_alarm_t")
        if self.seabed_warning_m < self.seabed_alarm_m:
            raise BadKeyError("seabed_warning_m", "expected no less than seabed_alarm_m")

    def delay_of(self, alarm_id: str) -> float:
        shared_s = self.delay_s.get("lost") if alarm_id in SENSORS else None
        return self.delay_s.get(alarm_id, DELAYS_S[alarm_id] if shared_s is None else shared_s)
