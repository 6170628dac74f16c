import pytest

from tests.support import REFERENCE
from trawlmon.config import load_config
from trawlmon.errors import UserError

EXAMPLE = REFERENCE / "example" / "vessel.toml"
VESSEL = '[vessel]\nid = "a"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "vessel: missing"),
        ("[vessel]\nname = 'x'", "vessel.id: missing; expected text in quotes"),
        (VESSEL + "lenght_m = 20", "vessel.lenght_m: unknown key; did you mean length_m?"),
        (
            VESSEL + "length_m = '20'",
            'vessel.length_m: expected a number from 4 to 400, found "20"',
        ),
        (VESSEL + "length_m = nan", "vessel.length_m: expected a number from 4 to 400, found NaN"),
        (VESSEL + "length_m = true", "vessel.length_m: expected a number"),
        (VESSEL + "[gaer]", "gaer: unknown key; did you mean gear?"),
        (VESSEL + "[gear]\nwarps = 1.5", "gear.warps: expected a whole number from 1 to 3"),
        (VESSEL + "[gear]\ntype = 'beam'", 'gear.type: expected one of "midwater", "bottom"'),
        (VESSEL + "[input]\nname = 'a'", "input: expected any number of [[input]] tables"),
        (VESSEL + "[hull]\nresistance_curve = [[0, 0], [1]]", "resistance_curve[2]: expected"),
        (VESSEL + "[alarms]\noff = ['snags']", "alarms.off: no alarm is named 'snags'; did you"),
        (VESSEL + "[sources.prefer]\nheading = ['a']", "did you mean heading_deg?"),
        (VESSEL + "[gear]\n[[other_gear]]", "'default' is used twice"),
        ('[vessel]\nid = "a/#"', "vessel.id: expected up to 64 letters"),
        ("[vessel\n", "not valid TOML"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ("#" * 1_000_001, "larger than the limit of 1 MB"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_names_the_file_the_key_and_what_was_expected(tmp_path, text, message):
    path = tmp_path / "ship.toml"
    path.write_text(text)
    with pytest.raises(UserError) as error:
        load_config(path)
    assert str(error.value).startswith(f"{path}: ")
    assert message in str(error.value)


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1"])
def test_a_config_reads_the_same_however_it_was_saved(tmp_path, codec):
    text = EXAMPLE.read_text().replace('"Example"', '"Sjøfugl"').replace("midwater", "MidWater")
    (tmp_path / "ship.toml").write_bytes(text.replace("\n", "\r\n").encode(codec))
    config, plain = load_config(tmp_path / "ship.toml"), load_config(EXAMPLE)
    assert (config.vessel.name, config.gear, config.hull) == ("Sjøfugl", plain.gear, plain.hull)


def test_paths_start_from_the_configs_folder(tmp_path):
    (tmp_path / "ship.toml").write_text(VESSEL + '[journal]\npath = "j.sqlite"')
    assert load_config(tmp_path / "ship.toml").journal.path == tmp_path / "j.sqlite"
