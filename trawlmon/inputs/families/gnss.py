"""Position, course, speed over ground and time: RMC, GGA, GLL, VTG and ZDA."""

import pynmea2

from trawlmon.inputs.families.fields import (
    EAST,
    RELAYED,
    first_of,
    midnight_s,
    time_of_day_s,
    turned,
)
from trawlmon.inputs.families.simrad import is_from_trawl
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender
from trawlmon.quantities.units import KNOT_MPS

GNSS = Family("GNSS receiver", "gps")

_NO_FIX = "no fix"
_POSITION = ("latitude_deg", "longitude_deg")
_MOTION = ("speed_ground_mps", "course_deg")
_MODE_CAVEATS = {"E": "by dead reckoning", "M": "entered by hand", "S": "from a simulator"}
_NORTH = {"N": 1.0, "S": -1.0}


@GNSS.standard(pynmea2.RMC, fields=11)
def rmc(
    out: Sender,
    timestamp: str,
    status: str,
    lat: str,
    lat_dir: str,
    lon: str,
    lon_dir: str,
    spd_over_grnd: str,
    true_course: str,
    datestamp: str,
    mag_variation: str,
    mag_var_dir: str,
    mode_indicator: str,
) -> None:
    if not _has_fix(out, status == "A" and mode_indicator != "N"):
        out.void(_NO_FIX, *_POSITION, *_MOTION)
        return
    why = _caveat(out, mode_indicator)
    _position(out, lat, lat_dir, lon, lon_dir, why)
    knots = out.number(spd_over_grnd)
    out.put("speed_ground_mps", None if knots is None else knots * KNOT_MPS, why)
    out.put("course_deg", turned(out.number(true_course)), why)
    if mag_variation:
        out.offer("magnetic_variation_deg", out.measure(mag_variation, mag_var_dir, EAST))
    _time(out, timestamp, midnight_s(datestamp[:2], datestamp[2:4], datestamp[4:]))


@GNSS.standard(pynmea2.GGA, fields=12)
def gga(
    out: Sender, timestamp: str, lat: str, lat_dir: str, lon: str, lon_dir: str, gps_qual: str
) -> None:
    if _has_fix(out, gps_qual in ("1", "2", "3", "4", "5")):
        _position(out, lat, lat_dir, lon, lon_dir)
        _time(out, timestamp, None)
    else:
        out.void(_NO_FIX, *_POSITION)


@GNSS.standard(pynmea2.GLL, fields=6)
@GNSS.standard(pynmea2.GLL, fields=6, address="PSCMGLL")
def gll(
    out: Sender,
    lat: str,
    lat_dir: str,
    lon: str,
    lon_dir: str,
    timestamp: str,
    status: str,
    faa_mode: str,
) -> None:
    if is_from_trawl(out):
        return
    # The first edition ends after the position.
    if (status == "A" or not (timestamp or status)) and faa_mode != "N":
        _position(out, lat, lat_dir, lon, lon_dir, _caveat(out, faa_mode))
        _time(out, timestamp, None)
    else:
        out.void(_NO_FIX, *_POSITION)


@GNSS.standard(pynmea2.VTG, fields=8)
@GNSS.standard(pynmea2.VTG, fields=8, address="PSCMVTG")
def vtg(
    out: Sender,
    true_track: str,
    true_track_sym: str,
    mag_track: str,
    mag_track_sym: str,
    spd_over_grnd_kts: str,
    spd_over_grnd_kts_sym: str,
    spd_over_grnd_kmph: str,
    spd_over_grnd_kmph_sym: str,
    faa_mode: str,
) -> None:
    if faa_mode == "N" or (not faa_mode and out.heard.get(f"no fix {out.address[:2]}")):
        out.void(_NO_FIX, *_MOTION)
        return
    knots = (spd_over_grnd_kts, spd_over_grnd_kts_sym, "N", KNOT_MPS)
    kmh = (spd_over_grnd_kmph, spd_over_grnd_kmph_sym, "K", 1 / 3.6)
    if true_track_sym != "T" and not any(knots[:2] + kmh[:2]) and mag_track_sym != "M":
        # The old form is four bare numbers: true, magnetic, knots and km/h.
        true_track_sym, knots = "T", (mag_track, "N", "N", KNOT_MPS)
    why = _caveat(out, faa_mode)
    out.put("speed_ground_mps", first_of(out, knots, kmh), why)
    out.put("course_deg", turned(first_of(out, (true_track, true_track_sym, "T", 1.0))), why)


@GNSS.standard(pynmea2.ZDA, fields=6)
@GNSS.standard(pynmea2.ZDA, fields=6, address="PSCMZDA")
def zda(out: Sender, timestamp: str, day: str, month: str, year: str) -> None:
    # ZDA has no status of its own, and a receiver without a fix sends a guess.
    if not out.heard.get(f"no fix {out.address[:2]}"):
        _time(out, timestamp, midnight_s(day, month, year))


def _caveat(out: Sender, mode: str) -> str:
    return RELAYED if out.address[0] == "P" else _MODE_CAVEATS.get(mode, "")


def _has_fix(out: Sender, valid: bool) -> bool:
    out.heard[f"no fix {out.address[:2]}"] = not valid
    return valid


def _position(out: Sender, lat: str, north: str, lon: str, east: str, why: str = "") -> None:
    latitude = _degrees(out, lat, _NORTH.get(north), 90)
    longitude = _degrees(out, lon, EAST.get(east), 180)
    if latitude == longitude == 0:
        out.void(_NO_FIX, *_POSITION)
        return
    if latitude is None or longitude is None:
        latitude = longitude = None
    out.put("latitude_deg", latitude, why)
    out.put("longitude_deg", longitude, why)


def _degrees(out: Sender, text: str, sign: float | None, limit: int) -> float | None:
    value = out.number(text)
    if value is None:
        return None
    degrees, minutes = divmod(value, 100)
    degrees += minutes / 60
    if sign and minutes <= 60 and value >= 0 and degrees <= limit:
        return sign * degrees
    out.malformed += 1
    return None


def _time(out: Sender, text: str, day_s: int | None) -> None:
    seconds = time_of_day_s(text)
    if seconds is None:
        out.malformed += bool(text)
    elif day_s is None:
        out.put("gnss_time_of_day_s", seconds)
    else:
        out.put("gnss_time_s", day_s + seconds)
