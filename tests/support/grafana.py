"""Runs a committed dashboard's queries on a real InfluxDB, filling in variables as Grafana does."""

import json
import re

from tests.support import ROOT

FOLDER = ROOT / "config" / "grafana" / "dashboards"
NAMES = ("live", "review", "propulsion", "health", "gears", "fleet")


def board(name):
    return json.loads((FOLDER / f"trawlmon-{name}.json").read_text(encoding="utf-8"))


def panels(name):
    return [panel for panel in board(name)["panels"] if panel["type"] != "row"]


class Opened:
    """A dashboard as opened at `now_s`. A picker is at its first option unless `picked`."""

    def __init__(self, name, influxdb, now_s, interval="10s", **picked):
        self.name, self.board, self._influxdb = name, board(name), influxdb
        self._now = f"{now_s}s"
        since = self.board["time"]["from"].removeprefix("now-")
        self.values = {
            "timeFilter": f"time >= now() - {since} AND time <= now()",
            "__interval": interval,
        }
        self.options = {}
        for variable in self.board["templating"]["list"]:
            key = variable["name"]
            if variable["type"] == "custom":
                options = [option["value"] for option in variable["options"]]
            else:
                options = [str(list(row.values())[1]) for row in self.rows(variable["query"])]
            assert options, f"{key} has no options"
            assert key not in picked or picked[key] in options, options
            self.options[key] = options
            self.values[key] = picked.get(key, variable.get("allValue", options[0]))

    def fill(self, text):
        def value(match):
            found = self.values[match[1] or match[3]]
            return "'" + found.replace("'", r"\'") + "'" if match[2] == "singlequote" else found

        return re.sub(r"\$\{(\w+)(?::(\w+))?\}|\$(\w+)", value, text)

    def rows(self, query):
        return self._influxdb.query(self.fill(query).replace("now()", self._now))

    def panel(self, title):
        """Its rows."""
        found = next(panel for panel in panels(self.name) if panel["title"] == title)
        return self.rows(found["targets"][0]["query"])

    def figure(self, title):
        rows = self.panel(title)
        return rows[-1][title] if rows else None
