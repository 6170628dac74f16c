"""The Signal K output against the real signalk-server: python -m benchmarks.signalk_output

The server is fetched from npm, and runs in a network namespace that holds only loopback. It is put
through the tests' own checks with security off and on. Then the daemon tows a simulated net, and
what the server holds is compared with the journal.
"""

import argparse
import asyncio
import contextlib
import json
import secrets
import signal
import sys
import time
import traceback

import aiohttp

from benchmarks.signalk_input import token_for
from benchmarks.speed import signalk
from benchmarks.speed.rig import peak_mib
from tests.support import free_port, until
from tests.support.daemon import Daemon, Ship, steady_tow
from tests.support.signalk_output import CHECKS, CHECKS_OF_LOGINS, STOPPED, Screen, section

COMPARED = {"drag": "drag_n", "netDepth": "net_depth_m", "layback": "layback_m"}


class Server(contextlib.AsyncExitStack):
    def __init__(self, folder, secure):
        super().__init__()
        self.folder, self.secure, self.port = folder, secure, free_port()
        key, rights = secrets.token_hex(32), ("readwrite", "readonly")
        self.tokens = {name: token_for(name, key) for name in rights}
        self.tokens["foreign"] = token_for("readwrite", "another server's key")
        devices = [{"clientId": name, "permissions": name, "description": name} for name in rights]
        security = {"secretKey": key, "allow_readonly": False, "users": [], "devices": devices}
        folder.mkdir()
        if secure:
            (folder / "security.json").write_text(json.dumps(security))

    async def __aenter__(self):
        more = {"security": {"strategy": "./tokensecurity"}} if self.secure else {}
        self.process = self.enter_context(signalk.started(self.folder, self.port, [], **more))
        async with asyncio.timeout(90):
            while True:
                with contextlib.suppress(aiohttp.ClientError):
                    await self.get("")
                    return self
                await asyncio.sleep(0.2)

    async def restart(self):
        await self.aclose()
        await self.__aenter__()

    async def get(self, path):
        url = f"http://127.0.0.1:{self.port}/signalk/v1/api/vessels/self/{path}"
        login = {"Authorization": f"Bearer {self.tokens['readwrite']}"}
        async with aiohttp.request("GET", url, headers=login, raise_for_status=True) as reply:
            return await reply.json()


async def the_daemons_values_are_read_back(server, folder):
    keys = {name: str(value) for name, value in section(server, folder).items()}
    with Ship(folder, steady_tow()) as ship:
        daemon = Daemon(folder, **ship.sections, signalk=keys)
        with contextlib.ExitStack() as stack:
            await asyncio.to_thread(stack.enter_context, daemon)
            async with Screen(server) as screen:
                await until(lambda: all(screen.values.get(f"trawl.{p}") for p in COMPARED), 90)
                held = await server.get("trawl")
                back_s = await _hang(server, screen, daemon)
                mib = peak_mib(daemon.process.pid)
                await asyncio.to_thread(daemon.stop)
                await until(lambda: screen.state(STOPPED) == "alert")
    recorded = daemon.recorded()
    (then,) = [each for each in recorded if each["time"] == held["datetime"]["value"]]
    for path, name in COMPARED.items():
        assert held[path]["value"] == then["values"][name]
    assert (held["drag"]["meta"]["units"], held["drag"]["meta"]["timeout"]) == ("N", 5)
    after = await server.get("trawl")
    assert {each["value"] for each in after.values()} == {None}
    return f"{len(held)} paths; live {back_s:.1f} s after a hang; the daemon took {mib:.0f} MiB"


async def _hang(server, screen, daemon):
    server.process.send_signal(signal.SIGSTOP)
    await until(lambda: "no answer in time" in daemon.log())
    await asyncio.sleep(3)
    server.process.send_signal(signal.SIGCONT)
    started_s = time.monotonic()
    await until(lambda: "working again" in daemon.log())
    return time.monotonic() - started_s


async def measure(folder):
    failures = 0
    for secure in (False, True):
        place = folder / ("on" if secure else "off")
        async with Server(place, secure) as server:
            print(f"security {place.name}")
            for check in (*CHECKS, *CHECKS_OF_LOGINS * secure, the_daemons_values_are_read_back):
                what = check.__name__.replace("_", " ")
                try:
                    found = await check(server, place)
                    print(f"ok      {what}{f': {found}' if found else ''}", flush=True)
                except (AssertionError, TimeoutError):
                    failures += 1
                    print(f"FAILED  {what}\n{traceback.format_exc()}", flush=True)
    return 1 if failures else 0


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    return signalk.measure_isolated(__spec__.name, parser.parse_args().isolated, measure)


if __name__ == "__main__":
    sys.exit(main())
