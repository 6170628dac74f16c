"""Cuts a stream of bytes into lines, in bounded memory."""

MAX_LINE_BYTES = 2048

_HALF = MAX_LINE_BYTES // 2


class Framer:
    """Gives the same lines wherever the stream is split.

    Of a line past the limit only the two ends are kept, one byte more than the limit: the decoder
    sees that it was too long, and can still save the sentences on either side of a burst of noise.
    """

    def __init__(self) -> None:
        self.pending = b""
        self._after_cr = False

    def feed(self, data: bytes) -> list[bytes]:
        """The lines that `data` completes, blank ones included. CR, LF and CR LF end a line."""
        if not data:
            return []
        if self._after_cr:
            data = data.removeprefix(b"\n")
        self._after_cr = data.endswith(b"\r")
        lines = (self.pending + data).splitlines()
        unfinished = lines and not data.endswith((b"\r", b"\n"))
        self.pending = _clipped(lines.pop()) if unfinished else b""
        if lines and max(map(len, lines)) > MAX_LINE_BYTES:
            return list(map(_clipped, lines))
        return lines

    def flush(self) -> list[bytes]:
        """The unfinished line, when no more of it can come."""
        line, self.pending = self.pending, b""
        return [line] if line else []


def _clipped(line: bytes) -> bytes:
    return line if len(line) <= MAX_LINE_BYTES else line[:_HALF] + b"\0" + line[-_HALF:]
