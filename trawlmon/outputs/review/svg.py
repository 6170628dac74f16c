"""The little that the report's pictures need of SVG: escaped elements, scales and round ticks."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

Point = tuple[float, float]


class Scale(NamedTuple):
    """Maps low..high onto the pixels start..end."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def round_step(span: float, count: int) -> float:
    """The least of 1, 2 or 5 times a power of ten that cuts `span` into at most `count`."""
    power = 10.0 ** math.floor(math.log10(span / count))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor * count >= span)


def round_ticks(low: float, high: float, count: int = 5) -> list[float]:
    """Round values from at or below `low` to at or above `high`."""
    if high - low < 0.1:
        high = low + 0.1
    step = round_step(high - low, count)
    return [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]


def multiples(low: float, high: float, step: float) -> list[float]:
    return [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def picture(width: int, height: int, label: str, parts: Iterable[str]) -> str:
    opening = f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(label)}">'
    return f"{opening}{''.join(parts)}</svg>"


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text class="{style}" {place}>{escape(words)}</text>'


def box(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    size = f'width="{x2 - x1:.1f}" height="{y2 - y1:.1f}"'
    return f'<rect class="{style}" x="{x1:.1f}" y="{y1:.1f}" {size}/>'


def path(strokes: Iterable[Sequence[Point]], style: str) -> str:
    """Separate strokes. One of a single point is a dot, by its round cap."""
    moves = (
        "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in stroke) + ("h0" if len(stroke) == 1 else "")
        for stroke in strokes
    )
    return f'<path class="{style}" d="{"".join(moves)}"/>'


def key(entries: Iterable[tuple[str, str]]) -> str:
    """A legend of styles and their labels."""
    sample = [[(4.0, 6.0), (26.0, 6.0)]]
    dots = [[(x, 6.0)] for x in (7.0, 15.0, 23.0)]

    def mark(style: str) -> str:
        if style.startswith("area"):
            return box(2, 1, 28, 11, style)
        return path(dots if style.startswith("dots") else sample, style)

    items = (
        f'<span><svg viewBox="0 0 30 12">{mark(style)}</svg>{escape(label)}</span>'
        for style, label in entries
    )
    return f'<span class="key">{"".join(items)}</span>'
