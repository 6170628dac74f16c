"""A journal's logbook, with no daemon."""

import contextlib
import logging
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path

from trawlmon.config import Config
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader
from trawlmon.journal.book import Book, open_book
from trawlmon.outputs.logbook.book import Logbook
from trawlmon.outputs.logbook.scribe import Scribe
from trawlmon.outputs.review.terms import Terms

log = logging.getLogger(__name__)


@contextlib.contextmanager
def open_logbook(
    path: Path | str, config: Config | None = None, read_only: bool = False, wait: bool = False
) -> Iterator[Logbook]:
    """Tows that have no summary yet gain one: in the background, or first if `wait` is set.

    With `read_only`, or where the file cannot be written, they gain it only in memory.
    """
    with contextlib.ExitStack() as stack:
        try:
            book, why_read_only = stack.enter_context(open_book(path, read_only=read_only))
            terms = _terms(book, config)
            if config and not why_read_only:  # for downloads, and for next time
                with book.writing(sync=False) as pen:
                    pen.fact("terms", terms._asdict())
            logbook = Logbook(book, terms, why_read_only)
            scribe, closing = Scribe(book, terms, logbook.marks_changed), threading.Event()
            if book.file and wait:
                scribe.catch_up(save=True)
        except sqlite3.Error as error:
            raise UserError(f"{path}: cannot read the logbook: {error}") from error

        def catch_up() -> None:
            try:
                scribe.catch_up(lambda: not closing.is_set(), save=True)
            except (OSError, sqlite3.Error) as error:
                log.warning("%s: not all tows could be summarised: %s", path, error)

        if book.file and not wait:
            thread = threading.Thread(target=catch_up, name="logbook", daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(closing.set)
        yield logbook


def stored_logbook(journal: JournalReader, config: Config | None) -> Logbook:
    """Only what the file already holds."""
    book = Book(None, journal)
    return Logbook(book, _terms(book, config), "the journal was opened for reading only")


def _terms(book: Book, config: Config | None) -> Terms:
    kept = {k: v for k, v in (book.fact("terms") or {}).items() if k in Terms._fields}
    return Terms.of(config) if config else Terms(**kept)
