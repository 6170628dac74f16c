"""Simulated ships reach one shore broker and database through links that drop.

    python -m benchmarks.fleet [--ships 20] [--seconds 180] [--seed 1]

Each ship is a real daemon with its own Mosquitto, bridged as in config/mosquitto/. Afterwards the
shore must hold all that each journal says it should. Then the bytes of a ship-day are measured.
"""

import argparse
import contextlib
import itertools
import json
import os
import random
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil

import trawlsim
from tests.support import config, wait_for
from tests.support.daemon import Daemon, Ship, steady_tow
from tests.support.fleet import Link, Shore
from trawlmon.journal import JournalReader
from trawlmon.outputs.influx.database import Database
from trawlmon.outputs.influx.lines import Lines
from trawlmon.quantities import Heard
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import with_ticks

DAY_S = 86_400
POINT_EVERY_S = 3  # and as often a write, so that a short run has many for the links to cut
BRIDGES = {
    "status and alarms": {"topic trawlmon/SHIP/value": "#"},
    "and two values": {},
    "and the whole snapshot": {"#topic trawlmon/SHIP/state": "topic trawlmon/SHIP/state"},
}


class Vessel:
    """A simulated ship with its daemon, its broker and its links, all closed with `stack`."""

    def __init__(self, stack, folder, shore, name, scenario, bridge=None):
        self.name = name
        self.live_link = stack.enter_context(Link(shore.broker.port))
        self.history_link = stack.enter_context(Link(shore.database.port))
        self.broker = stack.enter_context(shore.ships_broker(name, self.live_link, bridge))
        ship = stack.enter_context(Ship(folder / name, scenario.changed({"ship.id": name})))
        often = {"point_every_s": POINT_EVERY_S, "send_every_s": POINT_EVERY_S}
        outputs = {
            "mqtt": {"url": self.broker.url},
            "shore": shore.section(name, self.history_link) | often,
        }
        self.daemon = stack.enter_context(Daemon(folder / name, **ship.sections, **outputs))

    def set_links(self, state):
        self.live_link.state = self.history_link.state = state


def drop_links(vessels, seconds, chance):
    """Each link is out for about half of the time. Returns how many drops there were."""
    changes = []
    for index in range(len(vessels)):
        time_s = chance.uniform(0, 3)
        while time_s < seconds:
            changes.append((time_s, index, chance.choice(["down", "silent"])))
            time_s = min(time_s + chance.uniform(1, max(5, seconds / 5)), seconds)
            changes.append((time_s, index, "up"))
            time_s += chance.uniform(1, max(5, seconds / 5))
    started_s = time.monotonic()
    for time_s, index, state in [*sorted(changes), (seconds, 0, "up")]:
        time.sleep(max(0, started_s + time_s - time.monotonic()))
        vessels[index].set_links(state)
    return len(changes) // 2


def owed(vessel, until_s):
    """What the shore is owed, worked out from the journal without the output's own code."""
    with JournalReader(vessel.daemon.journal) as journal:
        snapshots = list(journal.snapshots(end_utc_s=until_s))
    items = set()
    for _, slot in itertools.groupby(snapshots, lambda each: each.utc_s // POINT_EVERY_S):
        first = next(slot)
        values = frozenset(item for item in first.values.items() if item[1] is not None)
        items.add(("point", first.utc_s, values))
    for before, after in itertools.pairwise(snapshots):
        was, now = ({alarm.id for alarm in each.alarms} for each in (before, after))
        items |= {("raised", after.utc_s, name) for name in now - was}
        items |= {("cleared", after.utc_s, name) for name in was - now}
        if after.tow > before.tow:
            items.add(("start", after.utc_s, after.tow))
    return items


def stored(shore, name):
    where, items = f"WHERE vessel = '{name}'", set()
    for row in shore.query(f"SELECT * FROM trawl {where}"):
        others = ("time", "vessel", "phase", "tow")
        values = frozenset((k, v) for k, v in row.items() if k not in others and v is not None)
        items.add(("point", row["time"], values))
    for measurement, key in (("trawl_alarm", "id"), ("trawl_tow", "tow")):
        rows = shore.query(f"SELECT * FROM {measurement} {where}")
        items |= {(row["event"], row["time"], row[key]) for row in rows}
    return items


def is_live(office, aboard, name):
    """Whether a display ashore has values again, and the status and alarms that are on board."""
    return (
        office.last(f"{name}/link") == "1"
        and office.last(f"{name}/status") == "online"
        and office.last(f"{name}/alarms") == aboard.last("alarms")
        and office.last(f"{name}/value/drag_n")
    )


def sail(folder, ships, seconds, seed):
    """Gives the figures of one run. `missing` lists what never reached the shore."""
    names = [f"ship-{n + 1}" for n in range(ships)]
    with contextlib.ExitStack() as stack:
        shore = stack.enter_context(Shore(folder, names))
        vessels = []
        for n, name in enumerate(names):
            # A sounder that comes and goes raises and clears alarms, with links up and down.
            faults = [trawlsim.Fault("silence", s, 35, on="sounder") for s in range(10, 3600, 50)]
            scenario = replace(steady_tow(seed=seed + n, duration_s=7200), faults=tuple(faults))
            vessels.append(Vessel(stack, folder, shore, name, scenario))
        servers = [psutil.Process(each.process.pid) for each in (shore.broker, shore.database)]
        for server in servers:
            server.cpu_percent()
        drops = drop_links(vessels, seconds, random.Random(seed))
        load = [(each.cpu_percent(), each.memory_info().rss / 2**20) for each in servers]
        until_s = int(time.time())
        office = shore.broker.subscribe(login=shore.OFFICE)
        due, missing = [], []
        for vessel in vessels:
            name, aboard = vessel.name, vessel.broker.subscribe("trawlmon/+/alarms")
            wait_for(lambda n=name, a=aboard: is_live(office, a, n), f"{name} to be live", 120)
            later = f"SELECT tow FROM trawl WHERE vessel = '{name}' AND time > {until_s}s"
            wait_for(lambda q=later: shore.query(q), f"{name} to catch up", 120)
            items = owed(vessel, until_s)
            due += [kind for kind, *_ in items]
            missing += [(name, *item[:2]) for item in items - stored(shore, name)]
        # However the link fails, the displays on board must not notice.
        troubled = [each.name for each in vessels if "MQTT at" in each.daemon.log()]
    counts = {kind: due.count(kind) for kind in ("point", "raised", "cleared", "start")}
    return {"drops": drops, "due": counts, "missing": missing, "load": load, "troubled": troubled}


def weigh_live(folder, seconds=120):
    """Bytes a day on the bridge for each choice of topics, and a real health report."""
    names = [f"ship-{n + 1}" for n in range(len(BRIDGES))]
    with contextlib.ExitStack() as stack:
        shore = stack.enter_context(Shore(folder, names))
        vessels = [
            Vessel(stack, folder, shore, name, steady_tow(), bridge)
            for name, bridge in zip(names, BRIDGES.values(), strict=True)
        ]
        aboard = vessels[0].broker.subscribe("trawlmon/+/health")
        time.sleep(20)
        before = [vessel.live_link.bytes for vessel in vessels]
        time.sleep(seconds)
        carried = [each.live_link.bytes - was for each, was in zip(vessels, before, strict=True)]
        daily = {
            name: count * DAY_S / seconds for name, count in zip(BRIDGES, carried, strict=True)
        }
        return daily, json.loads(aboard.last("health"))


def weigh_history(folder, health):
    """Bytes a day on the link and on the shore's disk: a trip, sent with [shore]'s defaults."""
    scenario = trawlsim.load("trip")
    heard = (Heard(*line) for second in trawlsim.simulate(scenario) for line in second.lines)
    feed = Pipeline(config(**trawlsim.vessel_config(scenario))).feed
    snapshots = list(filter(None, map(feed, with_ticks(heard))))
    # Have InfluxDB put its points into their lasting form soon, and not after ten minutes.
    os.environ["INFLUXDB_DATA_CACHE_SNAPSHOT_WRITE_COLD_DURATION"] = "5s"
    with Shore(folder, ["ship"]) as shore, Link(shore.database.port) as link:
        section = config(shore=shore.section("ship", link)).shore
        lines, step = Lines("ship", section.point_every_s), int(section.send_every_s)
        for start in range(0, len(snapshots), step):
            batch = snapshots[start : start + step]
            points = [p for each in batch for p in lines.of(each, health | {"utc_s": each.utc_s})]
            # The worse case: each write needs a new connection and TLS handshake.
            with contextlib.closing(Database(section)) as database:
                database.write(points)
        files = wait_for(lambda: list(shore.database.folder.rglob("*.tsm")), "the data on disk")
        on_disk = sum(file.stat().st_size for file in files)
        return link.bytes * DAY_S / len(snapshots), on_disk * DAY_S / len(snapshots)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--ships", type=int, default=20)
    parser.add_argument("--seconds", type=int, default=180)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        run = sail(Path(folder), args.ships, args.seconds, args.seed)
    print(f"{args.ships} simulated ships, {args.seconds} s, {run['drops']} dropped links")
    print(f"due ashore: {run['due']}\nmissing: {run['missing'] or 'nothing'}")
    print(f"ships that lost their own broker: {run['troubled'] or 'none'}")
    for name, (cpu_pct, memory_mib) in zip(("Mosquitto", "InfluxDB"), run["load"], strict=True):
        print(f"shore {name}: {cpu_pct:.1f} % of a core, {memory_mib:.0f} MiB", flush=True)
    with tempfile.TemporaryDirectory() as live, tempfile.TemporaryDirectory() as history:
        bridged, health = weigh_live(Path(live))
        sent, on_disk = weigh_history(Path(history), health)
    print("MB a ship-day, both ways, with TLS, TCP and IP:")
    print(f"  {sent / 1e6:7.2f}  history ({on_disk / 1e6:.2f} on the shore's disk)")
    for name, count in bridged.items():
        print(f"  {count / 1e6:7.2f}  bridge: {name}")
    return 1 if run["missing"] else 0


if __name__ == "__main__":
    sys.exit(main())
