"""What wraps a sentence: its checksum, its TAG blocks, and the noise around it."""

import re

_HEX = "0123456789ABCDEFabcdef"
# Looking the two digits up is quicker than int(), and refuses what int() would let by.
CHECKSUMS = {f"{high}{low}".encode(): int(high + low, 16) for high in _HEX for low in _HEX}

DATAGRAM_HEADER = b"UdPbC\0"  # IEC 61162-450

_TAG_BLOCK = re.compile(rb"\\([ -)+-\[\]-~]{1,200})\*([0-9A-Fa-f]{1,2})\\")
_SENTENCE = re.compile(
    rb"(?:\\[ -\[\]-~]{1,200}\\){0,4}+[$!@][A-Z0-9]{3,10}+,[ -#%-)+-?A-\[\]-~]*+"
    rb"(?:\*[0-9A-Fa-f]{2}|\Z)"
)


class RejectedError(Exception):
    """A line that cannot be trusted. The reason is one of a few fixed texts."""


def checksum(body: bytes) -> int:
    """The XOR of all bytes. Folding one large integer is several times quicker than a loop."""
    folded = int.from_bytes(body, "little")
    while folded >> 1024:
        folded = folded >> 1024 ^ folded & ~(-1 << 1024)
    folded ^= folded >> 512
    folded ^= folded >> 256
    folded ^= folded >> 128
    folded ^= folded >> 64
    folded ^= folded >> 32
    folded ^= folded >> 16
    return (folded ^ folded >> 8) & 0xFF


def split_tags(line: bytes) -> tuple[dict[str, str], bytes]:
    """The keys of the TAG blocks at the start of a line, and the sentence after them."""
    tags: dict[str, str] = {}
    start = 0
    while line.startswith(b"\\", start):
        block = _TAG_BLOCK.match(line, start)
        if not block or checksum(block[1]) != int(block[2], 16):
            raise RejectedError("damaged TAG block")
        for item in block[1].decode().split(","):
            name, _, text = item.partition(":")
            tags[name] = text
        start = block.end()
    return tags, line[start:]


def sentences_within(line: bytes) -> tuple[list[bytes], bool]:
    """The whole sentences inside a damaged line, and whether anything else was in it."""
    found = _SENTENCE.findall(line)
    return found, sum(map(len, found)) < len(line)
