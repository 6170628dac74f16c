"""The section for the journal."""

from dataclasses import dataclass
from pathlib import Path

from trawlmon.config.keys import key


@dataclass(frozen=True, kw_only=True)
class JournalConfig:
    path: Path = key("The SQLite file")
    max_size_mb: float = key("Size at which the oldest data goes", 4000.0, low=1, high=1e6)
