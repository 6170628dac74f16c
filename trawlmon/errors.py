"""The one error that is the user's to mend."""

import difflib
from collections.abc import Iterable


class UserError(Exception):
    """A wrong call, config, input file or value. The message names the cause."""


class NotFoundError(UserError):
    """What was asked for by its id is not there."""


def suggest(word: str, known: Iterable[str]) -> str:
    """Say what a mistyped word should have been: the nearest known one, or else all of them."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"known: {', '.join(choices) or 'none'}"
