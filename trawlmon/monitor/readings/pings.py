"""Acoustic net sensors: wild values pass checksums, and receivers repeat the last ping."""

import math

from trawlmon.monitor.sheet import Sheet

# How fast each can really change, in its own unit a second.
RATES = {
    "net_depth_sensor_m": 0.8,
    "door_depth_port_m": 0.8,
    "door_depth_stbd_m": 0.8,
    "net_clearance_sensor_m": 0.8,
    "door_spread_m": 0.4,
    "wing_spread_m": 0.2,
    "net_opening_m": 0.2,
    "net_temperature_c": 0.1,
}
_PING_S = 15.0
_NOISE, _NOISE_SHARE = 2.0, 0.03
# A net on a flat seabed has read the same for minutes, so doubt comes long before disbelief.
DOUBTED_AFTER_S, DEAD_AFTER_S = 60.0, 300.0
RECENT_S = 90.0  # for this long, a ping still says where the net is
UNCONFIRMED = "one ping, not yet confirmed"


def confirmed(sheet: Sheet, name: str) -> float | None:
    """A net sensor's value, unless it is a first ping, which may be wild."""
    return None if UNCONFIRMED in sheet.why.get(name, "") else sheet.values.get(name)


def refuse_impossible(sheet: Sheet) -> None:
    """A false echo can repeat so steadily that only the gear's shape gives it away."""
    wings_m, doors_m = sheet.values.get("wing_spread_m"), sheet.values.get("door_spread_m")
    if wings_m is not None and doors_m is not None and wings_m > doors_m + _NOISE:
        sheet.lose("wing_spread_m", "no wing spread: the sensor puts the wings outside the doors")


class Pings:
    """Decides which of one sensor's values to believe, and which are news."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._believed: float | None = None
        self._heard_s = -math.inf
        self._rivals: list[float] = []
        self.news_s = -math.inf
        self.confirmed = False

    def believe(self, time_s: float, value: float) -> bool:
        if value != self._believed:
            if self._believed is None:
                self.confirmed = False
            elif self._near(self._believed, value, time_s - self._heard_s) or self._wins(value):
                self.confirmed = True
            else:
                return False
            self._believed, self.news_s = value, time_s
            self._rivals.clear()
        self._heard_s = time_s
        return True

    def _near(self, old: float, new: float, age_s: float) -> bool:
        seconds = _PING_S + min(age_s, DOUBTED_AFTER_S)
        return abs(new - old) <= _NOISE + _NOISE_SHARE * abs(old) + self._rate * seconds

    def _wins(self, value: float) -> bool:
        """Several fresh pings that agree with each other outvote the one believed."""
        if self._rivals and not self._near(self._rivals[-1], value, 0.0):
            self._rivals.clear()
        if value not in self._rivals:
            self._rivals.append(value)
        return len(self._rivals) >= (3 if self.confirmed else 2)
