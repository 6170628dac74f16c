"""Roll and heading from motion sensors. All three makers count roll positive starboard down."""

from trawlmon.inputs.envelope import RejectedError
from trawlmon.inputs.families.fields import turned
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender

ATTITUDE = Family("Motion sensor", "motion")

_SEAPATH_INVALID = "2"


@ATTITUDE.sentence("PASHR", fields=1)
def pashr(out: Sender, *fields: str) -> None:
    # Ashtech uses the address for other layouts, which start with a word.
    if fields[0][:1].isalpha():
        return
    if len(fields) < 6 or fields[2] != "T":
        raise RejectedError("cut short" if len(fields) < 6 else "unknown layout")
    out.put("roll_deg", out.number(fields[3]))
    out.offer("heading_deg", turned(out.number(fields[1])))


@ATTITUDE.sentence("PFEC", fields=1)
def pfec(out: Sender, kind: str, *fields: str) -> None:
    if kind != "GPatt":
        return
    if len(fields) < 3:
        raise RejectedError("cut short")
    out.put("roll_deg", out.number(fields[2]))
    out.offer("heading_deg", turned(out.number(fields[0])))


@ATTITUDE.sentence("PSXN", fields=1)
def psxn(out: Sender, kind: str, *fields: str) -> None:
    if kind not in ("20", "23"):
        return
    if len(fields) < 4:
        raise RejectedError("cut short")
    if kind == "20":  # the quality of position, heave, heading and roll
        out.heard[out.source] = fields[2:4]
        return
    qualities = out.heard.get(out.source, ("0", "0"))
    values = {"heading_deg": turned(out.number(fields[2])), "roll_deg": out.number(fields[0])}
    for quality, (quantity, value) in zip(qualities, values.items(), strict=True):
        if quality == _SEAPATH_INVALID:
            out.void("the motion sensor marks its value invalid", quantity)
        else:
            out.put(quantity, value)
