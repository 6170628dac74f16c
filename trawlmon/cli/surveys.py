"""Words for what was heard on a port, for `scan`, `init` and `doctor`."""

from trawlmon.inputs.scan.survey import Survey, Tally
from trawlmon.quantities import QUANTITIES, iso_time


def describe(survey: Survey) -> str:
    """One line on how a port is doing, and what to do if badly."""
    counts = survey.counts
    if survey.problem:
        return survey.problem
    if not survey.lines and not survey.url:
        return "no lines"
    if not survey.lines:
        return (
            "silent; check the cable and the instrument's output. Net sensors speak only in the "
            "water, and Modbus devices only when asked"
        )
    text = counts.summary()
    if counts.rejected:
        text += f" ({', '.join(reason for reason, _ in counts.reasons.most_common(3))})"
    if not counts.used and survey.unused:
        text += '; none gives a reading. protocol = "pattern" can describe a gauge\'s own lines'
    return text


def shown(name: str, tally: Tally) -> str:
    """The last value in a skipper's units, with its caveat."""
    if tally.value is None:
        return f"none: {tally.why}"
    if name.startswith("gnss_time"):
        text = iso_time(tally.value)[0 if name == "gnss_time_s" else 11 :]
    else:
        text = QUANTITIES[name].shown_in.show(tally.value)
    return f"{text} ({tally.why})" if tally.why else text
