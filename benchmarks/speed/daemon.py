"""The live daemon with every output on: at rest, under a flood, and with a day's backlog."""

import asyncio
import contextlib
import dataclasses
import http.client
import json
import math
import socket
import statistics
import sys
import threading
import time

import psutil

import trawlsim
from benchmarks.speed import signalk
from benchmarks.speed.rig import Row, at_rate, every_estimate, peak_mib
from tests.support import config, free_port, wait_for
from tests.support.daemon import Daemon, steady_tow
from tests.support.servers import HOST, InfluxDB, Mosquitto
from tests.support.signalk_output import StandIn
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.quantities import Heard
from trawlmon.service.health import WINDOW_TICKS
from trawlmon.service.live import LiveMonitor
from trawlsim.playing import play
from trawlsim.ports import Wiring

DAY_S = 86_400
FLOOD_S = 30
UNDISTURBED_S = 0.1


@contextlib.contextmanager
def signalk_stand_in():
    """Gives the port of a server that takes the daemon's deltas."""
    loop, server = asyncio.new_event_loop(), StandIn()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        asyncio.run_coroutine_threadsafe(server.__aenter__(), loop).result()
        yield server.port
    finally:
        asyncio.run_coroutine_threadsafe(server.__aexit__(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


class Bench(contextlib.ExitStack):
    """A daemon, not yet started, with its servers, a display, and cables from a simulated ship."""

    def __init__(self, folder, scenario, routes=(), **web):
        super().__init__()
        self.scenario, self.sent = scenario, 0
        self._work_file = folder / "work.json"
        self.broker = self.enter_context(Mosquitto(folder / "mosquitto"))
        self.database = self.enter_context(InfluxDB(folder / "influxdb"))
        self.display = self.broker.subscribe()
        self.wiring = self.enter_context(Wiring(scenario, routes, folder / "ports"))
        plotter = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        plotter.bind((HOST, 0))
        self.page_port = free_port()
        self.daemon = Daemon(
            folder,
            prefix=[sys.executable, "-m", "benchmarks.speed.timed", self._work_file],
            **every_estimate(scenario, self.wiring.urls),
            mqtt={"url": self.broker.url, "allow_set": True},
            influxdb=self.database.section,
            shore=self.database.section | {"database": "shore"},
            web={"listen": f"{HOST}:{self.page_port}", **web},
            signalk={"url": f"signalk://{HOST}:{self.enter_context(signalk_stand_in())}"},
            fuel={"price_per_litre": 0.8, "currency": "EUR"},
            plotter={"url": f"udp://{HOST}:{plotter.getsockname()[1]}"},
        )
        self.callback(self.daemon.kill)
        self._closing = threading.Event()

    def start(self):
        """Gives the seconds from launch until a display has the first snapshot."""
        self.display.messages.clear()
        launched_s = time.monotonic()
        self.daemon.start()
        wait_for(lambda: self.display.last("state"), "the first snapshot")
        waited_s = time.monotonic() - launched_s
        # Advice is worked out only when there is a target.
        self.broker.publish("trawlmon/bench/set/target_depth_m", "150")
        return waited_s

    def in_background(self, steps):
        def work():
            for _ in steps:
                if self._closing.is_set():
                    return

        thread = threading.Thread(target=work, daemon=True)
        thread.start()
        self.callback(thread.join)
        self.callback(self._closing.set)

    def sending(self):
        for second in play(trawlsim.simulate(self.scenario), self.wiring, 1.0):
            self.sent += len(second.lines)
            yield

    def browsing(self):
        """Ask for each new snapshot, as an open bridge page does."""
        count = 0
        with contextlib.closing(http.client.HTTPConnection(HOST, self.page_port)) as page:
            while self.daemon.process.poll() is None:
                with contextlib.suppress(OSError, http.client.HTTPException):
                    page.request("GET", f"/api/newest?count={count}")
                    count = json.load(page.getresponse())["count"]
                    yield
                    continue
                return

    def health(self):
        return [json.loads(text) for text in self.display.texts("health")]

    def stop(self):
        """Gives the daemon's peak memory, and the times of its ticks."""
        memory_mib, problems = peak_mib(self.daemon.process.pid), self.health()[-1]["problems"]
        assert not problems, problems
        self.daemon.stop()
        return memory_mib, json.loads(self._work_file.read_text())


def live(folder, seconds):
    feed_port = free_port()
    scenario = at_rate(steady_tow(duration_s=seconds + 900))
    with Bench(folder, scenario, [f"tcp://{HOST}:{feed_port}"]) as bench:
        bench.in_background(bench.sending())
        starts_s = []
        for _ in range(5):
            starts_s.append(bench.start())
            bench.daemon.stop()
        processes = []
        if not (obstacle := signalk.obstacle()):
            processes.append(bench.enter_context(signalk.running(folder / "signalk", feed_port)))
        starts_s.append(bench.start())
        bench.in_background(bench.browsing())
        meters = [psutil.Process(each.pid) for each in (bench.daemon.process, *processes)]
        time.sleep(20)  # for both to finish loading
        before_s = [sum(meter.cpu_times()[:2]) for meter in meters]
        time.sleep(seconds)
        cpu_pct = [
            100 * (sum(meter.cpu_times()[:2]) - was_s) / seconds
            for meter, was_s in zip(meters, before_s, strict=True)
        ]
        now_mib = [meter.memory_info().rss / 2**20 for meter in meters]
        values = bench.display.snapshots()[-1]["values"].values()
        memory_mib, ticks = bench.stop()

    work_s = ticks["work_s"]
    known = sum(value is not None for value in values)
    what = f"daemon with all outputs on, {known} values"
    yield Row(what, f"{memory_mib:.1f} MiB at its peak", "at most 80 MiB", memory_mib <= 80)
    first_s = statistics.median(starts_s[1:])  # the first start also compiles the bytecode
    yield Row("first snapshot over MQTT", f"{first_s:.2f} s", "within 1.5 s", first_s <= 1.5)
    p99_ms = 1000 * sorted(work_s)[math.ceil(0.99 * len(work_s)) - 1]
    yield Row(
        f"work per tick, of {len(work_s)}",
        f"99th percentile {p99_ms:.1f} ms, median {1000 * statistics.median(work_s):.1f} ms",
        "99th percentile under 20 ms",
        p99_ms < 20,
    )
    what = f"beside signalk-server {signalk.VERSION} on the same feed"
    for (ours, *theirs), unit, aim, share in (
        (cpu_pct, "% of a core", "no more CPU", 1.0),
        (now_mib, "MiB resident", "at most half the memory", 0.5),
    ):
        if obstacle:
            yield Row(what, obstacle, aim, None)
        else:
            figure = f"{ours:.2f} {unit} against {theirs[0]:.2f}"
            yield Row(what, figure, aim, ours <= share * theirs[0])


def flood(folder, _):
    with Bench(folder, at_rate(steady_tow(duration_s=FLOOD_S), 2000)) as bench:
        bench.start()
        wait_for(lambda: len(bench.display.snapshots()) > 3, "the ports to open")
        meter, began_s = psutil.Process(bench.daemon.process.pid), time.monotonic()
        meter.cpu_percent()
        for _ in bench.sending():
            pass
        cpu_pct, rate = meter.cpu_percent(), bench.sent / (time.monotonic() - began_s)
        reports = len(bench.health())
        wait_for(lambda: len(bench.health()) > reports, "the next health report")
        bench.stop()
        with JournalReader(bench.daemon.journal) as journal:
            lost = bench.sent - sum(isinstance(event, Heard) for event in journal.events())
        missed = bench.health()[-1]["ticks_missed"]
    yield Row(
        f"{rate:.0f} lines a second over ptys",
        f"{lost} of {bench.sent} lines lost, {missed} ticks missed, {cpu_pct:.0f} % of a core",
        "none lost or missed at 2,000",
        lost == missed == 0 and rate >= 1980,
    )


def backlog(folder, _):
    with Bench(folder, at_rate(steady_tow())) as bench:
        bench.start()
        health = wait_for(bench.health, "a health report")[0]
        bench.daemon.stop()
        snapshots, size_mb = record_a_tow(folder / "tow.db", health)
        what = "journal at 20 lines a second"
        yield Row(what, f"{size_mb:.1f} MB a day", "at most 100 MB", size_mb <= 100)

        bench.daemon.journal.unlink()
        end_s = int(time.time()) - 60
        with JournalWriter(bench.daemon.journal, 4000) as journal:
            for n in range(DAY_S):
                utc_s = end_s - DAY_S + 1 + n
                snapshot = dataclasses.replace(snapshots[n % len(snapshots)], utc_s=utc_s, seq=n)
                report = None if n % WINDOW_TICKS else health | {"utc_s": utc_s}
                journal.record([], snapshot, None, report)
        bench.scenario = at_rate(steady_tow())
        bench.in_background(bench.sending())
        began_s = time.monotonic()
        bench.start()
        while not bench.database.query(f"SELECT tow FROM trawl WHERE time = {end_s}s"):
            assert time.monotonic() - began_s < 900, "the backlog did not drain"
            time.sleep(0.5)
        took_s, reports = time.monotonic() - began_s, len(bench.health())
        wait_for(lambda: len(bench.health()) > reports, "the next health report")
        (stored,) = bench.database.query(f"SELECT count(tow) FROM trawl WHERE time <= {end_s}s")
        memory_mib, _ = bench.stop()
        late_s = max(report["tick_late_s"] for report in bench.health())
        missed = bench.health()[-1]["ticks_missed"]
    yield Row(
        "a day's backlog to InfluxDB, with the shore's catching up too",
        f"{stored['count']} points in {took_s:.0f} s; the latest tick {1000 * late_s:.0f} ms late, "
        f"{missed} missed; {memory_mib:.1f} MiB at the peak",
        f"under a minute, no tick {1000 * UNDISTURBED_S:.0f} ms late",
        stored["count"] == DAY_S and took_s < 60 and late_s < UNDISTURBED_S and not missed,
    )


def record_a_tow(path, health):
    """Journal a whole tow as the daemon would. Gives its snapshots, and the MB of a day of such."""
    scenario = at_rate(trawlsim.load("tow"))
    start_s = scenario.start.timestamp()
    monitor = LiveMonitor(config(**every_estimate(scenario)), None, None, 0.0)
    monitor.command(0.0, "target_depth_m", "150")
    snapshots = []
    with JournalWriter(path, 4000) as journal:
        for n, second in enumerate(trawlsim.simulate(scenario)):
            for time_s, port, line in second.lines:
                monitor.hear(time_s - start_s, port, line)
            events, snapshot, state = monitor.tick(second.utc_s - start_s, second.utc_s)
            report = None if n % WINDOW_TICKS else health | {"utc_s": second.utc_s}
            journal.record(events, snapshot, state, report)
            snapshots.append(snapshot)
    return snapshots, path.stat().st_size / 1e6 * DAY_S / len(snapshots)
