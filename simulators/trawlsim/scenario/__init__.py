"""What is simulated: a ship, its gear, the sea, its instruments, and what happens when."""

from trawlsim.scenario.files import load, shipped
from trawlsim.scenario.script import Event, Fault, Scenario

__all__ = ["Event", "Fault", "Scenario", "load", "shipped"]
