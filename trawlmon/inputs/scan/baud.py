"""Finds a serial port's baud rate by trying each until the bytes read as text."""

import asyncio
import time
from urllib.parse import quote

import serial

from trawlmon.config.endpoints import SerialPort
from trawlmon.inputs.framing import Framer
from trawlmon.inputs.scan.survey import Survey
from trawlmon.inputs.transports.link import LinkError, junk_bytes
from trawlmon.inputs.transports.serial_port import MISSING, open_port

BAUD_RATES = (4800, 9600, 38_400, 19_200, 115_200, 57_600, 2400, 1200, 230_400)

_ENOUGH_BYTES = 80  # to tell junk from text
_POLL_S = 0.05
_SETTLE_S = 0.25  # an adapter may still hold bytes that it received at the last rate
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))

_Chunks = list[tuple[float, bytes]]


async def find_line_settings(place: str, path: str, seconds: float) -> Survey:
    """Listen for `seconds` at the first rate that gives text."""
    survey = Survey(place)
    survey.url = _url(path, BAUD_RATES[0])
    try:
        for baud in BAUD_RATES:
            with open_port(SerialPort(path, baud)) as device:
                chunks = await _listen(device, seconds)
            data = b"".join(chunk for _, chunk in chunks)
            # At a wrong rate a talker still gives some bytes, so silence at one is silence at all.
            if not data and baud == BAUD_RATES[0]:
                return survey
            if (options := _framing_of(data)) is not None:
                survey.url = _url(path, baud) + options
                _replay(chunks, survey, seven_bits=bool(options))
                survey.seconds = seconds
                return survey
        survey.problem = (
            f"binary junk at every rate from {min(BAUD_RATES)} to {max(BAUD_RATES)} baud; "
            "swap the two data wires, or set the instrument to send text"
        )
    except LinkError as error:
        survey.problem = str(error)
    return survey


async def _listen(device: serial.Serial, seconds: float) -> _Chunks:
    """What comes in `seconds`, or less as soon as it is plainly junk."""
    chunks: _Chunks = []
    opening = b""
    until_s = time.monotonic() + _SETTLE_S + seconds
    await asyncio.sleep(_SETTLE_S)
    _read(device)
    while time.monotonic() < until_s:
        await asyncio.sleep(_POLL_S)
        if data := _read(device):
            chunks.append((time.monotonic(), data))
        if len(opening) < _ENOUGH_BYTES:
            opening += data
            if len(opening) >= _ENOUGH_BYTES and not _is_text(opening) and not _parity(opening):
                break
    return chunks


def _read(device: serial.Serial) -> bytes:
    try:
        return device.read(8192)
    except OSError:
        raise LinkError(f"{device.port} {MISSING}") from None


def _framing_of(data: bytes) -> str | None:
    """The URL's options for a line that carries this text, or None if it is no text."""
    if _is_text(data) and _has_line(data):
        return ""
    parity = _parity(data)
    return f"&bits=7&parity={parity}" if parity and _has_line(data.translate(_SEVEN_BITS)) else None


def _is_text(data: bytes) -> bool:
    return junk_bytes(data) < 0.1 * len(data)


def _has_line(data: bytes) -> bool:
    return any(end in data[4:] for end in b"\r\n\x03")


def _parity(data: bytes) -> str:
    """Seven bits with parity, read as eight, are text with the parity in the top bit."""
    odd = sum(byte.bit_count() % 2 for byte in data)
    if not _is_text(data.translate(_SEVEN_BITS)):
        return ""
    return "E" if odd <= 0.05 * len(data) else "O" if odd >= 0.95 * len(data) else ""


def _replay(chunks: _Chunks, survey: Survey, seven_bits: bool) -> None:
    framer = Framer()
    for time_s, data in chunks:
        data = data.translate(_SEVEN_BITS) if seven_bits else data
        for line in framer.feed(data.replace(b"\x03", b"\n")):
            survey.hear(time_s, line)


def _url(path: str, baud: int) -> str:
    return f"serial://{quote(path, safe='/:+,=@')}?baud={baud}"
