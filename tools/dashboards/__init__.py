"""Writes the Grafana dashboards from the table of quantities: `python -m tools.dashboards`."""

import json
from pathlib import Path

from tools.dashboards.boards import dashboards

FOLDER = Path(__file__).parents[2] / "config" / "grafana" / "dashboards"


def files() -> dict[Path, str]:
    return {
        FOLDER / f"{board['uid']}.json": json.dumps(board, indent=1, ensure_ascii=False) + "\n"
        for board in dashboards()
    }
