"""Keeps inputs and outputs running, each apart from the rest."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable, Iterator

log = logging.getLogger(__name__)

RESTART_AFTER_S = 3.0
STOP_WAIT_S = 4.0


class Tasks:
    """Inputs and outputs mend their own faults. This is for the ones that nobody foresaw."""

    def __init__(self) -> None:
        self.crashes: dict[str, str] = {}  # by name, while it is down
        self._logged: set[str] = set()
        self._running: list[asyncio.Task[None]] = []

    def keep(self, name: str, run: Callable[[], Awaitable[object]]) -> None:
        """Run it, and again whenever it ends."""
        self._running.append(asyncio.create_task(self._keep(name, run), name=name))

    @contextlib.contextmanager
    def guard(self, name: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.crashes[name] = f"failed with {type(error).__name__}; see the log"
            if name not in self._logged:
                self._logged.add(name)
                log.exception("%s: failed, and will be tried again", name)

    async def stop(self) -> None:
        running, self._running = self._running, []
        for task in running:
            task.cancel()
        if running:
            await asyncio.wait(running, timeout=STOP_WAIT_S)

    async def _keep(self, name: str, run: Callable[[], Awaitable[object]]) -> None:
        while True:
            with self.guard(name):
                await run()
            if not self._running:
                return
            await asyncio.sleep(RESTART_AFTER_S)
            self.crashes.pop(name, None)
