"""Real Mosquitto and InfluxDB servers on loopback ports, each living in a temporary folder."""

import contextlib
import json
import os
import pwd
import shutil
import signal
import socket
import ssl
import subprocess
import threading
import urllib.parse
import urllib.request
from pathlib import Path
from typing import NamedTuple

import paho.mqtt.client as paho

from tests.support import wait_for

HOST = "127.0.0.1"


def program(name):
    found = shutil.which(name, path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    assert found, f"{name} is not installed; `make servers` installs it"
    return found


class Server(contextlib.ExitStack):
    """A process that keeps its port and its data through `stop` and `start`.

    `with` starts it. `extra` is more lines of its config, read at each start.
    """

    def __init__(self, folder, extra=""):
        super().__init__()
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.extra = extra
        self.process = None
        self.ca_file = None  # set it if the server's own port speaks TLS
        self.port = self.reserve_port()
        self.callback(self.stop, kill=True)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def reserve_port(self):
        """A port that no other test is given, even while the server is down."""
        holder = self.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind((HOST, 0))
        return holder.getsockname()[1]

    def start(self):
        """Start it unless it is running, and wait until it answers."""
        if self.process:
            return
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                self.command(), stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        wait_for(self._answers, f"{type(self).__name__} to start", 60)

    def stop(self, kill=False):
        if not self.process:
            return
        self.process.send_signal(signal.SIGKILL if kill else signal.SIGTERM)
        self.resume()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.process = None

    def restart(self, kill=False):
        self.stop(kill)
        self.start()

    def pause(self):
        """Hang: connections are still accepted, and nothing is answered."""
        self.process.send_signal(signal.SIGSTOP)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def command(self):
        raise NotImplementedError

    def _answers(self):
        assert self.process.poll() is None, self.log()
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0


class Mosquitto(Server):
    """`extra` follows the first listener; `reserve_port()` gives a port for another."""

    @property
    def url(self):
        return f"mqtt://{HOST}:{self.port}"

    def config(self):
        anonymous = "" if "allow_anonymous" in self.extra else "allow_anonymous true"
        return f"listener {self.port} {HOST}\n{anonymous}\n{self.extra}"

    def command(self):
        path = self.folder / "mosquitto.conf"
        # Started by root, it would change to a user who cannot read the folder.
        user = pwd.getpwuid(os.getuid()).pw_name
        path.write_text(f"user {user}\n{self.config()}\n")
        return [program("mosquitto"), "-c", str(path)]

    def password_file(self, logins):
        """Write the broker's file for these names and passwords, and give its path."""
        path = self.folder / "passwords"
        path.write_text("".join(f"{name}:{password}\n" for name, password in logins.items()))
        path.chmod(0o600)
        subprocess.run([program("mosquitto_passwd"), "-U", path], check=True)
        return path

    def retained(self, topic="trawlmon/#", login=None):
        """What a display that connects now is given at once, by topic."""
        with Subscriber(self.port, topic, login, self.ca_file) as late:
            # The broker sends what it has stored before it answers a later request.
            late.subscribed.clear()
            late.client.subscribe("nothing")
            assert late.subscribed.wait(30)
        return {message.topic: message.text for message in late.messages if message.retained}

    def subscribe(self, topic="trawlmon/#", login=None):
        """A subscriber that lasts as long as the server, and comes back after a restart."""
        return self.enter_context(Subscriber(self.port, topic, login, self.ca_file))

    def publish(self, topic, payload, retain=False, login=None):
        with Subscriber(self.port, "nothing", login, self.ca_file) as sender:
            sent = sender.client.publish(topic, payload, qos=1, retain=retain)
            wait_for(sent.is_published, f"the broker to take {topic}")


class Message(NamedTuple):
    topic: str
    text: str
    retained: bool


class Subscriber(contextlib.AbstractContextManager):
    """Collects `messages` on a thread of its own. It is subscribed by the time it is made."""

    def __init__(self, port, topic="trawlmon/#", login=None, ca_file=None):
        self.messages = []
        self.subscribed = threading.Event()
        self.client = client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        if login:
            client.username_pw_set(*login)
        if ca_file:
            client.tls_set(ca_file)
        client.reconnect_delay_set(0.1, 0.2)
        client.on_connect = lambda *_: client.subscribe(topic, qos=1)
        client.on_subscribe = lambda *_: self.subscribed.set()
        client.on_disconnect = lambda *_: self.subscribed.clear()
        client.on_message = lambda _client, _data, message: self.messages.append(
            Message(message.topic, message.payload.decode(errors="replace"), message.retain)
        )
        client.connect(HOST, port)
        client.loop_start()
        assert self.subscribed.wait(30), "the broker did not take the subscription"

    def __exit__(self, *_):
        self.client.disconnect()
        self.client.loop_stop()

    def texts(self, ending):
        """The payloads so far of the topics that end so, such as "state" or "value/drag_n"."""
        return [m.text for m in list(self.messages) if f"/{m.topic}".endswith(f"/{ending}")]

    def last(self, ending):
        texts = self.texts(ending)
        return texts[-1] if texts else None

    def snapshots(self):
        return [json.loads(text) for text in self.texts("state")]


class InfluxDB(Server):
    """`extra` is lines of the [http] section. It starts with no database."""

    database = "trawlmon"  # the one that `query` reads unless told otherwise

    def __init__(self, folder, extra=""):
        super().__init__(folder, extra)
        self._rpc_port = self.reserve_port()

    @property
    def url(self):
        return f"{'https' if self.ca_file else 'http'}://{HOST}:{self.port}"

    @property
    def section(self):
        """The [influxdb] section that writes here."""
        return {"url": self.url, "database": self.database}

    def command(self):
        path = self.folder / "influxdb.conf"
        # Debian's build names the reporting switch one way, and upstream the other.
        path.write_text(f"""
            reporting-enabled = false
            reporting-disabled = true
            bind-address = "{HOST}:{self._rpc_port}"
            [meta]
            dir = "{self.folder}/meta"
            [data]
            dir = "{self.folder}/data"
            wal-dir = "{self.folder}/wal"
            query-log-enabled = false
            [monitor]
            store-enabled = false
            [http]
            bind-address = "{HOST}:{self.port}"
            log-enabled = false
            {self.extra}
        """)
        return [program("influxd"), "run", "-config", str(path)]

    def require_tls_and_logins(self, certificates):
        """Restart with the files that `tests.support.links.certificates` made in that folder."""
        self.ca_file = certificates / "ca.pem"
        self.extra = f"""auth-enabled = true
            https-enabled = true
            https-certificate = "{certificates}/server.pem"
            https-private-key = "{certificates}/server.key"
        """
        self.restart()

    def query(self, text, database=None, login=None):
        """Rows as dicts, tags included, with `time` in Unix seconds; none before the database."""
        form = {"q": text, "db": database or self.database, "epoch": "s"}
        signed = urllib.parse.urlencode(dict(zip("up", login or (), strict=False)))
        handlers = [urllib.request.ProxyHandler({})]
        if self.ca_file:
            context = ssl.create_default_context(cafile=self.ca_file)
            handlers.append(urllib.request.HTTPSHandler(context=context))
        direct = urllib.request.build_opener(*handlers)
        body = urllib.parse.urlencode(form).encode()
        with direct.open(f"{self.url}/query?{signed}", body, timeout=60) as reply:
            results = json.load(reply)["results"]
        for result in results:
            assert "database not found" in result.get("error", "database not found"), result
        return [
            {**series.get("tags", {}), **dict(zip(series["columns"], row, strict=True))}
            for result in results
            for series in result.get("series", ())
            for row in series.get("values", ())
        ]
