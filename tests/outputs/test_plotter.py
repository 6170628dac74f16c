import asyncio
import contextlib
import os
import socket

import pynmea2
import pytest

from tests.support import free_port, sentence
from tests.support.bridge import NOON, snapshot
from trawlmon.config.web import PlotterConfig
from trawlmon.outputs import plotter
from trawlmon.outputs.plotter import PlotterOutput, tll

NET = {"net_latitude_deg": 60.5, "net_longitude_deg": -4.25}


@pytest.mark.parametrize(
    ("position", "fields"),
    [
        ((60.5, -4.25), "6030.0000,N,00415.0000,W"),
        ((-7.01, 179.999), "0700.6000,S,17959.9400,E"),
        ((59.9999999, -9.9999999), "6000.0000,N,01000.0000,W"),
    ],
)
def test_the_sentence(position, fields):
    line = tll(PlotterConfig(url="udp://127.0.0.1:1"), position, NOON + 61, "T").decode()
    assert line == sentence(f"IITLL,99,{fields},NET,120101.00,T,") + "\r\n"
    read = pynmea2.parse(line, check=True)
    assert (read.target_name, read.target_status) == ("NET", "T")


@contextlib.asynccontextmanager
async def running(url):
    output = PlotterOutput(PlotterConfig(url=url, every_s=1))
    task = asyncio.create_task(output.run())
    try:
        yield output
    finally:
        task.cancel()
        await asyncio.wait([task])


async def publish_until(output, read, wanted):
    """Publish the net's position until `read()` gives the wanted bytes."""
    async with asyncio.timeout(30):
        while True:
            output.publish(snapshot(values=NET))
            await asyncio.sleep(0.02)
            with contextlib.suppress(BlockingIOError):
                if wanted in read():
                    return


async def test_a_lost_net_is_called_lost_and_a_replay_is_never_charted():
    with socket.socket(type=socket.SOCK_DGRAM) as chart:
        chart.bind(("127.0.0.1", 0))
        chart.setblocking(False)
        async with running(f"udp://127.0.0.1:{chart.getsockname()[1]}") as output:
            await publish_until(output, lambda: chart.recv(200), b"6030.0000,N")
            later = [snapshot(values=NET, replay=True)]
            later += [snapshot(values=NET, lost={"net_latitude_deg": "no position"})] * 9
            for each in [*later, snapshot(values=NET)]:
                output.publish(each)
                await asyncio.sleep(0.01)
        chart.settimeout(10)
        assert [pynmea2.parse(chart.recv(200).decode()).target_status for _ in range(6)] == [
            *"LLLLLT"
        ]


async def test_a_plotter_that_comes_up_late_is_found(monkeypatch):
    monkeypatch.setattr(plotter, "RETRY_S", 0.05)
    port = free_port()
    async with running(f"tcp://127.0.0.1:{port}") as output:
        await publish_until(output, lambda: output.problem.encode(), b"cannot send to tcp://")
        with socket.create_server(("127.0.0.1", port)) as server:
            server.setblocking(False)
            chart, _ = await asyncio.get_running_loop().sock_accept(server)
            with chart:
                await publish_until(output, lambda: chart.recv(200), b"$IITLL,99,")
                assert output.problem == ""


async def test_a_serial_plotter():
    chart, port = os.openpty()
    os.set_blocking(chart, False)
    try:
        async with running(f"serial://{os.ttyname(port)}?baud=4800") as output:
            await publish_until(output, lambda: os.read(chart, 200), b",NET,120000.00,T,*")
    finally:
        os.close(chart)
        os.close(port)
