"""What the commands that run until they are stopped share."""

import asyncio
import contextlib
import os
import signal
import sys
import threading
from collections.abc import Coroutine
from typing import Any


async def until_signalled(work: Coroutine[Any, Any, None]) -> None:
    task = asyncio.create_task(work)
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as by nohup
            # A second signal must not cut the last flush short.
            asyncio.get_running_loop().add_signal_handler(
                number, lambda: task.cancelling() or task.cancel()
            )
    with contextlib.suppress(asyncio.CancelledError):
        await task


def open_browser(url: str) -> None:
    """Only where there is a screen: a text browser would take over the terminal."""
    if sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & {*os.environ}:
        import webbrowser

        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
