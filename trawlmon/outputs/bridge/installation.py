"""What the page needs to know once: the ship, her gear, and how each quantity is shown."""

from typing import Any

from trawlmon.config import Config
from trawlmon.outputs.bridge.history import COLUMNS, MAX_ROWS
from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.commands import RANGES_M


def describe(config: Config, has_logbook: bool = False) -> dict[str, Any]:
    return {
        "name": config.vessel.name or config.vessel.id,
        "length_m": config.vessel.length_m,
        "gears": [
            {key: getattr(gear, key) for key in ("name", "type", "warps", "block_height_m")}
            for gear in config.gears
        ],
        "inputs": [each.name for each in config.input],
        "has_token": bool(config.web and config.web.token_file),
        "ranges_m": RANGES_M,
        "history": {"columns": COLUMNS, "max_rows": MAX_ROWS},
        "has_logbook": has_logbook,
        "currency": config.fuel.currency if config.fuel else "",
        "quantities": quantities(),
    }


def quantities() -> dict[str, dict[str, Any]]:
    return {
        name: {"label": quantity.label, "group": quantity.group, **quantity.shown_in._asdict()}
        for name, quantity in QUANTITIES.items()
        if quantity.published
    }
