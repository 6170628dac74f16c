"""The telegrams of trawl winch controllers. The order of the sides differs by maker."""

import re
from collections.abc import Sequence

from trawlmon.inputs.envelope import RejectedError
from trawlmon.inputs.families.fields import IN_METRES, LENGTHS_M
from trawlmon.inputs.family import Family
from trawlmon.inputs.sender import Sender
from trawlmon.quantities.units import KGF_N, TONNE_FORCE_N

_TONS = {"tension_unit": "tons are metric tonnes"}

SCANTROL = Family("Scantrol", "winch", assumes=_TONS)
RAPP = Family("Rapp Hydema", "winch", assumes=_TONS)
NAUST = Family("Naust Marine", "winch", assumes=IN_METRES)
SYNCRO = Family("Syncro 2020", "winch", assumes=_TONS)
SILECMAR = Family("Silecmar", "winch", assumes=_TONS)
KARMOY = Family("Karmøy", "winch", assumes=_TONS)
MARELEC = Family("Marelec", "winch")
SCANMAR_RELAY = Family("Winches relayed by Scanmar", "winch", assumes=_TONS)

_TONS_N = {"T": TONNE_FORCE_N, "t": TONNE_FORCE_N}
_SIDES = {"P": "port", "S": "stbd", "C": "centre"}
_STBD_PORT_CENTRE = ("stbd", "port", "centre")


@SCANTROL.sentence("SCWLP", "SCWLS", "SCWLC", fields=2)
def scantrol_length(out: Sender, length: str, unit: str, *_: str) -> None:
    out.length(_SIDES[out.address[-1]], out.number(length), LENGTHS_M.get(unit))


@SCANTROL.sentence("SCWTP", "SCWTS", "SCWTC", fields=2)
def scantrol_tension(out: Sender, tension: str, unit: str, *_: str) -> None:
    out.tension(_SIDES[out.address[-1]], out.number(tension), _TONS_N.get(unit))


@SCANMAR_RELAY.sentence("PSCMWLP", "PSCMWLS", "PSCMWLC", fields=3)
def relayed_length(out: Sender, _time: str, *fields: str) -> None:
    scantrol_length(out, *fields)


@SCANMAR_RELAY.sentence("PSCMWTP", "PSCMWTS", "PSCMWTC", fields=3)
def relayed_tension(out: Sender, _time: str, *fields: str) -> None:
    scantrol_tension(out, *fields)


@RAPP.sentence("TAWWL", "TAWWT", fields=3)
def rapp(out: Sender, *fields: str) -> None:
    is_length = out.address == "TAWWL"
    if len(fields) == 3:
        values, units = fields, ("M" if is_length else "T",) * 3
    elif len(fields) == 6:
        values, units = fields[::2], fields[1::2]
    else:
        raise RejectedError("unknown layout")
    (_lengths if is_length else _tensions)(out, _STBD_PORT_CENTRE, values, units)


@NAUST.sentence("NMATW", fields=13)
def naust(out: Sender, *fields: str) -> None:
    for side, tension, length in zip(_STBD_PORT_CENTRE, fields[:3], fields[3:6], strict=True):
        out.tension(side, out.number(tension), KGF_N)
        out.length(side, out.number(length), 1.0)


@SYNCRO.sentence("WMSYN", fields=12)
def syncro(out: Sender, *fields: str) -> None:
    values, units = list(fields[::2]), list(fields[1::2])
    if units[3] in ("m", "M"):  # the long form, with two inner winches
        if len(fields) < 16:
            raise RejectedError("cut short")
        inner = [i for i in (1, 2) if out.number(values[i]) or out.number(values[i + 4])]
        if len(inner) == 2:
            centre = ("warp_length_centre_m", "warp_tension_centre_n")
            out.void("four warps are out; three at most are supported", *centre)
        places = [0, 3, *inner] if len(inner) == 1 else [0, 3] if inner else [0, 3, 1]
        tension_places = [place + 4 for place in places]
    else:
        places, tension_places = [0, 2, 1], [3, 5, 4]
    for give, chosen in ((_lengths, places), (_tensions, tension_places)):
        give(out, _STBD_PORT_CENTRE, [values[i] for i in chosen], [units[i] for i in chosen])


@SILECMAR.sentence("SIWCT", fields=6)
def silecmar(out: Sender, *fields: str) -> None:
    sides = ("port", "stbd", "centre")
    _lengths(out, sides, fields[:3], "MMM")
    _tensions(out, sides, fields[3:6], "TTT")


@KARMOY.sentence("KWIN", fields=5)
def karmoy(
    out: Sender, winch: str, tension: str, ton: str, length: str, unit: str, *_: str
) -> None:
    if side := {"0": "stbd", "1": "port"}.get(winch.strip()):
        out.tension(side, out.number(tension), _TONS_N.get(ton))
        out.length(side, out.number(length), LENGTHS_M.get(unit))


_MARELEC_VALUES = "".join(
    rf" ++{label} *+([-+0-9.]*+) *+{unit}"
    for kind, unit in ("Lm", "TK")
    for label in (f"{kind}B", f"{kind}S", f"{kind}M")
)


@MARELEC.line("MARELEC", rf"# ?MA +DD +[0-9/]+ +[0-9:]+{_MARELEC_VALUES}(?: +[0-9]*)?")
def marelec(out: Sender, match: re.Match[str]) -> None:
    # B is bakboord.
    for index, side in enumerate(("port", "stbd", "centre"), start=1):
        out.length(side, out.number(match[index]), 1.0)
        out.tension(side, out.number(match[index + 3]), KGF_N)


def _lengths(out: Sender, sides: Sequence[str], texts: Sequence[str], units: Sequence[str]) -> None:
    for side, text, unit in zip(sides, texts, units, strict=False):
        out.length(side, out.number(text), LENGTHS_M.get(unit))


def _tensions(
    out: Sender, sides: Sequence[str], texts: Sequence[str], units: Sequence[str]
) -> None:
    for side, text, unit in zip(sides, texts, units, strict=False):
        out.tension(side, out.number(text), _TONS_N.get(unit))
