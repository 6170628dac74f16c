"""Run the daemon: read the inputs, and record and publish a snapshot every second.

SIGTERM or Ctrl-C stops it cleanly.

examples:
  trawlmon run --config vessel.toml
  trawlmon run --config vessel.toml --calibration calibration.toml
"""

import argparse
import asyncio
import logging

from trawlmon.cli.arguments import add_calibration, add_config
from trawlmon.cli.launching import until_signalled
from trawlmon.config import load_config
from trawlmon.config.calibration import load_calibration
from trawlmon.service import daemon
from trawlmon.service.tuning import tune_process

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_config(parser)
    add_calibration(parser)


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    calibration = load_calibration(args.calibration, config) if args.calibration else None
    logging.basicConfig(format="%(levelname)s %(message)s")
    logging.getLogger("trawlmon").setLevel(logging.INFO)
    if not config.input:
        log.warning("%s has no [[input]], so nothing will be heard", args.config)
    if not (config.journal or config.mqtt or config.influxdb or config.web or config.shore):
        log.warning("%s has no [journal], [mqtt], [influxdb] or [web] to write to", args.config)
    tune_process()
    asyncio.run(until_signalled(daemon.run(config, calibration)))
    log.info("stopped")
    return 0
