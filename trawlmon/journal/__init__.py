"""The record of what was heard and what was published: one SQLite file, two rows a second."""

from trawlmon.journal.codec import State, as_of, journal_time
from trawlmon.journal.cursor import Cursor, Entry
from trawlmon.journal.format import is_journal
from trawlmon.journal.reader import JournalReader
from trawlmon.journal.stretches import TowSpan
from trawlmon.journal.writer import JournalWriter

__all__ = [
    "Cursor",
    "Entry",
    "JournalReader",
    "JournalWriter",
    "State",
    "TowSpan",
    "as_of",
    "is_journal",
    "journal_time",
]
