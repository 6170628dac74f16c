"""Checks of the Signal K output, and a server to stand in for signalk-server 2.23.0.

The tests run the checks on the stand-in, and benchmarks/signalk_output.py on the real server.
"""

import asyncio
import contextlib
import fnmatch
import itertools
import json
import math

import aiohttp
import pytest
from aiohttp import web

from tests.support import free_port, until
from tests.support.cables import Listener
from tests.support.links import alarm, running, snapshot
from trawlmon.config.outputs import SignalKConfig
from trawlmon.errors import UserError
from trawlmon.outputs.signalk import SignalKOutput
from trawlmon.outputs.signalk.probe import probe
from trawlmon.quantities import QUANTITIES

OVERLOAD = "notifications.trawl.overload"
STOPPED = "notifications.trawl.stopped"


class StandIn:
    """Does with deltas, subscriptions and tokens what the real server was seen to do."""

    SELF = "vessels.urn:mrn:signalk:uuid:0"

    def __init__(self, secure=False, tls=None):
        self.port, self.secure, self._tls = free_port(), secure, tls
        self.tokens = {name: f"token-{name}" for name in ("readwrite", "readonly", "foreign")}
        self.awake = asyncio.Event()
        self.awake.set()

    async def __aenter__(self):
        self._stored, self._wanted = {}, {}
        app = web.Application()
        app.add_routes([web.get("/signalk/v1/stream", self._stream)])
        self._runner = web.AppRunner(app, shutdown_timeout=0.01)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", self.port, ssl_context=self._tls).start()
        return self

    async def __aexit__(self, *_):
        await self._runner.cleanup()

    async def restart(self):
        await self.__aexit__()
        await self.__aenter__()

    async def _stream(self, request):
        await self.awake.wait()
        token = request.headers.get("Authorization", "").removeprefix("Bearer ")
        if self.secure and token not in ("", self.tokens["readwrite"], self.tokens["readonly"]):
            raise web.HTTPUnauthorized
        may_write = not self.secure or token == self.tokens["readwrite"]
        socket = web.WebSocketResponse(autoping=False)
        await socket.prepare(request)
        await socket.send_json({"self": self.SELF, "roles": ["master", "main"]})
        wanted = self._wanted[socket] = [] if request.query["subscribe"] == "none" else ["*"]
        if request.query.get("sendCachedValues") != "false":
            await self._tell(socket, wanted, list(self._stored.values()))
        async for message in socket:
            await self.awake.wait()
            if message.type is aiohttp.WSMsgType.PING:
                await socket.pong(message.data)
            elif message.type is aiohttp.WSMsgType.TEXT:
                await self._take(socket, message.json(), may_write)
        return socket

    async def _take(self, socket, message, may_write):
        if "unsubscribe" in message:
            self._wanted[socket].clear()
        paths = [row["path"] for row in message.get("subscribe", ())]
        self._wanted[socket] += paths
        await self._tell(socket, paths, list(self._stored.values()))
        for update in message.get("updates", ()) if may_write else ():
            kind = "meta" if "meta" in update else "values"
            singles = {each["path"]: update | {kind: [each]} for each in update[kind]}
            self._stored |= {(kind, path): each for path, each in singles.items()}
            for other, wanted in list(self._wanted.items()):
                await self._tell(other, wanted, singles.values())

    async def _tell(self, socket, wanted, updates):
        for update in updates:
            (each,) = update.get("values") or update["meta"]
            if any(fnmatch.fnmatchcase(each["path"], pattern) for pattern in wanted):
                with contextlib.suppress(ConnectionError):
                    await socket.send_json({"context": self.SELF, "updates": [update]})


class Screen(contextlib.AsyncExitStack):
    """Another client of the server. It is given what the server holds, and then each delta."""

    def __init__(self, server):
        super().__init__()
        self._server = server
        self.values, self.meta, self.history = {}, {}, []

    async def __aenter__(self):
        session = await self.enter_async_context(aiohttp.ClientSession())
        self.socket = await session.ws_connect(
            f"ws://127.0.0.1:{self._server.port}/signalk/v1/stream?subscribe=self&sendMeta=all",
            headers={"Authorization": f"Bearer {self._server.tokens['readwrite']}"},
        )
        self.push_async_callback(self.socket.close)
        await self.socket.receive()  # the hello
        await self.enter_async_context(running(self._listen()))
        return self

    async def _listen(self):
        async for message in self.socket:
            for update in json.loads(message.data).get("updates", ()):
                values = {each["path"]: each["value"] for each in update.get("values", ())}
                self.values |= values
                self.history += values.items()
                self.meta |= {each["path"]: each["value"] for each in update.get("meta", ())}

    def state(self, path):
        return self.values.get(path, {}).get("state")

    async def two_more(self):
        """Wait until a whole snapshot made after this call has come."""
        heard = len(self.history)
        await until(lambda: [p for p, _ in self.history[heard:]].count("trawl.datetime") > 2)


def section(server, folder, token="readwrite"):
    keys = {"url": f"signalk://127.0.0.1:{server.port}"}
    if token:
        keys["token_file"] = folder / f"{token}.token"
        keys["token_file"].write_text(server.tokens[token] + "\n")
    return keys


class Ship:
    """An output, fed a snapshot twenty times a second."""

    _seconds = itertools.count()

    def __init__(self, keys, **changes):
        self.output, self.changes = SignalKOutput(SignalKConfig(**keys)), changes

    async def _tick(self):
        while True:
            self.output.publish(snapshot(next(self._seconds), **self.changes))
            await asyncio.sleep(0.05)

    @contextlib.asynccontextmanager
    async def sailing(self, killed=False):
        async with running(self._tick()), running(self.output.run()):
            yield self
            if killed:
                self.output._deltas.goodbye = lambda _: {}


async def values_come_in_signal_ks_units_and_end_as_null(server, folder):
    values = {
        "drag_n": 68_000.0,
        "net_depth_m": 182.5,
        "warp_angle_deg": 30.0,
        "drag_trend_pct": -12.5,
        "advice_engine_rpm": 720.0,
        "fuel_rate_m3_s": 2.5e-5,
        "net_latitude_deg": 55.1,
        "net_longitude_deg": -9.5,
        "seabed_clearance_m": None,
        "speed_water_mps": 1.8,
        "warp_tension_port_n": 30_000.0,
    }
    expected = {
        "trawl.drag": 68_000,
        "trawl.netDepth": 182.5,
        "trawl.warpAngle": pytest.approx(math.pi / 6, abs=1e-6),
        "trawl.dragTrend": -0.125,
        "trawl.adviceEngineRevolutions": 12,
        "trawl.fuelRate": 2.5e-5,
        "trawl.netPosition": {"latitude": 55.1, "longitude": -9.5},
        "trawl.seabedClearance": None,
        "trawl.phase": "towing",
        "trawl.tow": 1,
        "trawl.gear": "default",
    }
    async with Screen(server) as screen:
        async with Ship(section(server, folder), **values).sailing() as ship:
            await screen.two_more()
            known = {path for path, value in screen.history if value and "trawl." in path}
            assert {path: screen.values[path] for path in expected} == expected
            assert known - {STOPPED, "trawl.datetime"} <= expected.keys()
            units = {path: screen.meta[path].get("units") for path in list(expected)[:6]}
            assert list(units.values()) == ["N", "m", "rad", "ratio", "Hz", "m3/s"]
            assert screen.meta["trawl.netDepth"]["displayName"] == "Net depth"
            ship.changes = {"drag_n": None, "layback_m": 400.0}
            await screen.two_more()
            now = [screen.values[f"trawl.{name}"] for name in ("drag", "netDepth", "netPosition")]
            assert (now, screen.values["trawl.layback"]) == ([None] * 3, 400)
            assert ship.output.problem == ""
        await until(lambda: screen.state(STOPPED) == "alert")
        await until(lambda: not any(screen.values[p] for p in screen.values if p[:6] == "trawl."))


async def an_alarm_is_told_once_for_each_change_and_returns_to_normal(server, folder):
    part = alarm()._replace(id="warp_length_lost", part_of="input_lost")
    story = [[alarm(), part], [alarm(1, "alarm")], [alarm(1, "alarm", acknowledged=True)], []]
    async with Screen(server) as screen, Ship(section(server, folder)).sailing() as ship:
        await screen.two_more()
        screen.history.clear()
        for ship.changes["alarms"] in story:
            await screen.two_more()
        told = [(p, v["state"], v["method"]) for p, v in screen.history if "notifications" in p]
        assert told == [
            (OVERLOAD, "warn", ["visual", "sound"]),
            (OVERLOAD, "alarm", ["visual", "sound"]),
            (OVERLOAD, "alarm", ["visual"]),
            (OVERLOAD, "normal", []),
        ]
        assert next(v for p, v in screen.history if p == OVERLOAD)["message"] == alarm().text
        assert screen.state(STOPPED) in (None, "normal")


async def what_a_killed_daemon_left_is_withdrawn_at_its_restart(server, folder):
    keys, snag = section(server, folder), alarm(0, "alarm")._replace(id="snag")
    async with Screen(server) as screen:
        async with Ship(keys, alarms=[alarm(), snag], gm_m=0.6).sailing(killed=True):
            await screen.two_more()
        assert (screen.state(OVERLOAD), screen.values["trawl.gm"]) == ("warn", 0.6)
        async with Ship(keys, alarms=[snag]).sailing():
            await until(lambda: screen.state(OVERLOAD) == "normal")
            await screen.two_more()
            assert screen.values["trawl.gm"] is None
            snags = {v["state"] for p, v in screen.history if p.endswith(".snag")}
            assert snags == {"alarm"}


async def a_restarted_server_is_told_the_names_and_alarms_again(server, folder):
    async with Ship(section(server, folder), alarms=[alarm()]).sailing() as ship:
        async with Screen(server) as screen:
            await screen.two_more()
        await server.restart()
        async with Screen(server) as screen:
            await until(lambda: screen.state(OVERLOAD) == "warn")
            await until(lambda: screen.meta.get("trawl.drag", {}).get("units") == "N")
            await until(lambda: not ship.output.problem)


async def the_input_never_hears_the_output(server, folder):
    keys = section(server, folder)
    everything = {name: 1.0 for name, each in QUANTITIES.items() if each.published}
    login = {"token_file": str(keys["token_file"])}
    async with Screen(server) as screen, Listener(keys["url"], **login) as listener:
        await until(lambda: listener.lines)
        async with Ship(keys, **everything).sailing():
            await screen.two_more()
        # As a plugin that renames paths would; and then an instrument, to show that it listens.
        for source, path in (("trawlmon", "speedThroughWater"), ("gps", "speedOverGround")):
            update = {"$source": source, "values": [{"path": f"navigation.{path}", "value": 2}]}
            await screen.socket.send_json({"updates": [update]})
        await until(lambda: listener.latest)
        assert listener.latest == {"speed_ground_mps": 2}


async def doctor_passes_and_sends_no_value(server, folder):
    async with Screen(server) as screen:
        await asyncio.sleep(0.2)
        screen.history.clear()
        keys = section(server, folder, "readwrite" if server.secure else None)
        assert "may publish" in await asyncio.to_thread(probe, SignalKConfig(**keys))
        assert not screen.history


async def a_token_that_may_not_write_is_named_and_can_be_replaced(server, folder):
    for token, words in (
        ("foreign", "refused the token"),
        (None, "put a token with read/write permission in token_file"),
        ("readonly", "the token is read-only"),
    ):
        keys = section(server, folder, token)
        with pytest.raises(UserError, match=words):
            await asyncio.to_thread(probe, SignalKConfig(**keys))
        async with Ship(keys).sailing() as ship:
            await until(lambda ship=ship: ship.output.problem)
            assert words in ship.output.problem
            if token == "readonly":
                keys["token_file"].write_text(server.tokens["readwrite"])
                await until(lambda ship=ship: not ship.output.problem)


CHECKS = (
    values_come_in_signal_ks_units_and_end_as_null,
    an_alarm_is_told_once_for_each_change_and_returns_to_normal,
    what_a_killed_daemon_left_is_withdrawn_at_its_restart,
    a_restarted_server_is_told_the_names_and_alarms_again,
    the_input_never_hears_the_output,
    doctor_passes_and_sends_no_value,
)
CHECKS_OF_LOGINS = (a_token_that_may_not_write_is_named_and_can_be_replaced,)
