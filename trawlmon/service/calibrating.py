"""Learning from recordings and logbooks, away from the ship."""

import dataclasses
from collections.abc import Iterable, Iterator
from pathlib import Path

from trawlmon.config import Config
from trawlmon.config.fishing import LearningConfig
from trawlmon.files.spreadsheets import read_table
from trawlmon.monitor.learning import Knowledge
from trawlmon.monitor.learning.logbook import Check, Haul
from trawlmon.quantities import Command, Event, Start
from trawlmon.quantities.units import KNOT_MPS
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import feed_recorded

LOGBOOK_COLUMNS = ("warp_length_m", "speed_kn", "net_depth_m")
_LONGEST_WARP_M = 12_000
_TOWING_KN = (0.5, 8.0)
# A logbook's depth may be the footrope's, or rounded up.
_DEPTH_PAST_WARP_M = 10.0


def learn_from_recording(
    events: Iterable[Event], config: Config, gear_name: str | None
) -> tuple[Knowledge, list[Check]]:
    """What the monitor learns from nothing, and each new setting as it had foretold it."""
    pipeline = Pipeline(dataclasses.replace(config, learning=LearningConfig(frozen=False)))

    def afresh() -> Iterator[Event]:
        """Without what the daemon had learnt, or was told of learning, at the time."""
        for event in events:
            if isinstance(event, Start):
                state = {"learnt": pipeline.monitor.state()["learnt"], "learning": None}
                chosen = {"gear": gear_name} if gear_name else {}
                yield Start(event.time_s, (event.state or {}) | state | chosen)
            elif not (isinstance(event, Command) and event.name == "learning"):
                yield event

    checks = []
    for _ in feed_recorded(pipeline, afresh()):
        lesson = pipeline.monitor.depth_lesson
        if lesson and lesson.first_at_setting:
            haul = Haul(lesson.length_m, lesson.speed_mps, lesson.sensor_m)
            checks.append(Check(haul, lesson.estimate_m, lesson.sd_m))
    return pipeline.monitor.knowledge, checks


def read_logbook(path: Path) -> tuple[list[Haul], list[str]]:
    """The hauls that are possible, and what is wrong with each of the other rows."""
    hauls, skipped = [], []
    for row in read_table(path, LOGBOOK_COLUMNS).rows:
        length_m, speed_kn, depth_m = cells = [row.optional_number(c) for c in LOGBOOK_COLUMNS]
        if length_m is None or speed_kn is None or depth_m is None:
            problem = f"{LOGBOOK_COLUMNS[cells.index(None)]} is empty"
        elif not 0 < length_m <= _LONGEST_WARP_M:
            problem = f"warp_length_m is {length_m:g}, not above 0 and up to {_LONGEST_WARP_M}"
        elif not _TOWING_KN[0] <= speed_kn <= _TOWING_KN[1]:
            problem = f"speed_kn is {speed_kn:g}, not from {_TOWING_KN[0]:g} to {_TOWING_KN[1]:g}"
        elif not 0 <= depth_m <= length_m + _DEPTH_PAST_WARP_M:
            problem = f"net_depth_m is {depth_m:g}, which {length_m:g} m of warp cannot reach"
        else:
            hauls.append(Haul(length_m, speed_kn * KNOT_MPS, depth_m))
            continue
        skipped.append(f"{row.where}: {problem}")
    return hauls, skipped
