"""Where one trip ends and the next begins, and what a trip's tows come to."""

from collections.abc import Sequence
from typing import Any, cast

from trawlmon.outputs.logbook.places import Position, distance_m, position_of
from trawlmon.outputs.review.record import has_whole_fuel
from trawlmon.outputs.review.wording import WHOLE
from trawlmon.quantities import FISHING, Snapshot
from trawlmon.quantities.logbook import TowRecord

REST_S = 3 * 3600
_BERTH_M = 300.0


class Trips:
    """A trip ends when the ship has lain in one place, or been switched off, for `REST_S`."""

    def __init__(self, state: dict[str, Any]) -> None:
        self._trip: int = state.get("trip", 0)
        self._rested: bool = state.get("rested", not self._trip)
        self._moved_utc_s: int | None = state.get("moved_utc_s")
        self._berth: Position | None = state.get("berth")

    def state(self) -> dict[str, Any]:
        return {
            "trip": self._trip,
            "rested": self._rested,
            "moved_utc_s": self._moved_utc_s,
            "berth": self._berth,
        }

    def add(self, snapshot: Snapshot) -> None:
        if self._moved_utc_s is not None and abs(snapshot.utc_s - self._moved_utc_s) >= REST_S:
            self._rested = True
        here = position_of(snapshot)
        if here and self._berth and snapshot.phase not in FISHING:
            moved = distance_m(here, self._berth) > _BERTH_M
        else:
            moved = bool(here) or snapshot.phase not in ("stopped", "unknown")
        if moved or self._moved_utc_s is None:
            self._moved_utc_s, self._berth = snapshot.utc_s, here or self._berth

    def of_new_tow(self) -> int:
        self._trip, self._rested = self._trip + self._rested, False
        return self._trip


def totals(tows: Sequence[TowRecord]) -> dict[str, Any]:
    """Of one trip's tows, so the steaming between them is left out."""
    why: dict[str, str] = {}

    def total(name: str) -> float | None:
        known = [tow for tow in tows if tow.get(name) is not None]
        if not known:
            why[name] = tows[0]["why"].get(name, "not known")
        elif len(known) < len(tows):
            why[name] = f"of {len(known)} of the {len(tows)} tows"
        elif any(tow["coverage"].get(name, 1) < WHOLE for tow in known):
            why[name] = "some of the time is not known, so it is low"
        elif caveat := next(filter(None, (tow["why"].get(name) for tow in known)), ""):
            why[name] = caveat
        return sum(cast(float, tow.get(name)) for tow in known) if known else None

    sums = {name: total(name) for name in ("distance_m", "fuel_m3", "cost", "catch_kg")}
    currencies = {tow["currency"] for tow in tows if tow["cost"] is not None}
    if len(currencies) > 1:
        sums["cost"], why["cost"] = None, "the tows are in different currencies"
    counted = [tow for tow in tows if tow["catch"] and has_whole_fuel(tow)]
    catch_kg = sum(tow["catch_kg"] or 0.0 for tow in counted)
    if not catch_kg:
        why["fuel_per_catch_m3_kg"] = "no tow has both a catch and its fuel"
    elif len(counted) < len(tows):
        why["fuel_per_catch_m3_kg"] = f"of {len(counted)} of the {len(tows)} tows"
    fuel_m3 = sum(tow["fuel_m3"] or 0.0 for tow in counted)
    return {
        "trip": tows[0]["trip"],
        "start_utc_s": min(tow["start_utc_s"] for tow in tows),
        "end_utc_s": max(tow["end_utc_s"] for tow in tows),
        "tows": len(tows),
        "towing_s": sum(tow["towing_s"] for tow in tows),
        **sums,
        "currency": min(currencies, default=""),
        "fuel_per_catch_m3_kg": fuel_m3 / catch_kg if catch_kg else None,
        "why": why,
    }
