"""XDR: groups of type, value, unit and a name that the installer chose."""

from functools import lru_cache

from trawlmon.config.inputs import WARPS
from trawlmon.inputs.envelope import RejectedError
from trawlmon.inputs.families.fields import CELSIUS, LENGTHS_M, METRES
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender
from trawlmon.quantities import QUANTITIES

XDR = Family("XDR transducers", "sensors")

_NAMES = {
    "WARP": "single",
    "WARP_PORT": "port",
    **dict.fromkeys(("WARP_STBD", "WARP_STARBOARD"), "stbd"),
    **dict.fromkeys(("WARP_CENTRE", "WARP_CENTER", "WARP_MID"), "centre"),
    "WARP_ANGLE": "warp_angle_sensor_deg",
    "WARP_ANGLE_PORT": "warp_angle_sensor_port_deg",
    "WARP_ANGLE_STBD": "warp_angle_sensor_stbd_deg",
    **dict.fromkeys(("ROLL", "HEEL"), "roll_deg"),
    **dict.fromkeys(("BARO", "BAROMETER"), "air_pressure_pa"),
    **dict.fromkeys(("AIRTEMP", "TEMPAIR", "ENV_OUTAIR_T", "ENV_OUTSIDE_T"), "air_temperature_c"),
    "ENV_WATER_T": "water_temperature_c",
}
# For each unit in the table of quantities, the XDR unit letters that measure the same thing.
_UNITS = {
    "°": {"D": 1.0},
    "°C": CELSIUS,
    "Pa": {"P": 1.0, "B": 1e5},
    "m": METRES,
    "rpm": {"R": 1.0},
    "%": {"P": 1.0},
    "m³/s": {"l": 0.001, "I": 0.001},
}
_NEWTONS = {"N": 1.0}


@XDR.sentence("--XDR", fields=4)
def xdr(out: Sender, *fields: str) -> None:
    names = out.heard.get("xdr names") or _names(out)
    if not out.checked and (len(fields) % 4 or _is_cut_name(out, fields[-1])):
        raise RejectedError("cut short")
    # Some senders break the groups of four, so there each name is looked for.
    for end in range(3, len(fields), 1 if len(fields) % 4 else 4):
        target = names.get(fields[end]) or names.get(_plain(fields[end]))
        if target:
            _transducer(out, target, *fields[end - 3 : end])


def _transducer(out: Sender, target: str, kind: str, text: str, unit: str) -> None:
    if len(kind) != 1 or not kind.isalpha():
        out.malformed += 1
        return
    if target in WARPS:
        measure, side = {"N": "tension", "D": "length"}.get(kind), target
    elif target in QUANTITIES:
        # A generic transducer has no unit, and is taken to send the quantity's own.
        sizes = {unit: 1.0} if kind == "G" else _UNITS.get(QUANTITIES[target].unit, {})
        out.put(target, out.measure(text, unit, sizes))
        return
    else:
        measure, _, side = target.partition("_")
    if measure == "tension":
        out.tension(side or "single", out.number(text), _NEWTONS.get(unit))
    elif measure == "length":
        out.length(side or "single", out.number(text), LENGTHS_M.get(unit))


def _is_cut_name(out: Sender, name: str) -> bool:
    """`WARP_PORT` cut short reads as `WARP`, which is another gauge."""
    name, longest = _plain(name), out.heard.get("xdr last name", "")
    if name != longest and longest.startswith(f"{name}_"):
        return True
    if name in out.heard["xdr names"]:
        out.heard["xdr last name"] = name
    return False


def _names(out: Sender) -> dict[str, str]:
    own = {_plain(name): target.strip().lower() for name, target in out.config.xdr_names.items()}
    names = out.heard["xdr names"] = _NAMES | own
    return names


@lru_cache(maxsize=256)
def _plain(name: str) -> str:
    return name.strip().upper().replace(" ", "_").replace("-", "_")
