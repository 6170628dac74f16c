"""Sections for the broker, the databases and Signal K."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, NamedTuple
from urllib.parse import urlsplit

from trawlmon.config.keys import BadKeyError, key

_WITH_TLS = ("mqtts", "https", "wss")
_SIGNALK_STREAM = re.compile(r"/signalk/v1/stream/?(\?subscribe=[a-z]+)?$")


class Address(NamedTuple):
    host: str
    port: int
    path: str
    tls: bool


@dataclass(frozen=True, kw_only=True)
class RemoteConfig:
    """Where a server is, and how to trust it. Secrets stay in files: a config is safe to show."""

    # Each with its usual port. Messages name the first two: a plain one, and one with TLS.
    SCHEMES: ClassVar[dict[str, int]]
    LOGIN_KEYS: ClassVar[str]

    url: str
    ca_file: Path | None = key("Certificates to trust for TLS, in place of the system's", None)
    cert_file: Path | None = key("Client certificate for TLS", None)
    key_file: Path | None = key("Its private key, unless `cert_file` holds that too", None)

    def __post_init__(self) -> None:
        if not self.address.tls:
            for name in ("ca_file", "cert_file", "key_file"):
                if getattr(self, name):
                    secure = list(self.SCHEMES)[1]
                    raise BadKeyError(name, f"expected a url that starts with {secure}://")
        if self.key_file and not self.cert_file:
            raise BadKeyError("cert_file", "missing; expected with key_file")

    @property
    def address(self) -> Address:
        return self._parsed(self.url.strip())

    def _parsed(self, url: str) -> Address:
        # No message repeats the URL: a mistaken one may hold a secret.
        plain, secure, *_ = self.SCHEMES
        if "@" in url:
            raise BadKeyError("url", f"expected no login here; use {self.LOGIN_KEYS}")
        wrong = BadKeyError("url", f"expected {plain}://host:port or {secure}://host:port")
        try:
            parts = urlsplit(url)
            host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            raise wrong from None
        tidy = url.isprintable() and parts.path.isascii() and not set(url) & set(" ?#")
        if parts.scheme not in self.SCHEMES or not host or port == 0 or not tidy:
            raise wrong
        port = port or self.SCHEMES[parts.scheme]
        return Address(host, port, parts.path.rstrip("/"), parts.scheme in _WITH_TLS)


@dataclass(frozen=True, kw_only=True)
class SignalKConfig(RemoteConfig):
    SCHEMES: ClassVar = {"signalk": 3000, "wss": 443, "ws": 80, "http": 80, "https": 443}
    LOGIN_KEYS: ClassVar = "token_file"

    url: str = key("`signalk://host:port`, or `wss://host:port` for TLS")
    token_file: Path | None = key("File that holds a token that may write", None)

    @property
    def address(self) -> Address:
        """The server's root, though people also copy the address of its stream."""
        return self._parsed(_SIGNALK_STREAM.sub("", self.url.strip()))


@dataclass(frozen=True, kw_only=True)
class ServerConfig(RemoteConfig):
    """A server that takes a name and a password."""

    LOGIN_KEYS: ClassVar = "username and password_file"

    username: str | None = key("Login name", None)
    password_file: Path | None = key("File that holds the login's password", None)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.password_file and not self.username:
            raise BadKeyError("username", "missing; expected with password_file")


@dataclass(frozen=True, kw_only=True)
class MqttConfig(ServerConfig):
    SCHEMES: ClassVar = {"mqtt": 1883, "mqtts": 8883}

    url: str = key("`mqtt://host:port` or `mqtts://host:port`")
    allow_set: bool = key("Take the operator's commands from `set/<name>`", False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.address.path:
            raise BadKeyError("url", "expected no path; topics start with trawlmon/<vessel id>/")


@dataclass(frozen=True, kw_only=True)
class InfluxConfig(ServerConfig):
    SCHEMES: ClassVar = {"http": 8086, "https": 443}

    url: str = key("`http://host:port` or `https://host:port`")
    database: str | None = key("Database, for InfluxDB 1.x", None)
    org: str | None = key("Organisation, for 2.x and 3.x", None)
    bucket: str | None = key("Bucket, for 2.x and 3.x", None)
    token_file: Path | None = key("File that holds the token, for 2.x and 3.x", None)
    point_every_s: int = key("Keep one snapshot in this many seconds", 1, low=1, high=3600)
    send_every_s: float = key("Pause between writes", 1.0, low=0.1, high=86_400)
    gzip: bool = key("Compress each write", False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.database and not self.bucket:
            raise BadKeyError(
                "database", "missing; expected a database (1.x) or a bucket (2.x, 3.x)"
            )
        if self.database and (self.bucket or self.org):
            raise BadKeyError("database", "expected a database, or an org and a bucket; not both")
        if self.username and self.token_file:
            raise BadKeyError("token_file", "expected a token_file or a username; not both")
        if self.username and ":" in self.username:
            raise BadKeyError("username", "expected no ':', which HTTP cannot carry in a name")


@dataclass(frozen=True, kw_only=True)
class ShoreConfig(InfluxConfig):
    """The same keys, with defaults for a link that is paid by the byte."""

    point_every_s: int = key("Keep one snapshot in this many seconds", 30, low=1, high=3600)
    send_every_s: float = key("Pause between writes", 300.0, low=0.1, high=86_400)
    gzip: bool = key("Compress each write", True)
