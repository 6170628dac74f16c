"""Sections for the broker and the database."""

from dataclasses import dataclass
from pathlib import Path

from trawlmon.config.keys import key


@dataclass(frozen=True, kw_only=True)
class MqttConfig:
    url: str = key("`mqtt://host:port` or `mqtts://host:port`")
    allow_set: bool = key("Take the operator's commands from `set/<name>`", False)


@dataclass(frozen=True, kw_only=True)
class InfluxConfig:
    url: str = key("`http://host:port` or `https://host:port`")
    database: str | None = key("Database, for InfluxDB 1.x", None)
    org: str | None = key("Organisation, for 2.x and 3.x", None)
    bucket: str | None = key("Bucket, for 2.x and 3.x", None)
    token_file: Path | None = key("File that holds the token, for 2.x and 3.x", None)
