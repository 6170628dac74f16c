"""The size cap: which block goes next."""

from trawlmon.journal.blocks import Table, id_range
from trawlmon.journal.file import PAGE_BYTES, JournalFile
from trawlmon.journal.whole_book import book_bytes

# Stretches outlive their rows, to keep the clock off seconds that InfluxDB already holds.
_OLD_STRETCHES_KEPT = 1000
# A cap that was lowered is met by degrees, so that no write takes long.
_BLOCKS_AT_ONCE = 50


def trim(file: JournalFile, max_bytes: int, sent_id: int) -> None:
    """Drop what all outputs have, then raw lines, then unsent snapshots; each oldest first."""
    if file.kept_bytes is None and _pages(file, "page_count") > max_bytes // PAGE_BYTES:
        file.kept_bytes = book_bytes(file.query)
    max_bytes += max(0, (file.kept_bytes or 0) - max_bytes // 2)  # it leaves the seconds half
    for _ in range(_BLOCKS_AT_ONCE):
        if _pages(file, "page_count") - _pages(file, "freelist_count") <= max_bytes // PAGE_BYTES:
            break
        with file.transaction():
            dropped = _drop_block(file, sent_id)
        if not dropped:
            break
        for name, seconds in dropped.items():
            file.count(name, seconds)
        file.first_id, _ = id_range(file.query, "snapshots")
    # Freed pages are used again, so the file need only shrink if it is well over.
    spare = _pages(file, "page_count") - int(max_bytes * 1.05) // PAGE_BYTES
    if spare > 0:
        with file.mutex:
            file.open().executescript(f"PRAGMA incremental_vacuum({min(spare, 1000)})")


def _drop_block(file: JournalFile, sent_id: int) -> dict[str, int]:
    """Drop one block, but never the newest. Gives the seconds dropped, by kind."""
    end_id = _end_of_oldest_block(file, "snapshots")
    if end_id is None:
        return {}
    lines_end_id = _end_of_oldest_block(file, "events")
    if end_id > sent_id and lines_end_id is not None:
        return {"dropped_lines": _delete(file, "events", lines_end_id)}
    file.query(
        "DELETE FROM stretches WHERE id < "
        "(SELECT id FROM stretches WHERE id <= ? ORDER BY id DESC LIMIT 1 OFFSET ?)",
        end_id,
        _OLD_STRETCHES_KEPT,
    )
    return {
        "dropped_lines": _delete(file, "events", end_id),
        "dropped_snapshots": _delete(file, "snapshots", end_id),
        "dropped_unsent": max(0, end_id - max(sent_id, file.first_id - 1)),
    }


def _end_of_oldest_block(file: JournalFile, table: Table) -> int | None:
    second = file.query(f"SELECT id - 1 FROM {table} WHERE opens ORDER BY id LIMIT 1 OFFSET 1")
    return int(second[0][0]) if second else None


def _delete(file: JournalFile, table: Table, last_id: int) -> int:
    file.query(f"DELETE FROM {table} WHERE id <= ?", last_id)
    return int(file.query("SELECT changes()")[0][0])


def _pages(file: JournalFile, which: str) -> int:
    return int(file.query(f"PRAGMA {which}")[0][0])
