"""Tags and fields in InfluxDB's line protocol."""

import math
from collections.abc import Mapping

from trawlmon.outputs.remote import plain

_LONGEST_TEXT = 6000
# The protocol cannot escape a backslash in a tag.
_TAG_ESCAPES = str.maketrans({",": r"\,", "=": r"\=", " ": r"\ ", "\\": "/"})
_TEXT_ESCAPES = str.maketrans({'"': r"\"", "\\": r"\\"})


def tag(text: str) -> str:
    return plain(text).translate(_TAG_ESCAPES) or "-"


def floats(values: Mapping[str, float | None]) -> list[str]:
    """A field's first point fixes its type: so a null is left out, and a bare 0 is a float too."""
    return [
        f"{name}={value}".removesuffix(".0")
        for name, value in values.items()
        if value is not None and math.isfinite(value)
    ]


def texts(values: Mapping[str, str]) -> list[str]:
    return [
        f'{name}="{plain(text, _LONGEST_TEXT).translate(_TEXT_ESCAPES)}"'
        for name, text in values.items()
    ]
