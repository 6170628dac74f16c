"""Positions that are within some miles of each other."""

import math
from collections.abc import Sequence

from trawlmon.journal.book import Box
from trawlmon.quantities import Snapshot
from trawlmon.quantities.units import NAUTICAL_MILE_M

Position = Sequence[float]  # latitude and longitude, in degrees

_DEGREE_M = 60 * NAUTICAL_MILE_M


def position_of(snapshot: Snapshot, prefix: str = "") -> Position | None:
    latitude, longitude = (snapshot.values.get(f"{prefix}{x}itude_deg") for x in ("lat", "long"))
    return None if latitude is None or longitude is None else (latitude, longitude)


def distance_m(one: Position, other: Position) -> float:
    east_deg = _wrapped(other[1] - one[1]) * math.cos(math.radians(one[0]))
    return _DEGREE_M * math.hypot(other[0] - one[0], east_deg)


def box_around(centre: Position, reach_m: float) -> Box:
    north_deg = reach_m / _DEGREE_M
    east_deg = min(north_deg / max(math.cos(math.radians(centre[0])), 1e-6), 179.9)
    west, east = _wrapped(centre[1] - east_deg), _wrapped(centre[1] + east_deg)
    return centre[0] - north_deg, west, centre[0] + north_deg, east


def box_of(positions: Sequence[Position]) -> Box | None:
    """Across the date line, its east is beyond 180°."""
    if not positions:
        return None
    latitudes, start = [each[0] for each in positions], positions[0][1]
    eastings = [_wrapped(each[1] - start) for each in positions]
    west = _wrapped(start + min(eastings))
    return min(latitudes), west, max(latitudes), west + max(eastings) - min(eastings)


def _wrapped(longitude_deg: float) -> float:
    return (longitude_deg + 180) % 360 - 180
