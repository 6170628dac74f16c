"""Each encoder against a line laid out from its maker's description."""

import pytest

from tests.support.simulator import seconds, sent
from trawlsim import Event, Scenario
from trawlsim.instruments.moment import Moment
from trawlsim.instruments.winches import Winches


class Calm:
    """No swell and no noise."""

    def swell(self, _):
        return 0.0

    def gauss(self, *_):
        return 0.0


def spoken(dialect, port_n=6300 * 9.80665, stbd_n=6400 * 9.80665, **settings):
    truth = {
        "time_s": 85 * 60,
        "phase": "towing",
        "warp_speed_mps": 0.0,
        "warp_tension_port_n": port_n,
        "warp_tension_stbd_n": stbd_n,
        "warp_length_port_m": 612.0,
        "warp_length_stbd_m": 610.0,
    }
    keys = {f"winch.{key}": value for key, value in {"speaks": dialect, **settings}.items()}
    moment = Moment(Scenario().changed(keys), truth, truth, Calm(), 0, 1572679383, Calm(), 0)
    return [line for _, line in Winches()(moment)]


@pytest.mark.parametrize(
    ("dialect", "line"),
    [
        ("xdr", "$WIXDR,N,61782,N,WARP_PORT,N,62763,N,WARP_STBD*"),
        ("xdr", "$WIXDR,D,612.0,M,WARP_PORT,D,610.0,M,WARP_STBD*"),
        ("scantrol", "$SCWLP,612.0,M,0.00,M*6E"),
        ("scantrol", "$SCWTP,6.30,T*0C"),
        ("scanmar", "$PSCMWTS,072303.00,6.40,T*12"),
        ("rapp", "@TAWWL,610.0,M,612.0,M,0.0,M*38"),
        ("rapp", "@TAWWT,6.40,T,6.30,T,0.00,T*"),
        (
            "naust",
            "$NMATW,006400,006300,000000,000610,000612,000000,"
            "00000,00000,00000,00000,00000,00000,01:25*54",
        ),
        ("syncro", "$WMSYN,610.0,m,0.0,m,612.0,m,6.40,t,0.00,t,6.30,t*72"),
        ("syncro-long", "$WMSYN,610.0,m,0.0,m,0.0,m,612.0,m,6.40,t,0.00,t,0.00,t,6.30,t*"),
        ("silecmar", "$SIWCT,612.0,610.0,0.0,6.30,6.40,0.00*"),
        ("karmoy", "$KWIN,1,6.30,T,612.0,M,0.0,rpm*6E"),
        ("karmoy", "$KWIN,0,6.40,T,610.0,M,0.0,rpm*"),
        (
            "marelec",
            "# MA DD 02/11/19 07:23:03 LB 0612m LS 0610m LM 0000m TB 6300K TS 6400K TM 0000K 20",
        ),
        ("load-cell", "US,GS,+0006300kg"),
        ("lci90i", "\x0101RD,2019-11-02T07:23:03.000,TRAWL,00013889,000000.0,000612.0,"),
        ("modbus", "45c4e0004419000045c8000044188000" + "0" * 16),
    ],
)
def test_layouts(dialect, line):
    assert [each for each in spoken(dialect) if each.startswith(line)]


def test_an_lci_line_ends_in_its_decimal_sum():
    assert spoken("lci90", port_n=6300 * 4.448222)[0] == "RD,00006300,000000.0,000612.0,1492"
    line = spoken("lci90i")[0]
    assert int(line[-4:]) == sum(line[1:-4].encode())


def test_a_missing_gauge_is_never_sent_as_zero():
    assert [line[:8] for line in spoken("xdr", gauges=False)] == ["$WIXDR,D"]
    assert spoken("silecmar", gauges=False)[0].startswith("$SIWCT,612.0,610.0,0.0,,,")


def test_a_gauge_s_gain_is_its_own():
    assert "6.93,6.40" in spoken("silecmar", port_gain=1.1)[0]
    assert "6.30,14.11" in spoken("silecmar", stbd_gain=2.2046)[0]


def test_the_brakes_take_the_load_off_the_gauges():
    assert "612.0,610.0,0.0,0.13,0.13" in spoken("silecmar", brakes_on=True)[0]


def test_frozen_gauges_hold_their_last_readings_while_the_counters_go_on():
    events = [
        Event(1, {"helm.warp_m": 450}),
        Event(5, {"winch.gauges_frozen": True}),
        Event(10, {"winch.gauges_frozen": False}),
    ]
    run = seconds({"duration_s": 12, "events": events})
    tensions = [(fields[2], fields[6]) for _, fields in sent(run, "$WIXDR,N")]
    assert (len(set(tensions[4:10])), len(set(tensions))) == (1, 7)
    assert len({fields[2] for _, fields in sent(run, "$WIXDR,D")}) == 12


@pytest.mark.parametrize(
    ("counter", "warps", "zeroed_m", "later_m"),
    [
        ("all", 2, [0, 0], [5, 5]),
        ("stbd", 2, [400, 0], [405, 5]),
        ("centre", 3, [400, 400, 0], [405, 405, 5]),
        ("port", 1, [0], [5]),
    ],
)
def test_a_counter_that_is_reset_counts_on_from_zero(counter, warps, zeroed_m, later_m):
    events = [Event(2, {"winch.reset_counter": counter}), Event(4, {"helm.warp_m": 405})]
    run = seconds({"duration_s": 25, "gear.warps": warps, "events": events})
    read = [[float(field) for field in fields[2::4]] for _, fields in sent(run, "$WIXDR,D")]
    assert (read[1], read[2], read[-1]) == ([400] * warps, zeroed_m, later_m)
    assert run[-1].truth["warp_length_m"] == 405


@pytest.mark.parametrize(
    ("warps", "ports"),
    [(1, {"winch"}), (2, {"winch-port", "winch-stbd"}), (3, {"winch-centre", "winch-port"})],
)
def test_single_channel_instruments_have_a_cable_each(warps, ports):
    (second,) = seconds({"duration_s": 1, "winch.speaks": "lci90", "gear.warps": warps})
    assert ports <= {line.port for line in second.lines}
