"""Plays recorded snapshots to MQTT and the bridge page."""

import asyncio
import dataclasses
from collections.abc import Iterator

from trawlmon.config import Config
from trawlmon.errors import UserError
from trawlmon.quantities import Snapshot
from trawlmon.service.outputs import Outputs
from trawlmon.service.retelling import Retelling

LINGER_S = 1.0  # for the last snapshot to get out


async def play(
    config: Config, snapshots: Iterator[Snapshot], speed: float, retelling: Retelling | None = None
) -> int:
    """Publish `speed` snapshots a second, marked as a replay; count them. Gaps take no time."""
    loop, outputs = asyncio.get_running_loop(), Outputs(news=retelling)
    try:
        # Neither can say "replay", so their screens would show a recording as live.
        config = dataclasses.replace(config, plotter=None, signalk=None)
        await outputs.start_displays(config, _refuse)
        due_s, played = loop.time(), 0
        # In a thread, since the next one may lie far on in the recording.
        while snapshot := await asyncio.to_thread(next, snapshots, None):
            due_s = max(due_s, loop.time() - 0.1)
            await asyncio.sleep(due_s - loop.time())
            outputs.publish(dataclasses.replace(snapshot, replay=True))
            due_s += 1 / speed
            played += 1
        await asyncio.sleep(LINGER_S)
        while config.mqtt and retelling and not (retelling.is_told or outputs.problems()):
            await asyncio.sleep(0.1)
        for name, problem in outputs.problems().items():
            raise OSError(f"{name}: {problem}")
        return played
    finally:
        await outputs.stop()


def _refuse(name: str, text: str) -> None:
    raise UserError("this is a replay, so nothing can be set")
