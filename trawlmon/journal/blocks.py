"""Rows that are compressed together and yet written one at a time.

One second is much like the last, so about a minute of rows share one deflate stream, flushed
after each row. Nothing is ever rewritten. The price is that reading starts at the row that
`opens` the block, and that damage to a row costs the rest of its block.
"""

import zlib
from collections.abc import Iterator
from typing import Literal

from trawlmon.journal.format import Query

Table = Literal["snapshots", "events"]

LAST_ID = 2**62
_ROWS_PER_QUERY = 120


class Packer:
    """The stream of one block."""

    def __init__(self) -> None:
        self._stream = zlib.compressobj(wbits=-15)
        self.rows = self.size = 0

    def pack(self, plain: bytes) -> tuple[bool, int, bytes]:
        """The columns `opens`, `crc` and `data` of the next row."""
        data = self._stream.compress(plain) + self._stream.flush(zlib.Z_SYNC_FLUSH)
        self.rows += 1
        self.size += len(data)
        return self.rows == 1, zlib.crc32(plain), data


def id_range(query: Query, table: Table) -> tuple[int, int]:
    """The first and last id that a table holds; (1, 0) if it is empty."""
    # Apart, each is one look-up; in one SELECT they would scan the table.
    ((first, last),) = query(f"SELECT (SELECT min(id) FROM {table}), (SELECT max(id) FROM {table})")
    return first or 1, last or 0


def opening_id(query: Query, table: Table, row_id: int) -> int:
    """The first row of the block that holds `row_id`."""
    rows = query(f"SELECT id FROM {table} WHERE id <= ? AND opens ORDER BY id DESC LIMIT 1", row_id)
    return int(rows[0][0]) if rows else row_id


def unpack(
    query: Query, table: Table, first_id: int, last_id: int = LAST_ID
) -> Iterator[tuple[int, bytes | None]]:
    """Each row's id and content, which is None if it is damaged."""
    next_id = opening_id(query, table, first_id)
    stream = zlib.decompressobj(-15)
    while rows := query(
        f"SELECT id, opens, crc, data FROM {table} WHERE id BETWEEN ? AND ? ORDER BY id LIMIT ?",
        next_id,
        last_id,
        _ROWS_PER_QUERY,
    ):
        for row_id, opens, crc, data in rows:
            if opens:
                stream = zlib.decompressobj(-15)
            try:
                plain = stream.decompress(data)
            except (zlib.error, TypeError):
                plain = b""
            if row_id >= first_id:
                yield row_id, plain if plain and zlib.crc32(plain) == crc else None
        next_id = max(rows[-1][0], next_id) + 1
