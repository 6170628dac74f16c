"""The time that a logger, a TAG block or an instrument wrote on a line."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from trawlmon.inputs.envelope import CHECKSUMS, RejectedError, checksum, split_tags
from trawlmon.inputs.families.fields import midnight_s, time_of_day_s

Stamped = tuple[float | None, str, bytes]

_LATEST_S = 7e9  # the year 2191
_MAX_SOURCES = 64

# ISO 8601 as OpenRVDAS writes it, perhaps after a source's name.
_ISO = re.compile(
    rb"[ \t]*+(?:([^\s$!@\\,:]{1,120}) )??\[?"
    rb"(\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:[Zz]|[+-]\d\d(?::?\d\d)?)?)\]?"
    rb"(?:[ \t]++|[,;](?!\d++,\d++,\d++,\d++,\d++,)|\Z)"
)
_SECOND = re.compile(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.")
_SCS = re.compile(rb"(\d\d)/(\d\d)/(\d{4}),(\d\d):(\d\d):(\d\d(?:\.\d+)?),")
_GNSS = re.compile(rb"\$(?:[A-OQ-Z][A-Z]|PSCM)(RMC|ZDA|GGA|GLL),([^*$]*+)(?:\*(..))?")
# Formats that carry their own time: canboat and LCI-90i, candump, Yacht Devices and Actisense,
# and Marelec.
_OWN_DATE = re.compile(rb"(?:\x01?\d{0,2}RD,)?(\d{4}-\d\d-\d\d)[T-](\d\d):(\d\d):(\d\d\.?\d*)Z?,")
_OWN_UNIX = re.compile(rb"\((\d{9,10}\.\d+)\) ")
_OWN_TIME = re.compile(rb"(\d\d):(\d\d):(\d\d\.\d+) [RT] |A(\d{6}\.\d+) ")
_MARELEC = re.compile(rb"# ?MA +DD +(\d\d)/(\d\d)/(\d\d) +(\d\d):(\d\d):(\d\d) ")


class Mark(NamedTuple):
    """An instrument's idea of the time."""

    of_day_s: float
    day_s: int | None = None  # the Unix time of midnight, if a date was sent
    sure: bool = True  # a receiver without a fix may keep time, but cannot set it


def unstamped(lines: Iterable[bytes], name: str) -> Iterator[Stamped]:
    """Each line's stamp, its input, and the line as it was heard.

    The input is `name`, unless the logger wrote another before the stamp.
    """
    sources: set[str] = set()
    second, second_s = b"", None
    for line in lines:
        # The commonest stamp, `…T04:00:00.100Z `, mostly differs from the last in its fraction.
        end = line.find(b"Z ", 21, 31)
        if end > 0 and line[20:end].isdigit():
            if line[:20] != second:
                second = line[:20]
                second_s = _unix_s(second[:19].decode()) if _SECOND.fullmatch(second) else None
            if second_s is not None:
                yield second_s + float(line[19:end]), name, line[end + 2 :]
                continue
        time_s, source, line = _split_stamp(line)
        if source and source.isprintable() and len(sources) < _MAX_SOURCES:
            sources.add(source)
        yield time_s, source if source in sources else name, line


def _split_stamp(line: bytes) -> Stamped:
    if line[:1] == b"$":
        return None, "", line
    if match := _ISO.match(line):
        return (
            _unix_s(match[2].decode()),
            (match[1] or b"").decode(errors="replace"),
            line[match.end() :],
        )
    if match := _SCS.match(line):
        month, day, year, hour, minute, second = map(bytes.decode, match.groups())
        return _unix_s(f"{year}-{month}-{day}T{hour}:{minute}:{second}"), "", line[match.end() :]
    return None, "", line


def tag_time_s(line: bytes) -> float | None:
    """The Unix time in a TAG block, which is in seconds or milliseconds."""
    try:
        text = split_tags(line)[0].get("c", "")
    except RejectedError:
        return None
    if not re.fullmatch(r"\d{9,13}(\.\d+)?", text):
        return None
    time_s = float(text) / 1000 if float(text) > _LATEST_S else float(text)
    return time_s if time_s < _LATEST_S else None


def own_time(line: bytes) -> Mark | None:
    """The time in the line itself, for logs without stamps."""
    if match := _GNSS.search(line):
        body = match[0][1:].partition(b"*")[0]
        if match[3] and CHECKSUMS.get(match[3]) != checksum(body):
            return None
        return _gnss_time(match[1], match[2].decode("latin-1").split(",") + [""] * 9)
    if line[:1] == b"$":
        return None
    if match := _OWN_DATE.match(line):
        year, month, day = match[1].decode().split("-")
        return _mark(b"".join(match.groups()[1:]).decode(), midnight_s(day, month, year))
    if match := _OWN_UNIX.match(line):
        days, of_day_s = divmod(min(float(match[1]), _LATEST_S), 86_400)
        return Mark(of_day_s, int(days) * 86_400)
    if match := _OWN_TIME.match(line):
        return _mark(b"".join(filter(None, match.groups())).decode())
    if match := _MARELEC.match(line):
        day, month, year, *time = map(bytes.decode, match.groups())
        return _mark("".join(time), midnight_s(day, month, year))
    return None


def _gnss_time(kind: bytes, fields: list[str]) -> Mark | None:
    if kind == b"RMC":
        date = fields[8]
        return _mark(fields[0], midnight_s(date[:2], date[2:4], date[4:]), fields[1] == "A")
    if kind == b"ZDA":
        return _mark(fields[0], midnight_s(*fields[1:4]))
    if kind == b"GGA":
        return _mark(fields[0], None, fields[5] not in ("", "0"))
    return _mark(fields[4], None, fields[5] == "A")


def _mark(time: str, day_s: int | None = None, sure: bool = True) -> Mark | None:
    of_day_s = time_of_day_s(time)
    return None if of_day_s is None else Mark(of_day_s, day_s, sure)


def _unix_s(text: str) -> float | None:
    try:
        moment = datetime.fromisoformat(text.upper())
        time_s = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return None
    return time_s if 0 <= time_s < _LATEST_S else None
