"""The bridge page as the service sees it: start it, feed it, stop it."""

import asyncio
import contextlib
import logging
import socket
from collections.abc import Awaitable, Callable, Iterable
from functools import partial

from trawlmon.config import Config
from trawlmon.config.web import WebConfig
from trawlmon.outputs.bridge.feed import Feed
from trawlmon.outputs.bridge.installation import describe
from trawlmon.outputs.logbook import Logbook
from trawlmon.outputs.web.address import listen, url_of
from trawlmon.outputs.web.guard import Guard
from trawlmon.quantities import Heard, Snapshot
from trawlmon.quantities.health import Health
from trawlmon.quantities.past_alarms import PastAlarm, PastAlarms

log = logging.getLogger(__name__)

FIRST_SNAPSHOT_WAIT_S = 1.5


class BridgePage:
    def __init__(
        self, config: Config, submit: Callable[[str, str], None], logbook: Logbook | None = None
    ) -> None:
        self.problem = ""
        self._config = config
        self._web = config.web or WebConfig()
        self._submit, self._logbook = submit, logbook
        self._feed = Feed()
        self._closing = contextlib.AsyncExitStack()

    @property
    def url(self) -> str:
        """Where a browser on this computer finds the page."""
        return url_of(self._web)

    async def start(self) -> None:
        """Take the port at once. A browser that calls before the server has loaded just waits."""
        guard = Guard(self._web)
        listener = self._closing.enter_context(listen(self._web))
        serving = asyncio.create_task(self._serve(listener, guard), name="bridge page")
        self._closing.push_async_callback(asyncio.wait, [serving])
        self._closing.callback(serving.cancel)
        self._closing.callback(self._feed.wake)

    async def stop(self) -> None:
        await self._closing.aclose()

    def publish(self, snapshot: Snapshot) -> None:
        self._feed.publish(snapshot)

    def publish_health(self, health: Health) -> None:
        self._feed.health = health

    def heard(self, heard: Heard) -> None:
        self._feed.heard(heard)

    def preload(self, snapshots: Iterable[Snapshot]) -> None:
        """Fill the plots after a restart. Safe from any thread, and while `publish` goes on."""
        self._feed.history.preload(snapshots)

    def recall(self, alarms: Iterable[PastAlarm]) -> None:
        """Go on from the past alarms of earlier runs, oldest first. Call it before `publish`."""
        self._feed.past_alarms = PastAlarms(alarms)

    async def _serve(self, listener: socket.socket, guard: Guard) -> None:
        try:
            # Loading the web server takes longer than the first snapshot may wait.
            await self._feed.wait(0, FIRST_SNAPSHOT_WAIT_S)
            serve = await asyncio.to_thread(self._load, listener, guard)
            await serve()
        except Exception as error:  # the daemon goes on recording without its page
            self.problem = f"the bridge page has stopped: {error}"
            log.exception(self.problem)

    def _load(self, listener: socket.socket, guard: Guard) -> Callable[[], Awaitable[None]]:
        from trawlmon.outputs.bridge.routes import routes
        from trawlmon.outputs.logbook.routes import routes as logbook_routes
        from trawlmon.outputs.web.server import serve

        logbook = self._logbook
        served = logbook_routes(logbook, self._web.chart_file, live=True) if logbook else []
        served += routes(self._feed, describe(self._config, bool(logbook)), self._submit)
        return partial(serve, listener, guard, served)


def probe(config: WebConfig) -> str:
    """For `doctor`: a UserError wherever the page itself would refuse to start."""
    Guard(config)
    listen(config).close()
    return f"{config.listen} is free"
