"""What an input's settings do to its readings, and what each family does beyond one sound line."""

import sys

import pytest

from tests.support import sentence
from tests.support.wire import KGF, KN, TONNE, WINCHES, readings, real, values
from trawlmon.inputs import Decoder

approx = pytest.approx
every_winch = pytest.mark.parametrize("sample", WINCHES, ids=lambda sample: sample.line[:40])


@every_winch
def test_sides_can_be_swapped(sample):
    def other(name):
        return name.replace("port", "_").replace("stbd", "port").replace("___", "_stbd_")

    expected = {other(name): value for name, value in sample.means.items()}
    assert values(sample.line, swap_sides=True) == approx(expected)


@every_winch
def test_the_zero_is_taken_off_before_the_scale(sample):
    settings = {"tension_zero_t": 0.5, "tension_scale": 2, "length_zero_m": 8, "length_scale": 1.1}
    expected = {
        name: (value - 0.5 * TONNE) * 2 if "tension" in name else (value - 8) * 1.1
        for name, value in sample.means.items()
    }
    assert values(sample.line, **settings) == approx(expected)


def test_one_warp_can_have_a_zero_of_its_own():
    line = sentence("SIWCT,612,610,0,6.3,6.4,0.0")
    given = values(line, swap_sides=True, tension_zero_t=0.1, port={"tension_zero_t": 0.4})
    assert given["warp_tension_port_n"] == approx(6.0 * TONNE)
    assert given["warp_tension_stbd_n"] == approx(6.2 * TONNE)


def test_units_replace_what_is_assumed_and_end_the_caveat():
    line = "RD,00006300,000000.0,000612.0,1492"
    assert "tension_unit" in readings(line)[0].why
    given = readings(line, tension_unit="KG", length_unit="ft", side="stbd")
    assert [(r.quantity, r.value, r.why) for r in given] == [
        ("warp_tension_stbd_n", approx(6300 * KGF), ""),
        ("warp_length_stbd_m", approx(186.5376), ""),
    ]


def test_a_centre_winch_that_has_spoken_may_read_zero():
    running, stowed = sentence("SCWLC,605.0,M,0.0,M"), sentence("SCWLC,0.0,M,0.0,M")
    assert values(stowed) == {}
    assert values(running, stowed) == {"warp_length_centre_m": 0}


def test_four_warps_are_not_passed_off_as_three():
    given = readings(sentence("WMSYN,610,m,604,m,605,m,612,m,6.4,t,8.0,t,8.1,t,6.3,t"))
    assert all((r.value is None) == ("centre" in r.quantity) for r in given)


def test_lci90_checks_its_own_sum():
    assert values("RD,00006301,000000.0,000612.0,1492") == {}
    assert values("\xff\x00RD,00006300,000000.0,000612.0,1492")["warp_length_m"] == 612
    # The bytes of "WIR,d,t,100,0,50,0,0," add up to 1200.
    assert values("$WIR,d,t,100,0,50,0,0,1200", tension_unit="N")["warp_tension_n"] == 100
    assert values("$WIR,d,t,200,0,50,0,0,1200") == {}


def test_an_indicator_out_of_range_is_void_and_a_tare_is_no_load():
    assert values("OL,GS,+9999999kg", side="port") == {"warp_tension_port_n": None}
    assert values("OL,GS,+       kg") == {"warp_tension_n": None}
    assert values("ST,TR,+0000200kg") == values("ST,PT,+0000200kg") == {}


def test_xdr_names_may_hold_spaces_and_groups_may_be_broken():
    assert values("$YXXDR,N,41200,N,WARP PORT,N,43900,N,WARP STBD*5E") == {
        "warp_tension_port_n": 41200,
        "warp_tension_stbd_n": 43900,
    }
    assert values("$YXXDR,N,,N,WARP PORT,N,43900,N*70") == {"warp_tension_port_n": None}
    assert real(sentence("YXXDR,N,41200,WARP_PORT,N,43900,N,WARP_STBD")) == {
        "warp_tension_stbd_n": 43900
    }


def test_xdr_names_can_be_mapped():
    names = {"Load 1": "Port", "G2": "tension_stbd", "BLADE": "pitch_deg"}
    line = sentence("YXXDR,N,41.2,N,LOAD 1,G,43.9,,G2,A,17.5,D,BLADE,N,5,N,OTHER")
    assert values(line, xdr_names=names, tension_unit="kN") == approx(
        {"warp_tension_port_n": 41200, "warp_tension_stbd_n": 43900, "pitch_deg": 17.5}
    )


@pytest.mark.parametrize(
    "line",
    [
        sentence("WIMWV,355.0,R,20.0,N,A"),
        sentence("WIVWR,5.0,L,20.0,N,,M,,K"),
        "A072303.120 23FF2 1FD02 00C80007F2FAFFFF",  # 6.1959 rad
    ],
)
def test_the_vane_offset_turns_the_wind_across_the_bow(line):
    assert values(line, vane_offset_deg=12)["wind_apparent_angle_deg"] == approx(7, abs=0.01)


@pytest.mark.parametrize(
    ("line", "depth_m"),
    [
        (sentence("SDDPT,100.0,-1.5"), 103),
        (sentence("SDDPT,100.0,2.0"), 103),
        (sentence("SDDBT,,f,100.0,M,,F"), 103),
        ("A072303.120 23FF2 1F50B 0010270000C409FF", 103),
        (sentence("SDDBS,,f,100.0,M,,F"), 100),
    ],
)
def test_the_sounder_offset_leads_to_the_surface(line, depth_m):
    assert [(r.value, r.why) for r in readings(line, sounder_offset_m=3)] == [(depth_m, "")]


def test_an_offset_to_the_keel_is_not_taken_off():
    assert values(sentence("SDDPT,100.0,-1.5")) == {"water_depth_m": 100}


@pytest.mark.parametrize("body", ["VWVHW,,T,,M,4.0,N,,K", "VDVBW,4.0,0.0,A,,,V"])
def test_the_log_factor(body):
    assert values(sentence(body), log_factor=1.05) == approx({"speed_water_mps": 4.2 * KN})


def test_two_shafts_are_told_apart():
    stbd, port = sentence("ERRPM,E,1,900,80,A"), sentence("ERRPM,E,2,880,75,A")
    assert values(stbd, shafts=2) == {"engine_stbd_rpm": 900, "pitch_stbd_pct": 80}
    assert values(port, shafts=2) == {"engine_port_rpm": 880, "pitch_port_pct": 75}
    assert readings(stbd)[0].source != readings(port)[0].source
    zero = sentence("ERRPM,S,0,140,,A")
    assert values(zero, shafts=2, shaft="stbd") == {"shaft_stbd_rpm": 140}
    assert values(stbd, zero, shafts=2) == {"shaft_port_rpm": 140}
    assert values("09F20023 00 B8 0B DC 05 7F FF FF", shafts=2) == {"engine_port_rpm": 750}
    assert values("09F20023 01 B8 0B DC 05 7F FF FF", shafts=2) == {"engine_stbd_rpm": 750}


def test_pitch_can_be_a_blade_angle_and_is_missed_once_it_has_come():
    with_pitch, without = sentence("ERRPM,E,0,900,17.5,A"), sentence("ERRPM,E,0,900,,A")
    assert values(with_pitch, pitch_unit="degrees")["pitch_deg"] == 17.5
    assert values(with_pitch, without) == {"engine_rpm": 900, "pitch_pct": None}


def test_a_seapath_marks_its_roll_invalid_in_another_line():
    given = values(sentence("PSXN,20,0,0,0,2"), sentence("PSXN,23,-3.20,1.10,71.50,0.15"))
    assert given == {"heading_deg": 71.5, "roll_deg": None}


@pytest.mark.parametrize(
    ("pattern", "line", "expected"),
    [
        ("T={tension} kg", "T= + 6300 kg", {"warp_tension_n": 6300}),
        ("{tension} kg", "\x02 6300,5 kg\x03", {"warp_tension_n": 6300.5}),
        ("{},{length_port},{},{shaft_rpm},{}", "A 1,612,,142,x,y",
         {"warp_length_port_m": 612, "shaft_rpm": 142}),
        ("{} {tension_port} {tension_stbd}", "07:23:03  630 640",
         {"warp_tension_port_n": 630, "warp_tension_stbd_n": 640}),
        ("$W(1),{length}{}", "$W(1),612*5F", {"warp_length_m": 612}),
        ("T={tension} kg", "T=63", {}),
        ("T={tension} kg", "T=nan kg", {}),
        ("{length_port} {length_stbd}", "612610", {}),
    ],
)  # fmt: skip
def test_a_users_pattern(pattern, line, expected):
    assert values(line, protocol="pattern", pattern=pattern, tension_unit="N") == expected


def test_a_pattern_cannot_stall():
    # With backtracking, this would outlast the test's time limit by ages.
    pattern = "{}a" * 90 + "{length}b"
    assert values("a" * 2000 + "1", protocol="pattern", pattern=pattern) == {}


def test_a_long_nmea_2000_message_is_put_together_from_its_frames():
    frames = ["401A00FFFFFFFFFF", "41FFFF7F5203FFFF", "42FFFFFFFFFFFFFF", "43000000007F7FFF"]
    for wrap in ("(1.0) can0 09F20123#{}".format, "A072303.120 23FF2 1F201 {}".format):
        assert values(*map(wrap, frames)) == approx({"fuel_flow_m3_s": 0.085 / 3600})
        assert values(*map(wrap, frames[:1] + frames[2:])) == {}
    reversed_frames = [
        sentence(f"MXPGN,01F201,2823,{bytes.fromhex(frame)[::-1].hex()}") for frame in frames
    ]
    given = values("$MXPGN,01F200,2823,FFFF7F05DC0BB800*65", *reversed_frames)
    assert given == approx({"fuel_flow_m3_s": 0.085 / 3600})


def test_without_the_extra_nmea_2000_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "nmea2000", None)
    decoder = Decoder()
    assert decoder.decode(b"09F20023 00 B8 0B DC 05 7F FF FF") == []
    assert "trawlmon[n2k]" in next(iter(decoder.counts.reasons))
