"""Where the instruments' lines go: ptys, serial ports, TCP and UDP."""

from trawlsim.ports.wiring import Wiring

__all__ = ["Wiring"]
