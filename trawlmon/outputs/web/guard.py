"""Who may read the pages, and who may change things from them."""

import hmac
import ipaddress
import re
import socket
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlsplit

from trawlmon.config.web import WebConfig
from trawlmon.errors import UserError
from trawlmon.files.text import read_text


class Guard:
    def __init__(self, config: WebConfig, setting: str = "web.token_file") -> None:
        """`setting` is where the user named the token's file."""
        self._token = _read_token(config.token_file, setting) if config.token_file else None
        own = socket.gethostname()
        names = ("localhost", own, f"{own.partition('.')[0]}.local", *config.host_names)
        self._names = {name.lower().rstrip(".") for name in names}

    def knows_host(self, host: str) -> bool:
        """Any site can point its own name at this computer, and so pass for the same origin."""
        try:
            name = (urlsplit("//" + host).hostname or "").rstrip(".")
            if name not in self._names:
                ipaddress.ip_address(name)
        except ValueError:
            return False
        return True

    def has_token(self, headers: Mapping[str, str]) -> bool:
        if self._token is None:
            return True
        given = headers.get("Authorization", "").encode(errors="replace")
        return hmac.compare_digest(given, f"Bearer {self._token}".encode())


def is_same_origin(headers: Mapping[str, str]) -> bool:
    """Browsers name the origin of every POST. A request with none is from a script."""
    host = headers.get("Host", "").lower()
    return headers.get("Origin", f"http://{host}").lower() in (f"http://{host}", f"https://{host}")


def _read_token(path: Path, setting: str) -> str:
    try:
        token = read_text(path, 10_000).strip()
    except UserError as error:
        raise UserError(f"{setting}: {error}") from None
    if not re.fullmatch(r"[!-~]{8,200}", token):
        raise UserError(
            f"{setting}: {path}: expected one line of 8 to 200 ASCII letters, digits or "
            "signs, with no spaces"
        )
    return token
