import json

import jsonschema
import pytest

from tests.support import REFERENCE, trawlmon
from tests.support.bridge import snapshot
from tools import reference
from trawlmon.config import load_config
from trawlmon.quantities import Alarm

VALIDATOR = jsonschema.Draft202012Validator(json.loads(json.dumps(reference.schema())))


def test_the_committed_files_are_current():
    for path, text in reference.files().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m tools.reference"


def test_the_schema_names_every_field_of_a_snapshot():
    VALIDATOR.check_schema(VALIDATOR.schema)
    alarm = Alarm("snag", "alarm", "2026-03-01T04:15:07Z", "Coming fast", False)
    document = json.loads(snapshot(alarms=(alarm,), replay=True).to_json())
    VALIDATOR.validate(document)
    fields = VALIDATOR.schema["properties"]
    assert set(fields) == set(document)
    assert set(fields["alarms"]["items"]["properties"]) == set(Alarm._fields)


def test_a_replayed_tow_validates():
    example = REFERENCE / "example"
    lines = trawlmon("replay", example / "tow.log", "--config", example / "vessel.toml").stdout
    snapshots = [json.loads(line) for line in lines.splitlines()]
    assert len(snapshots) > 100
    for each in snapshots:
        VALIDATOR.validate(each)
        assert set(each["values"]) <= set(VALIDATOR.schema["properties"]["values"]["properties"])


@pytest.mark.parametrize(
    "change",
    [{"phase": "fishing"}, {"time": "noon"}, {"values": {"net_depth_m": -1}}, {"alarms": [{}]}],
)
def test_a_wrong_snapshot_does_not(change):
    assert not VALIDATOR.is_valid(snapshot().to_dict() | change)


def test_the_example_on_the_configuration_page_loads(tmp_path):
    page = (reference.DOCS / "configuration.md").read_text(encoding="utf-8")
    (tmp_path / "vessel.toml").write_text(page.split("```toml")[1].split("```")[0])
    assert load_config(tmp_path / "vessel.toml").gear.warp_diameter_mm == 20
