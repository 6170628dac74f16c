"""Open a journal's logbook in the browser, with no daemon: tows, catches and the chart.

Catches and marks are saved in the journal, unless it is opened with --read-only, cannot be written,
or is in use by a daemon. Logs are put through the monitor, and can only be read. Ctrl-C stops it.

examples:
  trawlmon logbook journal.db
  trawlmon logbook journal.db --config vessel.toml --chart north-sea.mbtiles
  trawlmon logbook haul.log --config vessel.toml
  trawlmon logbook journal.db --listen 0.0.0.0:8081 --token-file token --no-browser
"""

import argparse
import asyncio
import contextlib
import dataclasses
import logging
import os
import socket
import tempfile
from collections.abc import Iterator
from pathlib import Path

from trawlmon.cli.launching import open_browser, until_signalled
from trawlmon.cli.progress import progress_bar
from trawlmon.config import Config, load_config
from trawlmon.config.keys import BadKeyError
from trawlmon.config.web import WebConfig
from trawlmon.errors import UserError
from trawlmon.journal import is_journal
from trawlmon.outputs.logbook import Logbook, open_logbook
from trawlmon.outputs.logbook.routes import routes
from trawlmon.outputs.logbook.tiles import ChartFile
from trawlmon.outputs.web.address import listen, url_of
from trawlmon.outputs.web.guard import Guard
from trawlmon.outputs.web.server import serve
from trawlmon.service.replay import replay_into

HOST, PORT = "127.0.0.1", 8081
_FLAGS = {"listen": "--listen", "token_file": "--token-file", "host_names": "--host-name"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = "a journal, or logs with --config; or else the config's journal"
    add("sources", nargs="*", metavar="RECORDING", help=about)
    add("--config", type=Path, metavar="FILE", help="for the price of fuel and the chart")
    add("--chart", type=Path, metavar="FILE", help="raster MBTiles, to go under the chart")
    add("--read-only", action="store_true", help="leave the journal as it is")
    add("--no-browser", action="store_true", help="do not open the page")
    add("--listen", metavar="ADDRESS", help=f"default {HOST}:{PORT}, or else a free port")
    about = "holds the token that every change needs; required unless on loopback"
    add("--token-file", type=Path, metavar="FILE", help=about)
    about = "a further name that browsers use for this computer"
    add("--host-name", action="append", default=[], metavar="NAME", help=about)


def run(args: argparse.Namespace) -> int:
    logging.basicConfig(format="%(levelname)s %(message)s")
    config = load_config(args.config) if args.config else None
    web = _web(args, config)
    guard = Guard(web, _FLAGS["token_file"])
    if args.chart:
        ChartFile(args.chart).about()
    with _listener(web, any_port=not args.listen) as listener:
        if not args.listen:
            web = dataclasses.replace(web, listen=f"{HOST}:{listener.getsockname()[1]}")
        with _logbook(args, config) as logbook:
            page, about = f"{url_of(web)}logbook/", logbook.about()
            if about["read_only"]:
                print(f"Nothing can be changed: {about['read_only']}.")
            if about["read_share"] < 1:
                print("Its tows are being summarised, and will show as they are done.")
            print(f"Logbook: {page}  Ctrl-C stops it.", flush=True)
            if not args.no_browser:
                open_browser(page)
            served = routes(logbook, web.chart_file, live=False)
            asyncio.run(until_signalled(serve(listener, guard, served)))
    return 0


@contextlib.contextmanager
def _logbook(args: argparse.Namespace, config: Config | None) -> Iterator[Logbook]:
    sources = args.sources or ([str(config.journal.path)] if config and config.journal else [])
    if not sources:
        raise UserError("name a journal, or logs with --config, or a config with a [journal]")
    logs = [each for each in sources if os.path.isfile(each) and not is_journal(each)]
    with contextlib.ExitStack() as stack:
        if not logs:
            if len(sources) > 1:
                raise UserError(f"{sources[0]}: name one journal, or else logs")
            path = Path(sources[0])
        elif not config:
            raise UserError(f"{logs[0]}: not a journal; to read a log, add --config FILE")
        else:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "logs.db")
            with progress_bar(shares_stdout=False) as progress:
                replay_into(path, sources, config, progress)
            with open_logbook(path, config, wait=True):
                pass
        yield stack.enter_context(open_logbook(path, config, args.read_only or bool(logs)))


def _web(args: argparse.Namespace, config: Config | None) -> WebConfig:
    """The config's address and token are the ship's, so only its chart is taken."""
    try:
        return WebConfig(
            listen=args.listen or f"{HOST}:{PORT}",
            token_file=args.token_file,
            host_names=tuple(args.host_name),
            chart_file=args.chart or (config.web.chart_file if config and config.web else None),
        )
    except BadKeyError as error:
        raise UserError(f"{_FLAGS[error.name]}: {error.problem}") from None


def _listener(web: WebConfig, *, any_port: bool) -> socket.socket:
    try:
        return listen(web, _FLAGS["listen"])
    except UserError:
        if not any_port:
            raise
    return socket.create_server((HOST, 0))
