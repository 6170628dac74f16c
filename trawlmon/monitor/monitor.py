"""Readings and ticks go in, snapshots come out."""

import json
import zlib
from contextlib import suppress
from typing import Any

from trawlmon.config import Config
from trawlmon.config.calibration import Calibration
from trawlmon.config.keys import parse
from trawlmon.errors import UserError, suggest
from trawlmon.monitor.alarms.board import Board, Cause
from trawlmon.monitor.alarms.hazards import OldSnags
from trawlmon.monitor.alarms.inputs import LostInputs
from trawlmon.monitor.alarms.rules import Rules
from trawlmon.monitor.alarms.unwatched import Unwatched
from trawlmon.monitor.estimates import Estimates
from trawlmon.monitor.estimator.suspects import Doubt
from trawlmon.monitor.learning import Knowledge
from trawlmon.monitor.lessons import DepthLesson, Lessons
from trawlmon.monitor.readings.sources import Sources
from trawlmon.monitor.sheet import Sheet
from trawlmon.quantities import Command, Reading, Snapshot, Tick, commands
from trawlmon.quantities.alarms import DELAYS_S
from trawlmon.quantities.health import WitnessHealth
from trawlmon.quantities.past_alarms import PastAlarms

_LEARNING = ("on", "frozen", "reset")


class Monitor:
    def __init__(
        self,
        config: Config,
        calibration: Calibration | None = None,
        state: dict[str, Any] | None = None,
    ) -> None:
        """`state` is what an earlier monitor's `state()` gave, to go on from there."""
        state = state or {}
        self._config = config
        self._seq: int = state.get("seq", 0)
        self._last_tick: Tick | None = None
        self._recording_fault = ""

        self.knowledge = Knowledge(config)
        self._calibration_id: int | None = state.get("calibration_id")
        if "learnt" in state:
            self.knowledge.restore(parse(Calibration, state["learnt"]))
        # What was learnt since builds on a calibration, so only a new one replaces it.
        if calibration and _identify(calibration) != self._calibration_id:
            self.knowledge.restore(calibration)
            self._calibration_id = _identify(calibration)
        with suppress(UserError):  # the config may no longer have that gear
            self.knowledge.change_gear(state.get("gear", self.knowledge.gear_name))
        # The operator's choice outlasts a restart; without one, the config decides.
        self._chosen_learning: str | None = state.get("learning")

        self._sources = Sources(config.sources)
        self._estimates = Estimates(config, self.knowledge, state)
        self._lessons = Lessons(self.knowledge, self._estimates)
        self._delays_s = {
            alarm_id: config.alarms.delay_of(alarm_id)
            for alarm_id in DELAYS_S
            if alarm_id not in config.alarms.off
        }
        self._board = Board(
            [alarm for alarm in state.get("alarms", []) if alarm["id"] in self._delays_s],
            state.get("unseen"),
        )
        self._rules = Rules(config, self._board, state)
        self._old_snags = OldSnags(config.alarms, self._board, state)
        self._lost_inputs = LostInputs(
            self._board, self._sources, self._delays_s, state.get("lost_inputs", {})
        )
        self._unwatched = Unwatched(config, self._estimates.ship, state.get("lost", []))
        self.past_alarms = PastAlarms(state.get("past_alarms", []))

    @property
    def learning(self) -> str:
        return self._chosen_learning or ("frozen" if self._config.learning.frozen else "on")

    @property
    def depth_lesson(self) -> DepthLesson | None:
        """What the net sensor taught at the last tick, if anything."""
        return self._lessons.depth_lesson

    @property
    def witnesses(self) -> dict[str, WitnessHealth]:
        """How each fared when it was last weighed."""
        estimator = self._estimates.estimator
        return {
            name: WitnessHealth(
                error=round(standing.error, 3),
                sd=round(standing.sd, 3),
                chance_lying=round(standing.chance_lying, 3),
                believed=not estimator.distrusts(name),
            )
            for name, standing in estimator.standings.items()
        }

    def hear(self, time_s: float, readings: list[Reading], input: str = "") -> None:
        """`input` is where the line came from: one with no readings still shows a live cable."""
        self._sources.lines_s[input] = time_s
        self._sources.hear(time_s, readings)

    def command(self, command: Command) -> None:
        """Apply a command, or raise UserError and change nothing."""
        _, name, text = command
        if name == commands.RECORDING_FAULT:
            self._recording_fault = text
            return
        if name == commands.HAZARDS:
            self._old_snags.replace(commands.hazards(text))
            return
        commands.require_setting(name)
        if name == "warp_length_m":
            self._estimates.set_warp_length(commands.metres(name, text))
        elif name == "target_depth_m":
            self._estimates.depth_advice.aim_at(commands.metres(name, text))
        elif name == "acknowledge":
            self._board.acknowledge(text.strip())
        elif name == "gear":
            self.knowledge.change_gear(text.strip())
            self._estimates.start_again()
        else:
            self._set_learning(text.strip().lower())

    def tick(self, tick: Tick) -> Snapshot:
        last, self._last_tick = self._last_tick, tick
        sheet, phases = Sheet(tick.time_s), self._estimates.phases
        sources, tow = self._sources.fill(sheet), phases.tow
        sheet.values["fast"] = self._board.stands("snag")
        self._estimates.standard.learns = learns = self.learning == "on"
        self._estimates.update(sheet, tick, last)
        if phases.tow != tow:
            self._board.drop_unchecked()
        doubts = self._estimates.doubts
        self._raise_alarms(sheet, tick, doubts)
        self._lessons.watch(sheet, self._board.standing(), learns)

        self._seq += 1
        values, why = sheet.published()
        suspects: dict[str, str] = {}
        for doubt in doubts:
            suspects |= {
                name: doubt.text for name in doubt.quantities if values.get(name) is not None
            }
        why.update(suspects)
        snapshot = Snapshot(
            self._config.vessel.id,
            tick.utc_s,
            self._seq,
            phases.phase,
            phases.tow,
            values,
            why,
            tuple(self._board.active.values()),
            {name: source for name, source in sources.items() if values.get(name) is not None},
            self.knowledge.gear_name,
            self.learning,
            suspects=suspects,
            rests_on=self._estimates.net.rests_on,
            unwatched=self._unwatched.update(
                sheet, sources, phases.phase, self.knowledge.gear_name
            ),
        )
        self.past_alarms.follow(snapshot)
        return snapshot

    def state(self) -> dict[str, Any]:
        """All that must outlast a restart, as plain JSON."""
        return {
            "seq": self._seq,
            "gear": self.knowledge.gear_name,
            "learning": self._chosen_learning,
            "learnt": self.knowledge.saved().to_dict(),
            "calibration_id": self._calibration_id,
            "past_alarms": self.past_alarms.listed(),
            "lost_inputs": self._lost_inputs.state(),
            **self._board.state(),
            **self._rules.state(),
            **self._old_snags.state(),
            **self._estimates.state(),
        }

    def _raise_alarms(self, sheet: Sheet, tick: Tick, doubts: list[Doubt]) -> None:
        gear = self.knowledge.gear.gear if self.knowledge.gears else None
        phases = self._estimates.phases
        verdicts = dict(self._rules.verdicts(sheet, phases, doubts, gear))
        verdicts["old_snag"] = self._old_snags.judge(sheet, phases, gear, tick.utc_s)
        fault = self._recording_fault
        verdicts["recording_lost"] = (
            Cause("alarm", f"Nothing is being recorded: {fault}.") if fault else None
        )
        watched = self._board.watched()
        for alarm_id, verdict in verdicts.items():
            if (verdict or alarm_id in watched) and alarm_id in self._delays_s:
                self._board.judge(alarm_id, verdict, self._delays_s[alarm_id], *tick)
        self._old_snags.put_place(sheet)
        self._lost_inputs.judge(sheet, tick)

    def _set_learning(self, choice: str) -> None:
        if choice not in _LEARNING:
            raise UserError(
                f"learning cannot be {choice[:40]!r}; {suggest(choice[:40], _LEARNING)}"
            )
        if choice == "reset":
            self.knowledge.reset()
            self._estimates.standard.forget(self.knowledge.gear_name)
            self._estimates.estimator.suspects.release_all()
            self._estimates.start_again()
        else:
            self._chosen_learning = choice


def _identify(calibration: Calibration) -> int:
    return zlib.crc32(json.dumps(calibration.to_dict(), sort_keys=True).encode())
