from itertools import groupby

import pytest

from tests.support.simulator import seconds, sent

DEPTH = "$MPMSD,T,HR,12,DPT"


@pytest.mark.parametrize(
    ("dialect", "start", "field"),
    [
        ("marport", DEPTH, 6),
        ("scanmar", "$PSCMSM2", 6),
        ("simrad-iti", "@IITPT", 5),
        ("simrad-iti", "$IIDBS", 3),
        ("simrad-pi", "$PSIMP,D1", 9),
        ("simrad-tv80", "$PSIMTV80", 18),
    ],
)
def test_depth_is_in_the_documented_field_and_has_the_sensor_s_offset(dialect, start, field):
    clean = {"speaks": dialect, "noise": 0, "wild_pct": 0, "lost_pct": 0, "offset_m": -12}
    run = seconds({"duration_s": 2} | {f"net_sensor.{key}": value for key, value in clean.items()})
    _, fields = sent(run, start)[-1 if dialect == "simrad-tv80" else 0]
    assert float(fields[field]) == pytest.approx(run[0].truth["net_depth_m"] - 12, abs=0.1)


def test_a_ping_is_repeated_until_the_next_and_some_are_wild():
    run = seconds({"duration_s": 800, "net_sensor.wild_pct": 20, "net_sensor.lost_pct": 0})
    pings = [
        (float(text), len([*same])) for text, same in groupby(f[6] for _, f in sent(run, DEPTH))
    ]
    assert sum(count == 4 for _, count in pings) >= 95
    assert 10 <= sum(abs(depth_m - 115) > 3 for depth_m, _ in pings) <= 30


def test_sensors_on_deck_say_nothing():
    assert not sent(seconds({"duration_s": 20, "helm.warp_m": 0}), "$MPMSD")
