"""Ships and a shore station, set up from config/mosquitto/, and joined by links that can drop."""

import contextlib
import re
import select
import socket
import socketserver
import struct
import threading

from tests.support import ROOT
from tests.support.links import certificates
from tests.support.servers import HOST, InfluxDB, Mosquitto, Server, program

CONFIGS = ROOT / "config" / "mosquitto"
HEADER_BYTES = 52  # IPv4 and TCP with time stamps
SEGMENT_BYTES = 1400


class Link(socketserver.ThreadingTCPServer):
    """Relays TCP to a port ashore. `state` is "up", "down" (refuses) or "silent" (swallows)."""

    daemon_threads = True

    def __init__(self, shore_port):
        self.state, self._shore_port = "up", shore_port
        self._carried = {}  # bytes, by connection
        super().__init__((HOST, 0), None)
        self.port = self.server_address[1]
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()

    def __exit__(self, *_):
        self.state = "down"
        self.shutdown()
        self.server_close()

    @property
    def bytes(self):
        """Both ways, with the headers of every packet: what a satellite operator counts."""
        return sum(list(self._carried.values()))

    def server_bind(self):
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, SEGMENT_BYTES)
        super().server_bind()

    def finish_request(self, ship, _):
        payload, damaged, connection = 0, False, object()
        with (
            contextlib.suppress(OSError),
            socket.create_connection((HOST, self._shore_port)) as shore,
        ):
            while self.state == "silent" or (self.state == "up" and not damaged):
                for source in select.select([ship, shore], [], [], 0.1)[0]:
                    data = source.recv(65536)
                    payload += len(data)
                    self._carried[connection] = payload + HEADER_BYTES * _packets(ship)
                    if not data:
                        return
                    damaged = damaged or self.state != "up"
                    if not damaged:
                        (shore if source is ship else ship).sendall(data)


def _packets(connection):
    """tcpi_segs_out and tcpi_segs_in, of Linux's struct tcp_info."""
    info = connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 144)
    return sum(struct.unpack_from("II", info, 136))


def filled_in(name, words):
    """A shipped file, with these words replaced."""
    text = (CONFIGS / name).read_text()
    for old, new in words.items():
        text = text.replace(old, str(new))
    return text


class Stunnel(Server):
    def __init__(self, folder, link, ca_file):
        super().__init__(folder)
        self.words = {
            "setuid = stunnel4": "",
            "18883": self.port,
            "shore.example:8883": f"{HOST}:{link.port}",
            "/etc/stunnel/shore-ca.pem": ca_file,
        }

    def command(self):
        (self.folder / "shore.conf").write_text(filled_in("stunnel.conf", self.words))
        return [program("stunnel4"), str(self.folder / "shore.conf")]


class Configured(Mosquitto):
    """Mosquitto on shipped files, included as Debian does, with these words replaced."""

    def __init__(self, folder, files):
        super().__init__(folder)
        self.files, self.words = files, {}

    def config(self):
        (self.folder / "conf.d").mkdir(exist_ok=True)
        for name in self.files:
            text = filled_in(name, self.words)
            (self.folder / "conf.d" / name).write_text(text)
            for listener in re.findall("^listener .*", text, re.MULTILINE):
                assert listener.endswith(HOST), listener
        kept = f"persistence true\npersistence_location {self.folder}/"
        return f"{kept}\ninclude_dir {self.folder}/conf.d"


class Shore(contextlib.ExitStack):
    """The fleet's broker and database, with TLS and a login for each of `ships`."""

    OFFICE = "office", "office-password"

    def __init__(self, folder, ships):
        super().__init__()
        self._folder, self._ships = folder, ships

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            self.tls = certificates(self._folder / "tls", f"IP:{HOST},DNS:shore.example")
            self.broker = stack.enter_context(self._broker())
            self.database = stack.enter_context(InfluxDB(self._folder / "influxdb"))
            self._secure_database()
            self.push(stack.pop_all())
        return self

    def _broker(self):
        broker = Configured(self._folder / "mosquitto", ["shore.conf"])
        broker.ca_file = self.tls / "ca.pem"
        logins = dict([self.OFFICE, *((ship, f"{ship}-password") for ship in self._ships)])
        broker.words = {
            "listener 8883": f"listener {broker.port} {HOST}",
            "/etc/mosquitto/certs/shore": self.tls / "server",
            "/etc/mosquitto/passwords": broker.password_file(logins),
            "/etc/mosquitto/shore.acl": CONFIGS / "shore.acl",
        }
        return broker

    def _secure_database(self):
        database = self.database
        database.query("CREATE DATABASE trawlmon")
        database.query("CREATE USER {} WITH PASSWORD '{}' WITH ALL PRIVILEGES".format(*self.OFFICE))
        for ship in self._ships:
            database.query(f"""CREATE USER "{ship}" WITH PASSWORD '{ship}-password';
                GRANT WRITE ON trawlmon TO "{ship}" """)
        database.require_tls_and_logins(self.tls)

    def query(self, text):
        return self.database.query(text, login=self.OFFICE)

    def section(self, ship, link):
        """A ship's [shore] section."""
        secret = self._folder / f"{ship}.password"
        secret.write_text(f"{ship}-password")
        login = {"username": ship, "password_file": str(secret)}
        url, ca_file = f"https://{HOST}:{link.port}", str(self.tls / "ca.pem")
        return {"url": url, "database": "trawlmon", "ca_file": ca_file, **login}

    def ships_broker(self, ship, link, changes=None):
        """A ship's own broker, bridged over `link`, and not yet started."""
        broker = Configured(self._folder / ship / "mosquitto", ["ship.conf", "bridge.conf"])
        tunnel = Stunnel(self._folder / ship / "stunnel", link, self.tls / "ca.pem")
        broker.enter_context(tunnel)
        broker.words = {
            **(changes or {}),
            "listener 1883": f"listener {broker.port}",
            "18883": tunnel.port,
            "restart_timeout 5 60": "restart_timeout 1 3",
            "SHIP": ship,
            "PASSWORD": f"{ship}-password",
        }
        return broker
