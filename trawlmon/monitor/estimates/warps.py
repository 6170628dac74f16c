"""The warps taken together: mean length and tension, and how fast the winches run."""

from collections import deque

from trawlmon.monitor.learning.gear_model import GAUGE_SD
from trawlmon.monitor.sheet import Sheet, join
from trawlmon.monitor.smoothing import Smooth

BY_HAND = "warp length set by hand"

_SIDES = ("port", "stbd", "centre")
_TENSIONS = tuple(f"warp_tension_{side}_n" for side in _SIDES)
_LENGTHS = tuple(f"warp_length_{side}_m" for side in _SIDES)

# How far apart the sides may be, over their mean, before one instrument may be at fault.
_GAUGES_DOUBTED = 0.6
_COUNTERS_DOUBTED, _COUNTERS_REFUSED, _COUNTERS_CLOSE_M = 0.1, 0.4, 30.0
_RATE_WINDOW_S, _LEAST_WINDOW_S = 5.5, 1.5
_FASTEST_WINCH_MPS, _COUNTER_STEP_M = 6.0, 12.0


class Warps:
    """Writes `warp_length_m`, `warp_tension_n` and `warp_speed_mps`.

    Its notes are the smoothed `tension_n`, and the errors `tension_sd` and `length_sd` as shares.
    """

    def __init__(self, length_by_hand_m: float | None) -> None:
        self.length_by_hand_m = length_by_hand_m
        self._tension = Smooth()
        self._lengths: deque[tuple[float, float]] = deque()

    @property
    def counter_is_alive(self) -> bool:
        return bool(self._lengths)

    def update(self, sheet: Sheet, warps: int) -> None:
        self._take_tension(sheet, warps)
        self._take_length(sheet, warps)

    def _take_tension(self, sheet: Sheet, warps: int) -> None:
        apart_n = _take_mean(sheet, "warp_tension_n", _TENSIONS, warps, "gauge")
        tension_n = sheet.values.get("warp_tension_n")
        if tension_n is None:
            sheet.lose("tension_n", sheet.reason("warp_tension_n"))
            return
        caveat = sheet.why.get("warp_tension_n", "")
        sd = 2 * GAUGE_SD if caveat else GAUGE_SD
        if apart_n > _GAUGES_DOUBTED * tension_n > 0:
            sd = min(apart_n / 2 / tension_n, 1.0)
            caveat = join(caveat, "the gauges differ widely")
        sheet.put("tension_n", self._tension.add(sheet.time_s, tension_n), caveat)
        sheet.values["tension_sd"] = sd

    def _take_length(self, sheet: Sheet, warps: int) -> None:
        apart_m = _take_mean(sheet, "warp_length_m", _LENGTHS, warps, "counter")
        length_m = sheet.values.get("warp_length_m")
        sheet.values["length_sd"] = 0.0
        if length_m is not None and apart_m > max(_COUNTERS_CLOSE_M, _COUNTERS_DOUBTED * length_m):
            if apart_m > _COUNTERS_REFUSED * length_m:
                sheet.lose("warp_length_m", "no warp length: the counters differ too widely")
                length_m = None
            else:
                sheet.put("warp_length_m", length_m, "the counters differ widely")
                sheet.values["length_sd"] = apart_m / 2 / length_m
        if length_m is not None:
            # A counter that speaks outdates the hand, which must not come back when it next fails.
            self.length_by_hand_m = None
            heard_s = max([sheet.heard_s.get(name, -1e18) for name in (*_LENGTHS, "warp_length_m")])
            sheet.put("warp_speed_mps", self._rate_mps(heard_s, length_m))
            return
        self._lengths.clear()
        if "warp_length_m" in sheet.values:
            sheet.lose("warp_speed_mps", sheet.reason("warp_length_m"))
        if self.length_by_hand_m is not None:
            sheet.put("warp_length_m", self.length_by_hand_m, BY_HAND)

    def _rate_mps(self, heard_s: float, length_m: float) -> float:
        """By the readings' own times, since a counter may speak only every few seconds."""
        lengths = self._lengths
        if lengths:
            last_s, last_m = lengths[-1]
            if abs(length_m - last_m) > _FASTEST_WINCH_MPS * (heard_s - last_s) + _COUNTER_STEP_M:
                lengths.clear()  # it was reset
        if not lengths or heard_s > lengths[-1][0]:
            lengths.append((heard_s, length_m))
        while len(lengths) > 2 and heard_s - lengths[1][0] >= _RATE_WINDOW_S:
            lengths.popleft()
        first_s, first_m = lengths[0]
        span_s = heard_s - first_s
        return (length_m - first_m) / span_s if span_s >= _LEAST_WINDOW_S else 0.0


def highest_tension_n(sheet: Sheet) -> float:
    """Of any one warp, this second. There must be a gauge."""
    names = (*_TENSIONS, "warp_tension_n")
    return max([tension_n for name in names if (tension_n := sheet.values.get(name)) is not None])


def lost_gauge(sheet: Sheet) -> str | None:
    """Why one warp's tension is no longer known, if that is so."""
    for name in _TENSIONS:
        if sheet.values.get(name, 0.0) is None:
            return sheet.reason(name)
    return None


def _take_mean(sheet: Sheet, mean: str, names: tuple[str, ...], warps: int, device: str) -> float:
    """Write the mean of the sides, and return how far port is from starboard."""
    # With two warps, a centre winch stands idle and reads zero.
    fitted = [name for name in (names[:2] if warps == 2 else names) if name in sheet.values]
    known = [value for name in fitted if (value := sheet.values[name]) is not None]
    if known:
        caveat = sheet.caveats(*fitted)
        if len(known) < warps:
            caveat = join(caveat, f"{len(known)} {device} of {warps} stands for all the warps")
        # A single warp runs from one winch, whichever others report.
        sheet.put(mean, max(known) if warps == 1 else sum(known) / len(known), caveat)
    elif fitted and sheet.values.get(mean) is None:
        reason = sheet.why[fitted[0]]
        for side in ("port ", "starboard ", "centre "):
            reason = reason.replace(side, "", 1)
        sheet.lose(mean, reason)
    port, stbd = sheet.values.get(names[0]), sheet.values.get(names[1])
    return 0.0 if warps == 1 or port is None or stbd is None else abs(port - stbd)
