"""Put recorded lines through the monitor, and print a snapshot for each second of them.

Nothing is opened or written elsewhere unless --publish is given.

examples:
  trawlmon replay tow.log --config vessel.toml
  trawlmon replay nav.log.gz winch.log --config vessel.toml --format csv > tow.csv
  trawlmon replay journal.db --config vessel.toml --tow 3 --calibration calibration.toml
  trawlmon replay tow.log --config vessel.toml --publish              (load into InfluxDB)
  trawlmon replay tow.log --config vessel.toml --publish --speed 10   (play to MQTT and the page)
"""

import argparse
import dataclasses
import signal
import sys
from collections.abc import Iterator

from trawlmon.cli.arguments import add_calibration, add_config, add_logs, number_between
from trawlmon.cli.progress import progress_bar
from trawlmon.config import Config, load_config
from trawlmon.config.calibration import load_calibration
from trawlmon.config.keys import BadKeyError
from trawlmon.config.web import WebConfig
from trawlmon.errors import UserError
from trawlmon.inputs.decoder import Counts
from trawlmon.outputs.review.tables import write_csv, write_jsonl
from trawlmon.quantities import Event, Snapshot, Start
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import feed_recorded, only_tow, recorded_events

FORMATS = {"jsonl": write_jsonl, "csv": write_csv}
# Any slower, and a display would take the pauses for a stopped daemon.
SLOWEST, FASTEST = 0.5, 1000.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_logs(parser)
    add_config(parser)
    add_calibration(parser)
    add = parser.add_argument
    add("--tow", type=int, metavar="N", help="only this tow")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--format", choices=FORMATS, help="of standard output (default jsonl)")
    where.add_argument(
        "--publish", action="store_true", help="load into the config's InfluxDB, at the log's times"
    )
    add(
        "--speed",
        type=number_between(SLOWEST, FASTEST),
        metavar="TIMES",
        help="with --publish: play to MQTT and the bridge page instead, marked as a replay",
    )
    add("--listen", metavar="ADDRESS:PORT", help="for that page, if the daemon has the config's")


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    calibration = load_calibration(args.calibration, config) if args.calibration else None
    if (args.speed or args.listen) and not args.publish:
        raise UserError("--speed and --listen need --publish")
    pipeline = Pipeline(config, calibration)
    counts = Counts()
    with progress_bar(shares_stdout=not args.publish) as progress:
        events = recorded_events(args.logs, config, progress, args.tow)
        snapshots = feed_recorded(pipeline, _counted(events, pipeline, counts))
        if args.tow is not None:
            snapshots = only_tow(snapshots, args.tow)
        if args.publish:
            outcome = _publish(config, snapshots, args)
        else:
            FORMATS[args.format or "jsonl"](snapshots, sys.stdout)
    print(counts.summary(), file=sys.stderr)
    if args.publish:
        print(outcome, file=sys.stderr)
    return 0


def _counted(events: Iterator[Event], pipeline: Pipeline, counts: Counts) -> Iterator[Event]:
    """Each Start brings new decoders, so their counts are added up before they go."""

    def tally() -> None:
        for decoder in pipeline.decoders.by_input.values():
            counts.add(decoder.counts)

    for event in events:
        if type(event) is Start:
            tally()
        yield event
    tally()


def _publish(config: Config, snapshots: Iterator[Snapshot], args: argparse.Namespace) -> str:
    from trawlmon.outputs.news import NewsCursor
    from trawlmon.service.retelling import Retelling

    retelling = Retelling(config, args.logs)
    snapshots = retelling.follow(snapshots)
    if config.influxdb and not (args.speed or args.listen):
        from trawlmon.outputs.influx import load

        count = load(config.influxdb, snapshots, NewsCursor(retelling, "influxdb"))
        return f"snapshots loaded into {config.influxdb.url}: {count}"

    import asyncio
    import logging

    from trawlmon.service.playing import play

    if args.listen:
        try:
            web = dataclasses.replace(config.web or WebConfig(), listen=args.listen)
        except BadKeyError as error:
            raise UserError(f"--listen: {error.problem}") from None
        config = dataclasses.replace(config, web=web)
    if not (config.mqtt or config.web):
        needed = "[mqtt] or [web]" if args.speed else "[influxdb], [mqtt] or [web]"
        raise UserError(f"{args.config}: nowhere to publish; add {needed}, or use --listen")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("trawlmon").setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    count = asyncio.run(play(config, snapshots, args.speed or 1.0, retelling))
    return f"snapshots played: {count}"
