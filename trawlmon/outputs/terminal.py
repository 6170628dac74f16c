"""The live view in a terminal. It trusts nothing that it receives."""

import asyncio
import contextlib
import json
import math
import os
import shutil
import sys
import time
from collections.abc import Iterator
from typing import Any, NoReturn, TextIO

from trawlmon.config.outputs import MqttConfig
from trawlmon.outputs.mqtt import topic_root
from trawlmon.outputs.mqtt.broker import BrokerError, Message, connect
from trawlmon.outputs.remote import plain
from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.snapshot import SCHEMA

STALE_S = 3.0
MAIN_VALUES = {
    "drag_n": "Drag",
    "drag_standard_n": "Standard drag",
    "drag_trend_pct": "Drag trend",
    "net_depth_m": "Net depth",
    "bottom_contact_pct": "On the bottom",
    "seabed_clearance_m": "Seabed clearance",
    "water_depth_m": "Water depth",
    "layback_m": "Layback",
    "warp_length_m": "Warp length",
    "warp_tension_port_n": "Tension, port",
    "warp_tension_stbd_n": "Tension, starboard",
    "speed_water_mps": "Speed in water",
    "fuel_rate_m3_s": "Fuel",
    "fuel_cost_per_s": "Fuel cost",
    "current_mps": "Fair current",
    "heading_deg": "Heading",
    "wind_true_speed_mps": "True wind",
    "wind_true_direction_deg": "True wind from",
    "wind_force_n": "Wind force",
    "thrust_n": "Thrust",
    "brake_power_w": "Brake power",
}
_OLDER = {"fuel_rate_m3_s": "fuel_rate_kg_s"}  # what an older daemon sends in its place
_PLAIN, _BOLD, _RED, _YELLOW = "", "1", "1;31", "33"
_SUSPECT = "SUSPECT: "

Row = tuple[str, str]  # text, and its ANSI style


class View:
    """What is known of one vessel: the one named, or else the first that is heard."""

    def __init__(self, vessel_id: str | None, labels: dict[str, str] = MAIN_VALUES) -> None:
        self._vessel_id = vessel_id
        self._labels = labels
        self._snapshot: dict[str, Any] | None = None
        self._heard_s: float | None = None
        self._reason = "connecting to the broker"

    def interrupted(self, reason: str) -> None:
        self._snapshot, self._reason = None, reason

    def hear(self, message: Message, now_s: float) -> None:
        _, vessel_id, *_, leaf = message.topic.split("/")
        if self._vessel_id not in (None, vessel_id):
            return
        if leaf == "status" and self._vessel_id and message.payload == b"offline":
            self.interrupted("the daemon is offline")
        elif leaf == "state" and not message.retained:
            self._vessel_id = vessel_id
            if snapshot := _checked(message.payload):
                self._snapshot, self._heard_s = snapshot, now_s
            else:
                self.interrupted(f"what arrives is not a snapshot of schema {SCHEMA}")

    def stopped(self, now_s: float) -> str:
        """Why nothing is live, or empty if it is."""
        if not self._snapshot:
            return f"NO LIVE DATA: {self._reason}"
        return "NO LIVE DATA: snapshots have stopped" if self._age_s(now_s) > STALE_S else ""

    def rows(self, now_s: float) -> list[Row]:
        """The whole screen. Old numbers are never shown."""
        if (stopped := self.stopped(now_s)) or not self._snapshot:
            age = (
                "" if self._heard_s is None else f" (the last came {self._age_s(now_s):.0f} s ago)"
            )
            return [(self._vessel_id or "trawlmon", _BOLD), ("", _PLAIN), (stopped + age, _RED)]
        rows = [(self._title(self._snapshot), _BOLD), *_alarms(self._snapshot), ("", _PLAIN)]
        values = list(self._values(self._snapshot))
        width = max((len(label) for label, *_ in values), default=0)
        for label, shown, note in values:
            number, _, unit = shown.partition(" ")
            text = f"{label:<{width}} {number or '--':>10} {unit:<5} {note}"
            rows.append((text, _PLAIN if shown and not note.startswith(_SUSPECT) else _YELLOW))
        return rows

    def line(self, now_s: float) -> str:
        """The same in one line, for a pipe or a file."""
        if (stopped := self.stopped(now_s)) or not self._snapshot:
            return stopped
        alarms = [text for text, style in _alarms(self._snapshot) if style != _PLAIN]
        values = [
            f"{label} {shown or '--'}" + (f" ({note})" if note else "")
            for label, shown, note in self._values(self._snapshot)
        ]
        return " | ".join([self._title(self._snapshot), *alarms, *values])

    def _age_s(self, now_s: float) -> float:
        return now_s - (self._heard_s or 0.0)

    def _title(self, snapshot: dict[str, Any]) -> str:
        replay = "REPLAY, NOT LIVE  " if snapshot.get("replay") else ""
        tow = f"  tow {snapshot['tow']}" if snapshot["tow"] else ""
        return f"{replay}{self._vessel_id}  {snapshot['time']}  {snapshot['phase']}{tow}"

    def _values(self, snapshot: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
        """Label, value with its unit or empty, and what is wrong with it or what it rests on."""
        values = snapshot["values"]
        for wanted, label in self._labels.items():
            older = _OLDER.get(wanted, wanted)
            name = wanted if wanted in values or older in self._labels else older
            if name not in values:
                continue
            unit, note = QUANTITIES[name].shown_in, str(snapshot["why"].get(name, ""))
            if values[name] is None:
                yield label, "", note or "lost"
                continue
            if doubt := snapshot["suspects"].get(name):
                yield label, unit.show(values[name]), f"{_SUSPECT}{doubt}"
                continue
            if witnesses := snapshot["rests_on"].get(name):
                note = f"{note}  from {', '.join(map(str, witnesses))}".lstrip()
            stem, _, suffix = name.rpartition("_")
            if (spread := values.get(f"{stem}_sd_{suffix}")) is not None:
                # Not "±", which on the bridge page is the wider 90 % band.
                note = f"sd {unit.show(spread)}  {note}".rstrip()
            yield label, unit.show(values[name]), note


def _alarms(snapshot: dict[str, Any]) -> list[Row]:
    rows = [
        (
            f"{str(alarm.get('level')).upper()}: {alarm.get('text')}"
            + (" (acknowledged)" if alarm.get("acknowledged") else ""),
            _RED if alarm.get("level") == "alarm" and not alarm.get("over") else _YELLOW,
        )
        for alarm in snapshot["alarms"]
        if not alarm.get("part_of")
    ]
    return sorted(rows, key=lambda row: row[1] != _RED) or [("No alarms", _PLAIN)]


def _checked(payload: bytes) -> dict[str, Any] | None:
    shape = {"time": str, "phase": str, "tow": int, "values": dict, "why": dict, "alarms": list}
    optional: dict[str, Any] = {"suspects": {}, "rests_on": {}}  # an older daemon sends neither
    shape |= dict.fromkeys(optional, dict)
    with contextlib.suppress(ValueError, TypeError, KeyError, OverflowError, RecursionError):
        snapshot: dict[str, Any] = optional | json.loads(payload)
        if (
            snapshot["schema"] == SCHEMA
            and all(isinstance(snapshot[key], kind) for key, kind in shape.items())
            and all(isinstance(alarm, dict) for alarm in snapshot["alarms"])
            and all(isinstance(words, list) for words in snapshot["rests_on"].values())
            and all(v is None or math.isfinite(v) for v in snapshot["values"].values())
        ):
            return snapshot
    return None


async def watch(
    config: MqttConfig,
    vessel_id: str | None,
    *,
    replay: bool = False,
    labels: dict[str, str] = MAIN_VALUES,
    footer: str = "",
) -> NoReturn:
    """Draw the view until cancelled. Where there is no terminal, print a line for each change."""
    view, news = View(vessel_id, labels), asyncio.Event()
    listener = asyncio.create_task(
        _listen(config, topic_root(vessel_id or "+", replay), view, news)
    )
    out = sys.stdout
    full_screen = out.isatty() and os.environ.get("TERM") != "dumb"
    shown = ""
    try:
        if full_screen:
            # A screen of its own, no cursor, and no wrapping of long lines.
            _write(out, "\x1b[?1049h\x1b[?25l\x1b[?7l")
        while not listener.done():
            now_s = time.monotonic()
            text = _frame(view.rows(now_s), footer) if full_screen else _line(view.line(now_s))
            if text != shown:
                _write(out, shown := text)
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(0.5):
                    await news.wait()
            news.clear()
        listener.result()
    finally:
        listener.cancel()
        if full_screen:
            _write(out, "\x1b[?7h\x1b[?25h\x1b[?1049l")


async def _listen(config: MqttConfig, root: str, view: View, news: asyncio.Event) -> NoReturn:
    while True:
        try:
            async with connect(config) as broker:
                await broker.subscribe(f"{root}/status")
                await broker.subscribe(f"{root}/state")
                view.interrupted(f"waiting for a snapshot on {root}/state")
                while True:
                    view.hear(await broker.receive(), time.monotonic())
                    news.set()
        except BrokerError as error:
            view.interrupted(f"{config.url}: {error}")
            await asyncio.sleep(1)


def _line(text: str) -> str:
    return plain(text, 20_000) + "\n"


def _frame(rows: list[Row], footer: str) -> str:
    columns, height = shutil.get_terminal_size()
    end = [(line, _PLAIN) for line in ("", *footer.splitlines())] if footer else []
    room = max(height - len(end), 4)
    if len(rows) > room:
        rows = [*rows[: room - 1], (f"… {len(rows) - room + 1} more in a taller window", _PLAIN)]
    lines = []
    for text, style in rows + end:
        fitted = plain(text, columns) if len(text) <= columns else plain(text, columns - 1) + "…"
        lines.append(f"\x1b[2K\x1b[{style}m{fitted}\x1b[m")
    return "\x1b[H" + "\n".join(lines) + "\x1b[J"


def _write(out: TextIO, text: str) -> None:
    encoding = out.encoding or "utf-8"
    out.write(text.encode(encoding, errors="replace").decode(encoding))
    out.flush()
