"""For tests of the MQTT and InfluxDB outputs: snapshots, certificates and a scripted server."""

import asyncio
import contextlib
import gzip
import http.server
import subprocess
import threading
from typing import NamedTuple

from tests.support import wait_for
from tests.support.journals import T0
from tests.support.servers import HOST
from trawlmon.quantities import Alarm, Snapshot, iso_time


def snapshot(n=0, phase="towing", tow=1, alarms=(), replay=False, **values):
    values = values or {"drag_n": 1000.0 + n, "net_depth_m": None}
    why = {name: "no warp length for 12 s" for name, value in values.items() if value is None}
    return Snapshot("test", T0 + n, n, phase, tow, values, why, tuple(alarms), replay=replay)


def alarm(n=0, level="warning", acknowledged=False, text="Port warp at 6.5 t"):
    return Alarm("overload", level, iso_time(T0 + n), text, acknowledged)


def health(n=0, input_name="gps"):
    rates = {"lines_per_s": 4.5, "rejected_per_s": 0.0, "silent_s": None}
    counts = {"used": 45, "ignored": 0, "rejected": 0, "reconnects": 0}
    return {
        "utc_s": T0 + n,
        "uptime_s": float(n),
        "clock": "system",
        "tick_late_s": 0.002,
        "tick_work_s": 1e-05,
        "ticks_missed": 0,
        "backlog": 3,
        "shore_backlog": 0,
        "dropped": 0,
        "journal_bytes": 4096,
        "disk_free_bytes": None,
        "problems": {},
        "inputs": {input_name: {"connected": True, "problem": "", **rates, **counts}},
    }


async def until(condition, what, timeout_s=30):
    """`wait_for`, with the event loop left running."""
    return await asyncio.to_thread(wait_for, condition, what, timeout_s)


@contextlib.asynccontextmanager
async def running(coroutine):
    task = asyncio.create_task(coroutine)
    try:
        yield task
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task


def certificates(folder, name=f"IP:{HOST}"):
    """Make ca.pem, and server.pem and client.pem with their .key files, in `folder`."""
    folder.mkdir(exist_ok=True)
    signed = f"-CA ca.pem -CAkey ca.key -addext subjectAltName={name}"
    signed += " -addext basicConstraints=CA:FALSE"
    authority = "-addext keyUsage=keyCertSign"
    for who, more in (("ca", authority), ("server", signed), ("client", signed)):
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        command += f" -subj /CN={who} -keyout {who}.key -out {who}.pem {more}"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder


class Request(NamedTuple):
    path: str
    headers: dict
    lines: list
    status: int


class ScriptedInflux(contextlib.AbstractContextManager):
    """Gives the replies that the real 1.6 server cannot be made to give, and the v2 route.

    `reply` is (status, headers, body), or a function from a request's lines and path to that.
    """

    def __init__(self):
        self.reply = 204, {}, ""
        self.requests = []
        script = self

        class Handler(http.server.BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"

            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                if self.headers.get("Content-Encoding") == "gzip":
                    body = gzip.decompress(body)
                lines, reply = body.decode().splitlines(), script.reply
                status, headers, text = reply(lines, self.path) if callable(reply) else reply
                script.requests.append(Request(self.path, dict(self.headers), lines, status))
                self.send_response(status)
                for name, value in {**headers, "Content-Length": len(text.encode())}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(text.encode())

            do_GET = do_POST  # noqa: N815

            def log_message(self, *_):
                pass

        self._server = http.server.ThreadingHTTPServer((HOST, 0), Handler)
        self.url = f"http://{HOST}:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def stored_times(self):
        """The time of each `trawl` point that was accepted, in order."""
        accepted = [line for r in list(self.requests) if r.status == 204 for line in r.lines]
        return [int(line.rpartition(" ")[2]) for line in accepted if line.startswith("trawl,")]
