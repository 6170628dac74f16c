"""Engine or shaft speed, and pitch: RPM."""

import pynmea2

from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender

ENGINE = Family("Engine or shaft", "engine", assumes={"pitch_unit": "pitch is in percent"})

_MEASURED_AT = {"E": "engine", "S": "shaft"}


@ENGINE.standard(pynmea2.RPM, fields=5)
def rpm(out: Sender, source: str, engine_no: str, speed: str, pitch: str, status: str) -> None:
    number = int(out.number(engine_no) or 0) if len(engine_no) < 4 else None
    if source not in _MEASURED_AT or number is None or out.malformed:
        out.malformed += 1
        return
    # 0 is a single shaft, except on NMEA 2000 gateways, which count port and starboard 0 and 1.
    if number == 1:
        out.heard[f"number 1 {out.source}"] = True
    is_single = number == 0 and f"number 1 {out.source}" not in out.heard
    side = side_infix(out, "" if is_single else "stbd" if number % 2 else "port")
    part = f"{source}{number}"
    speed_name = f"{_MEASURED_AT[source]}{side}_rpm"
    pitch_name = f"pitch{side}_pct" if out.config.pitch_unit == "percent" else "pitch_deg"
    # A fixed propeller leaves the pitch empty for ever, which is no loss to report.
    has_pitch = f"pitch {out.source} {part}"
    if pitch:
        out.heard[has_pitch] = True
    names = (speed_name, pitch_name) if has_pitch in out.heard else (speed_name,)
    if status != "A":
        out.void("the tachometer marks its value invalid", *names, part=part)
        return
    for name, text in zip(names, (speed, pitch), strict=False):
        out.put(name, out.number(text), "", part)


def side_infix(out: Sender, sent_side: str) -> str:
    """`_port` or `_stbd` for a quantity's name on a ship with two shafts, else nothing."""
    side = out.config.shaft or sent_side
    return f"_{side}" if side and out.shafts == 2 else ""
