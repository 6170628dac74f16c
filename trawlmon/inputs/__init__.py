"""From cables and logs to readings. Transports carry bytes; decoders know what they mean."""

from trawlmon.inputs.decoder import Counts, Decoder
from trawlmon.inputs.routing import Decoders
from trawlmon.inputs.transports import Link, listen

__all__ = ["Counts", "Decoder", "Decoders", "Link", "listen"]
