import pytest

from tests.support import sentence
from tests.support.wire import NET_SENSORS, readings, real, values

ITI_DEPTH = "$IIDBS,,,187.5,M,,*3D"
ITI_SPREAD = "@IITDS,72.4,M"


def marport(text):
    return sentence(f"MPMSD,{text}")


def test_no_net_sensor_gives_the_seabed_or_the_ships_position():
    for sample in NET_SENSORS:
        assert all(name.startswith(("net_", "door_", "wing_")) for name in values(sample.line))


@pytest.mark.parametrize(
    ("line", "from_iti", "from_ship"),
    [
        (ITI_DEPTH, {"net_depth_sensor_m"}, set()),
        (sentence("IIMTW,5.0,C"), {"net_temperature_c"}, {"water_temperature_c"}),
        (sentence("IIGLL,5506.4,N,00933.8,W"), set(), {"latitude_deg", "longitude_deg"}),
    ],
)
def test_the_port_decides_whether_ii_is_the_trawl(line, from_iti, from_ship):
    assert set(values(line, protocol="simrad-iti")) == from_iti
    assert set(values(ITI_SPREAD, line)) == from_iti
    assert set(values(line)) == from_ship


def test_a_sounder_is_never_taken_for_the_trawl():
    assert values(ITI_SPREAD, sentence("SDDBS,,,238.0,M,,")) == {"water_depth_m": 238}
    assert values(sentence("PSCMDBS,780.8,f,238.0,M,130.1,F")) == {"water_depth_m": 238}
    in_three_units = sentence("IIDBS,780.8,f,238.0,M,130.1,F")
    assert values(in_three_units) == {"water_depth_m": 238}
    assert values(ITI_SPREAD, in_three_units) == {}


def test_a_doubtful_depth_is_the_seabeds_only_until_an_iti_shows_itself():
    (seabed,) = readings(*[ITI_DEPTH] * 6)
    assert (seabed.quantity, seabed.value) == ("water_depth_m", 187.5)
    withdrawn = readings(*[ITI_DEPTH] * 6, ITI_SPREAD)[0]
    assert withdrawn[:3] == ("water_depth_m", None, seabed.source)


def test_a_cod_end_and_a_clump_are_neither_the_net_nor_a_door():
    assert values(marport("T,CE,31,DPT,m,800.0")) == values(marport("PT,SD,9,DPT,m,150")) == {}
    assert values(marport("T,CE,31,DPT,m,150"), net_sensors={"31": "headrope"}) == {
        "net_depth_sensor_m": 150
    }


def test_a_depth_from_elsewhere_on_the_net_has_a_caveat_and_a_source_of_its_own():
    (headrope,), (body,) = (
        readings(marport("T,HR,1,DPT,m,99")),
        readings(marport("T,BO,2,DPT,m,99")),
    )
    assert (headrope.why, body.why) == ("", "the sensor is on the body")
    assert headrope.source != body.source


def test_clearance_is_under_the_footrope_while_the_opening_is_known():
    opening, height = marport("T,HR,12,OPN,m,4.3"), marport("T,HR,12,DTB,m,5.6")
    assert [(r.value, r.why) for r in readings(opening, height)] == [(pytest.approx(1.3), "")]
    assert [(r.value, r.why) for r in readings(opening, *[height] * 11)] == [
        (5.6, "measured from the headrope")
    ]
    assert values(marport("T,HR,12,OPN,m,70"), height) == {}


def test_a_second_spread_needs_its_place_set():
    line = sentence("PSCMSM2,072306.00,A,DST,7,,22.5,15")
    assert values(line) == values("@IITS2,22.5,M") == {}
    assert values(line, net_sensors={"7": "wings"}) == {"wing_spread_m": 22.5}
    assert values(marport("T,HR,12,DPT,m,99"), net_sensors={"12": "ignore"}) == {}


@pytest.mark.parametrize(
    "body",
    [
        "PSCMSM2,072303.00,V,DPTM,3,D,187.5,15",
        "PSIMP,D1,072303,021119,D,M,1,1,5,187.5,0.0,1,0,75,40,20,1,0",
    ],
)
def test_a_predicted_value_is_kept_and_marked(body):
    assert [(r.value, r.why) for r in readings(sentence(body))] == [
        (187.5, "computed between pings")
    ]


def test_no_echo_is_not_a_spread_of_zero():
    assert real(marport("T,PD,23,XST,m,0.00")) == real("@IIHFB,0.0,M,0.0,M") == {}
