"""A tow's report and exports, made by the commands themselves in a process of their own.

A long tow takes seconds of CPU and many MB, and none of that may be the daemon's.
"""

import asyncio
import contextlib
import os
import sys
from collections.abc import AsyncGenerator, Sequence

from aiohttp import web

from trawlmon.errors import UserError
from trawlmon.journal import JournalReader
from trawlmon.outputs.logbook.book import Logbook
from trawlmon.outputs.web.worker import Worker, busy
from trawlmon.quantities import iso_time
from trawlmon.quantities.logbook import TowRecord

PROGRAM = (sys.executable, "-P", "-m", "trawlmon")
COMMANDS = {
    "report.html": ("report",),
    "export.csv": ("export", "--format=csv"),
    "export.jsonl": ("export", "--format=jsonl"),
    "export.log": ("export", "--format=raw"),
}
MOST_WAITING = 3
NICENESS = 19
PIECE_BYTES = 64 * 1024

_STAYS = "Its size cap drops the oldest; the summary, the plots and the GPX stay."
_LINES_GONE = "The journal no longer holds this tow's raw lines. Its size cap drops them first."


def file_name(tow: TowRecord, suffix: str) -> str:
    """As `trawlmon report` names its page."""
    return f"{tow['vessel']}-{iso_time(tow['start_utc_s'])[:16]}-tow-{tow['tow']}{suffix}"


class Downloads:
    """One is made at a time, and a few more may wait."""

    def __init__(self, logbook: Logbook, worker: Worker) -> None:
        self._logbook, self._worker = logbook, worker
        self._turn = asyncio.Lock()
        self._asked = 0

    async def pieces(self, tow: TowRecord, what: str) -> AsyncGenerator[bytes, None]:
        """`what` is one of COMMANDS."""
        if self._asked > MOST_WAITING:
            raise busy("Other downloads are being made. Try again when they are done.")
        self._asked += 1
        try:
            async with self._turn:
                command = await self._worker.call(self._command, tow, what)
                async with contextlib.aclosing(output_of(command)) as pieces:
                    async for piece in pieces:
                        yield piece
        finally:
            self._asked -= 1

    def _command(self, tow: TowRecord, what: str) -> list[str]:
        """The commands would make do with what is left of a tow, and that would pass for all."""
        path, start_s = self._logbook.path, tow["start_utc_s"]
        if not path:
            raise web.HTTPGone(text="There is no [journal] in the config to keep a tow's seconds.")
        if not self._logbook.has_seconds(tow["id"]):
            raise web.HTTPGone(text=f"The journal no longer holds this tow's seconds. {_STAYS}")
        if what == "export.log":
            with JournalReader(path) as journal:
                if next(journal.events(start_s, start_s), None) is None:
                    raise web.HTTPGone(text=_LINES_GONE)
        # Numbers can start again, so the times say which tow of this number it is.
        start, end = iso_time(start_s), iso_time(tow["end_utc_s"])
        which = f"--tow={tow['tow']}", f"--from={start}", f"--to={end}"
        return [*PROGRAM, *COMMANDS[what], str(path.absolute()), *which, "--output=-"]


async def output_of(arguments: Sequence[str]) -> AsyncGenerator[bytes, None]:
    """What a command prints, and then an error if it failed. Closing this kills it."""
    # As `create_subprocess_exec`, which keeps the transport to itself.
    loop = asyncio.get_running_loop()
    transport, streams = await loop.subprocess_exec(
        lambda: asyncio.subprocess.SubprocessStreamProtocol(PIECE_BYTES, loop),
        *arguments,
        stdin=asyncio.subprocess.DEVNULL,
    )
    child = asyncio.subprocess.Process(transport, streams, loop)
    assert child.stdout
    assert child.stderr
    complaint = asyncio.create_task(child.stderr.read())
    try:
        with contextlib.suppress(OSError):  # it has ended, or a sandbox forbids it
            os.setpriority(os.PRIO_PROCESS, child.pid, NICENESS)
        while piece := await child.stdout.read(PIECE_BYTES):
            yield piece
        if status := await child.wait():
            last_line = (await complaint).decode(errors="replace").strip().rpartition("\n")[2]
            cause = last_line.removeprefix("trawlmon: ") or f"it ended with status {status}"
            raise UserError(cause) if status == 2 else OSError(cause)
    finally:
        complaint.cancel()
        transport.close()  # kills it and shuts its pipes at once: a stop may not wait for more
        await child.wait()
