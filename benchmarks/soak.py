"""Simulated weeks through the live monitor, the journal, the logbook and the page's history.

    python -m benchmarks.soak [--days 30] [--cap-mb 100]

One simulated trip is played over and over, as fast as it goes. An output drains the journal,
except on every tenth day. There are no ports or servers: `benchmarks.faults` has those.
"""

import argparse
import itertools
import sys
import tempfile
import time
from pathlib import Path

import psutil

import trawlsim
from trawlmon.config import Config
from trawlmon.config.keys import parse
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.journal.book import Book
from trawlmon.outputs.bridge import BridgePage
from trawlmon.outputs.logbook import Terms
from trawlmon.outputs.logbook.scribe import Scribe
from trawlmon.service.clock import Clock
from trawlmon.service.live import LiveMonitor

DAY_S = 86_400
START_UTC_S = 1_800_000_000
GROWTH_ALLOWED_MB = 2.0  # from the end of the first third, by when every buffer has filled


def trip(scenario):
    """Each second's lines as (part of the second, port, line)."""
    return [
        [(line.time_s - second.utc_s + 1, line.port, line.line) for line in second.lines]
        for second in trawlsim.simulate(scenario)
    ]


def soak(path, scenario, days, cap_mb, day_s=DAY_S):
    """Yields the figures at the end of each day."""
    config = parse(Config, trawlsim.vessel_config(scenario))
    seconds = enumerate(itertools.cycle(trip(scenario)))
    monitor, clock = LiveMonitor(config, None, None, 0.0), Clock()
    page, process = BridgePage(config, print), psutil.Process()
    with JournalWriter(path, cap_mb) as journal:
        cursor = journal.cursor("influxdb")
        book = Book(journal.file)
        scribe = Scribe(book, Terms.of(config), lambda: None)
        for day in range(1, days + 1):
            started_s, largest_bytes = time.process_time(), 0
            for n, lines in itertools.islice(seconds, day_s):
                for part_s, port, line in lines:
                    page.heard(monitor.hear(n + part_s, port, line))
                second = monitor.tick(n + 1, clock.stamp(n + 1, START_UTC_S + n, None))
                journal.record(*second)
                page.publish(second.snapshot)
                if n % 60 == 0:
                    scribe.catch_up()
                if n % 300 == 0:
                    largest_bytes = max(largest_bytes, journal.file.size_bytes())
                    while day % 10 != 5 and (entries := cursor.read(400)):
                        cursor.advance(entries[-1].id)
            with JournalReader(path) as reader:
                held_s = second.snapshot.utc_s - next(reader.snapshots()).utc_s + 1
            yield {
                "day": day,
                "tows": second.snapshot.tow,
                "logged": book.last_id("tows"),
                "memory_mb": process.memory_info().rss / 1e6,
                "descriptors": process.num_fds(),
                "journal_mb": largest_bytes / 1e6,
                "days_held": held_s / day_s,
                "dropped": journal.dropped,
                "cpu_s": time.process_time() - started_s,
            }


def complaints(rows, cap_mb):
    settled = rows[len(rows) // 3 :]
    if max(row["memory_mb"] for row in settled) > settled[0]["memory_mb"] + GROWTH_ALLOWED_MB:
        yield "memory grows"
    if len({row["descriptors"] for row in rows}) > 1:
        yield "descriptors grow"
    if any(row["tows"] - row["logged"] not in (0, 1) for row in rows):
        yield "the logbook does not have each tow once"
    if max(row["journal_mb"] for row in rows) > cap_mb:
        yield "the journal outgrows its cap"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--cap-mb", type=float, default=100.0)
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for row in soak(Path(folder, "journal.db"), trawlsim.load("trip"), args.days, args.cap_mb):
            if not rows:
                print(*(f"{name:>12}" for name in row))
            print(*(f"{round(value, 2):12}" for value in row.values()), flush=True)
            rows.append(row)
    found = list(complaints(rows, args.cap_mb))
    print("; ".join(found) or "flat: memory, descriptors and journal size")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
