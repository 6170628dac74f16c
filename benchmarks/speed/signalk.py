"""signalk-server as a peer. It cannot be bound to loopback, so it runs only where that is all."""

import asyncio
import contextlib
import json
import logging
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

from tests.support import free_port, wait_for
from tests.support.servers import program

VERSION = "2.23.0"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "trawlmon" / "signalk"
PROGRAM = CACHE / "node_modules" / "signalk-server" / "bin" / "signalk-server"
# These look for updates, multicast, or open further ports.
OFF = ("appstore", "mfd_webapp", "nmea-tcp", "tcp")


def install():
    """Fetch it if need be, without its optional plugins, and say whether it is there."""
    if not PROGRAM.exists() and shutil.which("npm"):
        CACHE.mkdir(parents=True, exist_ok=True)
        options = "--ignore-scripts --omit=optional --no-audit --no-fund --no-update-notifier"
        command = ["npm", "install", "--prefix", CACHE, *options.split()]
        subprocess.run([*command, f"signalk-server@{VERSION}"], check=False)
    return PROGRAM.exists()


def obstacle():
    """Why it cannot be run here, or empty."""
    if not PROGRAM.exists() or not shutil.which("node"):
        return "it needs node and npm"
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        return "it needs a network namespace with only loopback, which `unshare` could not make"
    return ""


def run_isolated(module):
    """Run again in a network namespace that holds only loopback. None if there can be none."""
    unshare = ["unshare", "--map-root-user", "--net"]
    if subprocess.run([*unshare, "true"], check=False).returncode:
        return None
    again = [sys.executable, "-m", module, *sys.argv[1:], "--isolated"]
    return subprocess.run([*unshare, *again], check=False).returncode


def provider(name, kind, **source):
    """One of its connections, as its settings describe them."""
    options = {"type": kind, "logging": False, "subOptions": source}
    return {"id": name, "pipeElements": [{"type": "providers/simple", "options": options}]}


def sentences_from(feed_port):
    source = {"type": "tcp", "host": "127.0.0.1", "port": feed_port, "validateChecksum": True}
    return provider("feed", "NMEA0183", **source)


@contextlib.contextmanager
def started(folder, port, providers, **more):
    """Gives its process at once. `more` is further settings."""
    assert not obstacle(), obstacle()
    settings = {"port": port, "mdns": False, "interfaces": dict.fromkeys(OFF, False), **more}
    folder.mkdir(exist_ok=True)
    (folder / "settings.json").write_text(json.dumps(settings | {"pipedProviders": providers}))
    env = {"PATH": os.environ["PATH"], "HOME": str(folder), "SIGNALK_DISABLE_SERVER_UPDATES": "1"}
    with (folder / "log").open("wb") as log:
        command = ["node", PROGRAM, "-c", folder]
        process = subprocess.Popen(command, env=env, cwd=folder, stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def running(folder, feed_port):
    """Gives its process, once it has decoded the feed."""
    port = free_port()

    def has_a_speed():
        assert process.poll() is None, (folder / "log").read_text()
        url = f"http://127.0.0.1:{port}/signalk/v1/api/vessels/self/navigation/speedThroughWater"
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with contextlib.suppress(OSError), direct.open(url, timeout=5) as reply:
            return json.load(reply)["value"] > 0

    with started(folder, port, [sentences_from(feed_port)]) as process:
        wait_for(has_a_speed, "signalk-server to decode the feed", 90)
        yield process
        assert has_a_speed()


def measure_isolated(module, is_isolated, measure):
    """Await `measure(folder)`, in a run of `module` that has only loopback. Gives its status."""
    if is_isolated:
        subprocess.run([program("ip"), "link", "set", "lo", "up"], check=True)
    elif install() and (status := run_isolated(module)) is not None:
        return status
    if reason := obstacle():
        return f"signalk-server was not run: {reason}"
    print(f"signalk-server {VERSION}")
    logging.getLogger("trawlmon").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        return asyncio.run(measure(Path(scratch)))
