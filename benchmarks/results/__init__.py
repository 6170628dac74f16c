"""The latest results of the runs that are too long to repeat for each edition of the docs."""

import json
from pathlib import Path


def record(name, results):
    text = json.dumps(results, indent=2)
    print(text)
    (Path(__file__).parent / f"{name}.json").write_text(text + "\n")


def recorded(name):
    return json.loads((Path(__file__).parent / f"{name}.json").read_text())
