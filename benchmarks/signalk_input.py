"""The Signal K input against the real signalk-server: python -m benchmarks.signalk_input

The server is fetched from npm, and runs in a network namespace that holds only loopback. It is fed
NMEA 0183, NMEA 2000 and AIS whose meaning was worked out by hand, and trawlmon must get that out.
`--record FILE` saves what the server sends, for the tests to replay.
"""

import argparse
import asyncio
import base64
import contextlib
import hmac
import json
import secrets
import signal
import statistics
import sys
import time
from functools import partial
from pathlib import Path

import aiohttp

from benchmarks.speed import signalk
from tests.support import free_port, sentence, until
from tests.support.cables import Listener
from tests.support.signalk import AIS, FRAMES, MEANING, SENTENCES, mismatches


class Wire:
    """A TCP feed that the server connects to."""

    def __init__(self):
        self.port, self.writers = free_port(), []

    async def open(self):
        self._server = await asyncio.start_server(self._take, "127.0.0.1", self.port)

    def _take(self, _, writer):
        self.writers.append(writer)

    def send(self, lines):
        for writer in self.writers[-1:]:
            if not writer.is_closing():
                writer.write("".join(f"{line}\r\n" for line in lines).encode())


class Bench:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"signalk://127.0.0.1:{self.port}"
        self.nmea0183, self.nmea2000 = Wire(), Wire()
        self.is_talking = True
        self.passed = []

    def server(self, **more):
        gateway = {"type": "ydwg02-canboatjs", "host": "127.0.0.1", "port": self.nmea2000.port}
        providers = [
            signalk.sentences_from(self.nmea0183.port),
            signalk.provider("n2k", "NMEA2000", **gateway),
        ]
        return signalk.started(self.folder, self.port, providers, **more)

    async def talk(self):
        await self.nmea0183.open()
        await self.nmea2000.open()
        while True:
            await asyncio.sleep(0.5)
            if self.is_talking:
                self.nmea0183.send([*SENTENCES, AIS])
                self.nmea2000.send(FRAMES)

    def row(self, passed, what, found):
        self.passed.append(passed)
        print(f"{'ok' if passed else 'FAILED':8}{what}: {found}", flush=True)

    async def sent_in(self, seconds, query):
        """The server's own words."""
        messages, url = [], f"ws://127.0.0.1:{self.port}/signalk/v1/stream?{query}"
        async with aiohttp.ClientSession() as session:
            stream = await session.ws_connect(url)
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    async for message in stream:
                        messages.append(message.data)
        return messages


async def values(bench, listener):
    await until(lambda: listener.latest.keys() >= MEANING.keys(), 90)
    await asyncio.sleep(2)
    wrong = mismatches(listener.latest)
    bench.row(not wrong, "values", wrong or f"{len(MEANING)} of {len(MEANING)} as worked out")
    bench.row(not listener.decoder.counts.rejected, "lines", listener.decoder.counts.summary())
    targets = sum("mmsi" in text for text in await bench.sent_in(1.2, "subscribe=all"))
    speeds = {r.value for r in listener.readings if r.quantity == "speed_ground_mps"}
    bench.row(targets and len(speeds) == 1, "AIS", f"{len(speeds) - 1} of {targets} deltas taken")


async def delay(bench, listener):
    delays_ms = []
    for tenths in range(1000, 1200):
        heard, started_s = len(listener.readings), time.monotonic()
        bench.nmea0183.send([sentence(f"HEHDT,{tenths / 10},T")])
        while not any(abs((r.value or 0) - tenths / 10) < 0.01 for r in listener.readings[heard:]):
            assert time.monotonic() - started_s < 10, "a heading was lost"
            await asyncio.sleep(0.0005)
        delays_ms.append(1000 * (time.monotonic() - started_s))
    median, worst = statistics.median(delays_ms), max(delays_ms)
    bench.row(worst < 1000, "sentence to reading", f"median {median:.1f} ms, worst {worst:.0f} ms")


async def stored(bench, record):
    bench.is_talking = False
    await asyncio.sleep(4)
    hello, *old = await bench.sent_in(1, "subscribe=all")
    async with Listener(bench.url) as late:
        await until(lambda: late.lines)
        await asyncio.sleep(1)
    bench.row(old and not late.latest, "stored values", f"{len(late.latest)} taken as fresh")
    bench.is_talking = True
    if record:
        fresh = (await bench.sent_in(1.3, "subscribe=all&sendCachedValues=false"))[1:]
        record.write_text("\n".join([hello, *one_of_each(old), "", *one_of_each(fresh), ""]))


def one_of_each(deltas):
    """By their first path, and without the dozens of alarms that an engine clears each time."""
    by_path = {}
    for text in deltas:
        delta = json.loads(text)
        path = delta["updates"][0]["values"][0]["path"]
        if not path.startswith("notifications."):
            by_path.setdefault((delta["context"], path), text)
    return by_path.values()


async def hang(bench, listener, process):
    process.send_signal(signal.SIGSTOP)
    started_s = time.monotonic()
    await until(lambda: listener.link.problem, 60)
    bench.row(True, "hung", f"{listener.link.problem!r} after {time.monotonic() - started_s:.1f} s")
    process.send_signal(signal.SIGCONT)
    await until(lambda: not listener.link.problem, 60)


async def restart(bench, listener):
    started_s = time.monotonic()
    await until(lambda: listener.link.problem)
    bench.row(True, "killed", f"{listener.link.problem!r} in {time.monotonic() - started_s:.2f} s")
    await asyncio.sleep(10)  # until the pauses between attempts are at their longest
    listener.latest.clear()
    feeds = len(bench.nmea0183.writers)
    with bench.server():
        await until(lambda: len(bench.nmea0183.writers) > feeds, 90)
        started_s = time.monotonic()
        await until(lambda: not mismatches(listener.latest) and not listener.link.problem)
        back_s = time.monotonic() - started_s
        bench.row(back_s < 6, "restarted", f"all values {back_s:.1f} s after it read its feed")


def token_for(device, key):
    def encoded(data):
        return base64.urlsafe_b64encode(data).rstrip(b"=")

    parts = ({"alg": "HS256", "typ": "JWT"}, {"device": device})
    signed = b".".join(encoded(json.dumps(part).encode()) for part in parts)
    return (signed + b"." + encoded(hmac.digest(key.encode(), signed, "sha256"))).decode()


async def logins(bench):
    key = secrets.token_hex(32)
    devices = [{"clientId": "trawlmon", "permissions": "readonly", "description": "trawlmon"}]
    security = {"secretKey": key, "allow_readonly": False, "users": [], "devices": devices}
    (bench.folder / "security.json").write_text(json.dumps(security))
    good, bad = bench.folder / "good", bench.folder / "bad"
    good.write_text(token_for("trawlmon", key) + "\n")
    bad.write_text(token_for("trawlmon", "an earlier key"))
    with bench.server(security={"strategy": "./tokensecurity"}):
        async with Listener(bench.url, token_file=str(good)) as listener:
            await until(lambda: not mismatches(listener.latest), 90)
            bench.row(True, "with a token", "all values")
        for what, keys in (("no token", {}), ("a wrong token", {"token_file": str(bad)})):
            async with Listener(bench.url, idle_timeout_s=3, **keys) as listener:
                await until(lambda: listener.link.problem)
                problem = listener.link.problem
                bench.row("token_file" in problem and not listener.latest, what, repr(problem))


async def measure(folder, record):
    bench = Bench(folder)
    talking = asyncio.create_task(bench.talk())
    async with Listener(bench.url) as listener:
        with bench.server() as process:
            await values(bench, listener)
            await delay(bench, listener)
            await stored(bench, record)
            await hang(bench, listener, process)
        await restart(bench, listener)
    await logins(bench)
    talking.cancel()
    return 0 if all(bench.passed) else 1


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--record", type=Path, metavar="FILE")
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    return signalk.measure_isolated(
        __spec__.name, args.isolated, partial(measure, record=args.record)
    )


if __name__ == "__main__":
    sys.exit(main())
