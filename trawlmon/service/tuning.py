"""Settings of the whole process, for a daemon that must stay small and punctual."""

import contextlib
import ctypes
import sys

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # from glibc's malloc.h
_LARGE_BYTES = 128 * 1024
_SWITCH_S = 0.001


def tune_process() -> None:
    """Call it before any thread starts."""
    # A tick lets go of the interpreter at each system call, and a busy thread then keeps it for
    # this long. At Python's own 5 ms, those waits add up.
    sys.setswitchinterval(_SWITCH_S)
    with contextlib.suppress(AttributeError):  # not glibc
        mallopt = ctypes.CDLL(None).mallopt
        # Or each thread has a heap of its own, whose free space no other can use.
        mallopt(_M_ARENA_MAX, 1)
        # Or glibc raises this whenever a large buffer is freed, and then keeps the next ones.
        mallopt(_M_MMAP_THRESHOLD, _LARGE_BYTES)
