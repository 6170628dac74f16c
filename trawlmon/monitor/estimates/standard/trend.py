"""How far the standard drag has moved since the first steady minutes of this tow."""

from typing import Any, NamedTuple

from trawlmon.monitor.estimates.standard.curve import Curve, Point
from trawlmon.monitor.estimates.standard.measure import Basis
from trawlmon.monitor.estimates.standard.steady import BLOCK_S, Means
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import turn_deg

_FIRST_MEANS = 120 // BLOCK_S  # which, with the minute before the first, span three minutes
_SAME_COURSE_DEG = 45.0
_NO_LOG = "with no log, a change of tide cannot be told from a change of drag"
_TURNED = "she has turned since, and a current at depth would show as a change"
_LATER = "since these instruments took over"
_NEW_SCOPE = "since the warp was changed for the depth, which changes the ground's friction"
_NEW_COURSE = "since she turned, as nothing measures the wind on her"
_SAME_SCOPE, _SAME_FRICTION = 1.2, 0.05  # times, of warp over depth; a share of the drag


class _Start(NamedTuple):
    means: int = 0
    net_mps: float = 0.0
    water_n: float = 0.0
    friction_n: float = 0.0
    bow_deg: float | None = None
    scope: float | None = None
    since: str = ""  # if not since the first steady minutes


class Trend:
    """Each set of instruments has a start of its own, as their errors differ."""

    def __init__(self, saved: dict[str, Any] | None) -> None:
        saved = saved or {"of": [], "starts": []}
        self._of = tuple(saved["of"])
        self._starts = {name: _Start(*start) for name, start in saved["starts"]}

    def state(self) -> dict[str, Any]:
        starts = [[name, list(start)] for name, start in self._starts.items()]
        return {"of": list(self._of), "starts": starts}

    def begin(self, tow: int, gear_name: str) -> None:
        if (tow, gear_name) != self._of:
            self._of, self._starts = (tow, gear_name), {}

    def follow(self, sheet: Sheet, basis: Basis, now: Means, curve: Curve) -> tuple[float, str]:
        """In per cent, with its caveat."""
        if not basis.by_log:
            raise UnknownError(_NO_LOG)
        name, bow_deg = basis.key, sheet.values["bow_deg"]
        start, scope = self._starts.get(name, _Start()), _scope(sheet)
        has_turned = (
            bow_deg is not None
            and start.bow_deg is not None
            and abs(turn_deg(start.bow_deg, bow_deg)) > _SAME_COURSE_DEG
        )
        # What is only modelled would pass for catch or damage, so the trend starts again.
        if has_turned and basis.pull == "propeller" and sheet.values.get("wind_force_n") is None:
            start = _Start(since=_NEW_COURSE)
        elif _lies_otherwise(start, scope, now):
            start = _Start(since=_NEW_SCOPE)
        if start.means < _FIRST_MEANS:
            count = start.means + 1
            pairs = zip(start[1:4], (now.net_mps, now.water_n, now.friction_n), strict=True)
            net_mps, water_n, friction_n = (was + (new - was) / count for was, new in pairs)
            self._starts[name] = _Start(
                count, net_mps, water_n, friction_n, bow_deg, scope, start.since
            )
            which = start.since or "of this tow"
            raise UnknownError(f"still measuring the first steady minutes {which}")
        # The modelled friction is left out, since it follows the warp's length. Mud is not in that
        # model, and shows as the water's drag.
        water_n = curve.drag_n(Point(now.net_mps, now.water_n), start.net_mps)
        change = (water_n - start.water_n) / (start.water_n + start.friction_n)
        is_later = name != next(iter(self._starts))
        return 100 * change, join(_TURNED * has_turned, start.since or _LATER * is_later)


def _scope(sheet: Sheet) -> float | None:
    depth_m = sheet.values.get("net_depth_m")
    return sheet.need("warp_length_m") / depth_m if depth_m else None


def _lies_otherwise(start: _Start, scope: float | None, now: Means) -> bool:
    """On the ground. A tear or a catch changes the friction too, but not the scope."""
    if not (scope and start.scope) or 1 / _SAME_SCOPE < scope / start.scope < _SAME_SCOPE:
        return False
    drag_n = start.water_n + start.friction_n
    return abs(now.friction_n - start.friction_n) > _SAME_FRICTION * drag_n
