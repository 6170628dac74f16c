"""What the clients of other servers share: TLS, and saying what went wrong."""

import asyncio
import logging
import random
import socket
import ssl
from collections.abc import Awaitable

from trawlmon.config.outputs import RemoteConfig
from trawlmon.errors import UserError

log = logging.getLogger(__name__)


def tls_context(config: RemoteConfig) -> ssl.SSLContext | None:
    """A context that verifies the server's certificate and name, or None for a plain URL."""
    if not config.address.tls:
        return None
    files = str(config.ca_file)
    try:
        context = ssl.create_default_context(cafile=config.ca_file)
        if config.cert_file:
            files = f"{config.cert_file}, {config.key_file or 'its key'}"
            # Without a password, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(config.cert_file, config.key_file, password="")
    except ssl.SSLError:
        raise UserError(f"{files}: expected PEM, and a key that fits and has no password") from None
    except OSError as error:
        raise UserError(f"{files}: cannot read it: {error.strerror}") from None
    return context


def cause(error: BaseException) -> str:
    """Why a connection failed, in an installer's words."""
    match error:
        case ssl.SSLCertVerificationError():
            return (
                f"its certificate is not trusted ({error.verify_message}); "
                "check ca_file, the host name and this computer's date"
            )
        case ssl.SSLEOFError() | ConnectionResetError() | BrokenPipeError():
            return "the connection was closed"
        case ssl.SSLError():
            return f"TLS failed ({error.reason}); check the port and cert_file"
        case ConnectionRefusedError():
            return "connection refused; is the server running on that port?"
        case socket.gaierror():
            return "the host name is not known"
        case TimeoutError():
            return "no answer in time"
    return plain(str(error)) or type(error).__name__


def plain(text: str, limit: int = 200) -> str:
    """Someone else's text as one short line that cannot steer a terminal."""
    return "".join(c if c.isprintable() else " " for c in text[:limit]).strip()


async def together(*jobs: Awaitable[object]) -> None:
    """Run a connection's jobs until the first of them ends, and end as that one did."""
    tasks = [asyncio.ensure_future(job) for job in jobs]
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    ended.pop().result()


class Trouble:
    """A link's present problem. Logs each change once, and paces the attempts to mend it."""

    def __init__(self, name: str, longest_pause_s: float) -> None:
        self.text = ""
        self._name = name
        self._longest_pause_s = longest_pause_s
        self._pause_s = 0.0
        self._logged: set[str] = set()

    def failed(self, text: str) -> float:
        """Note a failure, and return the seconds to wait before the next attempt."""
        # A flapping link may alternate between a few causes for days.
        if text not in self._logged and len(self._logged) < 5:
            self._logged.add(text)
            log.warning("%s: %s", self._name, text)
        self.text = text
        self._pause_s = min(max(0.25, 2 * self._pause_s), self._longest_pause_s)
        return self._pause_s * random.uniform(0.5, 1)

    def cleared(self) -> None:
        if self.text:
            log.info("%s: working again", self._name)
            self._logged.clear()
        self.text, self._pause_s = "", 0.0
