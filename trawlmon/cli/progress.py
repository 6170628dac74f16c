"""A progress bar for long work, on a terminal only."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

EVERY_S = 0.25
WIDTH = 30


@contextlib.contextmanager
def progress_bar(*, shares_stdout: bool = True) -> Iterator[Callable[[float], None] | None]:
    """Gives a function to tell the share done, or None if nobody would see a bar.

    With `shares_stdout`, results that scroll past on the terminal are progress enough.
    """
    if not sys.stderr.isatty() or (shares_stdout and sys.stdout.isatty()):
        yield None
        return
    started_s = shown_s = time.monotonic()

    def show(share: float) -> None:
        nonlocal shown_s
        now_s = time.monotonic()
        if now_s - shown_s >= EVERY_S and 0 < share <= 1:
            shown_s = now_s
            minutes, seconds = divmod(round((now_s - started_s) * (1 - share) / share), 60)
            bar = "#" * round(share * WIDTH)
            sys.stderr.write(f"\r[{bar:{WIDTH}}] {share:4.0%}  {minutes}:{seconds:02} left\x1b[K")
            sys.stderr.flush()

    try:
        yield show
    finally:
        if shown_s > started_s:
            sys.stderr.write("\r\x1b[K")
