"""Simrad net sensors: ITI, PI and PX, and TV80.

An ITI talks as `II`, like ordinary instruments, but its DBS, MTW and GLL describe the trawl.
Which is meant is decided for each input: by its protocol, or by an ITI's own sentences on it.
"""

from trawlmon.inputs.envelope import RejectedError
from trawlmon.inputs.families import net
from trawlmon.inputs.families.fields import LENGTHS_M, METRES
from trawlmon.inputs.families.net import Ping
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender

ITI = Family("Simrad ITI", "net", "simrad-iti")
PI = Family("Simrad PI", "net", assumes={"net_sensors": "depth is the headrope's"})
TV80 = Family(
    "Simrad TV80", "net", assumes={"net_sensors": "depth is the headrope's, spread the doors'"}
)

# How many depths that could be an ITI's pass unused, while its other sentences have time to come.
_DOUBTFUL_DEPTHS = 5
_NO_CONTACT = "no contact with the sensor"


def is_from_trawl(out: Sender) -> bool:
    return out.address[:2] == "II" and (out.config.protocol == "simrad-iti" or "iti" in out.heard)


def read_trawl_depth(out: Sender, depth_m: float | None, only_metres: bool) -> bool:
    """Take an IIDBS that is, or may be, the trawl's depth. False if it is the seabed's."""
    if is_from_trawl(out):
        # An ITI leaves the feet out. With them, this may be a sounder on the same cable.
        if only_metres or out.config.protocol == "simrad-iti":
            out.put("net_depth_sensor_m", depth_m)
        return True
    if only_metres and out.heard.get("doubtful depths", 0) < _DOUBTFUL_DEPTHS:
        out.heard["doubtful depths"] = out.heard.get("doubtful depths", 0) + 1
        return True
    return False


def _heard_iti(out: Sender) -> None:
    if "iti" not in out.heard and out.heard.get("doubtful depths") == _DOUBTFUL_DEPTHS:
        source = f"{out.source.partition(':')[0]}:IIDBS"
        out.void("that was the trawl's depth", "water_depth_m")
        out.readings[-1] = out.readings[-1]._replace(source=source)
    out.heard["iti"] = True


@ITI.sentence("IITPT", "IITPR", "IITPC", fields=6)
def trawl_position(out: Sender, *fields: str) -> None:
    _heard_iti(out)
    # With no depth sensor the field is empty, or holds what the skipper typed.
    depth_m = out.measure(fields[4], fields[5], METRES)
    out.offer("net_depth_sensor_m", depth_m, "may have been entered by hand")


@ITI.sentence("IIDAD", fields=4)
def depth_and_rate(out: Sender, depth: str, unit: str, *_: str) -> None:
    _heard_iti(out)
    out.put("net_depth_sensor_m", out.measure(depth, unit, METRES))


@ITI.sentence("IIHFB", "IIHB2", fields=4)
def heights(out: Sender, *fields: str) -> None:
    _heard_iti(out)
    why = "from the second sensor" if out.address.endswith("2") else ""
    net.opening(out, Ping("", out.measure(fields[0], fields[1], METRES), why))
    net.headrope_height(out, Ping("", out.measure(fields[2], fields[3], METRES), why))


@ITI.sentence("IITDS", "IITS2", fields=2)
def door_spread(out: Sender, spread: str, unit: str, *_: str) -> None:
    _heard_iti(out)
    _spread_of_pair(out, out.measure(spread, unit, METRES))


@ITI.sentence("PSIMS1", "PSIMS2", fields=8)
def spread_and_range(out: Sender, *fields: str) -> None:
    _heard_iti(out)
    _spread_of_pair(out, out.measure(fields[6], fields[7], METRES))


@ITI.sentence("PSIMH1", "PSIMH2", fields=10)
def heights_and_range(out: Sender, *fields: str) -> None:
    heights(out, *fields[6:10])


@ITI.sentence("IITFI", fields=1)
def catch(out: Sender, *_: str) -> None:
    _heard_iti(out)


def _spread_of_pair(out: Sender, spread_m: float | None) -> None:
    if out.address.endswith("2"):
        net.spread(out, Ping("2", spread_m))
    else:
        net.spread(out, Ping("1", spread_m), "doors")


@PI.sentence("PSIMP", fields=1)
def psimp(out: Sender, form: str, *fields: str) -> None:
    if form not in ("D", "D1"):
        return
    if form == "D":  # the older form has no measurement number
        fields = (*fields[:5], "", *fields[5:])
    if len(fields) < 16:
        raise RejectedError("cut short")
    _, _, kind, unit, sensor, _, _, text, _, quality, *_, error = fields[:16]
    if kind == "D":
        value = out.measure(text, unit, LENGTHS_M)
    elif kind == "T":
        value = out.measure(text, unit, {"C": 1.0, "F": 1.0})
        value = (value - 32) / 1.8 if value is not None and unit == "F" else value
    else:
        return
    # The field may hold a digit for each of two measurements; the worse counts.
    worst = min(quality.strip(), default="0")
    void = "" if worst in "12" else _NO_CONTACT
    if out.number(error):
        void = "the receiver reports an error"
    ping = Ping(sensor, value, net.PREDICTED if worst == "1" else "", void)
    if kind == "D":
        net.depth(out, ping)
    else:
        net.give(out, "net_temperature_c", ping)


@TV80.sentence("PSIMTV80", fields=20)
def tv80(out: Sender, *fields: str) -> None:
    kind, _, _, text, quality, sensor = fields[14:20]
    ping = Ping(sensor, out.number(text), "", "" if out.number(quality) else _NO_CONTACT)
    match kind.lstrip("0"):
        case "1":
            net.spread(out, ping, "doors")
        case "2":
            net.give(out, "net_opening_m", ping._replace(why="to the footrope or the seabed"))
        case "3":
            net.depth(out, ping)
        case "19":
            net.give(out, "net_temperature_c", ping)
