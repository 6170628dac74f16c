"""Any length of snapshots, thinned to what a plot can show. Peaks and gaps survive the thinning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

MAX_SLOTS = 1200


@dataclass(slots=True)
class Bin:
    """One quantity over one slot of time."""

    first_utc_s: int
    last_utc_s: int
    last: float
    low: float
    high: float
    total: float
    count: int = 1

    @property
    def utc_s(self) -> float:
        return (self.first_utc_s + self.last_utc_s) / 2

    @property
    def mean(self) -> float:
        return self.total / self.count

    def extend(self, other: "Bin") -> None:
        self.first_utc_s = min(self.first_utc_s, other.first_utc_s)
        if other.last_utc_s >= self.last_utc_s:
            self.last_utc_s, self.last = other.last_utc_s, other.last
        self.low, self.high = min(self.low, other.low), max(self.high, other.high)
        self.total += other.total
        self.count += other.count


@dataclass(slots=True)
class Slot:
    first_utc_s: int
    last_utc_s: int
    phase: str
    bins: dict[str, Bin] = field(default_factory=dict)

    def put(self, name: str, new: Bin) -> None:
        if name in self.bins:
            self.bins[name].extend(new)
        else:
            self.bins[name] = new

    def reach(self, first_utc_s: int, last_utc_s: int, phase: str) -> None:
        self.first_utc_s = min(self.first_utc_s, first_utc_s)
        if last_utc_s >= self.last_utc_s:
            self.last_utc_s, self.phase = last_utc_s, phase


class Timeline:
    """Slots start a second wide, and double whenever there are too many."""

    def __init__(self, max_slots: int = MAX_SLOTS) -> None:
        self.slot_s, self._max_slots = 1, max_slots
        self._slots: dict[int, Slot] = {}

    def add(self, utc_s: int, phase: str, values: Mapping[str, float]) -> None:
        slot = self._slots.get(utc_s // self.slot_s)
        if slot is None:
            slot = self._slots[utc_s // self.slot_s] = Slot(utc_s, utc_s, phase)
        in_order = utc_s >= slot.last_utc_s
        slot.reach(utc_s, utc_s, phase)
        for name, value in values.items():
            # A trip has millions of values, so the usual case is spelt out.
            if in_order and (known := slot.bins.get(name)) and known.low <= value <= known.high:
                known.last_utc_s, known.last = utc_s, value
                known.total += value
                known.count += 1
            else:
                slot.put(name, Bin(utc_s, utc_s, value, value, value, value))
        while len(self._slots) > self._max_slots:
            self._halve()

    def slots(self) -> list[Slot]:
        return [slot for _, slot in sorted(self._slots.items())]

    def runs(self, name: str) -> Iterator[list[Slot]]:
        """The stretches in which a quantity was known without a break."""
        run: list[Slot] = []
        for slot in self.slots():
            if name not in slot.bins:
                continue
            if run and slot.bins[name].first_utc_s > run[-1].bins[name].last_utc_s + 1:
                yield run
                run = []
            run.append(slot)
        if run:
            yield run

    def bins(self, name: str) -> list[Bin]:
        return [slot.bins[name] for slot in self.slots() if name in slot.bins]

    def phases(self) -> Iterator[tuple[str, int, int]]:
        """Each stretch of one phase: its name, its start and its end."""
        first, *others = self.slots()
        phase, start, end = first.phase, first.first_utc_s, first.last_utc_s
        for slot in others:
            if slot.phase != phase or slot.first_utc_s > end + 1:
                yield phase, start, end
                phase, start = slot.phase, slot.first_utc_s
            end = slot.last_utc_s
        yield phase, start, end

    def _halve(self) -> None:
        self.slot_s *= 2
        merged: dict[int, Slot] = {}
        for index, slot in self._slots.items():
            into = merged.setdefault(index // 2, slot)
            if into is not slot:
                into.reach(slot.first_utc_s, slot.last_utc_s, slot.phase)
                for name, each in slot.bins.items():
                    into.put(name, each)
        self._slots = merged
