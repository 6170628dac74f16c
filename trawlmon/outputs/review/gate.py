"""Which snapshots are part of a tow."""

from collections import deque
from typing import Generic, TypeVar

from trawlmon.quantities import FISHING, Snapshot

T = TypeVar("T")

MOST_HELD_S = 3600


class TowGate(Generic[T]):
    """Lets through shooting, towing and hauling, and spells of unknown phase inside a tow.

    A lost warp counter leaves the phase unknown while the other sensors go on. Only the same tow
    coming back shows that such a spell was part of it, so the spell is held until then.
    """

    def __init__(self) -> None:
        self._tow: int | None = None
        self._held: deque[T] = deque(maxlen=MOST_HELD_S)

    def through(self, snapshot: Snapshot, item: T) -> list[T]:
        """The items now known to be of this snapshot's tow. `item` stands for the snapshot."""
        if snapshot.phase in FISHING:
            passed = [*self._held, item] if snapshot.tow == self._tow else [item]
            self._tow = snapshot.tow
            self._held.clear()
            return passed
        if snapshot.phase == "unknown" and snapshot.tow == self._tow:
            self._held.append(item)
        return []
