"""Instruments that speak standard NMEA 0183."""

from trawlsim.instruments.moment import Moment, Speech, nmea, position
from trawlsim.units import KNOT


def gps(moment: Moment) -> Speech:
    knots = abs(moment.read("speed_ground_mps", 0.02) + moment.surge_mps()) / KNOT
    course = _compass(moment.read_angle("course_deg", 0.7))
    fix = f"{moment.time_of_day()},A,{position(moment)}"
    return _say(
        f"GPRMC,{fix},{knots:.2f},{course},{moment.clock():%d%m%y},,,A",
        f"GPVTG,{course},T,,M,{knots:.2f},N,{knots * 1.852:.2f},K,A",
    )


def gyro(moment: Moment) -> Speech:
    return _say(f"HEHDT,{_compass(moment.read_angle('heading_deg', 0.3))},T")


def speed_log(moment: Moment) -> Speech:
    speed_mps = moment.read("speed_water_mps", 0.02) + moment.surge_mps()
    knots = moment.scenario.speed_log.gain * max(speed_mps, 0) / KNOT
    return _say(f"VWVHW,,T,,M,{knots:.2f},N,{knots * 1.852:.2f},K")


def anemometer(moment: Moment) -> Speech:
    angle = _compass(moment.read_angle("wind_apparent_angle_deg", 2))
    knots = abs(moment.read("wind_apparent_speed_mps", 0.2)) / KNOT
    return _say(f"WIMWV,{angle},R,{knots:.1f},N,A")


def sounder(moment: Moment) -> Speech:
    draft_m = moment.scenario.ship.draft_m
    under_keel_m = max(moment.read("water_depth_m", 0.3) - draft_m, 0)
    return _say(f"SDDPT,{under_keel_m:.1f},{draft_m:.2f}")


def inclinometer(moment: Moment) -> Speech:
    roll_deg = moment.seaway.roll_deg(moment.fraction) + moment.error(0.05)
    return _say(f"YXXDR,A,{roll_deg:.2f},D,ROLL")


def tachometer(moment: Moment) -> Speech:
    measures = moment.scenario.tachometer.measures
    rpm = moment.read(f"{measures}_rpm") * (1 + moment.error(0.002))
    has_pitch = None not in (moment.before["pitch_pct"], moment.after["pitch_pct"])
    pitch = f"{moment.read('pitch_pct', 0.1):.1f}" if has_pitch else ""
    return _say(f"ERRPM,{measures[0].upper()},0,{rpm:.1f},{pitch},A")


def warp_angle(moment: Moment) -> Speech:
    if None in (moment.before["warp_angle_deg"], moment.after["warp_angle_deg"]):
        return []  # the gear is aboard
    return _say(f"WIXDR,A,{moment.read('warp_angle_deg', 0.3):.1f},D,WARP_ANGLE")


def _compass(degrees: float) -> str:
    return f"{round(degrees, 1) % 360:.1f}"


def _say(*bodies: str) -> Speech:
    return [("", nmea(body)) for body in bodies]
