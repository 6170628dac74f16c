"""The `old_snag` alarm: the net, on or near the ground, is heading for a known hazard.

Places are complex numbers, in metres north and east of the ship.
"""

import cmath
import math
from itertools import pairwise
from typing import Any, NamedTuple

from trawlmon.config.fishing import AlarmsConfig
from trawlmon.monitor.alarms.board import Board, Cause, Verdict
from trawlmon.monitor.estimates.ground import USUAL_REACH
from trawlmon.monitor.estimates.ground.height import GAPS
from trawlmon.monitor.estimates.phases import Phases
from trawlmon.monitor.estimates.position import offset_m, place_at
from trawlmon.monitor.sheet import Sheet, UnknownError
from trawlmon.monitor.smoothing import turn_deg
from trawlmon.quantities import iso_time
from trawlmon.quantities.commands import MOST_HAZARDS
from trawlmon.quantities.logbook import Hazard
from trawlmon.quantities.units import METRES
from trawlmon.ship.gear import Gear

_ID = "old_snag"
_LOOKS_EVERY_S, _HOLDS_S = 5.0, 20.0
_COURSE_LAG_S, _SLOWEST_MPS = 15.0, 0.25
_NEAR_GROUND_M = 20.0  # as high as a wreck stands
_EASED = 1.5  # each limit, for a hazard that is already warned of
_LEFT_BEHIND = 3.0  # times the reach
_SAME_PLACE_M = 25.0
_ABEAM_M = (15.0, 35.0)  # off the path: too little to name a side, and enough
_LEGS = 8

Place = tuple[float, float]


class _Meeting(NamedTuple):
    time_s: float  # until the net is abreast of it
    distance_m: float
    starboard_m: float  # of the net's path
    hazard: Hazard


class OldSnags:
    def __init__(self, limits: AlarmsConfig, board: Board, state: dict[str, Any]) -> None:
        self._limits, self._board = limits, board
        saved = state.get("old_snags", {})
        self._hazards = [Hazard(*each) for each in saved.get("hazards", [])]
        # Where the gear came fast, until the net has left that place.
        self._leaving: Place | None = tuple(saved.get("leaving") or ()) or None
        # Those that the alarm stands for, each with the seconds since it was last in the way.
        self._warned: dict[Place, float] = dict.fromkeys(map(tuple, saved.get("warned", [])), 0.0)
        self._was_fast = False
        self._velocity: complex | None = None
        self._looked_s = -math.inf
        self._cause: Cause | None = None
        self._side = ""
        self._named: Hazard | None = None

    def state(self) -> dict[str, Any]:
        saved = {
            "hazards": [list(hazard) for hazard in self._hazards],
            "leaving": self._leaving and list(self._leaving),
            "warned": [list(place) for place in self._warned],
        }
        return {"old_snags": saved}

    def replace(self, hazards: list[Hazard]) -> None:
        """Its own snags go too, so that one which the skipper has struck out is forgotten."""
        self._hazards, self._looked_s = hazards, -math.inf

    def judge(self, sheet: Sheet, phases: Phases, gear: Gear | None, utc_s: int) -> Verdict:
        is_fast = bool(sheet.values["fast"])
        if is_fast and not self._was_fast:
            self._keep_snag(sheet, phases.tow, utc_s)
        self._was_fast = is_fast
        if phases.gear_seen_aboard:
            self._leaving = None
        is_fishing = phases.where == "out" and phases.phase != "hauling"
        if phases.phase == "unknown" and self._board.stands(_ID):
            return "it is not known whether the gear is out"
        if not (gear and self._hazards and is_fishing) or is_fast:
            self._velocity, self._warned, self._looked_s = None, {}, -math.inf
            return None
        try:
            self._follow_course(sheet)
            if sheet.time_s - self._looked_s > _LOOKS_EVERY_S - 0.5:
                self._look(sheet, gear, phases.phase == "shooting", utc_s)
        except UnknownError as error:
            return str(error)
        return self._cause

    def put_place(self, sheet: Sheet) -> None:
        """Of the hazard that the alarm names, while it stands."""
        if self._named and self._board.stands(_ID):
            sheet.put("old_snag_latitude_deg", self._named.latitude_deg)
            sheet.put("old_snag_longitude_deg", self._named.longitude_deg)

    def _keep_snag(self, sheet: Sheet, tow: int, utc_s: int) -> None:
        values = sheet.values
        latitude, longitude = values.get("snag_latitude_deg"), values.get("snag_longitude_deg")
        if latitude is None or longitude is None:
            try:
                latitude, longitude = place_at(_ship(sheet), _net(sheet))
            except UnknownError:
                return
        self._leaving = place = latitude, longitude
        hazards = sorted(self._hazards, key=lambda each: abs(offset_m(place, each[:2])))
        if not hazards or abs(offset_m(place, hazards[0][:2])) > _SAME_PLACE_M:
            own = Hazard(round(latitude, 6), round(longitude, 6), f"Snag in tow {tow}", utc_s)
            self._hazards = [own, *hazards][:MOST_HAZARDS]

    def _follow_course(self, sheet: Sheet) -> None:
        """Over the ground, with her yawing smoothed out."""
        values = sheet.values
        _ship(sheet)
        speed_mps, course_deg = values.get("speed_ground_mps"), values.get("course_deg")
        if speed_mps is None or course_deg is None:
            speed_mps, course_deg = sheet.need("speed_mps"), sheet.need("bow_deg")
        now = cmath.rect(speed_mps, math.radians(course_deg))
        was = now if self._velocity is None else self._velocity
        self._velocity = was + (now - was) / _COURSE_LAG_S

    def _look(self, sheet: Sheet, gear: Gear, is_shooting: bool, utc_s: int) -> None:
        ship, net, limits = _ship(sheet), _net(sheet), self._limits
        spread_m = sheet.values.get("door_spread_m") or gear.door_spread_m
        reach_m = limits.old_snag_radius_m + spread_m / 2
        leaving = None if self._leaving is None else offset_m(ship, self._leaving)
        if leaving is not None and abs(leaving - net) > _LEFT_BEHIND * reach_m:
            self._leaving = leaving = None
        may_touch = (gear.on_bottom and is_shooting) or self._is_low(sheet, gear)
        self._looked_s = sheet.time_s

        velocity = self._velocity or complex(_SLOWEST_MPS)
        # The time is counted to the ship, since a turn can only keep the net clear until then.
        ahead_s = limits.old_snag_warning_s + abs(net) / max(abs(velocity), _SLOWEST_MPS)
        path = _path(sheet, net, velocity, _EASED * ahead_s)
        furthest_m = abs(velocity) * _EASED * ahead_s + 2 * abs(net) + _EASED * reach_m
        meetings, warned = [], {}
        for hazard in self._hazards if may_touch else ():
            place = hazard[:2]
            at, clear_s = offset_m(ship, place), self._warned.get(place)
            if abs(at) > furthest_m or (leaving is not None and abs(at - leaving) < reach_m):
                continue
            share, miss_m, starboard_m = _nearest(path, at)
            if clear_s is None:
                is_in_the_way = miss_m < reach_m and 0 < share < 1 / _EASED
                clear_s = _HOLDS_S
            else:
                is_in_the_way = miss_m < (_EASED * reach_m if share else reach_m)
            clear_s = 0.0 if is_in_the_way else clear_s + _LOOKS_EVERY_S
            if clear_s <= _HOLDS_S * self._board.stands(_ID):
                warned[place] = clear_s
                time_s = share * _EASED * ahead_s
                meetings.append(_Meeting(time_s, abs(at - net), starboard_m, hazard))

        known, self._warned, self._cause = self._warned, warned, None
        if not meetings:
            return
        ahead = sorted([each for each in meetings if each.time_s], key=lambda each: each.time_s)
        first = (ahead or meetings)[0]
        if abs(first.starboard_m) < _ABEAM_M[0]:
            self._side = ""
        elif abs(first.starboard_m) > _ABEAM_M[1] or self._side:
            self._side = "starboard" if first.starboard_m > 0 else "port"
        text = _text(first, self._side, len(ahead[1:]), "net" if net else "ship")
        self._named, self._cause = first.hazard, Cause("warning", text)
        # To have acknowledged one hazard is not to have heard of the next.
        if self._board.stands(_ID) and any(
            all(abs(offset_m(place, other)) > reach_m for other in known) for place in warned
        ):
            self._board.sound(_ID, self._cause, utc_s)

    def _is_low(self, sheet: Sheet, gear: Gear) -> bool:
        """Whether the footrope is near the ground, or will be when it has settled."""
        values = sheet.values
        gaps_m = [gap_m for note in (*GAPS, "ahead_m") if (gap_m := values.get(note)) is not None]
        if (clearance_m := values.get("seabed_clearance_m")) is not None:
            sinks_m = (values.get("net_depth_settled_m") or 0.0) - sheet.need("net_depth_m")
            gaps_m.append(clearance_m - max(sinks_m, 0.0) - sheet.need("net_depth_sd_m"))
        if not (gaps_m or gear.on_bottom):
            raise UnknownError(sheet.reason("ground_m" if values["net_depth_m"] else "net_depth_m"))
        return min(gaps_m, default=0.0) < _NEAR_GROUND_M * (_EASED if self._warned else 1)


def _ship(sheet: Sheet) -> Place:
    return sheet.need("latitude_deg"), sheet.need("longitude_deg")


def _net(sheet: Sheet) -> complex:
    """Where its depth is not known, it is astern by most of the warp; or else, at the ship."""
    values = sheet.values
    if values.get("net_latitude_deg") is not None:
        place = sheet.need("net_latitude_deg"), sheet.need("net_longitude_deg")
        return offset_m(_ship(sheet), place)
    length_m, tow_deg = values.get("warp_length_m"), values["tow_deg"]
    if length_m is None or tow_deg is None:
        return 0j
    return -cmath.rect(USUAL_REACH * length_m, math.radians(tow_deg))


def _path(sheet: Sheet, net: complex, velocity: complex, time_s: float) -> list[complex]:
    """Of the net, at even times, if she holds her course. It swings in astern as a trailer does."""
    values, lead = sheet.values, 0.0
    if values["tow_deg"] is not None:
        lead = math.radians(turn_deg(sheet.need("tow_deg"), sheet.need("bow_deg")))
    lengths = abs(velocity) * time_s / max(abs(net), 1.0)
    path = []
    for leg in range(_LEGS + 1):
        left = 2 * math.atan(math.tan(lead / 2) * math.exp(-lengths * leg / _LEGS))
        path.append(velocity * time_s * leg / _LEGS + net * cmath.rect(1, lead - left))
    return path


def _nearest(path: list[complex], at: complex) -> tuple[float, float, float]:
    """The share of the path at which it is nearest to a place, how near, and how far abeam."""
    found = []
    for leg, (start, end) in enumerate(pairwise(path)):
        run = (end - start) or 1e-6
        seen = (at - start) / run
        part = min(max(seen.real, 0.0), 1.0)
        found.append((abs(seen - part) * abs(run), (leg + part) / _LEGS, seen.imag * abs(run)))
    miss_m, share, starboard_m = min(found)
    return share, miss_m, starboard_m


def _text(meeting: _Meeting, side: str, beyond: int, what: str) -> str:
    """In round figures, so that it does not change each second."""
    time_s, distance_m, _, hazard = meeting
    if not time_s:
        return f"The {what} is passing {_words(hazard)}."
    far = METRES._replace(decimals=0).show(50 * math.ceil(distance_m / 50))
    when = f"{time_s // 60:.0f} min" if time_s >= 60 else "under a minute"
    where = f", a little to {side} of its path" if side else ""
    more = f" {beyond} more {'lies' if beyond == 1 else 'lie'} beyond." if beyond else ""
    return f"The {what} is heading for {_words(hazard)}: {far} away, in {when}{where}.{more}"


def _words(hazard: Hazard) -> str:
    name = f'"{hazard.name}"' if hazard.name else "a hazard"
    return name if hazard.utc_s is None else f"{name} of {iso_time(hazard.utc_s)[:10]}"
