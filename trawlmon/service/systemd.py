"""Readiness and the watchdog, as in sd_notify(3)."""

import contextlib
import os
import socket


def notify(message: str) -> None:
    """Tell the service manager, if there is one. Never waits and never fails."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            link.sendto(message.encode(), "\0" + address[1:] if address[0] == "@" else address)
