"""The waypoints of a GPX file, read as it arrives, in little memory whatever it holds."""

import codecs
import re
from datetime import UTC, datetime
from typing import TypedDict
from xml.parsers import expat

from trawlmon.errors import UserError
from trawlmon.files.text import utf16_codec
from trawlmon.outputs.logbook.book import MAX_MARKS
from trawlmon.outputs.logbook.entries import MAX_NAME, MAX_NOTE
from trawlmon.quantities.logbook import MarkKind

# The parser keeps each open element, each name that it has met, and the whole of an unfinished tag.
_MOST_DEPTH = 40
_MOST_NAMES = 1000
_MOST_NAMES_LENGTH = 1000  # in one tag
_MOST_TAG_BYTES = 100_000
_HEAD_BYTES = 200

_FIELDS = ("name", "desc", "cmt", "sym", "type", "time")
_DANGER = re.compile(
    r"snag|hazard|danger|wreck|skull|obstr|foul|fastener|(?<![a-z])(rocks?|vrak|hefte)(?![a-z])"
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def _as_latin(error: UnicodeError) -> tuple[str, int]:
    """Plotters declare UTF-8 and then write a name in their own Latin."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("or_latin", _as_latin)


class Waypoint(TypedDict):
    kind: MarkKind
    name: str
    note: str
    latitude_deg: float
    longitude_deg: float
    utc_s: int | None


class GpxReader:
    """Give `feed` the file in pieces, and then an empty one. Any fault is a UserError."""

    def __init__(self) -> None:
        self.waypoints = 0
        self.without_position = 0  # of those
        self.tracks_and_routes = 0
        self._parsed_bytes = 0
        self._head = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._depth = 0
        self._fields: dict[str, str] | None = None  # of the open waypoint
        self._field = ""
        self._found: list[Waypoint] = []
        self._names: dict[str, str] = {}
        # With no regard to namespaces, since files leave out the GPX one and those of extensions.
        self._parser = expat.ParserCreate("utf-8", intern=self._names)
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text

    def feed(self, piece: bytes) -> list[Waypoint]:
        """The waypoints that this piece completes."""
        data = _CONTROLS.sub(" ", self._decode(piece)).encode()
        if not self._parsed_bytes:
            data = data.lstrip()
        self._parsed_bytes += len(data)
        try:
            self._parser.Parse(data, not piece)
        except expat.ExpatError as error:
            raise UserError(self._fault(error, at_end=not piece)) from None
        if self._parsed_bytes - self._parser.CurrentByteIndex > _MOST_TAG_BYTES:
            raise self._damaged("a tag or comment does not end")
        found, self._found = self._found, []
        return found

    def _decode(self, piece: bytes) -> str:
        final = not piece
        if not self._decoder:
            self._head += piece
            if len(self._head) < _HEAD_BYTES and not final:
                return ""
            piece, self._decoder = self._head, _decoder(self._head)
        try:
            return self._decoder.decode(piece, final)
        except UnicodeError:
            raise UserError("the file is damaged: its text cannot be decoded") from None

    def _fault(self, error: expat.ExpatError, at_end: bool) -> str:
        if not self._parsed_bytes:
            return "the file is empty"
        if not self._names:
            return "not a GPX file; export the waypoints from the plotter as GPX"
        if at_end and self._depth and len(self._head) >= _HEAD_BYTES:
            return f"the file is cut short at line {error.lineno}; copy it again"
        return f"the file is damaged at line {error.lineno}: {expat.ErrorString(error.code)}"

    def _damaged(self, how: str) -> UserError:
        return UserError(f"the file is damaged at line {self._parser.CurrentLineNumber}: {how}")

    def _doctype(self, _: str, system: str | None, public: str | None, subset: int) -> None:
        if system or public or subset:
            raise UserError("the file has a DOCTYPE that can declare entities; GPX has none")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _MOST_DEPTH:
            raise self._damaged("its elements are nested too deeply")
        if len(self._names) > _MOST_NAMES or len(name + "".join(attributes)) > _MOST_NAMES_LENGTH:
            raise self._damaged("its elements have too many names, or too long")
        tag = name.rpartition(":")[2].lower()
        if self._depth == 1 and tag != "gpx":
            raise UserError(f"not a GPX file: it starts with <{name[:40]}>")
        if self._depth == 2 and tag == "wpt":
            self.waypoints += 1
            if self.waypoints > MAX_MARKS:
                raise UserError(f"the file has more than {MAX_MARKS:,} waypoints; split it")
            self._fields = {key: attributes.get(key, "") for key in ("lat", "lon")}
        elif self._depth == 2 and tag in ("trk", "rte"):
            self.tracks_and_routes += 1
        elif self._depth == 3:
            self._field = tag if tag in _FIELDS else ""

    def _text(self, text: str) -> None:
        if self._fields is not None and self._depth >= 3 and self._field:
            whole = self._fields.get(self._field, "") + text
            self._fields[self._field] = whole.lstrip()[:MAX_NOTE]

    def _end(self, _: str) -> None:
        self._depth -= 1
        if self._depth == 1 and self._fields is not None:
            if waypoint := _waypoint(self._fields):
                self._found.append(waypoint)
            else:
                self.without_position += 1
            self._fields = None


def _decoder(head: bytes) -> codecs.IncrementalDecoder:
    if head.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise UserError("the file is compressed; unpack it and choose the GPX file inside")
    if wide := utf16_codec(head):
        return codecs.getincrementaldecoder(wide)()
    declared = _DECLARED.match(head)
    name = declared[1].decode() if declared else "utf-8"
    try:
        b"<".decode(name, "replace")  # refuses codecs that are not for text
        codec = codecs.lookup(name).name
    except (LookupError, UnicodeError):
        raise UserError(f"the file's encoding, {name}, is not known; save it as UTF-8") from None
    # An editor saves a file as UTF-8 and leaves its first line as it was.
    if codec.startswith("utf") or codec in ("ascii", "iso8859-1", "cp1252"):
        return codecs.getincrementaldecoder("utf-8-sig")("or_latin")
    return codecs.getincrementaldecoder(codec)("replace")


def _waypoint(fields: dict[str, str]) -> Waypoint | None:
    latitude_deg, longitude_deg = _angle(fields["lat"], 90), _angle(fields["lon"], 180)
    # A plotter with no fix saves its mark at 0, 0.
    if latitude_deg is None or longitude_deg is None or latitude_deg == longitude_deg == 0:
        return None
    name, description, comment, symbol, kind, time = (
        fields.get(each, "").strip() for each in _FIELDS
    )
    notes = dict.fromkeys(text for text in (description, comment) if text)
    return {
        "kind": _kind(kind.lower(), symbol.lower()),
        "name": " ".join(name.split())[:MAX_NAME].strip(),
        "note": "\n".join(notes)[:MAX_NOTE].strip(),
        "latitude_deg": latitude_deg,
        "longitude_deg": longitude_deg,
        "utc_s": _time(time),
    }


def _kind(kind: str, symbol: str) -> MarkKind:
    if kind == "snag":
        return "snag"
    return "hazard" if _DANGER.search(f"{kind} {symbol}") else "mark"


def _angle(text: str, most_deg: float) -> float | None:
    if len(text) > 60 or not _DECIMAL.fullmatch(text.strip()):
        return None
    angle_deg = float(text.replace(",", "."))
    return angle_deg if abs(angle_deg) <= most_deg else None


def _time(text: str) -> int | None:
    try:
        time = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    # A clock that was never set reads year 1, 1970 or 1980.
    if not 1980 < time.year < 2100:
        return None
    return int(time.replace(tzinfo=time.tzinfo or UTC).timestamp())
