"""The warps taken together: mean length and tension, and how fast the winches run."""

from collections import deque

from trawlmon.monitor.sheet import Sheet, join
from trawlmon.monitor.smoothing import Smooth

SIDES = ("port", "stbd", "centre")
TENSIONS = tuple(f"warp_tension_{side}_n" for side in SIDES)
LENGTHS = tuple(f"warp_length_{side}_m" for side in SIDES)
BY_HAND = "warp length set by hand"

_RATE_WINDOW_S = 6
_FASTEST_WINCH_MPS = 6.0


class Warps:
    """Writes `warp_length_m`, `warp_tension_n`, `warp_speed_mps` and the note `tension_n`."""

    def __init__(self, length_by_hand_m: float | None) -> None:
        self.length_by_hand_m = length_by_hand_m
        self._tension = Smooth()
        self._lengths: deque[tuple[float, float]] = deque(maxlen=_RATE_WINDOW_S + 1)

    @property
    def counter_is_alive(self) -> bool:
        return bool(self._lengths)

    def update(self, sheet: Sheet, warps: int) -> None:
        _take_mean(sheet, "warp_tension_n", TENSIONS, warps, "gauge")
        _take_mean(sheet, "warp_length_m", LENGTHS, warps, "counter")

        tension_n = sheet.values.get("warp_tension_n")
        if tension_n is None:
            sheet.lose("tension_n", sheet.reason("warp_tension_n"))
        else:
            smooth_n = self._tension.add(sheet.time_s, tension_n)
            sheet.put("tension_n", smooth_n, sheet.why.get("warp_tension_n", ""))

        length_m = sheet.values.get("warp_length_m")
        if length_m is not None:
            # A counter that speaks outdates the hand, which must not come back when it next fails.
            self.length_by_hand_m = None
            sheet.put("warp_speed_mps", self._rate_mps(sheet.time_s, length_m))
            return
        self._lengths.clear()
        if "warp_length_m" in sheet.values:
            sheet.lose("warp_speed_mps", sheet.reason("warp_length_m"))
        if self.length_by_hand_m is not None:
            sheet.put("warp_length_m", self.length_by_hand_m, BY_HAND)

    def _rate_mps(self, time_s: float, length_m: float) -> float:
        if self._lengths:
            last_s, last_m = self._lengths[-1]
            # A counter may speak only every few seconds; a greater leap than this is a reset.
            leap = abs(length_m - last_m) > _FASTEST_WINCH_MPS * 3
            if leap or not 0 < time_s - last_s < _RATE_WINDOW_S:
                self._lengths.clear()
        self._lengths.append((time_s, length_m))
        first_s, first_m = self._lengths[0]
        if len(self._lengths) < 3:
            return 0.0
        return (length_m - first_m) / (time_s - first_s)


def _sides_in_use(names: tuple[str, ...], warps: int) -> tuple[str, ...]:
    """With two warps, a centre winch stands idle and reads zero."""
    return names[:2] if warps == 2 else names


def _take_mean(sheet: Sheet, mean: str, names: tuple[str, ...], warps: int, device: str) -> None:
    fitted = [name for name in _sides_in_use(names, warps) if name in sheet.values]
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
