"""From cables and logs to readings. Transports carry bytes; decoders know what they mean."""

from typing import TYPE_CHECKING, Any

from trawlmon.inputs.decoder import Counts, Decoder
from trawlmon.inputs.routing import Decoders

if TYPE_CHECKING:
    from trawlmon.inputs.transports import Link, listen

__all__ = ["Counts", "Decoder", "Decoders", "Link", "listen"]


def __getattr__(name: str) -> Any:
    """The transports load asyncio, which reading a log does not need."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from trawlmon.inputs import transports

    return getattr(transports, name)
