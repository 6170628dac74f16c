"""Where the server listens."""

import errno
import os
import socket

from trawlmon.config.web import WebConfig
from trawlmon.errors import UserError


def listen(config: WebConfig, setting: str = "web.listen") -> socket.socket:
    """`setting` is where the user gave the address."""
    host, port = config.address
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        remedy = {
            errno.EADDRINUSE: "stop the program that has it (another trawlmon?) or choose another",
            errno.EACCES: "choose a port above 1023",
        }.get(error.errno or 0, "choose an address that this computer has")
        cause = os.strerror(error.errno or 0).lower()
        raise UserError(f"{setting}: cannot use {config.listen}: {cause}; {remedy}") from None


def url_of(config: WebConfig) -> str:
    """Where a browser on this computer finds the server."""
    host, port = config.address
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
