"""How the daemon itself is doing. Not part of the snapshot, since a replay would differ."""

from typing import NotRequired, TypedDict


class InputHealth(TypedDict):
    connected: bool
    problem: str  # empty when all is well
    lines_per_s: float
    rejected_per_s: float
    silent_s: float | None  # since the last line; None if there never was one
    used: int  # these four count from the start of the run
    ignored: int
    rejected: int
    reconnects: int


class WitnessHealth(TypedDict):
    """How an instrument fared when the estimator last weighed it."""

    error: float  # against what the others show: a share, or m/s for GNSS and ° for an angle
    sd: float  # of what the others show
    chance_lying: float
    believed: bool


class Health(TypedDict):
    utc_s: int
    uptime_s: float
    clock: str  # what the time stamps rest on
    tick_late_s: float  # the worst since the last report
    tick_work_s: float  # the worst since the last report
    ticks_missed: int
    backlog: int  # snapshots that InfluxDB has yet to take
    shore_backlog: int
    dropped: int  # unsent snapshots that the size cap dropped
    journal_bytes: int
    disk_free_bytes: int | None
    problems: dict[str, str]  # by output; empty when all is well
    inputs: dict[str, InputHealth]
    witnesses: NotRequired[dict[str, WitnessHealth]]  # older journals have none
