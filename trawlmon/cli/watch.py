"""Show a vessel's live values in the terminal, from its MQTT broker. Ctrl-C ends it.

A value that is lost shows why. When snapshots stop, so do the numbers.

examples:
  trawlmon watch --config vessel.toml
  trawlmon watch --url mqtt://wheelhouse:1883 --only wind drag
  trawlmon watch --config vessel.toml --replay"""

import argparse
import asyncio
import contextlib
import signal

from trawlmon.config import Config, load_config
from trawlmon.config.keys import BadKeyError
from trawlmon.config.outputs import MqttConfig
from trawlmon.config.ship import VesselConfig
from trawlmon.errors import UserError, suggest
from trawlmon.outputs.terminal import MAIN_VALUES, watch
from trawlmon.quantities import QUANTITIES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    broker = parser.add_mutually_exclusive_group()
    broker.add_argument(
        "--config", metavar="FILE", help="take the broker, login and vessel from it"
    )
    broker.add_argument(
        "--url", default="mqtt://127.0.0.1:1883", help="a broker with no login (%(default)s)"
    )
    parser.add_argument("--vessel", metavar="ID", help="default: the config's, or the first heard")
    values = parser.add_mutually_exclusive_group()
    values.add_argument("--all", action="store_true", help="every value, not only the main ones")
    values.add_argument("--only", nargs="+", metavar="WORD", help="values with these in their name")
    parser.add_argument("--replay", action="store_true", help="follow `trawlmon replay --publish`")


def run(args: argparse.Namespace) -> int:
    with contextlib.suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(_watch(args))
    return 0


async def _watch(args: argparse.Namespace) -> None:
    config = load_config(args.config) if args.config else None
    broker, vessel_id = _chosen(args, config)
    labels = _labels(args)
    fuel = config.fuel if config and config.vessel.id == vessel_id else None
    if fuel and fuel.currency and "fuel_cost_per_s" in labels:
        labels = labels | {"fuel_cost_per_s": f"Fuel cost, {fuel.currency}"}
    view = watch(broker, vessel_id, replay=args.replay, labels=labels, footer="Ctrl-C ends it")
    task = asyncio.create_task(view)
    # Ending by cancellation gives the terminal back as it was.
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
    await task


def _chosen(args: argparse.Namespace, config: Config | None) -> tuple[MqttConfig, str | None]:
    try:
        vessel_id = VesselConfig(id=args.vessel).id if args.vessel else None
        if not config:
            return MqttConfig(url=args.url), vessel_id
    except BadKeyError as error:
        flag = "--url" if error.name == "url" else "--vessel"
        raise UserError(f"{flag}: {error.problem}") from None
    if not config.mqtt:
        raise UserError(f"{args.config}: mqtt: missing; expected the [mqtt] section to watch")
    return config.mqtt, vessel_id or config.vessel.id


def _labels(args: argparse.Namespace) -> dict[str, str]:
    labels = {name: each.label for name, each in QUANTITIES.items() if each.published}
    if not args.only:
        return labels if args.all else MAIN_VALUES
    chosen: dict[str, str] = {}
    for word in args.only:
        if not (found := {name: label for name, label in labels.items() if word.lower() in name}):
            parts = {part for name in labels for part in name.split("_")[:-1]}
            raise UserError(f"--only: no value has {word!r} in its name; {suggest(word, parts)}")
        chosen |= found
    return chosen
