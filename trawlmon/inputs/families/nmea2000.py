"""NMEA 2000 as gateways print it. The nmea2000 package, an extra, reassembles and unpacks it.

Each gateway's wrapping is taken off here, so that messages of no use cost next to nothing, cut
lines are refused, and one input may mix formats.
"""

import base64
import math
import re
from collections.abc import Callable
from typing import Any

from trawlmon.inputs.envelope import RejectedError
from trawlmon.inputs.families.engine import side_infix
from trawlmon.inputs.families.fields import turned
from trawlmon.inputs.families.navigation import put_sounding, put_water_speed
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender
from trawlmon.quantities.units import LITRES_AN_HOUR

NMEA2000 = Family("NMEA 2000", "n2k", "nmea2000")
NEEDS_EXTRA = "NMEA 2000 needs an extra: pip install 'trawlmon[n2k]'"

_Values = dict[str, Any]
_HEX = "[0-9A-Fa-f]"
_LONG_PGNS = {127489: 26, 129029: 43}  # sent as several frames; their sizes in bytes
# The last two bytes' reserved bits, which are all ones.
_RESERVED = {127250: 0xFC, 127257: 0xFF, 128259: 0xFF} | dict.fromkeys(
    (127258, 127488, 129026, 130306), 0xFFFF
)


@NMEA2000.line("N2K", rf"(?:\d\d:\d\d:\d\d\.\d++ [RT] )?({_HEX}{{8}})((?: {_HEX}{{2}}){{1,8}})")
@NMEA2000.line("N2K", rf"\([\d.]++\) \S++ ({_HEX}{{8}})#((?:{_HEX}{{2}}){{0,8}})")
def can_frame(out: Sender, match: re.Match[str]) -> None:
    """Yacht Devices RAW, and candump's log."""
    identifier = int(match[1], 16)
    _message(out, identifier >> 8 & 0x3FFFF, identifier & 0xFF, bytes.fromhex(match[2]))


@NMEA2000.line("N2K", rf"A[\d.]++ ({_HEX}{{2}}){_HEX}{{3}} ({_HEX}{{5}}) ((?:{_HEX}{{2}})++)")
def actisense(out: Sender, match: re.Match[str]) -> None:
    _message(out, int(match[2], 16), int(match[1], 16), bytes.fromhex(match[3]))


@NMEA2000.line("N2K", rf"[-\d:.TZ]++,\d,(\d{{1,6}}),(\d{{1,3}}),\d++,\d++((?:,{_HEX}{{2}})++)")
def canboat(out: Sender, match: re.Match[str]) -> None:
    _message(out, int(match[1]), int(match[2]), bytes.fromhex(match[3].replace(",", "")))


@NMEA2000.sentence("PCDIN", fields=4)
def seasmart(out: Sender, pgn: str, _time: str, source: str, data: str, *_: str) -> None:
    _message(out, *_unwrapped(lambda: (int(pgn, 16), int(source, 16), bytes.fromhex(data))))


@NMEA2000.sentence("PDGY", fields=1)
def digital_yacht(out: Sender, pgn: str, *fields: str) -> None:
    if len(fields) == 5:  # else it is the gateway's own status
        source, data = fields[1], fields[4]
        decode = base64.b64decode
        _message(out, *_unwrapped(lambda: (int(pgn), int(source), decode(data, validate=True))))


@NMEA2000.sentence("MXPGN", fields=3)
def shipmodul(out: Sender, pgn_text: str, attributes: str, digits: str, *_: str) -> None:
    pgn, source, data = _unwrapped(
        lambda: (int(pgn_text, 16), int(attributes[2:], 16), bytes.fromhex(digits))
    )
    # ShipModul sends the bytes reversed and Yacht Devices does not. Reserved bits tell which.
    mask = _RESERVED.get(pgn, 0)
    fits = [step for step in (1, -1) if int.from_bytes(data[::step][-2:]) & mask == mask]
    if len(fits) == 1:
        out.heard["byte order"] = fits[0]
    if "byte order" in out.heard:
        _message(out, pgn, source, data[:: out.heard["byte order"]])


def _unwrapped(convert: Callable[[], tuple[int, int, bytes]]) -> tuple[int, int, bytes]:
    try:
        return convert()
    except ValueError:
        raise RejectedError("damaged NMEA 2000 message") from None


def _message(out: Sender, pgn: int, source: int, data: bytes) -> None:
    if pgn not in _READERS:
        return
    size = _LONG_PGNS.get(pgn, 8)
    is_frame = pgn in _LONG_PGNS and 2 <= len(data) <= 8
    if len(data) < size and not is_frame:
        raise RejectedError("cut short")
    if is_frame and len(data) < 8:
        # Only a message's last frame may be short; a cut one would shift what follows.
        if 6 + 7 * ((data[0] & 0x1F) - 1) + len(data) - 1 < size:
            raise RejectedError("cut short")
        data = data.ljust(8, b"\xff")
    line = f"2000-01-01T00:00:00.000Z,2,{pgn},{source},255,{len(data)},{data.hex(',')}"
    try:
        message = _unpacker(out).decode(line)
    except (ValueError, OverflowError):
        raise RejectedError("damaged NMEA 2000 message") from None
    if message is not None:
        values = {field.id: field.raw_value for field in message.fields}
        _READERS[pgn](out, values, f"{pgn}-{source}")


def _unpacker(out: Sender) -> Any:
    if "nmea2000" not in out.heard:
        try:
            from nmea2000 import NMEA2000Decoder

            out.heard["nmea2000"] = NMEA2000Decoder()
        except ImportError:
            out.heard["nmea2000"] = None
    if out.heard["nmea2000"] is None:
        raise RejectedError(NEEDS_EXTRA)
    return out.heard["nmea2000"]


def _degrees(radians: float | None) -> float | None:
    return None if radians is None else math.degrees(radians)


def _bearing(radians: float | None, offset_deg: float = 0.0) -> float | None:
    # A full turn, in steps of 0.0001 rad, rounds to a hair over 360°.
    return turned(
        0.0 if radians and 0 < radians - math.tau < 1e-4 else _degrees(radians), offset_deg
    )


def _engine(out: Sender, values: _Values, part: str) -> None:
    instance = values["instance"]
    side = side_infix(out, {0: "port", 1: "stbd"}.get(instance, ""))
    part = f"{part}-{instance}"
    if out.shafts == 2 and not side:  # a generator
        return
    if "speed" in values:
        out.put(f"engine{side}_rpm", values["speed"], "", part)
    elif values["fuelRate"] is not None:
        out.put(f"fuel_flow{side}_m3_s", values["fuelRate"] * LITRES_AN_HOUR.size, "", part)


def _speed(out: Sender, values: _Values, part: str) -> None:
    speed_mps = values["speedWaterReferenced"]
    is_astern = values.get("speedDirection") == 1
    put_water_speed(out, -speed_mps if speed_mps and is_astern else speed_mps, part)


def _wind(out: Sender, values: _Values, part: str) -> None:
    reference = values["reference"]
    kind, angle = {
        0: ("true", "wind_true_direction_deg"),
        2: ("apparent", "wind_apparent_angle_deg"),
        3: ("true", "wind_true_angle_deg"),
        4: ("true", "wind_true_angle_deg"),
    }.get(reference, ("", ""))
    if kind:
        part = f"{part}-{reference}"
        offset_deg = out.config.vane_offset_deg if kind == "apparent" else 0.0
        out.put(f"wind_{kind}_speed_mps", values["windSpeed"], "", part)
        out.put(angle, _bearing(values["windAngle"], offset_deg), "", part)


def _heading(out: Sender, values: _Values, part: str) -> None:
    if values["reference"] == 0:
        out.put("heading_deg", _bearing(values["heading"]), "", part)
    elif values["reference"] == 1:
        magnetic_deg = _bearing(values["heading"], _degrees(values["deviation"]) or 0.0)
        variation_deg = _degrees(values["variation"])
        if variation_deg is None:
            out.put("heading_magnetic_deg", magnetic_deg, "", part)
        else:
            out.put("heading_deg", turned(magnetic_deg, variation_deg), "", part)


def _variation(out: Sender, values: _Values, part: str) -> None:
    out.offer("magnetic_variation_deg", _degrees(values["variation"]), "", part)


def _attitude(out: Sender, values: _Values, part: str) -> None:
    out.put("roll_deg", _degrees(values["roll"]), "", part)


def _depth(out: Sender, values: _Values, part: str) -> None:
    put_sounding(out, values["depth"], values["offset"], part)


def _position(out: Sender, values: _Values, part: str) -> None:
    position = values["latitude"], values["longitude"]
    if None in position or position == (0, 0) or values.get("method", 1) not in range(1, 6):
        out.void("no fix", "latitude_deg", "longitude_deg", part=part)
        return
    out.put("latitude_deg", position[0], "", part)
    out.put("longitude_deg", position[1], "", part)
    if values.get("date") is not None and values["time"] is not None:
        out.put("gnss_time_s", values["date"] * 86_400.0 + values["time"], "", part)


def _course(out: Sender, values: _Values, part: str) -> None:
    out.put("speed_ground_mps", values["sog"], "", part)
    out.put(
        "course_deg", _bearing(values["cog"]) if values["cogReference"] == 0 else None, "", part
    )


_READERS: dict[int, Callable[[Sender, _Values, str], None]] = {
    127250: _heading,
    127257: _attitude,
    127258: _variation,
    127488: _engine,
    127489: _engine,
    128259: _speed,
    128267: _depth,
    129025: _position,
    129026: _course,
    129029: _position,
    130306: _wind,
}
