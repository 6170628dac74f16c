"""Scanmar net sensors: PSCMSM2 and the older PSCMSM."""

from trawlmon.inputs.families import net
from trawlmon.inputs.families.net import Ping
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender

_PLACES = "DST 1 is on the doors, DPTM on the headrope, the master door sensor to port"

SCANMAR = Family("Scanmar", "net", assumes={"net_sensors": _PLACES})

_DOOR_SENSORS = {
    **dict.fromkeys(("DVTLAM", "CVTLAM"), "port-door"),
    **dict.fromkeys(("DVTLAS", "CVTLAS"), "stbd-door"),
}


@SCANMAR.sentence("PSCMSM2", fields=7)
def pscmsm2(out: Sender, _time: str, status: str, *fields: str) -> None:
    # Here V is not "void": the receiver computed the value, and most lines are so.
    _measurement(out, net.PREDICTED if status == "V" else "", *fields[:5])


@SCANMAR.sentence("PSCMSM", fields=6)
def pscmsm(out: Sender, _time: str, *fields: str) -> None:
    _measurement(out, "", *fields[:5])


def _measurement(
    out: Sender, why: str, kind: str, sensor: str, letter: str, text: str, quality: str
) -> None:
    void = "the sensor's signal is too poor" if out.number(quality) == 0 else ""
    ping = Ping(sensor, out.number(text), why, void)
    match kind, letter:
        case "DST", _:
            net.spread(out, ping)
        case _, "S" if kind in _DOOR_SENSORS:
            net.spread(out, ping, "doors")
        case _, "D" if kind in _DOOR_SENSORS:
            net.depth(out, ping, _DOOR_SENSORS[kind])
        case "DPTM", "D":
            net.depth(out, ping)
        case "DPTM", "T":
            net.give(out, "net_temperature_c", ping)
        case "TEY" | "TS", "O":
            net.give(out, "net_opening_m", ping)
        case "TEY" | "TS", "C":
            net.give(out, "net_clearance_sensor_m", ping)
