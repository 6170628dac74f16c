"""The report's two square pictures: the track, and the depth estimate against the sensor."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from trawlmon.outputs.review import svg
from trawlmon.outputs.review.findings import Findings
from trawlmon.outputs.review.svg import Point, Scale
from trawlmon.outputs.review.timeline import Timeline

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 440, 400, 74, 420, 8, 354
_MINUTE_STEPS = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 3600, 10_800)
_LEAST_SPAN_DEG = 0.2 / 60


class _Fix(NamedTuple):
    east_deg: float
    north_deg: float
    in_tow: bool


def track(findings: Findings) -> str:
    """North up, with a mile as long across as up. Empty without positions."""
    longitudes = findings.timeline.bins("longitude_deg")
    if not longitudes or not (ship := _fixes(findings, "", longitudes[0].last)):
        return ""
    net = _fixes(findings, "net_", longitudes[0].last)
    x, y = _fit([fix for run in ship + net for fix in run])
    strokes: dict[bool, list[list[Point]]] = {True: [], False: []}
    for run in ship:
        joint: list[Point] = []
        for in_tow, fixes in groupby(run, lambda fix: fix.in_tow):
            strokes[in_tow].append(joint + [(x(f.east_deg), y(f.north_deg)) for f in fixes])
            joint = strokes[in_tow][-1][-1:]
    layers = [
        ("line seabed", "Outside tows", strokes[False]),
        ("line first bold", "Ship, in a tow", strokes[True]),
        ("line second dashed", "Net", [[(x(f[0]), y(f[1])) for f in run] for run in net]),
    ]
    parts = [*_graticule(x, y), *(svg.path(lines, style) for style, _, lines in layers)]
    start, end = ship[0][0], ship[-1][-1]
    for label, fix, other in (("start", start, end), ("end", end, start)):
        at = (x(fix.east_deg), y(fix.north_deg))
        above = fix.north_deg > other.north_deg or (label == "end" and fix == other)
        words = svg.text(at[0], at[1] + (-10 if above else 18), label, style="halo")
        parts += [svg.path([[at]], "dots mark"), words]
    parts += _scale_bar(y)
    key = svg.key((style, label) for style, label, lines in layers if lines)
    return f"<figure>{svg.picture(WIDTH, HEIGHT, 'Track', parts)}{key}</figure>"


def _fixes(findings: Findings, prefix: str, near_deg: float) -> list[list[_Fix]]:
    """Longitudes are kept near the first, so that a track across 180° stays in one piece."""
    latitude, longitude = f"{prefix}latitude_deg", f"{prefix}longitude_deg"
    runs = (
        [
            _Fix(
                near_deg + math.remainder(slot.bins[longitude].last - near_deg, 360),
                slot.bins[latitude].last,
                any(t.start_utc_s <= slot.last_utc_s <= t.end_utc_s for t in findings.tows),
            )
            for slot in run
            if longitude in slot.bins
        ]
        for run in findings.timeline.runs(latitude)
    )
    return [run for run in runs if run]


def _fit(fixes: list[_Fix]) -> tuple[Scale, Scale]:
    west, east = min(f.east_deg for f in fixes), max(f.east_deg for f in fixes)
    south, north = min(f.north_deg for f in fixes), max(f.north_deg for f in fixes)
    latitude, longitude = (south + north) / 2, (west + east) / 2
    narrowing = max(math.cos(math.radians(latitude)), 0.01)
    half = 0.62 * max(north - south, (east - west) * narrowing, _LEAST_SPAN_DEG)
    return (
        Scale(longitude - half / narrowing, longitude + half / narrowing, LEFT, RIGHT),
        Scale(latitude - half, latitude + half, BOTTOM, TOP),
    )


def _graticule(x: Scale, y: Scale) -> Iterator[str]:
    yield svg.box(LEFT, TOP, RIGHT, BOTTOM, "frame")
    for minutes in _round_minutes(x, 4):
        at = x(minutes / 60)
        yield svg.path([[(at, TOP), (at, BOTTOM)]], "grid")
        label = _degrees(math.remainder(minutes, 360 * 60), "WE")
        yield svg.text(min(at, WIDTH - 36), BOTTOM + 16, label)
    for minutes in _round_minutes(y, 5):
        at = y(minutes / 60)
        yield svg.path([[(LEFT, at), (RIGHT, at)]], "grid")
        yield svg.text(LEFT - 5, at + 4, _degrees(minutes, "SN"), "end")


def _round_minutes(scale: Scale, most: int) -> list[float]:
    low, high = 60 * scale.low, 60 * scale.high
    step = next((s for s in _MINUTE_STEPS if high - low <= most * s), _MINUTE_STEPS[-1])
    return svg.multiples(low, high, step)


def _degrees(minutes: float, sides: str) -> str:
    whole, rest = divmod(round(abs(minutes), 2), 60)
    return f"{whole:.0f}°{'0' * (rest < 10)}{rest:g}′{sides[minutes >= 0]}"


def _scale_bar(y: Scale) -> list[str]:
    """A minute of latitude is a nautical mile."""
    miles = svg.round_step(60 * (y.high - y.low), 9)
    left, level = LEFT + 12, BOTTOM - 10
    right = left + y(0) - y(miles / 60)
    bar = [(left, level - 4), (left, level), (right, level), (right, level - 4)]
    return [svg.path([bar], "line"), svg.text(right + 6, level, f"{miles:g} NM", "start", "halo")]


def estimate_against_sensor(timeline: Timeline) -> str:
    sensors, estimates = timeline.bins("paired_sensor"), timeline.bins("paired_estimate")
    depths_m = [each.mean for each in sensors + estimates]
    ticks = svg.round_ticks(min(depths_m), max(depths_m), 6)
    x, y = Scale(ticks[0], ticks[-1], LEFT, RIGHT), Scale(ticks[0], ticks[-1], BOTTOM, TOP)
    grid: list[list[Point]] = [[(x(t), TOP), (x(t), BOTTOM)] for t in ticks]
    grid += [[(LEFT, y(t)), (RIGHT, y(t))] for t in ticks]
    dots = ([(x(s.mean), y(e.mean))] for s, e in zip(sensors, estimates, strict=True))
    parts = [
        svg.path(grid, "grid"),
        *(svg.text(x(tick), BOTTOM + 16, f"{tick:g}") for tick in ticks),
        *(svg.text(LEFT - 7, y(tick) + 4, f"{tick:g}", "end") for tick in ticks),
        svg.text((LEFT + RIGHT) / 2, BOTTOM + 33, "Sensor, m"),
        f'<g transform="rotate(-90)">{svg.text(-(TOP + BOTTOM) / 2, 28, "Estimate, m")}</g>',
        svg.path([[(LEFT, BOTTOM), (RIGHT, TOP)]], "line third"),
        svg.path(dots, "dots first"),
    ]
    key = svg.key([("dots first", "While towing"), ("line third", "Equal depth")])
    return f"<figure>{svg.picture(WIDTH, HEIGHT, 'Estimate against sensor', parts)}{key}</figure>"
