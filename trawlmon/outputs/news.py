"""Tows and snags on their way out. Each output has its own place in the logbook's news."""

import contextlib
import sqlite3
from typing import TYPE_CHECKING, Protocol

from trawlmon.errors import UserError
from trawlmon.quantities.logbook import TowRecord

if TYPE_CHECKING:
    from trawlmon.outputs.logbook import News

_DISK_FAULTS = OSError, sqlite3.Error, UserError


class NewsSource(Protocol):
    """The logbook, or a replay in its place."""

    def news(self, output: str) -> "list[News]": ...

    def sent(self, output: str, id: int) -> None: ...

    def tows(self, *, limit: int = ...) -> list[TowRecord]: ...


class NewsCursor:
    """All but `advance` wait for the disk. Its faults are the journal's to report."""

    def __init__(self, source: NewsSource | None, output: str) -> None:
        self._source, self._output = source, output

    def read(self) -> "list[News]":
        """The oldest that are unsent. Reading does not move the cursor."""
        with contextlib.suppress(*_DISK_FAULTS):
            return self._source.news(self._output) if self._source else []
        return []

    def advance(self, news: "News") -> None:
        """Everything up to and including this has been sent."""
        if self._source:
            self._source.sent(self._output, news.id)

    def is_latest(self, tow: TowRecord) -> bool:
        """Whether no tow has ended since."""
        with contextlib.suppress(*_DISK_FAULTS):
            newest = self._source.tows(limit=2) if self._source else []
            return [each["id"] for each in newest if each["ended"]][:1] == [tow["id"]]
        return False
