"""The bridge page: its server here, and what the browser runs in `static/`."""

from trawlmon.outputs.bridge.page import BridgePage

__all__ = ["BridgePage"]
