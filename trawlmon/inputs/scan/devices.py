"""USB serial adapters, and names for them that survive a reboot."""

import os
import re
from pathlib import Path

DEVICES = Path("/dev")

_NUMBERED = re.compile(r"tty(USB|ACM)\d+")
# CH340, PL2303 and CP2102 adapters mostly have no serial number of their own, so two of a kind
# share one name under by-id.
_ANONYMOUS = re.compile(r"1a86_|Prolific.*Controller(_D)?-if|_0001-if")


def usb_adapters(devices: Path = DEVICES) -> list[str]:
    return sorted(str(path) for path in devices.glob("tty*") if _NUMBERED.fullmatch(path.name))


def is_unstable(path: str) -> bool:
    """Whether the name goes by the order in which adapters happened to be found."""
    return bool(_NUMBERED.fullmatch(os.path.basename(path)))


def stable_path(path: str) -> str:
    """The adapter's own name if it has one, else that of its USB socket, else the path as it is."""
    path = os.path.abspath(path)
    if not is_unstable(path):
        return path
    links = Path(path).parent / "serial"
    by_id = [link for link in sorted(links.glob("by-id/*")) if not _ANONYMOUS.search(link.name)]
    for link in (*by_id, *sorted(links.glob("by-path/*"))):
        if os.path.realpath(link) == os.path.realpath(path):
            return str(link)
    return path
