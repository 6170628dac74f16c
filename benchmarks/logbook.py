"""What the logbook costs the daemon, with every output on, and how fast its list opens.

    python -m benchmarks.logbook [--only list,browsed,old] [--seconds 180]

All data is simulated. Run it on a quiet machine; it takes five to seven minutes.
"""

import argparse
import contextlib
import dataclasses
import http.client
import json
import math
import os
import platform
import random
import shutil
import sqlite3
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil

import trawlsim
from benchmarks.speed.daemon import UNDISTURBED_S, Bench
from benchmarks.speed.rig import Row, at_rate, keep_bytecode, peak_mib
from tests.support import wait_for
from tests.support.bridge import chromium
from tests.support.charts import mbtiles, png
from tests.support.daemon import steady_tow
from tests.support.logbooks import repeat_tows
from tests.support.servers import HOST
from tests.support.trips import record_simulation
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.journal.whole_book import BOOK_TABLES
from trawlmon.outputs.logbook import open_logbook

FEW, MANY = 10, 1000
MOST_MIB = 80
OPENINGS = 9
LONG_TOW_S = 12 * 3600
WAYPOINTS, TRACK_POINTS = 5000, 50_000
GEARS = ("old doors", "new doors")
DOWNLOADS = ("report.html", "export.csv", "export.jsonl", "export.log", "export.gpx")

NOTE_THE_FIRST_ROW = """
new MutationObserver(() => {
  if (document.querySelector("tr.tow")) window.listedMs ??= performance.now();
}).observe(document, { childList: true, subtree: true });
"""


def one_tow(path):
    """A whole bottom tow of 90 minutes, at 20 lines a second, with its summary."""
    with JournalWriter(path, 4000) as journal:
        record_simulation(at_rate(trawlsim.load("bottom-tow")), journal)
    with open_logbook(path, wait=True):
        return path


def many_tows(source, path, count):
    """Copies of that tow, each with a gear, a catch and a note. Only the first has its seconds."""
    repeat_tows(shutil.copy(source, path), count)
    catch = [{"species": name, "mass_kg": 400} for name in ("cod", "haddock", "saithe")]
    with open_logbook(path, wait=True) as logbook:
        for id in range(1, count + 1):
            logbook.enter(id, {"gear": GEARS[id % 2], "catch": catch, "note": "A clean haul."})


def old_journal(source, path):
    """In the format before the logbook: one tow of twelve hours, which fills the page's history."""
    with JournalReader(source) as journal:
        towing = [each for each in journal.snapshots() if each.phase == "towing"]
    start_s = int(time.time()) - LONG_TOW_S
    with JournalWriter(path, 4000) as journal:
        for n in range(LONG_TOW_S):
            journal.record(
                [], dataclasses.replace(towing[n % len(towing)], utc_s=start_s + n, seq=n)
            )
    with contextlib.closing(sqlite3.connect(path)) as db:
        drops = "".join(f"DROP TABLE {table};" for table in BOOK_TABLES)
        db.executescript(f"{drops} PRAGMA user_version = 1")


def plotter_file():
    """A plotter's export: years of marks around the ship's grounds, and a long track."""
    chance, sea = random.Random(1), steady_tow().sea

    def point(tag, inside=""):
        latitude, longitude = sea.latitude_deg, sea.longitude_deg
        north, east = chance.uniform(-0.3, 0.3), chance.uniform(-0.6, 0.6)
        return (
            f'<{tag} lat="{latitude + north:.6f}" lon="{longitude + east:.6f}">{inside}</{tag}>\n'
        )

    marks = (point("wpt", f"<name>Wreck {n}</name><sym>Shipwreck</sym>") for n in range(WAYPOINTS))
    track = (point("trkpt", "<time>2026-03-01T04:00:00Z</time>") for _ in range(TRACK_POINTS))
    return (
        '<gpx version="1.1" creator="plotter" xmlns="http://www.topografix.com/GPX/1/1">'
        f"{''.join(marks)}<trk><trkseg>{''.join(track)}</trkseg></trk></gpx>"
    ).encode()


def sea_chart(path):
    """Tiles around the ship's grounds, padded to the 50 kB of a scanned chart's."""
    sea, tile = steady_tow().sea, png((170, 200, 220)) + bytes(50_000)
    east = 0.5 + sea.longitude_deg / 360
    north = 0.5 + math.asinh(math.tan(math.radians(sea.latitude_deg))) / math.tau
    places = (
        (level, int(east * 2**level) + x, int(north * 2**level) + y)
        for level in range(6, 15)
        for x in range(-3, 4)
        for y in range(-3, 4)
    )
    return mbtiles(path, dict.fromkeys(places, tile))


class Aboard(Bench):
    """The running daemon in mid-tow, on a journal that `fill` makes, with its bridge page open."""

    def __init__(self, folder, fill):
        folder = Path(tempfile.mkdtemp(dir=folder))
        chart = sea_chart(folder / "chart.mbtiles")
        super().__init__(folder, at_rate(steady_tow(duration_s=3600)), chart_file=str(chart))
        self.child_mib = 0.0
        self._fill = fill

    def __enter__(self):
        try:
            # A first start compiles what bytecode is missing.
            self.start()
            self.ask("")
            self.daemon.stop()
            self._fill(self.daemon.journal.with_name("filled.db"))
            self.daemon.journal.with_name("filled.db").replace(self.daemon.journal)
            self.scenario = at_rate(steady_tow(duration_s=3600))
            self.in_background(self.sending())
            self.start()
            self.in_background(self.browsing())
            self.in_background(self._watching_children())
        except BaseException:
            self.close()
            raise
        return self

    def ask(self, path, body=None, content_type="application/json"):
        with contextlib.closing(http.client.HTTPConnection(HOST, self.page_port, 300)) as link:
            headers = {"Content-Type": content_type}
            link.request("POST" if body else "GET", f"/api/logbook{path}", body, headers)
            reply = link.getresponse()
            answer = reply.read()
        assert reply.status == 200, (path, reply.status, answer)
        return answer

    def page(self, fragment):
        return f"http://{HOST}:{self.page_port}/logbook/#{fragment}"

    def verdicts(self, what):
        memory_mib, ticks = self.stop()
        late_s, missed = max(ticks["out_s"]), self.health()[-1]["ticks_missed"]
        figure = f"{memory_mib:.1f} MiB at its peak"
        yield Row(f"daemon, {what}", figure, f"under {MOST_MIB} MiB", memory_mib < MOST_MIB)
        yield Row(
            f"from a tick's time until its snapshot is out, of {len(ticks['out_s'])}",
            f"median {1000 * statistics.median(ticks['out_s']):.0f} ms, "
            f"the latest {1000 * late_s:.0f} ms (number {ticks['out_s'].index(late_s) + 1}), "
            f"{1000 * max(ticks['out_s'][10:]):.0f} ms after the first ten, {missed} missed",
            f"none {1000 * UNDISTURBED_S:.0f} ms late",
            late_s < UNDISTURBED_S and not missed,
        )

    def _watching_children(self):
        while True:
            with contextlib.suppress(psutil.Error, OSError):
                for child in psutil.Process(self.daemon.process.pid).children():
                    if "--output=-" in child.cmdline():  # until the exec, it is the daemon itself
                        self.child_mib = max(self.child_mib, peak_mib(child.pid))
            time.sleep(0.1)
            yield


def timed(function, *args):
    began_s = time.perf_counter()
    return function(*args), time.perf_counter() - began_s


def open_list(browser, ship):
    """Seconds from the navigation until the rows are there, with nothing cached."""
    with contextlib.closing(browser.new_context()) as context:
        page = context.new_page()
        page.add_init_script(NOTE_THE_FIRST_ROW)
        page.goto(ship.page("tows"))
        page.wait_for_selector("tr.tow")
        return page.evaluate("window.listedMs") / 1000


def listing(folder, source, browser, _):
    with contextlib.ExitStack() as stack:
        ships = [
            stack.enter_context(Aboard(folder, lambda path, n=count: many_tows(source, path, n)))
            for count in (FEW, MANY)
        ]
        for ship in ships:
            wait_for(lambda s=ship: s.health() and s.health()[-1]["backlog"] < 20, "InfluxDB", 120)
        measures = {
            "the list opens in Chromium": (OPENINGS, lambda ship: open_list(browser, ship)),
            "its questions alone, at the API": (
                10 * OPENINGS,
                lambda ship: sum(timed(ship.ask, path)[1] for path in ("", "/tows", "/gears")),
            ),
        }
        for what, (count, measure) in measures.items():
            # In turn, so that a busy moment spoils neither side.
            times_s = [[measure(ship) for ship in ships] for _ in range(count)]
            few_s, many_s = map(statistics.median, zip(*times_s, strict=True))
            yield Row(
                f"{what}, median of {count}",
                f"{1000 * many_s:.1f} ms with {MANY} tows, {1000 * few_s:.1f} ms with {FEW}: "
                f"{many_s / few_s:.2f} times",
                "at most twice",
                many_s <= 2 * few_s,
            )


def browse(browser, ship, views):
    """Open each view, and wait until it is drawn and has no more to ask."""
    asking, refused = set(), []
    with contextlib.closing(browser.new_context()) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.on("request", lambda sent: "/api/logbook" in sent.url and asking.add(sent))
        for end in ("requestfinished", "requestfailed"):
            page.on(end, lambda sent: asking.discard(sent))
        page.on("response", lambda reply: reply.status >= 400 and refused.append(reply.url))
        for fragment, drawn in views.items():
            page.goto(ship.page(fragment))
            page.wait_for_selector(drawn, state="attached")
            page.wait_for_timeout(200)
            while asking:
                page.wait_for_timeout(200)
        page.goto(f"http://{HOST}:{ship.page_port}/")
        with page.expect_response("**/api/history*"):
            page.reload()
    assert not refused, refused


def zoom(ship, id):
    """As far out as is still read from the seconds."""
    start_s = json.loads(ship.ask(f"/tows/{id}"))["tow"]["start_utc_s"]
    ship.ask(f"/tows/{id}/trace?from={start_s}&to={start_s + 3599}")


def browsed(folder, source, browser, seconds):
    with Aboard(folder, lambda path: many_tows(source, path, MANY)) as ship:
        end_s, rounds, file = time.monotonic() + seconds, 0, plotter_file()
        answer, took_s = timed(ship.ask, "/marks.gpx", file, "application/gpx+xml")
        assert json.loads(answer)["added"] == WAYPOINTS, answer
        print(
            f"        {len(file) / 1e6:.1f} MB of GPX, {WAYPOINTS} marks: in after {took_s:.1f} s"
        )
        while time.monotonic() < end_s:
            rounds += 1
            id = MANY - 37 * rounds % (MANY - 1)
            views = {
                "tows": "tr.tow",
                f"tow/{id}": ".uplot",
                f"tows?before={id}": "tr.tow",
                f"compare?tows=1&tows={id}": "[data-gap]",
                "chart": ".leaflet-tile-loaded",
                f"compare?gears={GEARS[0]}&gears={GEARS[1]}": "[data-gap]",
                f"chart/{id}": ".leaflet-tile-loaded",
            }
            browse(browser, ship, views)
            zoom(ship, 1)
            ship.ask(f"/tows/{id}", json.dumps({"note": f"Round {rounds}"}))
            for path in ("/tows.csv", "/export.gpx", *(f"/tows/1/{name}" for name in DOWNLOADS)):
                ship.ask(path)
        print(
            f"        downloads of a tow of 90 minutes: the child's peak {ship.child_mib:.0f} MiB"
        )
        yield from ship.verdicts(f"{MANY} tows, {rounds} rounds of every page and download")


def old(folder, source, browser, _):
    with Aboard(folder, lambda path: old_journal(source, path)) as ship:
        began_s = time.monotonic()
        wait_for(lambda: json.loads(ship.ask("/tows"))["tows"], "the tow", 120)
        while json.loads(ship.ask(""))["read_share"] < 1:
            assert time.monotonic() - began_s < 900, "it was never summarised"
            browse(browser, ship, {"tows": "tr.tow"})
            time.sleep(2)
        print(f"        12 hours were summarised in {time.monotonic() - began_s:.0f} s")
        browse(browser, ship, {"tow/1": ".uplot", "chart": ".leaflet-tile-loaded"})
        zoom(ship, 1)
        for name in ("report.html", "export.csv"):
            ship.child_mib = 0.0
            file, took_s = timed(ship.ask, f"/tows/1/{name}")
            figures = f"{len(file) / 1e6:.1f} MB in {took_s:.0f} s"
            print(f"        its {name}: {figures}, the child's peak {ship.child_mib:.0f} MiB")
        yield from ship.verdicts("browsed while it summarises an old journal and sends its backlog")


PARTS = {"list": listing, "browsed": browsed, "old": old}


def main():
    as_written = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=as_written)
    parser.add_argument("--only", default=",".join(PARTS), help="parts to run")
    parser.add_argument("--seconds", type=int, default=180, help="length of the browsing")
    args = parser.parse_args()
    parts = args.only.split(",")
    if not set(parts) <= set(PARTS):
        parser.error(f"--only takes {', '.join(PARTS)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"load {os.getloadavg()[0]:.1f}", flush=True)
    met = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        keep_bytecode(f"{folder}/bytecode")
        source = one_tow(Path(folder, "tow.db"))
        for part in parts:
            for row in PARTS[part](folder, source, browser, args.seconds):
                print(row, flush=True)
                met.append(row.met)
    print(f"{met.count(True)} met, {met.count(False)} missed")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
