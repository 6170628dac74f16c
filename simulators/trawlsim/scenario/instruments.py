"""What each instrument is: its cable, its rate and its errors."""

from dataclasses import dataclass
from typing import Annotated, Literal

Rate = Annotated[float, 0, 500]
Gain = Annotated[float, 0, 10]

ONE_WARP_EACH = ("lci90", "lci90i", "load-cell")
OWN_CABLE = (*ONE_WARP_EACH, "modbus")  # these cannot share a line with NMEA


@dataclass(frozen=True)
class Instrument:
    port: str = "nav"
    rate_hz: Rate = 1.0  # 0 when it is not fitted, or dead
    noise: Annotated[float, 0, 100] = 1.0  # times the scatter usual for its kind


@dataclass(frozen=True)
class SpeedLog(Instrument):
    gain: Gain = 1.0


@dataclass(frozen=True)
class Tachometer(Instrument):
    port: str = "engine"
    measures: Literal["engine", "shaft"] = "engine"


@dataclass(frozen=True)
class Winch(Instrument):
    port: str = "winch"
    speaks: Literal[
        "xdr",
        "scantrol",
        "rapp",
        "naust",
        "syncro",
        "syncro-long",
        "silecmar",
        "karmoy",
        "marelec",
        "scanmar",
        "lci90",
        "lci90i",
        "load-cell",
        "modbus",
    ] = "xdr"
    gauges: bool = True
    counters: bool = True
    port_gain: Gain = 1.0  # also of a single warp's gauge
    stbd_gain: Gain = 1.0
    brakes_on: bool = False  # gauges that read hydraulic pressure then show nearly nothing
    gauges_frozen: bool = False  # on their last readings, while the counters go on
    # Each change zeroes the counters named. A single warp's is "port".
    reset_counter: Literal["none", "port", "stbd", "centre", "all"] = "none"


@dataclass(frozen=True)
class NetSensor(Instrument):
    port: str = "net"
    rate_hz: Rate = 0.5  # of the deck unit, which repeats the last ping
    speaks: Literal["marport", "scanmar", "simrad-iti", "simrad-pi", "simrad-tv80"] = "marport"
    ping_s: Annotated[float, 1, 3600] = 8.0
    wild_pct: Annotated[float, 0, 100] = 2.0
    lost_pct: Annotated[float, 0, 100] = 3.0  # pings that do not arrive
    offset_m: Annotated[float, -100, 100] = 0.0  # below the warps' end
