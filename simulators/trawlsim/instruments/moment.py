"""What an instrument has to go on when it speaks."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import reduce
from operator import xor
from random import Random
from typing import Any

from trawlsim.model.seaway import Seaway
from trawlsim.scenario import Scenario


@dataclass(slots=True)
class Moment:
    """An instant, `fraction` of the way between the truths of two seconds."""

    scenario: Scenario
    before: dict[str, Any]
    after: dict[str, Any]
    seaway: Seaway
    fraction: float
    utc_s: float
    random: Random
    noise: float

    def read(self, name: str, scatter: float = 0.0) -> float:
        first = self.before[name]
        value: float = first + self.fraction * (self.after[name] - first)
        return value + self.error(scatter) if scatter else value

    def read_angle(self, name: str, scatter: float = 0.0) -> float:
        first: float = self.before[name]
        turn: float = (self.after[name] - first + 180) % 360 - 180
        return first + self.fraction * turn + self.error(scatter)

    def error(self, scatter: float) -> float:
        return self.random.gauss(0, scatter * self.noise)

    def swell(self) -> float:
        """The share by which the swell now raises the warps' tension."""
        return self.scenario.sea.swell_pct / 100 * self.seaway.swell(self.fraction)

    def surge_mps(self) -> float:
        """The surge that goes with that rise."""
        return self.swell() / 4 * self.read("speed_water_mps")

    def clock(self) -> datetime:
        return datetime.fromtimestamp(self.utc_s, UTC)

    def time_of_day(self) -> str:
        """As `hhmmss.ss`."""
        minutes, hundredths = divmod(int(self.utc_s % 86400 * 100), 6000)
        return f"{minutes // 60:02}{minutes % 60:02}{hundredths / 100:05.2f}"


# The lines that an instrument sends at a moment, each with what to add to its port's name.
Speech = list[tuple[str, str]]
Speaker = Callable[[Moment], Speech]


def nmea(body: str, start: str = "$") -> str:
    return f"{start}{body}*{reduce(xor, body.encode()):02X}"


def position(moment: Moment) -> str:
    """Latitude and longitude as four NMEA fields."""
    latitude = moment.read("latitude_deg", 1e-5)
    longitude = (moment.read_angle("longitude_deg", 2e-5) + 180) % 360 - 180
    fields = []
    for degrees, digits, signs in ((latitude, 2, "NS"), (longitude, 3, "EW")):
        whole, part = divmod(round(abs(degrees) * 600_000), 600_000)
        fields.append(f"{whole:0{digits}}{part / 10_000:07.4f},{signs[degrees < 0]}")
    return ",".join(fields)
