"""Checks each line of one input and hands it to its family. No I/O and no clock."""

import logging
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from trawlmon.config.inputs import InputConfig
from trawlmon.inputs.envelope import (
    CHECKSUMS,
    DATAGRAM_HEADER,
    RejectedError,
    checksum,
    sentences_within,
    split_tags,
)
from trawlmon.inputs.families import families_for, find_sentence
from trawlmon.inputs.families.which_engine.roster import Roster
from trawlmon.inputs.family import Family, Layout
from trawlmon.inputs.framing import MAX_LINE_BYTES
from trawlmon.inputs.sender import MALFORMED, Sender, plain_name
from trawlmon.quantities import Reading

MAX_SENDERS = 256
JUNK = "binary junk"
UNKNOWN = "unknown format"

_MOST_KNOWN = 1024  # about 0.5 MB for each input
_ADDRESS = re.compile(r"[A-Z0-9]{3,10}")
_PADDING = b" \t\r\n\0\x01\x02\x03\x11\x13\x1a"  # SOH, STX, ETX, XON, XOFF and DOS's end of file
_NOTES = ("#", "//", ":::")  # comments in logs, and a Marport receiver's status text

log = logging.getLogger(__name__)


@dataclass
class Counts:
    used: int = 0
    ignored: int = 0  # sound, but of no use here
    rejected: int = 0
    bad_fields: int = 0  # in lines whose other fields were used
    reasons: Counter[str] = field(default_factory=Counter)  # of the rejected

    def add(self, other: "Counts") -> None:
        self.used += other.used
        self.ignored += other.ignored
        self.rejected += other.rejected
        self.bad_fields += other.bad_fields
        self.reasons += other.reasons

    def summary(self) -> str:
        return f"lines: {self.used} used, {self.ignored} ignored, {self.rejected} rejected"


class Decoder:
    """Turns the lines of one input into readings."""

    def __init__(
        self,
        input: InputConfig | None = None,
        *,
        name: str = "",
        shafts: int = 1,
        draft_m: float | None = None,
    ) -> None:
        self.config = input or default_settings()
        self.name = name or self.config.name
        self.counts = Counts()
        self.family: Family | None = None  # of the last line that was decoded
        self._shafts, self._draft_m = shafts, draft_m
        families = families_for(self.config)
        self._formats = [(family, form) for family in families for form in family.lines]
        self._takes_sentences = any(family.sentences for family in families)
        self._routes: dict[str, tuple[Family, Layout] | None] = {}
        self._senders: dict[str, Sender] = {}
        self._checksummed: set[str] = set()
        self._heard: dict[str, Any] = {}
        # Instruments repeat themselves, and a sentence means the same until `_heard` changes.
        self._known: dict[bytes, tuple[Family, Sender, list[Reading]]] = {}
        self._known_with: dict[str, Any] = {}

    def decode(self, line: bytes) -> list[Reading]:
        """The readings in one line. A damaged line is counted and gives none."""
        line = line.strip(_PADDING) if len(line) <= MAX_LINE_BYTES else line
        if known := self._known.get(line):
            family, sender, readings = known
            if self._heard == self._known_with and not sender.held:
                self.family = family
                self.counts.used += 1
                return readings.copy()
        try:
            return self._line(line)
        except RejectedError as error:
            reason = str(error)
        # Noise or a lost line end must not cost the whole sentence that follows it.
        found, has_more = sentences_within(line)
        if not self._takes_sentences or found == [line] or reason == "damaged TAG block":
            found, has_more = [], True
        if has_more:
            self._reject(reason, line)
        readings = []
        for sentence in found:
            try:
                readings += self._line(sentence)
            except RejectedError as error:
                self._reject(str(error), sentence)
        return readings

    @property
    def rosters(self) -> list[Roster]:
        """The engines that were heard on NMEA 2000, J1939 or Signal K."""
        return list(self._heard.get("engines", {}).values())

    def understands(self, line: bytes) -> bool:
        """Whether a line that is no sentence has one of this input's formats."""
        text = line.strip(_PADDING).decode("latin-1")
        return any(form.pattern.fullmatch(text) for _, form in self._formats)

    def _line(self, line: bytes) -> list[Reading]:
        if not line:
            return []
        if len(line) > MAX_LINE_BYTES:
            raise RejectedError("line too long")
        if not self._takes_sentences:
            return self._other(line)
        tag, whole = "", line
        if line[0] not in b"$@!":
            tags, line = split_tags(line.removeprefix(DATAGRAM_HEADER))
            tag = tags.get("s", "")
            if not line.startswith((b"$", b"@", b"!")):
                return self._other(line)
        body, star, digits = line[1:].partition(b"*")
        text = body.decode("latin-1")
        if "$" in text or (not star and ("@" in text or "!" in text)):
            raise RejectedError("cut short" if _is_text(line) else JUNK)
        if star and CHECKSUMS.get(digits) != checksum(body):
            raise RejectedError("wrong checksum" if _is_text(line) else JUNK)
        if not star and not _is_text(line):
            raise RejectedError(JUNK)
        fields = text.split(",")
        address = fields.pop(0)
        route = self._routes.get(address) or self._route(address, fields)
        if route is None:
            self.counts.ignored += 1
            return []
        self.family, layout = route
        if star:
            self._checksummed.add(address)
        elif address in self._checksummed:
            raise RejectedError("checksum missing")
        # A checksum shows that a short standard sentence is whole, and of an old edition.
        if len(fields) < layout.fields and not (star and layout.pick):
            raise RejectedError("cut short")
        sender = (not tag and self._senders.get(address)) or self._sender(address, tag)
        sender.checked = bool(star)
        if layout.pick and len(fields) < layout.width:
            fields += [""] * (layout.width - len(fields))
        if self._heard != self._known_with or len(self._known) >= _MOST_KNOWN:
            self._known, self._known_with = {}, self._heard.copy()
        readings = self._read(sender, layout.read, layout.pick(fields) if layout.pick else fields)
        whole_in_itself = not self.family.has_memory and self._heard == self._known_with
        if whole_in_itself and star and readings and not sender.malformed:
            self._known[whole] = self.family, sender, readings.copy()
        return readings

    def _other(self, line: bytes) -> list[Reading]:
        text = line.decode("latin-1")
        for place, (family, form) in enumerate(self._formats):
            if match := form.pattern.fullmatch(text):
                if place:  # a busy bus keeps to one format, so that is tried first
                    self._formats.insert(0, self._formats.pop(place))
                self.family = family
                sender = self._senders.get(form.address) or self._sender(form.address, "")
                sender.checked = False
                return self._read(sender, form.read, (match,))
        if text and (not text.startswith(_NOTES) or text.startswith("# MA ")):
            raise RejectedError(UNKNOWN if _is_text(line) else JUNK)
        self.counts.ignored += 1
        return []

    def _read(self, sender: Sender, read: Any, fields: Any) -> list[Reading]:
        readings = sender.readings = []
        sender.malformed, sender.carried = 0, None
        read(sender, *fields)
        self.family = sender.carried or self.family
        if sender.malformed:
            # Without a checksum, one bad field puts the whole line in doubt.
            if not sender.checked:
                raise RejectedError(MALFORMED)
            if all(reading.value is None for reading in readings):
                self._reject(MALFORMED, sender.address.encode())
                return readings
            self.counts.bad_fields += sender.malformed
        if readings:
            self.counts.used += 1
        else:
            self.counts.ignored += 1
        return readings

    def _route(self, address: str, fields: list[str]) -> tuple[Family, Layout] | None:
        if address in self._routes and fields:
            return None
        if not _ADDRESS.fullmatch(address):
            raise RejectedError(UNKNOWN)
        if not fields:
            raise RejectedError("cut short")
        if len(self._routes) >= 4 * MAX_SENDERS:
            self._routes.clear()
        self._routes[address] = find_sentence(address)
        return self._routes[address]

    def _sender(self, address: str, tag: str) -> Sender:
        name = f"{address}.{plain_name(tag)}" if tag else address
        if name not in self._senders:
            if len(self._senders) >= MAX_SENDERS:
                raise RejectedError(f"more than {MAX_SENDERS} senders")
            source = f"{self.name}:{name}"
            self._senders[name] = Sender(
                self.config, self._shafts, address, source, self._heard, self._draft_m
            )
        return self._senders[name]

    def _reject(self, reason: str, line: bytes) -> None:
        self.counts.rejected += 1
        self.counts.reasons[reason] += 1
        if self.counts.reasons[reason] == 1:
            log.info("input %s: %s in %r; more are only counted", self.name, reason, line[:80])


def default_settings() -> InputConfig:
    """The settings for a log that no config describes."""
    return InputConfig(name="log", url="serial:///dev/null")


def _is_text(line: bytes) -> bool:
    return line.isascii() and line.decode().isprintable()
