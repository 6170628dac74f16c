"""The real daemon, listening to trawlsim in a steady tow."""

import contextlib
import json
import subprocess
import sys
import urllib.request

from tests.support import free_port, wait_for

TRAWLSIM = [sys.executable, "-m", "trawlsim"]


class Boat(contextlib.ExitStack):
    """`settings` are trawlsim's KEY=VALUE. `config` is more TOML, which starts inside [web]."""

    def __init__(self, folder, settings=(), config=""):
        super().__init__()
        self.folder = folder
        self.feed_port, port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{port}/"
        self._scenario = ["steady", "--send", f"udp://127.0.0.1:{self.feed_port}"]
        self._scenario += [f"--set={setting}" for setting in settings]
        ship = subprocess.check_output([*TRAWLSIM, "config", *self._scenario], text=True)
        outputs = f'[journal]\npath = "journal.db"\n[web]\nlisten = "127.0.0.1:{port}"\n'
        (folder / "boat.toml").write_text(f"{ship}\n{outputs}{config}")

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            self.start_daemon()
            self._spawn(*TRAWLSIM, "play", *self._scenario, "--truth", "truth.jsonl")
            wait_for(lambda: self.snapshot().get("phase") == "towing", "the tow", 90)
            on_failure.pop_all()
        return self

    def start_daemon(self):
        self.daemon = self._spawn(sys.executable, "-m", "trawlmon", "run", "--config", "boat.toml")
        wait_for(self.snapshot, "the daemon's page", 90)

    def snapshot(self):
        assert self.daemon.poll() is None, self.log()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with contextlib.suppress(OSError), direct.open(f"{self.url}api/newest?count=0") as reply:
            return json.load(reply)["snapshot"] or {}
        return {}

    def truth(self):
        """What the simulated ship and gear are really doing."""
        return json.loads((self.folder / "truth.jsonl").read_text().split("\n")[-2])

    def log(self):
        return (self.folder / "log").read_text()

    def _spawn(self, *command):
        with (self.folder / "log").open("a") as log:
            process = self.enter_context(subprocess.Popen(command, cwd=self.folder, stderr=log))
        self.callback(process.kill)
        return process
