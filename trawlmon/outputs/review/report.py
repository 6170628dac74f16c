"""One self-contained HTML page about a tow or a trip. It has no script and fetches nothing."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files

from trawlmon.outputs.review import charts, plots, wording
from trawlmon.outputs.review.findings import EXPLAINED, Findings
from trawlmon.outputs.review.record import as_it_stands, record_of
from trawlmon.outputs.review.summary import SUMMED, Summary
from trawlmon.outputs.review.wording import duration, moment, share
from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.logbook import TowRecord
from trawlmon.quantities.units import KNOTS, LITRE_M3, METRES, TONNES, Unit

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page(
    findings: Findings, vessel_name: str, origin: str, logged: Iterable[TowRecord] = ()
) -> str:
    """`origin` is a sentence on where the snapshots came from.

    A tow that is here whole is shown by its record in `logged`, which has its catch and note.
    """
    summary = findings.summary
    by_span = {(tow["start_utc_s"], tow["end_utc_s"]): tow for tow in logged}

    def record(of: Summary) -> TowRecord:
        stored = by_span.get(of.span_utc_s)
        return stored or as_it_stands(record_of(of), None, of.terms)

    tows = [record(tow) for tow in findings.tows]
    one_tow = len(findings.tows) == 1 and findings.tows[0].phase_s == summary.phase_s
    title = escape(
        f"{vessel_name or summary.vessel}: {f'tow {summary.tow}' if one_tow else 'trip'}"
    )
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    track = charts.track(findings) or _note("No position was known.")
    whole = tows[0] if one_tow else as_it_stands(record_of(summary), None, summary.terms)
    body = [
        f"<header><h1>{title}</h1>{_period(summary)}</header>",
        f'<div class="figures">{"".join(_headlines(summary, whole, one_tow))}</div>',
        _note(_headline_key(summary, whole, one_tow)),
        _section("Catch", _catch(whole)) if one_tow else _section("Tows", _tows(tows)),
        _section("Through the tow" if one_tow else "Through the trip", plots.time_plots(findings)),
        '<div class="pair">',
        _section("Track", track),
        _section("Estimate against sensor", _agreement(findings)),
        "</div>",
        _section("Alarms", _alarms(summary)),
        _section("While towing", _towing(summary)),
        _section("What was missing or assumed", _reasons(findings)),
        f"<footer>{escape(origin)} Times are UTC. Forces are in tonnes-force.</footer>",
    ]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{title}</title><style>{style}</style></head><body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _section(heading: str, content: str) -> str:
    return f"<section><h2>{heading}</h2>{content}</section>" if content else ""


def _note(words: str) -> str:
    return f'<p class="note">{escape(words)}</p>'


def _table(style: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def cells(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"

    body = "".join(cells("td", row) for row in rows)
    table = f'<table class="{style}"><thead>{cells("th", header)}</thead>{body}</table>'
    return f'<div class="wide">{table}</div>'


def _period(summary: Summary) -> str:
    start, end = moment(summary.start_utc_s), moment(summary.end_utc_s)
    phases = ", ".join(
        f"{'phase unknown' if phase == 'unknown' else phase} {duration(seconds)}"
        for phase, seconds in summary.phase_s.items()
    )
    words = f"{start} to {end.removeprefix(start[:11])} UTC: {phases}."
    cautions = []
    if summary.missing_s:
        cautions.append(f"There is no record of {duration(summary.missing_s)} of this time.")
    if summary.clock_steps_back:
        cautions.append("The clock stepped back, so some times overlap in the plots.")
    return f"<p>{words} <b>{' '.join(cautions)}</b></p>"


def _headlines(summary: Summary, whole: TowRecord, one_tow: bool) -> Iterator[str]:
    def card(label: str, value: str, remark: str) -> str:
        return (
            f"<div><span>{label}</span><b>{escape(value)}</b><small>{escape(remark)}</small></div>"
        )

    def measured(label: str, name: str, unit: Unit, period: str) -> str:
        value, coverage = wording.figure(whole, name)
        if value is None:
            return card(label, wording.NOT_KNOWN, "not known")
        return card(label, unit.show(value), f"{share(coverage)} of {period}")

    recorded = 1 - summary.missing_s / summary.duration_s
    yield card("Duration", duration(summary.duration_s), f"{share(recorded)} recorded")
    yield measured("Distance", "distance_m", wording.MILES, "the time")
    yield measured("Depth estimate", "net_depth_m", METRES, "towing")
    yield measured("Drag", "drag_n", TONNES, "towing")
    if one_tow and (speed_mps := whole["standard_speed_mps"]):
        yield measured(f"Gear at {KNOTS.show(speed_mps)}", "drag_standard_n", TONNES, "towing")
    yield measured("Fuel", "fuel_m3", wording.LITRES, "the time")
    if whole["cost"] is not None:
        yield measured("Cost", "cost", wording.money(whole), "the time")
    kinds = len(summary.alarm_counts)
    remark = {0: "none raised", 1: "of one kind"}.get(kinds, f"of {kinds} kinds")
    yield card("Alarms", str(summary.alarm_counts.total()), remark)


def _headline_key(summary: Summary, whole: TowRecord, one_tow: bool) -> str:
    words = "Under each figure is the share that it rests on. Depth and drag are towing means."
    if (sensor_m := summary.towing_mean("net_depth_sensor_m").value) is not None:
        words += f" The depth sensor's mean was {METRES.show(sensor_m)}."
    for name, label in {"drag_standard_n": "The gear's drag" * one_tow, "cost": "The cost"}.items():
        if label and whole.get(name) is not None and name in whole["why"]:
            words += f" {label}: {whole['why'][name]}."
    return words


def _tows(tows: Sequence[TowRecord]) -> str:
    if not tows:
        return _note("No tow was seen in this time.")
    header, *rows = wording.tow_table(tows)
    return _table("tows", header, rows) + _note(wording.tow_key(tows))


def _catch(tow: TowRecord) -> str:
    rows = [(each["species"], f"{each['mass_kg']:.10g} kg") for each in tow["catch"]]
    content = _table("numbers", ("Species", "Landed"), rows) if rows else ""
    if (m3_kg := tow["fuel_per_catch_m3_kg"]) is not None:
        content += f"<p>The tow took {m3_kg / LITRE_M3:.2f} litres for each kilogram.</p>"
    return content + "".join(f"<p>{escape(line)}</p>" for line in tow["note"].splitlines())


def _metres(value: float) -> str:
    return METRES.show(value).replace(" ", "&nbsp;")


def _agreement(findings: Findings) -> str:
    depth, drag = findings.depth, findings.drag
    if count := depth.size.count:
        bias_m = depth.difference.mean
        lean = f"{_metres(abs(bias_m))} {'deeper' if bias_m > 0 else 'shallower'} than"
        content = charts.estimate_against_sensor(findings.timeline) + (
            f"<p>Over {duration(count)} of towing with both, the estimate was "
            f"<b>{_metres(depth.size.mean)}</b> from the sensor on average and "
            f"{_metres(depth.size.high)} at worst. On the whole it ran "
            f"{lean if abs(bias_m) >= 0.05 else 'level with'} the sensor, which lay within "
            f"the 90 % band for <b>{share(findings.inside_band_s / count)}</b> "
            "of that time.</p>"
        )
        content += _note(
            "The estimate draws on the sensor, so this is not a blind test. "
            "Any time when the sensor was suspect is left out."
        )
    else:
        content = _note("No second of towing had both a depth estimate and a believed sensor.")
    if drag.size.count:
        bias_n = drag.difference.mean
        content += (
            f"<p>Drag from the propeller ran {TONNES.show(abs(bias_n))} "
            f"{'above' if bias_n > 0 else 'below'} that from the gauges, "
            f"over {duration(drag.size.count)}.</p>"
        )
    return content


def _alarms(summary: Summary) -> str:
    if not summary.episodes:
        return _note("None was raised.")
    one_day = moment(summary.start_utc_s)[:10] == moment(summary.end_utc_s)[:10]
    rows = (
        (
            moment(alarm.start_utc_s)[11 if one_day else 0 :],
            duration(max(1, alarm.end_utc_s - alarm.start_utc_s + 1))
            + ("" if alarm.cleared else ", to the end"),
            alarm.level,
            alarm.id,
            alarm.text,
            wording.place(alarm.place),
            "yes" if alarm.acknowledged else "no",
        )
        for alarm in summary.episodes
    )
    header = ("From", "For", "Level", "Alarm", "Message", "Place", "Acknowledged")
    table = _table("alarms", header, rows)
    if (total := summary.alarm_counts.total()) > len(summary.episodes):
        return table + _note(
            f"Only the first {len(summary.episodes)} of {total} are listed and plotted. "
            f"In all: {wording.alarms(summary.alarm_counts)}."
        )
    return table


def _towing(summary: Summary) -> str:
    rows = []
    for name in SUMMED:
        if tally := summary.towing.get(name):
            quantity = QUANTITIES[name]
            values = map(quantity.shown_in.show, (tally.mean, tally.low, tally.high))
            rows.append((quantity.label, *values, share(tally.count / summary.towing_s)))
    header = ("Quantity", "Mean", "Lowest", "Highest", "Known for")
    table = _table("numbers", header, rows) if rows else ""
    if summary.towing_s > summary.phase_s["towing"]:
        table += _note("Spells of unknown phase or with no record count as not known here.")
    return table


def _reasons(findings: Findings) -> str:
    tow_s = sum(tow.duration_s for tow in findings.tows)
    rows = [
        (quantity.label, "suspect", share(s / tow_s), doubt)
        for name, quantity in QUANTITIES.items()
        if name in findings.doubts
        for doubt, s in findings.doubts[name].seconds.most_common(3)
    ]
    left_out = _note("Suspect readings are left out of the figures and plots.") if rows else ""
    rows += [
        (QUANTITIES[name].label, "has a caveat" if known else "not known", share(s / tow_s), reason)
        for name in EXPLAINED
        for known in (False, True)
        for reason, s in findings.reasons[name, known].seconds.most_common(3)
        if s / tow_s > 1 - wording.WHOLE
    ]
    header = ("Quantity", "State", "Of tow time", "Reason")
    return _table("", header, rows) + left_out if rows else ""
