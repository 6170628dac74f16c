"""Write a commented config from a scan of the ports and a few questions, or from flags.

On a terminal it asks for whatever no flag has given. It overwrites nothing unasked.

examples:
  trawlmon init
  trawlmon init /tmp/trawlsim --id bench --warp-diameter-mm 20 --end-weight-kg 800 --yes
  trawlmon init --id f7 --rated-power-kw 300hp --rated-rpm 1800 --door-weight-kg 250
  trawlmon init --id f8 --fuel-price 0.85 --currency EUR
  trawlmon init --id f9 --gear bottom --opening-m 3 --rig twin --clump-weight-kg 900
  trawlmon init --id f123 --input nav=tcp://192.168.1.20:10110 --output /etc/trawlmon/vessel.toml
"""

import argparse
import os
import sys
import tomllib
from pathlib import Path
from typing import Any

from trawlmon.cli.arguments import add_listening_time
from trawlmon.cli.config_text import DraftInput, config_text
from trawlmon.cli.questions import QUESTIONS, Question, rig_of, with_warps
from trawlmon.cli.saving import saving
from trawlmon.cli.surveys import describe, engines_line
from trawlmon.cli.unlocks import bands, estimates
from trawlmon.config import Config
from trawlmon.config.inputs import WARPS
from trawlmon.config.keys import BadKeyError, parse
from trawlmon.errors import UserError
from trawlmon.inputs.scan import Survey, scan
from trawlmon.inputs.scan.devices import usb_adapters
from trawlmon.journal import is_journal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("ports", nargs="*", metavar="PORT", help="to scan (default: all USB serial adapters)")
    add("--input", action="append", default=[], metavar="NAME=URL", help="add one without a scan")
    add("--side", action="append", default=[], metavar="PORT=SIDE", help="of a one-warp gauge")
    add("--output", default="vessel.toml", metavar="FILE", help="default vessel.toml; - prints it")
    add("--force", action="store_true", help="overwrite the file")
    add("--yes", action="store_true", help="ask nothing; what is not given is left out")
    add_listening_time(parser)
    for question in QUESTIONS:
        help_text = question.text.replace("%", "%%")
        add(question.flag, dest=question.key, metavar=question.metavar, help=help_text)


def run(args: argparse.Namespace) -> int:
    asks = sys.stdin.isatty() and not args.yes
    output = Path(args.output)
    replace = args.output != "-" and _may_replace(output, args.force, asks)
    answers = {q.key: _flag(q, text) for q in QUESTIONS if (text := vars(args)[q.key]) is not None}
    if "vessel.id" not in answers and not asks:
        raise UserError("give the vessel a short name with --id, such as --id f123")

    inputs = [DraftInput(*_pair("--input", "NAME=URL", text)) for text in args.input]
    surveys = _scan(args.ports or ([] if inputs else usb_adapters()), args.seconds)
    scanned = {survey.place: _input_for(survey, inputs) for survey in surveys}
    _give_sides(scanned, inputs, args.side, asks)
    heard = {name for each in inputs for name in each.quantities}
    if asks:
        _ask_the_rest(answers)
    answers = with_warps(answers)
    sides = (*heard, *(each.side for each in inputs))
    if any("centre" in name for name in sides) and 3 in rig_of(answers).warps:
        answers.setdefault("gear.warps", 3)

    text = config_text(answers, inputs)
    config = _checked(text)
    if args.output == "-":
        sys.stdout.write(text)
        return 0
    _save(output, text, replace)
    print(f"Wrote {output}.\n\nEstimates")
    possible = estimates(config, heard if surveys and not args.input else None)
    print("\n".join(possible + bands(config)))
    print(f"\nNext:\n  trawlmon doctor --config {output}\n  trawlmon run --config {output}")
    return 0


def _may_replace(output: Path, force: bool, asks: bool) -> bool:
    if not os.path.lexists(output):
        return False
    if not output.is_file() or is_journal(output):
        raise UserError(f"{output} is not a config; choose another --output")
    if force or (asks and _answer(f"{output} exists. Overwrite it? [y/N]").lower() in ("y", "yes")):
        return True
    raise UserError(f"{output} exists; choose another --output, or overwrite it with --force")


def _scan(ports: list[str], seconds: float) -> list[Survey]:
    if not ports:
        return []
    _say("Listening…")
    surveys = scan(ports, seconds)
    for survey in surveys:
        names = ", ".join(family.name for family in survey.equipment)
        _say(f"  {survey.place}: {names or describe(survey)}")
    return surveys


def _input_for(survey: Survey, inputs: list[DraftInput]) -> DraftInput:
    """Add an input for what was heard, named for its kind of equipment."""
    kinds = {family.kind for family in survey.equipment}
    if any(name.startswith("warp_") for name in survey.quantities):
        kinds = {"winch"}
    kind = kinds.pop() if len(kinds) == 1 else "nav" if kinds else "spare"
    taken = {each.name for each in inputs}
    names = (kind if number == 1 else f"{kind}-{number}" for number in range(1, len(taken) + 2))
    draft = DraftInput(
        next(name for name in names if name not in taken),
        survey.url,
        survey.protocol,
        tuple(survey.equipment),
        survey.quantities,
        "" if survey.equipment and survey.url else describe(survey) if survey.url else "a log",
        engines=engines_line(survey),
    )
    inputs.append(draft)
    return draft


def _give_sides(
    scanned: dict[str, DraftInput], inputs: list[DraftInput], flags: list[str], asks: bool
) -> None:
    """Several gauges that each serve one warp cannot say which."""
    known = {each.name: each for each in inputs} | scanned
    for place, side in (_pair("--side", "PORT=SIDE", text) for text in flags):
        if place not in known or side.lower() not in WARPS:
            raise UserError(f"--side takes one of {', '.join(known)}, then =port, =stbd or =centre")
        known[place].side = side.lower()
    for quantity in ("warp_tension_n", "warp_length_m"):
        gauges = {place: each for place, each in scanned.items() if quantity in each.quantities}
        for place, gauge in gauges.items() if len(gauges) > 1 else ():
            while asks and gauge.side not in WARPS:
                gauge.side = _answer(f"Which warp is on {place}: port, stbd or centre?").lower()
            if not gauge.side:
                taken = {each.side for each in gauges.values()}
                gauge.side = next((side for side in WARPS if side not in taken), "single")
                gauge.side_is_guessed = True
                _say(f"Guessed that {place} is the {gauge.side} warp. Check it, or use --side.")


def _ask_the_rest(answers: dict[str, Any]) -> None:
    _check_draft({key: value for key, value in answers.items() if key.startswith("gear.")})
    _say("Press Enter for anything that you do not know.")
    for question in QUESTIONS:
        while question.key not in answers and question.is_due(answers):
            text = _answer(f"{question.prompt}:")
            if not text and not question.is_needed(answers):
                break
            try:
                given = question.read(text)
                _check_draft(answers | given)
            except UserError as error:
                _say(f"  {error}")
            else:
                answers |= given
                break


def _check_draft(answers: dict[str, Any]) -> None:
    """What is needed and not yet asked has its example to stand in for it."""
    to_come = {each.key: each.example for each in QUESTIONS if each.is_needed(answers)}
    _checked(config_text(with_warps(to_come | answers), []))


def _flag(question: Question, text: str) -> Any:
    try:
        return question.convert(text)
    except UserError as error:
        raise UserError(f"{question.flag}: {error}") from None


def _checked(text: str) -> Config:
    try:
        return parse(Config, tomllib.loads(text))
    except BadKeyError as error:
        flag = next((q.flag for q in QUESTIONS if q.key == error.name), error.name)
        raise UserError(f"{flag}: {error.problem}") from None


def _save(output: Path, text: str, replace: bool) -> None:
    try:
        if replace:
            with saving(str(output), []) as file:
                file.write(text.encode())
        else:
            with output.open("xb") as file:
                file.write(text.encode())
    except OSError as error:
        raise UserError(f"{output}: cannot write it: {error.strerror}") from None


def _pair(flag: str, form: str, text: str) -> tuple[str, str]:
    left, equals, right = text.rpartition("=") if flag == "--side" else text.partition("=")
    if not (left and equals and right) or (flag == "--input" and "://" in left):
        raise UserError(f"{flag} takes {form}, not {text!r}")
    return left, right


def _answer(prompt: str) -> str:
    print(prompt, end=" ", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()):
        raise UserError("no answer; nothing was written")
    return line.strip()


def _say(text: str) -> None:
    print(text, file=sys.stderr)
