"""MBTiles files, as the programs that make them lay them out."""

import contextlib
import sqlite3
import struct
import zlib

TABLE = """
CREATE TABLE tiles (zoom_level INT, tile_column INT, tile_row INT, tile_data BLOB);
CREATE UNIQUE INDEX tile_index ON tiles (zoom_level, tile_column, tile_row);
"""
# Each picture is stored once, however many tiles show it.
VIEW = """
CREATE TABLE map (zoom_level INT, tile_column INT, tile_row INT, tile_id INT);
CREATE UNIQUE INDEX map_index ON map (zoom_level, tile_column, tile_row);
CREATE TABLE images (tile_id INTEGER PRIMARY KEY, tile_data BLOB);
CREATE VIEW tiles AS SELECT zoom_level, tile_column, tile_row, tile_data
    FROM map JOIN images ON images.tile_id = map.tile_id;
CREATE TRIGGER adding INSTEAD OF INSERT ON tiles BEGIN
    INSERT INTO images (tile_data) VALUES (new.tile_data);
    INSERT INTO map VALUES (new.zoom_level, new.tile_column, new.tile_row, last_insert_rowid());
END;
"""


def png(north, south=None):
    """A tile of one colour, or with another in its southern half."""

    def chunk(kind, data):
        checksum = zlib.crc32(kind + data)
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", checksum)

    rows = b"".join((b"\0" + bytes(colour) * 256) * 128 for colour in (north, south or north))
    head = chunk(b"IHDR", struct.pack(">IIBBBBB", 256, 256, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def mbtiles(path, tiles=None, layout=TABLE, **metadata):
    """`tiles` is `{(level, column, row from the south): data}`."""
    with contextlib.closing(sqlite3.connect(path)) as file, file:
        file.executescript(layout)
        for place, data in (tiles or {}).items():
            file.execute("INSERT INTO tiles VALUES (?, ?, ?, ?)", (*place, data))
        if metadata:
            file.execute("CREATE TABLE metadata (name TEXT, value TEXT)")
            file.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
    return path
