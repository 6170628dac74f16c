"""Blocking writes to InfluxDB's 1.x or v2 route, with every reply judged.

This is plain `http.client`: influxdb-client has no 1.x route, and importing it would take a fifth
of the daemon's memory.
"""

import base64
import contextlib
import email.utils
import gzip
import http.client
import json
import socket
import time
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from trawlmon.config.outputs import InfluxConfig
from trawlmon.files.text import read_secret
from trawlmon.outputs.remote import cause, plain, tls_context

TIMEOUT_S = 20.0
MAX_REPLY_BYTES = 4096
MAX_RETRY_AFTER_S = 3600.0


class NotWrittenError(Exception):
    """The server or the link is at fault, so the same points may succeed later."""

    def __init__(self, text: str, retry_after_s: float = 0.0) -> None:
        super().__init__(text)
        self.retry_after_s = retry_after_s


class MalformedError(Exception):
    """The server refuses these points, and always will."""


class Reply(NamedTuple):
    status: int
    text: str  # the server's explanation, with no secret in it
    retry_after_s: float
    foreign: bool  # from a proxy, a login portal or a TLS port, and not from InfluxDB

    @property
    def accepted(self) -> bool:
        # A portal answers 200 to anything, with a page.
        return self.status == 204 or (self.status == 200 and not self.text)

    def failure(self) -> NotWrittenError:
        if self.status in (401, 403):
            advice = "check the login or token, and its right to write"
        elif self.status == 429 or self.status >= 500:
            advice = "the server is busy or failing"
        elif self.status == 404 and not self.foreign:
            advice = "create the database or bucket, or check its name"
        else:
            advice = "check that the url is InfluxDB's"
        said = f" ({self.text})" if self.text else ""
        return NotWrittenError(f"HTTP {self.status}{said}; {advice}", self.retry_after_s)


class Database:
    """One kept-alive connection. Only `interrupt` and `waited_s` are for other threads."""

    def __init__(self, config: InfluxConfig) -> None:
        self._config = config
        self._connection: http.client.HTTPConnection | None = None
        self._socket: socket.socket | None = None
        self._asked_at_s: float | None = None
        self._load_files()
        if config.database:
            self._route = "/write?" + urlencode({"db": config.database, "precision": "s"})
        else:
            # InfluxDB 3 and the cloud ignore the organisation, but some want it named.
            query = {"org": config.org or "-", "bucket": config.bucket, "precision": "s"}
            self._route = "/api/v2/write?" + urlencode(query)

    def write(self, lines: Sequence[str]) -> None:
        """Store the points, making a missing 1.x database if the login may."""
        reply = self.post(lines)
        if reply.status == 404 and self._config.database and not reply.foreign:
            name = self._config.database.replace("\\", "\\\\").replace('"', '\\"')
            self._request("/query?" + urlencode({"q": f'CREATE DATABASE "{name}"'}), b"", {})
            reply = self.post(lines)
        if reply.status == 413 and len(lines) > 1:
            self._write_halves(lines)
        elif reply.status == 413 or (reply.status in (400, 422) and not reply.foreign):
            raise MalformedError(f"HTTP {reply.status} ({reply.text})")
        elif not reply.accepted:
            raise reply.failure()

    def write_those_taken(self, lines: Sequence[str]) -> str:
        """Let no refused point cost the others. Returns the reason for a refusal, or ""."""
        try:
            self.write(lines)
        except MalformedError as error:
            # A partial write has stored the rest, as when some are past the retention period.
            if len(lines) > 1 and "partial write" not in str(error):
                for line in lines:
                    with contextlib.suppress(MalformedError):
                        self.write([line])
            return str(error)
        return ""

    def post(self, lines: Sequence[str]) -> Reply:
        body = "\n".join(lines).encode()
        headers = {"Content-Type": "text/plain; charset=utf-8"}
        if self._config.gzip:
            body = gzip.compress(body, compresslevel=6)
            headers["Content-Encoding"] = "gzip"
        return self._request(self._route, body, headers)

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = self._socket = None

    def waited_s(self) -> float:
        """How long the request under way has taken."""
        asked_at_s = self._asked_at_s
        return 0.0 if asked_at_s is None else time.monotonic() - asked_at_s

    def interrupt(self) -> None:
        """Make the request under way fail now."""
        sock, self._socket = self._socket, None
        if sock:
            with contextlib.suppress(OSError):
                socket.socket.shutdown(sock, socket.SHUT_RDWR)

    def _write_halves(self, lines: Sequence[str]) -> None:
        middle = len(lines) // 2
        try:
            self.write(lines[:middle])
        except MalformedError:
            self.write(lines[middle:])
            raise
        self.write(lines[middle:])

    def _load_files(self) -> None:
        config = self._config
        self._tls = tls_context(config)
        self._secrets: list[str] = []
        self._login: dict[str, str] = {}
        if token := read_secret(config.token_file):
            self._secrets = [token]
            self._login["Authorization"] = f"Token {token}".encode().decode("latin-1")
        elif config.username:
            password = read_secret(config.password_file) or ""
            pair = base64.b64encode(f"{config.username}:{password}".encode()).decode()
            self._secrets = [pair, password] if password else []
            self._login["Authorization"] = f"Basic {pair}"

    def _request(self, route: str, body: bytes, headers: dict[str, str]) -> Reply:
        self._asked_at_s = time.monotonic()
        try:
            if self._connection:
                try:
                    return self._exchange(self._connection, route, body, headers)
                except (OSError, http.client.HTTPException) as error:
                    # Servers and routers close idle connections, which is not worth a report.
                    if isinstance(error, TimeoutError) or not self._socket:
                        raise
                    self.close()
            return self._exchange(self._connect(), route, body, headers)
        except OSError as error:
            self.close()
            raise NotWrittenError(cause(error)) from None
        except http.client.HTTPException:
            self.close()
            raise NotWrittenError("the answer is not HTTP; check the url") from None
        finally:
            self._asked_at_s = None

    def _connect(self) -> http.client.HTTPConnection:
        self._load_files()  # anew, so that a renewed secret needs no restart
        host, port, *_ = self._config.address
        self._connection = (
            http.client.HTTPSConnection(host, port, timeout=TIMEOUT_S, context=self._tls)
            if self._tls
            else http.client.HTTPConnection(host, port, timeout=TIMEOUT_S)
        )
        self._connection.connect()
        self._socket = self._connection.sock
        return self._connection

    def _exchange(
        self, link: http.client.HTTPConnection, route: str, body: bytes, headers: dict[str, str]
    ) -> Reply:
        # A server may refuse and hang up before it has read the body. Its reply says why.
        with contextlib.suppress(BrokenPipeError, ConnectionResetError):
            link.request("POST", self._config.address.path + route, body, headers | self._login)
        with link.getresponse() as response:
            text = response.read(MAX_REPLY_BYTES).decode(errors="replace").strip()
            if response.will_close or response.status != 204:
                self.close()
        foreign = text.startswith("<") or "HTTPS server" in text
        with contextlib.suppress(ValueError, AttributeError, RecursionError):
            document = json.loads(text)
            text = str(document.get("error") or document.get("message") or text)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        text = "a web page" if text.startswith("<") else plain(text)
        return Reply(response.status, text, _seconds(response.getheader("Retry-After")), foreign)


def _seconds(retry_after: str | None) -> float:
    """Retry-After is a count of seconds or a date."""
    text = (retry_after or "").strip()
    try:
        if text.isdecimal():
            seconds = float(text)
        else:
            seconds = email.utils.parsedate_to_datetime(text).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0.0
    return min(max(seconds, 0.0), MAX_RETRY_AFTER_S)
