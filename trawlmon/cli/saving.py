"""Where commands write: never over a recording, and never half a file."""

import contextlib
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from trawlmon.errors import UserError
from trawlmon.journal import is_journal


@contextlib.contextmanager
def saving(path: str, read: Sequence[str | Path]) -> Iterator[BinaryIO]:
    """A file that takes the place of an older one only once it is whole. `-` is standard output."""
    if path == "-":
        yield sys.stdout.buffer
        return
    target = Path(path)
    if target.is_file():
        being_read = any(os.path.exists(s) and target.samefile(s) for s in read)
        if being_read or is_journal(target) or path.endswith(("-wal", "-shm")):
            raise UserError(f"{path} is a journal or is being read; choose another --output")
    # A device or a pipe cannot be replaced, only written to.
    in_place = target.exists() and not target.is_file()
    target = target if in_place else target.resolve()
    draft = target if in_place else target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        file = draft.open("wb")
    except OSError as error:
        raise UserError(f"{path}: cannot write it: {error.strerror}") from None
    try:
        with file:
            yield file
        if not in_place:
            draft.replace(target)
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)
