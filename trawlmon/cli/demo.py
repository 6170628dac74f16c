"""Watch a simulated tow, with nothing to set up.

Starts the simulator, an embedded MQTT broker, the daemon and the bridge page, all on loopback,
and shows the live figures here until Ctrl-C. With the usual scenario, the logbook starts with three
simulated tows. Its journal is temporary: nothing is left on disk.

examples:
  trawlmon demo
  trawlmon demo --scenario coming-fast
  trawlmon demo --seconds 20 --no-browser
"""

import argparse
import asyncio
import contextlib
import importlib.util
import logging
import signal
import socket
import sys
import tomllib
from collections.abc import AsyncIterator, Coroutine
from pathlib import Path
from typing import Any

from trawlmon.cli.demo_journal import MAX_SIZE_MB, record_morning, temporary_journal
from trawlmon.cli.launching import open_browser
from trawlmon.config import Config
from trawlmon.config.keys import parse
from trawlmon.errors import UserError
from trawlmon.outputs.terminal import watch
from trawlmon.service import daemon

HOST = "127.0.0.1"
USUAL = "demo"
PRICE = {"fuel": {"price_per_litre": 0.8, "currency": "EUR"}}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--scenario", default=USUAL, metavar="NAME", help="one from `trawlsim list`, or a file")
    add("--seconds", type=int, metavar="N", help="stop after this long")
    add("--no-browser", action="store_true", help="do not open the bridge page")
    for name, port in (("web", 8080), ("mqtt", 1883)):
        about = "default %(default)s, or a free one if that is busy"
        add(f"--{name}-port", type=int, default=port, metavar="N", help=about)


def run(args: argparse.Namespace) -> int:
    if not importlib.util.find_spec("amqtt"):
        raise UserError("the demo needs its broker: run `make demo`, or install trawlmon[demo]")
    if args.seconds is not None and args.seconds < 1:
        raise UserError("--seconds: expected 1 or more")
    if not all(0 <= port <= 65535 for port in (args.web_port, args.mqtt_port)):
        raise UserError("a port is a number from 0 to 65535")
    # Log lines would tear the live view, which gives the reason for anything that is missing.
    logging.getLogger().addHandler(logging.NullHandler())
    with temporary_journal() as journal, contextlib.suppress(asyncio.CancelledError):
        if args.scenario == USUAL:  # another may be of another ship
            print("Simulating three tows for the logbook…", flush=True)
            record_morning(journal)
        asyncio.run(_demo(args, journal))
    return 0


async def _demo(args: argparse.Namespace, journal: Path) -> None:
    if task := asyncio.current_task():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    async with _simulator(args) as simulator, _broker(args.mqtt_port) as broker_url:
        tables = await _vessel(simulator)
        listen = f"{HOST}:{_free_port(args.web_port)}"
        outputs = {"mqtt": {"url": broker_url, "allow_set": True}, "web": {"listen": listen}}
        outputs["journal"] = {"path": str(journal), "max_size_mb": MAX_SIZE_MB}
        config = parse(Config, tables | outputs | PRICE)
        assert config.mqtt
        page = f"http://{listen}/"
        footer = f"A simulated tow; Ctrl-C stops it.\nBridge page: {page}  MQTT: {broker_url}"
        print(footer, flush=True)

        def ready() -> None:
            if not args.no_browser:
                open_browser(page)

        await _until_one_ends(
            daemon.run(config, ready=ready),
            watch(config.mqtt, config.vessel.id, footer=footer),
            _follow(simulator),
        )


@contextlib.asynccontextmanager
async def _simulator(args: argparse.Namespace) -> AsyncIterator[asyncio.subprocess.Process]:
    """It prints its ship's config and then a line a second, so it ends even if we are killed."""
    seconds = [f"--seconds={args.seconds}"] if args.seconds else []
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "trawlsim", "play", "--config=-", "--truth=-", *seconds),
        *(f"--send=tcp://{HOST}:0", "--", args.scenario),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.PIPE,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.wait()


async def _vessel(simulator: asyncio.subprocess.Process) -> dict[str, Any]:
    assert simulator.stdout
    text = ""
    async for line in simulator.stdout:
        if line.startswith(b"{"):
            break
        text += line.decode()
    else:
        await _follow(simulator)
    return tomllib.loads(text)


async def _follow(simulator: asyncio.subprocess.Process) -> None:
    """Wait for the simulator's end, and pass on its complaint if it has one."""
    assert simulator.stdout
    async for _ in simulator.stdout:
        pass
    _, said = await simulator.communicate()
    complaint = said.decode(errors="replace").strip().rpartition("trawlsim: ")[2]
    if simulator.returncode == 2:
        raise UserError(complaint)
    if simulator.returncode:
        raise OSError(f"the simulator stopped with status {simulator.returncode}")


@contextlib.asynccontextmanager
async def _broker(port: int) -> AsyncIterator[str]:
    from amqtt.broker import Broker

    address = f"{HOST}:{_free_port(port)}"
    anonymous = {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}}
    broker = Broker({"listeners": {"default": {"bind": address}}, "plugins": anonymous})
    await broker.start()
    try:
        yield f"mqtt://{address}"
    finally:
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(broker.shutdown(), 2)


async def _until_one_ends(*jobs: Coroutine[Any, Any, None]) -> None:
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        done.pop().result()
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)


def _free_port(wanted: int) -> int:
    try:
        probe = socket.create_server((HOST, wanted))
    except OSError:
        probe = socket.create_server((HOST, 0))
    with probe:
        return int(probe.getsockname()[1])
