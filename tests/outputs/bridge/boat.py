"""The real daemon with its page, listening to trawlsim in a steady tow."""

import contextlib
import json
import urllib.request

from tests.support import free_port, wait_for
from tests.support.daemon import Daemon, Ship, steady_tow


class Boat(contextlib.ExitStack):
    """`changes` are to the scenario, and `sections` to the config. A spare input takes UDP."""

    def __init__(self, folder, changes=None, web=None, **sections):
        super().__init__()
        self.spare_port, listen = free_port(), f"127.0.0.1:{free_port()}"
        self.url = f"http://{listen}/"
        self.ship = Ship(folder, steady_tow(**changes or {}))
        sections = {**self.ship.sections, "web": {"listen": listen, **(web or {})}, **sections}
        sections["input"].append({"name": "spare", "url": f"udp://127.0.0.1:{self.spare_port}"})
        self.daemon = Daemon(folder, **sections)

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            self.enter_context(self.ship)
            self.enter_context(self.daemon)
            wait_for(lambda: self.snapshot()["phase"] == "towing", "the tow", 90)
            on_failure.pop_all()
        return self

    def snapshot(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"{self.url}api/newest?count=0", timeout=60) as reply:
            return json.load(reply)["snapshot"]
