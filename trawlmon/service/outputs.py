"""The outputs that a config asks for. A library is loaded only if its output is on."""

import logging
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Protocol

from trawlmon.config import Config
from trawlmon.journal import Cursor
from trawlmon.outputs.news import NewsCursor, NewsSource
from trawlmon.quantities import Snapshot
from trawlmon.quantities.health import Health
from trawlmon.service.tasks import Tasks

if TYPE_CHECKING:
    from trawlmon.outputs.bridge import BridgePage
    from trawlmon.outputs.logbook import Logbook
    from trawlmon.outputs.mqtt import MqttOutput

log = logging.getLogger(__name__)

Submit = Callable[[str, str], None]


class _Output(Protocol):
    @property
    def problem(self) -> str: ...


class _Display(_Output, Protocol):
    def publish(self, snapshot: Snapshot) -> None: ...


class Outputs:
    """Displays are handed each snapshot; databases fetch theirs through a cursor."""

    def __init__(self, logbook: "Logbook | None" = None, news: NewsSource | None = None) -> None:
        """A replay has no logbook, and brings its own `news` of tows and snags."""
        self.logbook, self._news = logbook, news or logbook
        self.page: BridgePage | None = None
        self.mqtt: MqttOutput | None = None
        self._displays: dict[str, _Display] = {}
        self._databases: dict[str, _Output] = {}
        self._cursors: dict[str, Cursor] = {}
        self._tasks = Tasks()

    async def start_displays(self, config: Config, submit: Submit) -> None:
        if config.web:
            from trawlmon.outputs.bridge import BridgePage

            self._displays["web"] = self.page = BridgePage(config, submit, self.logbook)
            await self.page.start()
            log.info("bridge page: %s", self.page.url)
        self._start_feeds(config, submit)

    def _start_feeds(self, config: Config, submit: Submit) -> None:
        if config.mqtt:
            from trawlmon.outputs.mqtt import MqttOutput

            news = NewsCursor(self._news, "mqtt")
            self.mqtt = MqttOutput(config.mqtt, config.vessel.id, submit, news)
            self._displays["mqtt"] = self.mqtt
            self._tasks.keep("mqtt", self.mqtt.run)
        if config.signalk:
            from trawlmon.outputs.signalk import SignalKOutput

            self._displays["signalk"] = signalk = SignalKOutput(config.signalk)
            self._tasks.keep("signalk", signalk.run)
        if config.plotter:
            from trawlmon.outputs.plotter import PlotterOutput

            self._displays["plotter"] = plotter = PlotterOutput(config.plotter)
            self._tasks.keep("plotter", plotter.run)

    def start_databases(self, config: Config, cursor: Callable[[str], Cursor]) -> None:
        for name, section in (("influxdb", config.influxdb), ("shore", config.shore)):
            if section:
                from trawlmon.outputs.influx import InfluxOutput

                self._cursors[name] = cursor(name)
                news = NewsCursor(self._news, name)
                database = InfluxOutput(section, config.vessel.id, self._cursors[name], news)
                self._databases[name] = database
                self._tasks.keep(name, database.run)

    def keep(self, name: str, run: Callable[[], Awaitable[object]]) -> None:
        """Run this beside the outputs, with a crash counted among their problems."""
        self._tasks.keep(name, run)

    def publish(self, snapshot: Snapshot) -> None:
        for name, display in self._displays.items():
            with self._tasks.guard(name):
                display.publish(snapshot)

    def publish_health(self, health: Health, *, page_only: bool) -> None:
        for name, output in (("web", self.page), ("mqtt", None if page_only else self.mqtt)):
            if output:
                with self._tasks.guard(name):
                    output.publish_health(health)

    def backlog(self, name: str) -> int:
        return self._cursors[name].backlog() if name in self._cursors else 0

    def problems(self) -> dict[str, str]:
        outputs = self._displays | self._databases
        return {name: out.problem for name, out in outputs.items() if out.problem} | (
            self._tasks.crashes
        )

    async def stop(self) -> None:
        await self._tasks.stop()
        if self.page:
            await self.page.stop()
