"""The report's plots against time. All share one time axis, with towing shaded."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from trawlmon.outputs.review import svg, wording
from trawlmon.outputs.review.findings import Findings
from trawlmon.outputs.review.svg import Scale
from trawlmon.outputs.review.timeline import Timeline
from trawlmon.quantities import QUANTITIES

WIDTH, LEFT, RIGHT, TOP, BELOW = 900, 62, 880, 8, 22
_DAY_S = 86_400
_TIME_STEPS_S = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200)
_LETTER_WIDTH, _ROW_HEIGHT = 7, 19


class Trace(NamedTuple):
    name: str
    label: str
    style: str
    unless: str = ""  # left out if this other quantity is there


def _sides(mean: str, port: str, starboard: str) -> tuple[Trace, ...]:
    return (
        Trace(mean, "Mean or single", "line first", unless=port),
        Trace(port, "Port", "line port"),
        Trace(starboard, "Starboard", "line starboard"),
    )


_DEPTH = (
    Trace("water_depth_m", "Seabed under the ship", "line seabed"),
    Trace("target_depth_m", "Target", "line third"),
    Trace("net_depth_sensor_m", "Sensor", "dots second"),
    Trace("net_depth_m", "Estimate", "line first"),
)
_PLOTS = {
    "Seabed clearance": (
        Trace("net_clearance_sensor_m", "Sensor", "dots second"),
        Trace("seabed_clearance_m", "Estimate", "line first"),
    ),
    "Warp length": _sides("warp_length_m", "warp_length_port_m", "warp_length_stbd_m"),
    "Warp tension": _sides("warp_tension_n", "warp_tension_port_n", "warp_tension_stbd_n"),
    "Drag": (
        Trace("drag_thrust_n", "From the propeller", "line second"),
        Trace("drag_warp_n", "From the gauges", "line third"),
        Trace("drag_n", "Best estimate", "line first"),
    ),
    "Gear at the standard speed": (Trace("drag_standard_n", "Standard drag", "line first"),),
    "Speed": (
        Trace("speed_ground_mps", "Over ground", "line second"),
        Trace("speed_water_mps", "Through water", "line first"),
    ),
    "Net geometry": (
        Trace("door_spread_m", "Door spread", "line first"),
        Trace("wing_spread_m", "Wing spread", "line third"),
        Trace("net_opening_m", "Net opening", "line second"),
    ),
    "Wind": (
        Trace("wind_apparent_speed_mps", "Apparent", "line second"),
        Trace("wind_true_speed_mps", "True", "line first"),
    ),
    "Power": (Trace("brake_power_w", "Brake power", "line first"),),
    "Fuel": (Trace("fuel_rate_m3_s", "Fuel rate", "line first"),),
}


def time_plots(findings: Findings) -> str:
    timeline = findings.timeline
    slots = timeline.slots()
    x = Scale(slots[0].first_utc_s, slots[-1].last_utc_s + 1, LEFT, RIGHT)
    plots = {"Net depth": _depth_plot(timeline, x)} | {
        title: _plot(title, traces, timeline, x) for title, traces in _PLOTS.items()
    }
    note = "Towing is shaded. A break in a line is a time when that value was lost or suspect."
    if timeline.slot_s > 1:
        note += (
            f" Lines join means of {wording.duration(timeline.slot_s)};"
            " the pale edge spans the lowest to the highest second."
        )
    if absent := [title.lower() for title, plot in plots.items() if not plot]:
        note += f" Not known at any time: {', '.join(absent)}."
    return f'<p class="note">{note}</p>{_strip(findings, x)}{"".join(plots.values())}'


def _present(traces: tuple[Trace, ...], timeline: Timeline) -> list[Trace]:
    return [t for t in traces if timeline.bins(t.name) and not timeline.bins(t.unless)]


def _plot(title: str, traces: tuple[Trace, ...], timeline: Timeline, x: Scale) -> str:
    if not (shown := _present(traces, timeline)):
        return ""
    height, unit = 150, QUANTITIES[shown[0].name].shown_in
    bins = [each for trace in shown for each in timeline.bins(trace.name)]
    low, high = min(0, *(b.low for b in bins)), max(0, *(b.high for b in bins))
    ticks = svg.round_ticks(low / unit.size, high / unit.size, 5)
    # A little below zero, as an idle gauge reads, is not worth a whole step of the scale.
    floor = low if 0 < -low < 0.5 * (ticks[1] - ticks[0]) * unit.size else ticks[0] * unit.size
    ticks = [tick for tick in ticks if tick * unit.size >= floor]
    y = Scale(floor, ticks[-1] * unit.size, height - BELOW, TOP)
    parts = [*_axes(timeline, x, ticks, y, unit.size, height)]
    parts += [_trace(trace, timeline, x, y) for trace in shown]
    entries = [(trace.style, trace.label) for trace in shown]
    return _figure(f"{title}, {unit.symbol}", entries, height, parts)


def _depth_plot(timeline: Timeline, x: Scale) -> str:
    shown = _present(_DEPTH, timeline)
    net = ("net_depth_m", "net_depth_sensor_m", "band_bottom", "target_depth_m")
    if not (depths_m := [each.high for name in net for each in timeline.bins(name)]):
        return ""
    # A far seabed would squeeze the net into the top of the plot.
    deepest_m, seabed = max(depths_m), timeline.bins("water_depth_m")
    near_m = [each.high for each in seabed if each.high <= 1.3 * deepest_m]
    height, ticks = 270, svg.round_ticks(0, max([deepest_m, *near_m]), 7)
    y = Scale(0, ticks[-1], TOP, height - BELOW)
    band = [
        [(x(slot.bins["band_top"].utc_s), y(slot.bins["band_top"].mean)) for slot in run]
        + [(x(s.bins["band_top"].utc_s), y(s.bins["band_bottom"].mean)) for s in reversed(run)]
        for run in timeline.runs("band_top")
    ]
    traces = "".join(_trace(trace, timeline, x, y) for trace in shown)
    clipped = f'<svg width="{WIDTH}" height="{height - BELOW}">{traces}</svg>'
    parts = [*_axes(timeline, x, ticks, y, 1, height), svg.path(band, "area band"), clipped]
    labels = {trace.style: trace.label for trace in shown}
    if seabed and (least_m := min(each.low for each in seabed)) > ticks[-1]:
        labels["line seabed"] = f"Seabed, off the plot at {least_m:.0f} m or more"
    if band:
        labels["area band"] = "90 % band"
    return _figure("Net depth, m", list(labels.items()), height, parts)


def _figure(title: str, entries: list[tuple[str, str]], height: int, parts: list[str]) -> str:
    caption = f"<figcaption><b>{escape(title)}</b>{svg.key(entries)}</figcaption>"
    return f"<figure>{caption}{svg.picture(WIDTH, height, title, parts)}</figure>"


def _trace(trace: Trace, timeline: Timeline, x: Scale, y: Scale) -> str:
    runs = [[slot.bins[trace.name] for slot in run] for run in timeline.runs(trace.name)]
    if trace.style.startswith("dots"):
        return svg.path(([(x(b.utc_s), y(b.mean))] for run in runs for b in run), trace.style)
    line = svg.path(([(x(b.utc_s), y(b.mean)) for b in run] for run in runs), trace.style)
    if timeline.slot_s == 1:
        return line
    edges = (
        [(x(b.utc_s), y(b.high)) for b in run] + [(x(b.utc_s), y(b.low)) for b in reversed(run)]
        for run in runs
    )
    return svg.path(edges, trace.style.replace("line", "area range")) + line


def _axes(
    timeline: Timeline, x: Scale, ticks: list[float], y: Scale, size: float, height: int
) -> Iterator[str]:
    bottom = height - BELOW
    for phase, start, end in timeline.phases():
        if phase == "towing":
            yield svg.box(x(start), TOP, x(end + 1), bottom, "shade")
    yield svg.path(([(LEFT, y(t * size)), (RIGHT, y(t * size))] for t in ticks), "grid")
    for tick in ticks:
        yield svg.text(LEFT - 7, y(tick * size) + 4, f"{tick:g}", "end")
    yield from _time_axis(x, TOP, bottom)


def _time_axis(x: Scale, top: float, bottom: float) -> Iterator[str]:
    span_s = x.high - x.low
    fitting = (step_s for step_s in _TIME_STEPS_S if span_s / step_s <= 10)
    step_s = next(fitting, None) or _DAY_S * max(1, svg.round_step(span_s / _DAY_S, 9))
    times = svg.multiples(x.low, x.high, step_s)
    yield svg.path(([(x(t), top), (x(t), bottom + 3)] for t in times), "grid")
    for utc_s in times:
        day, clock = wording.moment(utc_s).split()
        label = day if utc_s % _DAY_S == 0 else clock if step_s < 60 else clock[:5]
        overhangs = x(utc_s) + len(label) * _LETTER_WIDTH / 2 > WIDTH
        yield svg.text(x(utc_s), bottom + 16, label, "end" if overhangs else "middle")


def _strip(findings: Findings, x: Scale) -> str:
    """Tow numbers and phases in a row each, and then a row for each kind of alarm."""
    summary = findings.summary
    kinds = list(summary.alarm_counts)
    labels = ["Tow", "Phase", *["Alarms"][: len(kinds)]]
    bottom = _ROW_HEIGHT * (2 + len(kinds))
    parts = [*_time_axis(x, 0, bottom)]

    def bar(row: int, start: int, end: int, style: str, label: str = "") -> None:
        top, left, right = _ROW_HEIGHT * row, x(start), max(x(end + 1), x(start) + 2)
        parts.append(svg.box(left, top, right, top + _ROW_HEIGHT - 3, f"area {style}"))
        if label and right - left > _LETTER_WIDTH * len(label):
            parts.append(svg.text((left + right) / 2, top + 12, label, style=f"on-{style}"))

    for row, label in enumerate(labels):
        parts.append(svg.text(LEFT - 7, _ROW_HEIGHT * row + 12, label, "end"))
    for tow in findings.tows:
        bar(0, tow.start_utc_s, tow.end_utc_s, "tow", str(tow.tow))
    for phase, start, end in findings.timeline.phases():
        bar(1, start, end, phase, phase)
    for alarm in summary.episodes:
        bar(2 + kinds.index(alarm.id), alarm.start_utc_s, alarm.end_utc_s, alarm.level)
    for row, kind in enumerate(kinds, 2):
        first = min((x(a.start_utc_s) for a in summary.episodes if a.id == kind), default=LEFT)
        fits_before = first - LEFT > _LETTER_WIDTH * len(kind)
        at, anchor = (first - 4, "end") if fits_before else (first + 6, "start")
        parts.append(svg.text(at, _ROW_HEIGHT * row + 12, kind, anchor, "halo"))
    levels = sorted({alarm.level for alarm in summary.episodes})
    entries = [(f"area {name}", name) for name in (*summary.phase_s, *levels)]
    return _figure("Events", entries, bottom + BELOW, parts)
