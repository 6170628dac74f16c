"""Sections for the broker and the databases."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, NamedTuple
from urllib.parse import urlsplit

from trawlmon.config.keys import BadKeyError, key


class Address(NamedTuple):
    host: str
    port: int
    path: str
    tls: bool


@dataclass(frozen=True, kw_only=True)
class ServerConfig:
    """Where a server is, and how to sign in. Secrets stay in files, so a config is safe to show."""

    # The plain scheme and then the one with TLS, each with its usual port.
    SCHEMES: ClassVar[dict[str, int]]

    url: str
    username: str | None = key("Login name", None)
    password_file: Path | None = key("File that holds the login's password", None)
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
        if self.password_file and not self.username:
            raise BadKeyError("username", "missing; expected with password_file")

    @property
    def address(self) -> Address:
        # No message repeats the URL: a mistaken one may hold a secret.
        plain, secure = self.SCHEMES
        if "@" in self.url:
            raise BadKeyError("url", "expected no login here; use username and password_file")
        wrong = BadKeyError("url", f"expected {plain}://host:port or {secure}://host:port")
        url = self.url.strip()
        try:
            parts = urlsplit(url)
            host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            raise wrong from None
        tidy = url.isprintable() and parts.path.isascii() and not set(url) & set(" ?#")
        if parts.scheme not in self.SCHEMES or not host or port == 0 or not tidy:
            raise wrong
        port = port or self.SCHEMES[parts.scheme]
        return Address(host, port, parts.path.rstrip("/"), parts.scheme == secure)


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
