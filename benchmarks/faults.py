"""Seeded faults against the daemon, with real Mosquitto, InfluxDB and ptys.

    python -m benchmarks.faults [--faults 200] [--seed 1]

Faults overlap. Afterwards every second that a subscriber saw must be in InfluxDB with the same
values, no second may have come twice, and nothing old may have been shown as live.
"""

import argparse
import contextlib
import json
import random
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

from tests.support import wait_for
from tests.support.daemon import Daemon, Ship, steady_tow, utc_s
from tests.support.servers import InfluxDB, Mosquitto, Subscriber
from trawlmon.quantities import QUANTITIES

# For each port that is pulled, a value that only it can give.
WITNESSES = {"nav": "heading_deg", "engine": "engine_rpm", "winch": "warp_tension_port_n"}
PULL_TAKES_S = 1.0  # the simulator pulls a plug at the start of its next second
STAMP_ERROR_S = 1.0
LATE_S = 3.0  # a display calls a snapshot this old stale


def kinds_of_fault(daemon, broker, database, ship):
    """By target and name: how to cause it, how to mend it, and the range of its length."""
    kinds = {
        ("daemon", "killed"): (daemon.kill, daemon.start, (0, 2)),
        ("daemon", "stopped"): (daemon.stop, daemon.start, (0, 2)),
        ("daemon", "hung"): (daemon.pause, daemon.resume, (1, 6)),
    }
    for name, server in (("broker", broker), ("database", database)):
        kinds[name, "killed"] = partial(server.stop, kill=True), server.start, (1, 8)
        kinds[name, "stopped"] = server.stop, server.start, (1, 8)
        kinds[name, "hung"] = server.pause, server.resume, (2, 14)
    for port in WITNESSES:
        pull, plug = partial(ship.unplugged.add, port), partial(ship.unplugged.remove, port)
        kinds[port, "unplugged"] = pull, plug, (9, 13)
    return kinds


def inject(kinds, count, chance):
    """Cause `count` faults, each kind once before any comes again. Gives when each lasted."""
    history, active, deck = [], {}, []

    def mend_until(time_s):
        while active and (target := min(active, key=active.get)) and active[target][0] <= time_s:
            end_s, start_s, kind = active.pop(target)
            time.sleep(max(0, end_s - time.time()))
            history.append((kind, start_s, time.time()))
            kinds[kind][1]()

    for _ in range(count):
        deck = deck or chance.sample(sorted(kinds), len(kinds))
        kind = deck.pop()
        due_s = max(time.time() + chance.uniform(1, 5), active.get(kind[0], [0])[0])
        mend_until(due_s)
        time.sleep(max(0, due_s - time.time()))
        cause, _, lengths_s = kinds[kind]
        cause()
        active[kind[0]] = time.time() + chance.uniform(*lengths_s), time.time(), kind
    mend_until(float("inf"))
    return history


def judge(arrivals, recorded, stored, history):
    """What went wrong, by kind; all zero if nothing did."""
    published = [snapshot for _, snapshot in arrivals]
    points = {point["time"]: point for point in stored}

    def is_stored(snapshot):
        point = points.get(utc_s(snapshot))
        return point and all(point.get(k) == v for k, v in snapshot["values"].items())

    def repeats(snapshots, key):
        return len(snapshots) - len({each[key] for each in snapshots})

    return {
        "published but not in InfluxDB": sum(not is_stored(each) for each in published),
        "recorded but not in InfluxDB": sum(not is_stored(each) for each in recorded),
        "in InfluxDB but never recorded": len(points.keys() - set(map(utc_s, recorded))),
        "doubled": sum(repeats(s, key) for s in (published, recorded) for key in ("time", "seq")),
        "delivered late": max(0, len(late(arrivals)) - caught_in_flight(arrivals, history)),
        "stale values shown": sum(value is not None for value in unheard(recorded, history)),
        "changes of tow": len({each["tow"] for each in recorded} - {0, 1}),
    }


def late(arrivals):
    """When each late snapshot was made, and when it arrived."""
    times = ((utc_s(snapshot), at_s) for at_s, snapshot in arrivals)
    return [(made_s, at_s) for made_s, at_s in times if at_s - made_s > LATE_S + STAMP_ERROR_S]


def caught_in_flight(arrivals, history):
    """Snapshots that were on their way when the broker or the daemon froze: one a hang at most.

    No sender can call those back. They come when it thaws, and only their own time gives them away.
    """
    return sum(
        any(abs(made_s - start_s) < 2 and at_s >= end_s for made_s, at_s in late(arrivals))
        for kind, start_s, end_s in history
        if kind in (("broker", "hung"), ("daemon", "hung"))
    )


def unheard(snapshots, history):
    """Each witness's values from the seconds when its port had been out for too long."""
    for (port, _), start_s, end_s in history:
        if name := WITNESSES.get(port):
            stale_s = start_s + PULL_TAKES_S + QUANTITIES[name].fresh_s + STAMP_ERROR_S
            for each in snapshots:
                if stale_s < utc_s(each) < end_s:
                    yield each["values"].get(name)


def run(folder, count, seed):
    """Gives figures of the run, and what went wrong."""
    with contextlib.ExitStack() as stack:
        broker = stack.enter_context(Mosquitto(folder / "mosquitto"))
        database = stack.enter_context(InfluxDB(folder / "influxdb"))
        ship = stack.enter_context(Ship(folder, steady_tow(seed=seed, duration_s=86_400)))
        display, arrivals = broker.subscribe("trawlmon/+/state"), []
        display.client.on_message = lambda _client, _data, message: arrivals.append(
            (time.time(), json.loads(message.payload))
        )
        outputs = {"mqtt": {"url": broker.url}, "influxdb": database.section}
        daemon = stack.enter_context(Daemon(folder, **ship.sections, **outputs))

        def is_whole():
            at_s, last = arrivals[-1] if arrivals else (0, None)
            return at_s > since_s and all(last["values"].get(name) for name in WITNESSES.values())

        since_s = time.time()
        wait_for(is_whole, "live values", 60)
        history = inject(kinds_of_fault(daemon, broker, database, ship), count, random.Random(seed))
        since_s = time.time()
        wait_for(is_whole, "live values after the last fault", 60)

        # End on a kill, which leaves a latecomer nothing but the will, and seconds to catch up on.
        daemon.kill()
        status = broker.subscribe("trawlmon/+/status")
        wait_for(lambda: status.last("status") == "offline", "the last will")
        with Subscriber(broker.port) as latecomer:
            wait_for(lambda: latecomer.last("status"), "the retained status")
            time.sleep(0.5)
        daemon.start()
        last_s = utc_s(daemon.recorded()[-1])
        caught_up = f"SELECT tow FROM trawl WHERE time >= {last_s}s"
        wait_for(lambda: database.query(caught_up), "InfluxDB to catch up", 60)
        daemon.stop()

        # InfluxDB leaves out points in the future unless it is asked for them.
        stored = database.query("SELECT * FROM trawl WHERE time < now() + 1d")
        recorded = daemon.recorded()
        (folder / "timeline.json").write_text(
            json.dumps({"faults": history, "late": late(arrivals)})
        )
        wrong = judge(arrivals, recorded, stored, history)
        wrong["retained for a latecomer"] = sum(m.text != "offline" for m in latecomer.messages)
        replayed = daemon.replayed()
        wrong["different in replay"] = sum(a != b for a, b in zip(recorded, replayed, strict=True))
    figures = {
        **dict(sorted(Counter(" ".join(kind) for kind, *_ in history).items())),
        "seconds recorded": len(recorded),
        "seconds published": len(arrivals),
        "caught in flight by a hang": caught_in_flight(arrivals, history),
        "values checked for staleness": len(list(unheard(recorded, history))),
    }
    return figures, wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the logs and the journal")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        figures, wrong = run(args.keep or Path(folder), args.faults, args.seed)
    for name, number in (figures | wrong).items():
        print(f"{name:32}{number:6}")
    return int(any(wrong.values()))


if __name__ == "__main__":
    sys.exit(main())
