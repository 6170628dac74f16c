"""Against a stand-in. benchmarks/signalk_output.py puts the real server through the same checks."""

import asyncio
import ssl

import pytest

from tests.support import free_port, until
from tests.support.daemon import Daemon
from tests.support.links import certificates
from tests.support.signalk_output import (
    CHECKS,
    CHECKS_OF_LOGINS,
    STOPPED,
    Screen,
    Ship,
    StandIn,
    section,
)
from trawlmon.config.outputs import SignalKConfig
from trawlmon.errors import UserError
from trawlmon.outputs.signalk import probe, stream
from trawlmon.outputs.signalk.paths import PATHS
from trawlmon.quantities import QUANTITIES


@pytest.mark.parametrize("check", [*CHECKS, *CHECKS_OF_LOGINS], ids=lambda check: check.__name__)
async def test_that(check, tmp_path, monkeypatch):
    if check in CHECKS_OF_LOGINS:
        monkeypatch.setattr(probe, "ECHO_S", 0.1)
    async with StandIn(secure=check in CHECKS_OF_LOGINS) as server:
        await check(server, tmp_path)


def test_each_estimate_has_a_path_of_its_own_in_si():
    have_paths = {path.quantity for path in PATHS.values()}
    worked_out = {q.name for q in QUANTITIES.values() if q.published and q.fresh_s is None}
    in_other_forms = {name for name in worked_out if "itude_deg" in name or "_kg_" in name}
    assert have_paths - {""} == worked_out - in_other_forms
    of_the_specification = {"", "m", "s", "m/s", "N", "W", "Hz", "rad", "ratio", "m3/s"}
    derived = {"m3/m", "m3/s/N", "1/s"}
    assert {path.units for path in PATHS.values()} == of_the_specification | derived


async def test_a_hung_server_is_not_fed_old_seconds_and_is_named(tmp_path, monkeypatch):
    async with (
        StandIn() as server,
        Screen(server) as screen,
        Ship(section(server, tmp_path), drag_n=1.0).sailing() as ship,
    ):
        await screen.two_more()
        server.awake.clear()
        ship.changes = {"drag_n": 2.0}
        await asyncio.sleep(0.5)
        ship.changes = {"drag_n": 3.0}
        await asyncio.sleep(0.1)
        server.awake.set()
        await until(lambda: screen.values["trawl.drag"] == 3)
        assert screen.history.count(("trawl.drag", 2)) <= 1

        monkeypatch.setattr(stream, "TIMEOUT_S", 0.5)
        await screen.two_more()
        server.awake.clear()
        await until(lambda: ship.output.problem == "no answer in time")
        server.awake.set()
        await until(lambda: not ship.output.problem)


async def test_tls_is_verified_and_a_wrong_address_is_named(tmp_path):
    folder = certificates(tmp_path / "tls")
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(folder / "server.pem", folder / "server.key")

    def doctor(url, **keys):
        return asyncio.to_thread(probe.probe, SignalKConfig(url=url, **keys))

    async with StandIn(tls=tls) as server:
        url = f"wss://127.0.0.1:{server.port}"
        assert "may publish" in await doctor(url, ca_file=folder / "ca.pem")
        with pytest.raises(UserError, match="certificate is not trusted"):
            await doctor(url)
        with pytest.raises(UserError, match="no Signal K stream"):
            await doctor(f"{url}/admin", ca_file=folder / "ca.pem")
    with pytest.raises(UserError, match="connection refused"):
        await doctor(f"signalk://127.0.0.1:{free_port()}")


async def test_the_daemon_publishes_and_says_goodbye(tmp_path):
    async with StandIn() as server, Screen(server) as screen:
        with Daemon(tmp_path, signalk=section(server, tmp_path, None)) as daemon:
            await until(lambda: screen.values.get("trawl.datetime"))
            await asyncio.to_thread(daemon.stop)
        await until(lambda: screen.state(STOPPED) == "alert")
    first = next(value for path, value in screen.history if path == "trawl.datetime")
    assert first in [each["time"] for each in daemon.recorded()]
    assert screen.values["trawl.datetime"] is None
