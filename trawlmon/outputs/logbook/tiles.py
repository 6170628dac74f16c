"""The user's own chart: raster tiles from an MBTiles file, which is trusted in nothing."""

import contextlib
import html
import math
import re
import sqlite3
import stat
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypedDict

from trawlmon.errors import UserError

MOST_TILE_BYTES = 2_000_000
MOST_LEVEL = 24
MOST_WORK_S = 1.0
MOST_WAIT_S = 15.0  # a disk may have to wake up
# Beyond this many levels, one pixel of a tile would fill a whole one.
_MOST_ENLARGED = 8

_IMAGES = {
    "png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    "jpeg": re.compile(rb"\xff\xd8\xff"),
    "webp": re.compile(rb"RIFF....WEBP", re.S),
}
_COMPUTED = "its tiles are computed by a view, not just looked up"
_VECTOR_STARTS = (b"\x1f\x8b", b"\x78\x9c", b"\x1a")  # gzip, zlib, a bare layer


class Tile(NamedTuple):
    level: int
    format: str
    data: bytes


class About(TypedDict):
    name: str
    attribution: str
    format: str
    least_level: int
    bounds: list[float]  # south, west, north, east


class ChartFile:
    """Opens the file for each question, so it can be plugged in or replaced at any time.

    Every method blocks, and every fault is a UserError.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._too_slow: tuple[int, int] | None = None  # the size and time of a file that was

    def about(self) -> About:
        with self._opened() as file:
            first = file.execute(
                "SELECT zoom_level, tile_column, tile_row FROM tiles ORDER BY zoom_level LIMIT 1"
            ).fetchone()
            if not first:
                raise self._refusal("it holds no tiles")
            level, column, row = first
            if {*map(type, first)} != {int} or not (
                0 <= level <= MOST_LEVEL and 0 <= column < 2**level and 0 <= row < 2**level
            ):
                raise self._refusal("its tiles are not numbered as in MBTiles")
            if not (tile := self._tile(file, level, column, row)):
                raise self._refusal("its first tile is empty")
            return {
                "name": _plain(_metadata(file, "name")) or self._path.stem,
                "attribution": _plain(_metadata(file, "attribution")),
                "format": tile.format,
                "least_level": level,
                "bounds": _bounds(_metadata(file, "bounds")) or _tile_bounds(level, column, row),
            }

    def tile(self, level: int, x: int, y: int) -> Tile | None:
        """The tile, with `y` counted from the north, or else the finest one that covers it.

        Sea charts are fine inshore and coarse offshore, so no one level is the last.
        """
        if not (0 <= level <= MOST_LEVEL and 0 <= x < 2**level and 0 <= y < 2**level):
            raise UserError(f"there is no tile {level}/{x}/{y} on any chart")
        row = 2**level - 1 - y
        with self._opened() as file:
            for up in range(min(level, _MOST_ENLARGED) + 1):
                if tile := self._tile(file, level - up, x >> up, row >> up):
                    return tile
        return None

    def _tile(self, file: sqlite3.Connection, level: int, column: int, row: int) -> Tile | None:
        found = file.execute(
            "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ? "
            "LIMIT 1",
            (level, column, row),
        ).fetchone()
        if not found or not found[0]:
            return None
        if isinstance(data := found[0], bytes):
            for name, start in _IMAGES.items():
                if start.match(data):
                    return Tile(level, name, data)
            if data.startswith(_VECTOR_STARTS):
                raise self._refusal("it holds vector tiles; only PNG, JPEG or WebP can be shown")
        raise self._refusal("a tile is not a PNG, JPEG or WebP picture")

    @contextlib.contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            status = self._path.stat()
        except OSError as error:
            raise self._refusal(f"cannot read it: {error.strerror}") from None
        if not stat.S_ISREG(status.st_mode):
            raise self._refusal("not a file")
        slow = self._refusal("it takes too long to find a tile: its index is missing or damaged")
        edition = (status.st_size, status.st_mtime_ns)
        # A screen asks for dozens of tiles, and they must not each wait.
        if edition == self._too_slow:
            raise slow
        work_s, wait_s = time.thread_time() + MOST_WORK_S, time.monotonic() + MOST_WAIT_S

        def is_late() -> bool:
            return time.thread_time() > work_s or time.monotonic() > wait_s

        try:
            # Immutable, so that nothing is locked or written beside it, whatever its journal mode.
            address = f"{self._path.absolute().as_uri()}?mode=ro&immutable=1"
            with contextlib.closing(sqlite3.connect(address, uri=True)) as file:
                _confine(file)
                file.set_progress_handler(is_late, 200)
                if _nests_views(file):
                    raise self._refusal(_COMPUTED)
                yield file
        except MemoryError:  # how SQLite says that a view is too long
            raise self._refusal(_COMPUTED) from None
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if is_late():
                self._too_slow = edition
                raise slow from None
            raise self._refusal(_cause(error)) from None

    def _refusal(self, why: str) -> UserError:
        return UserError(f"{self._path.name}: {why}")


def probe(path: Path) -> str:
    """For `doctor`: a UserError wherever the page would have no chart."""
    about = ChartFile(path).about()
    return f"{about['name']}: {about['format'].upper()} tiles from level {about['least_level']}"


def _confine(file: sqlite3.Connection) -> None:
    """`tiles` may be a view, which is a program of the file's own. It may only look things up."""
    file.text_factory = lambda text: text.decode(errors="replace")
    file.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MOST_TILE_BYTES)
    file.setlimit(sqlite3.SQLITE_LIMIT_SQL_LENGTH, 20_000)
    file.setlimit(sqlite3.SQLITE_LIMIT_VDBE_OP, 1000)
    file.execute("PRAGMA cache_size = -256")
    allowed = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ)
    file.set_authorizer(lambda do, *_: sqlite3.SQLITE_OK if do in allowed else sqlite3.SQLITE_DENY)


def _nests_views(file: sqlite3.Connection) -> bool:
    """Views upon views multiply as they are compiled, where no limit on time or memory holds."""
    found = file.execute("SELECT name, sql FROM sqlite_master WHERE type = 'view'")
    words = {str(name).lower(): re.findall(r"\w+", str(sql).lower()) for name, sql in found}
    barred = {"with", *(word for name in words for word in re.findall(r"\w+", name))}
    return any(barred.intersection(words.get(name, ())) - {name} for name in ("tiles", "metadata"))


def _cause(error: Exception) -> str:
    code, text = getattr(error, "sqlite_errorcode", None), str(error)[:200]
    if code == sqlite3.SQLITE_TOOBIG:
        return f"a tile is larger than {MOST_TILE_BYTES // 10**6} MB"
    if code == sqlite3.SQLITE_CANTOPEN:
        return "cannot read it; check its permissions"
    if "not authorized" in text:
        return _COMPUTED
    if code == sqlite3.SQLITE_NOTADB or text.startswith("no such"):
        return f"not an MBTiles file ({text})"
    return f"it is damaged ({text})"


def _metadata(file: sqlite3.Connection, name: str) -> str:
    """The tiles can be shown without it."""
    with contextlib.suppress(sqlite3.OperationalError, sqlite3.DataError):
        for (value,) in file.execute("SELECT value FROM metadata WHERE name = ? LIMIT 1", [name]):
            return value[:2000] if isinstance(value, str) else ""
    return ""


def _plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())[:200]


def _bounds(text: str) -> list[float] | None:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        return None
    sound = -90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180
    return [south, west, north, east] if sound else None


def _tile_bounds(level: int, column: int, row: int) -> list[float]:
    def corner(right: int, up: int) -> list[float]:
        north = math.atan(math.sinh(math.pi * (2 * up / 2**level - 1)))
        return [math.degrees(north), 360 * right / 2**level - 180]

    return corner(column, row) + corner(column + 1, row + 1)
