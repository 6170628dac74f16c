"""The daemon: lines in as they come; each second a snapshot, to the journal and then out."""

import asyncio
import contextlib
import itertools
import json
import logging
import threading
from collections.abc import AsyncIterator, Callable
from functools import partial
from time import time as system_time

from trawlmon.config import Config
from trawlmon.config.calibration import Calibration
from trawlmon.errors import UserError
from trawlmon.inputs import listen
from trawlmon.journal import JournalReader
from trawlmon.quantities import commands
from trawlmon.quantities.health import Health
from trawlmon.quantities.logbook import Hazard
from trawlmon.service import systemd
from trawlmon.service.clock import Clock, steady_time
from trawlmon.service.health import WINDOW_TICKS, InputMeter, TickMeter
from trawlmon.service.keeping import Keeping
from trawlmon.service.live import LiveMonitor
from trawlmon.service.outputs import Outputs
from trawlmon.service.recorder import Past, Recorder
from trawlmon.service.tasks import Tasks

log = logging.getLogger(__name__)

FRESH_S = 2.0  # a snapshot made before the whole process was held up is not shown as live
PRELOAD_S = 3600  # of history for the page; a tow under way is loaded from its start
LONGEST_PRELOAD_S = 12 * 3600


async def run(
    config: Config,
    calibration: Calibration | None = None,
    *,
    ready: Callable[[], object] | None = None,
) -> None:
    """Run until cancelled. `ready` is called once the first snapshot is out."""
    async with contextlib.AsyncExitStack() as stack:
        recorder = Recorder(config.journal)
        stack.push_async_callback(recorder.close)
        daemon = _Daemon(config, calibration, recorder, await recorder.open())
        await stack.enter_async_context(daemon.connected())
        try:
            first_utc_s = await daemon.tick()
            log.info("running: %s, inputs: %d", config.vessel.id, len(config.input))
            systemd.notify("READY=1")
            if ready:
                ready()
            daemon.preload_page(first_utc_s)
            while True:
                await daemon.tick()
        except asyncio.CancelledError:
            systemd.notify("STOPPING=1")
            await daemon.tick(last=True)  # records the last lines and the state
            raise


class _Daemon:
    def __init__(
        self, config: Config, calibration: Calibration | None, recorder: Recorder, past: Past
    ) -> None:
        self._config, self._recorder = config, recorder
        self._started_s = self._due_s = steady_time()
        self._monitor = LiveMonitor(config, calibration, past.state, self._started_s)
        self._clock = Clock(past.stamped)
        self._keeping = Keeping(config, recorder.writer.file)
        self._hazards: list[Hazard] | None = None  # as the monitor was last told
        self._outputs, self._inputs = Outputs(self._keeping.logbook), Tasks()
        self._meters = {each.name: InputMeter(each.name, self._started_s) for each in config.input}
        self._ticks = TickMeter()
        self._fault = ""
        self._reported: object = None  # the clock and the problems, as in the last full report
        self._unreported_ticks = 0
        self._stopped = threading.Event()

    @contextlib.asynccontextmanager
    async def connected(self) -> AsyncIterator[None]:
        try:
            await self._outputs.start_displays(self._config, self._submit)
            if page := self._outputs.page:
                page.recall(self._monitor.pipeline.monitor.past_alarms.listed())
            self._outputs.start_databases(self._config, self._recorder.writer.cursor)
            self._outputs.keep("logbook", self._keeping.run)
            for each in self._config.input:
                hear, link = partial(self._hear, each.name), self._meters[each.name].link
                self._inputs.keep(f"input {each.name}", partial(listen, each, hear, link))
            self._due_s = steady_time()
            yield
        finally:
            self._stopped.set()
            await self._inputs.stop()
            await self._outputs.stop()

    async def tick(self, *, last: bool = False) -> int:
        """Wait for the next second, and give its stamp once it is recorded and published."""
        await asyncio.sleep(self._due_s - steady_time())
        now_s = steady_time()
        late_s = max(0.0, now_s - self._due_s)
        missed = int(late_s)  # these are skipped: made now, they would all say the same
        self._ticks.late_s.append(late_s)
        self._ticks.missed += missed
        self._due_s += missed
        system_s = system_time() - (now_s - self._due_s)
        utc_s = self._clock.stamp(self._due_s, system_s, self._monitor.pipeline.gnss_time)
        self._due_s += self._clock.period_s

        self._watch_disk(now_s)
        self._tell_hazards(now_s)
        second = self._monitor.tick(now_s, utc_s, last=last)
        health = self._health(now_s, utc_s)
        report = self._report_is_due(health)
        work_s = steady_time() - now_s

        await self._recorder.record(second, health if report else None)

        resumed_s = steady_time()
        self._keeping.publish(second.snapshot)
        if resumed_s - now_s < FRESH_S:
            self._outputs.publish(second.snapshot)
        self._outputs.publish_health(health, page_only=not report)
        systemd.notify("WATCHDOG=1")
        self._ticks.work_s.append(work_s + steady_time() - resumed_s)
        return utc_s

    def preload_page(self, first_utc_s: int) -> None:
        """Give the page's plots what was recorded before this run."""
        page, section = self._outputs.page, self._config.journal
        if not page or not section:
            return

        def preload() -> None:
            with contextlib.suppress(UserError), JournalReader(section.path) as journal:
                start_s = first_utc_s - PRELOAD_S
                tows = [tow.start_utc_s for tow in journal.tow_spans() if tow.end_utc_s > start_s]
                start_s = max(min([start_s, *tows]), first_utc_s - LONGEST_PRELOAD_S)
                earlier = journal.snapshots(start_s, first_utc_s - 1)
                page.preload(itertools.takewhile(lambda _: not self._stopped.is_set(), earlier))

        threading.Thread(target=preload, name="preload", daemon=True).start()

    def _hear(self, name: str, line: bytes) -> None:
        now_s = steady_time()
        heard = self._monitor.hear(now_s, name, line)
        self._meters[name].hear(now_s)
        if self._outputs.page:
            self._outputs.page.heard(heard)

    def _submit(self, name: str, text: str) -> None:
        commands.require_setting(name)
        if self._stopped.is_set():
            raise UserError("trawlmon is stopping; set it again when it is back")
        self._monitor.command(steady_time(), name, text)

    def _watch_disk(self, now_s: float) -> None:
        fault = self._recorder.fault
        if fault != self._fault:
            self._fault = fault
            self._monitor.command(now_s, commands.RECORDING_FAULT, fault)
            if fault:
                log.warning("journal: nothing is being recorded: %s", fault)
            else:
                log.info("journal: recording again")

    def _tell_hazards(self, now_s: float) -> None:
        """By a command, so that a replay warns of the same marks."""
        hazards = self._keeping.hazards
        if hazards is not None and hazards != self._hazards:
            self._hazards = hazards
            self._monitor.command(now_s, commands.HAZARDS, json.dumps(hazards))

    def _health(self, now_s: float, utc_s: int) -> Health:
        decoders, crashes = self._monitor.pipeline.decoders, self._inputs.crashes
        return Health(
            utc_s=utc_s,
            uptime_s=round(now_s - self._started_s, 1),
            clock=self._clock.basis,
            tick_late_s=round(max(self._ticks.late_s), 4),
            tick_work_s=round(max(self._ticks.work_s), 4),
            ticks_missed=self._ticks.missed,
            backlog=self._outputs.backlog("influxdb"),
            shore_backlog=self._outputs.backlog("shore"),
            dropped=self._recorder.dropped,
            journal_bytes=self._recorder.journal_bytes,
            disk_free_bytes=self._recorder.disk_free_bytes,
            problems=self._outputs.problems() | ({"journal": self._fault} if self._fault else {}),
            inputs={
                name: meter.report(now_s, decoders, crashes.get(f"input {name}", ""))
                for name, meter in self._meters.items()
            },
            witnesses=self._monitor.pipeline.monitor.witnesses,
        )

    def _report_is_due(self, health: Health) -> bool:
        """Every ten seconds, and at once when the clock or a problem changes."""
        self._unreported_ticks += 1
        standing = health["clock"], health["problems"].keys()
        if standing == self._reported and self._unreported_ticks < WINDOW_TICKS:
            return False
        self._reported, self._unreported_ticks = standing, 0
        return True
