"""Where the net is."""

import cmath
import math

from trawlmon.monitor.sheet import Sheet, UnknownError
from trawlmon.monitor.smoothing import turn_deg
from trawlmon.physics.numerics import clamp

_EARTH_RADIUS_M = 6_371_000.0
_DEGREE_M = math.radians(_EARTH_RADIUS_M)


def offset_m(start: tuple[float, float], end: tuple[float, float]) -> complex:
    """From one latitude and longitude to another nearby: north is real and east imaginary."""
    east_deg = turn_deg(start[1], end[1]) * math.cos(math.radians(start[0]))
    return _DEGREE_M * complex(end[0] - start[0], east_deg)


def place_at(start: tuple[float, float], offset: complex) -> tuple[float, float]:
    """The inverse of `offset_m`."""
    if abs(start[0]) > 89.5:
        raise UnknownError("too near the pole")
    east_deg = offset.imag / _DEGREE_M / math.cos(math.radians(start[0]))
    return start[0] + offset.real / _DEGREE_M, (start[1] + east_deg + 180) % 360 - 180


def place_net(sheet: Sheet, starboard_m: float) -> None:
    """`starboard_m` is how far it lies beside the wake, as between the ships of a pair."""
    with sheet.working_out("net_latitude_deg", "net_longitude_deg"):
        layback_m = sheet.need("layback_m")
        starboard_m = clamp(starboard_m, -layback_m, layback_m)  # the ships close to shoot and haul
        ship = sheet.need("latitude_deg"), sheet.need("longitude_deg")
        ahead = cmath.rect(1, math.radians(sheet.need("tow_deg")))
        latitude_deg, longitude_deg = place_at(ship, complex(-layback_m, starboard_m) * ahead)
        caveat = sheet.why.get("tow_deg", "")
        sheet.put("net_latitude_deg", latitude_deg, caveat)
        sheet.put("net_longitude_deg", longitude_deg, caveat)
