"""Faults that other programs have met, each guarded across every format."""

import re

import pytest

from tests.support import sentence
from tests.support.wire import KN, NMEA_2000, SAMPLES, body_of, readings, real, values
from trawlmon.inputs import Decoder
from trawlmon.inputs.families import FAMILIES

SENTENCES = [sample for sample in SAMPLES if body_of(sample.line) and sample not in NMEA_2000]
every_sentence = pytest.mark.parametrize("sample", SENTENCES, ids=lambda sample: sample.line[:40])
every_line = pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.line[:40])


def with_each_field(sample, is_chosen, text):
    """The sample with one field after another replaced, under a right checksum."""
    address, *fields = body_of(sample.line).split(",")
    for index, field in enumerate(fields):
        if is_chosen(field):
            changed = [address, *fields[:index], text, *fields[index + 1 :]]
            yield sentence(",".join(changed), sample.line[0])


def is_number(field):
    return re.fullmatch(r"[-+]?[0-9]+\.?[0-9]*", field)


def assert_nothing_wrong(line, sample):
    """What is given without a new caveat is right, though a second, rounded unit may stand in."""
    for name, value, _, why in readings(line):
        if value is not None and name in sample.means and not why:
            assert value == pytest.approx(sample.means[name], rel=0.01), line


@every_line
def test_a_sound_line_gives_its_meaning(sample):
    assert values(sample.line) == pytest.approx(sample.means, rel=1e-11)


def test_the_samples_cover_every_family():
    heard = set()
    for sample in SAMPLES:
        decoder = Decoder()
        decoder.decode(sample.line.encode())
        heard.add(decoder.family)
    assert heard == set(FAMILIES)


@pytest.mark.parametrize("speed", ["20.0,N", "37.04,K", "10.29,M", "23.0,S"])
def test_wind_speed_follows_its_unit_letter(speed):
    given = values(sentence(f"WIMWV,45.0,R,{speed},A"))
    assert given["wind_apparent_speed_mps"] == pytest.approx(20 * KN, abs=0.01)


@pytest.mark.parametrize(
    "body",
    [
        "WIMWV,,R,20.0,{},A", "WIVWR,,,20.0,{},,,,", "WIMWD,,,,,20.0,{},,", "VWVHW,,,,,3.6,{},,",
        "GPVTG,,T,,M,3.4,{},,K,A", "SDDBT,,,233.4,{},,", "YXMTW,10.5,{}", "HEHDT,71.5,{}",
        "WIMDA,,,1.013,{}", "WIXDR,N,6300,{},WARP", "WIXDR,D,612,{},WARP", "IIXDR,A,3,{},ROLL",
        "SCWTP,6.3,{}", "SCWLP,612,{},0,M", "KWIN,1,6.3,{0},612,{0},0,rpm", "IITDS,72.4,{}",
        "TAWWT,6.4,{0},6.3,{0},0,{0}", "WMSYN,1,{0},1,{0},1,{0},1,{0},1,{0},1,{0}",
        "MPMSD,T,HR,12,DPT,{},154.82", "01TEH,3.1,{}",
        "PSIMP,D1,072303,021119,D,{},1,1,5,187.5,0.0,2,0,75,40,20,1,0",
    ],
)  # fmt: skip
def test_an_unknown_unit_letter_gives_no_value(body):
    line = sentence(body.format("X"))
    assert real(line) == {}
    decoder = Decoder()
    decoder.decode(line.encode())
    assert decoder.counts.rejected == 1


def test_wind_without_a_unit_keeps_its_angle_only():
    assert real("$WIMWV,45.0,R,20.0,,A*6E") == {"wind_apparent_angle_deg": 45}


@every_sentence
def test_an_empty_field_is_never_zero(sample):
    for line in with_each_field(sample, is_number, ""):
        assert 0 not in real(line).values(), line
        # An empty deviation or cross speed is rightly taken as none.
        if not sample.line.startswith(("$HCHDG", "$VDVBW")):
            assert_nothing_wrong(line, sample)


@pytest.mark.parametrize(
    "line",
    [
        "$GPRMC,101500.00,A,6012.3000,N,00321.5000,E,,,211226,,,A*5C",
        "$GPGGA,101500.00,6012.3000,N,00321.5000,E,1,,,,,,,,*74",
    ],
)
def test_empty_fields_do_not_cost_the_position(line):
    given = {name: value for name, value in real(line).items() if "time" not in name}
    assert given == pytest.approx({"latitude_deg": 60.205, "longitude_deg": 3 + 21.5 / 60})


@pytest.mark.parametrize(
    "line",
    [
        "$SDDPT,,4.5*78",
        sentence("SDDPT,0.0,4.5"),
        "$SDDBT,,f,,M,,F*28",
        sentence("SDDBS,0.0,f,0.0,M,0.0,F"),
        "A072303.120 23FF2 1F50B 00FFFFFFFFC409FF",
    ],
)
def test_a_lost_bottom_is_reported_at_once(line):
    assert [(r.quantity, r.value, r.why) for r in readings(line)] == [
        ("water_depth_m", None, "no bottom")
    ]


def test_a_depth_with_no_offset_is_taken_with_a_caveat():
    (reading,) = readings("$SDDPT,182.4,4.5*59", "$SDDPT,,4.5*78", "$SDDPT,181.0,*71")
    assert reading.value == 181
    assert "sounder_offset_m" in reading.why


@pytest.mark.parametrize(
    ("body", "why"),
    [
        ("GPRMC,101501.00,V,0000.0000,N,00000.0000,E,0.0,0.0,211226,,,N", "no fix"),
        ("GPRMC,101501.00,A,6012.3000,N,00321.5000,E,3.5,45.0,211226,,,N", "no fix"),
        ("GPRMC,000012.00,V,,,,,,,060180,,,N", "no fix"),
        ("GPGGA,101501.00,6012.3000,N,00321.5000,E,0,00,99.9,,M,,M,,", "no fix"),
        ("GPGGA,101501.00,6012.3000,N,00321.5000,E,6,00,99.9,,M,,M,,", "no fix"),
        ("GPGLL,6012.3000,N,00321.5000,E,101501,V,N", "no fix"),
        ("GPVTG,69.0,T,72.0,M,3.4,N,6.3,K,N", "no fix"),
        ("WIMWV,45.0,R,99.9,N,V", "invalid"),
        ("ERRPM,S,0,142.0,78.5,V", "invalid"),
        ("HETHS,71.5,V", "not measuring"),
        ("VDVBW,3.62,-0.11,V,3.5,0.0,V", "no water track"),
        ("PSCMSM2,072306.00,A,DST,1,,112.81,0", "too poor"),
        ("PSIMP,D1,072303,021119,D,M,1,1,5,187.5,0.0,0,0,75,40,20,1,0", "no contact"),
        ("PSIMP,D1,072303,021119,D,M,1,1,5,187.5,0.0,2,0,75,40,20,1,3", "error"),
        ("PSIMTV80,072303,191102,,,,,,,,,3.4,69,71,233.4,03,,,187.5,0,3", "no contact"),
    ],
)
def test_a_void_status_gives_the_reason_and_no_value(body, why):
    given = readings(sentence(body))
    assert given
    assert all(reading.value is None and why in reading.why for reading in given)


def test_a_receiver_without_a_fix_gives_no_time_by_zda():
    void, zda = "$GPRMC,000012.00,V,,,,,,,060180,,,N*71", sentence("GPZDA,000012,06,01,1980,,")
    assert values(void, zda) == {}


@every_sentence
def test_a_cut_line_is_refused_once_its_kind_has_had_a_checksum(sample):
    decoder = Decoder()
    line = sample.line.encode()
    decoder.decode(line)
    for end in range(1, len(line)):
        assert decoder.decode(line[:end]) == [], line[:end]
    assert decoder.decode(line.replace(b"*", b"+")) == []
    assert decoder.counts.rejected == len(line)


@every_line
def test_a_cut_line_with_no_checksum_to_go_by_is_wrong_at_worst_in_its_last_field(sample):
    whole = sample.line[:-3] if body_of(sample.line) else sample.line
    # These end in a number that counts, so nothing can show that it is whole.
    if whole.startswith(("$MPMSD", "$SIWCT", "@TAWWT", "$PFEC", "$SDDPT")):
        whole = whole[: whole.rindex(",") if "DPT,2" not in whole else whole.index(",5")]
    for end in range(1, len(whole)):
        assert_nothing_wrong(whole[:end], sample)


def test_a_sounder_cut_short_never_reports_18_m():
    assert values("$SDDPT,18") == values("$SDDPT,182.4,4.5*59", "$SDDPT,18") == {}


def test_a_cut_transducer_name_is_not_taken_for_another():
    assert values("$WIXDR,N,41200,N,WARP_PORT", "$WIXDR,N,41200,N,WARP") == {}


@every_sentence
def test_any_one_damaged_byte_is_caught(sample):
    line = sample.line.encode()
    decoder = Decoder()
    decoder.decode(line)
    for place in range(len(line)):
        damaged = line[:place] + bytes([line[place] ^ 1]) + line[place + 1 :]
        assert decoder.decode(damaged) == [] or place == 0, damaged


@every_sentence
def test_a_tag_block_changes_only_the_source(sample):
    tagged = readings(f"\\s:gyro1*7B\\{sample.line}")
    assert {r.quantity: r.value for r in tagged} == values(sample.line)
    assert all(".gyro1" in reading.source for reading in tagged)


@every_sentence
@pytest.mark.parametrize("text", ["nan", "inf", "1_0", "-1.-5", "1e1"])
def test_only_plain_decimals_count(sample, text):
    for line in with_each_field(sample, is_number, text):
        assert 10 not in real(line).values(), line
        assert_nothing_wrong(line, sample)


def test_a_bad_field_is_counted_and_its_neighbour_survives():
    decoder = Decoder()
    assert [r.value for r in decoder.decode(b"$SDDPT,182.4,-1.-5*5C")] == [182.4]
    assert [r.value for r in decoder.decode(b"$SDDPT,nan,0.0*18")] == [None]
    assert (decoder.counts.used, decoder.counts.bad_fields, decoder.counts.rejected) == (1, 1, 1)


@every_sentence
def test_noise_and_a_cut_line_do_not_cost_the_next_sentence(sample):
    line = b"\xff\xfe\x00\x80$GPRMC,10" + sample.line.encode()
    assert values(line) == values(sample.line)


@pytest.mark.parametrize(
    "body",
    ["HEHDT,361.0,T", "HEHDT,-1.0,T", "SCWTP,9999,T", "WIMWV,400,R,999,N,A", "ERRPM,E,0,9e3,,A",
     "GPGLL,9130.0,N,00321.5,E,,A", "GPGLL,6075.0,N,00321.5,E,,A", "GPGLL,0000.0,N,00000.0,E,,A"],
)  # fmt: skip
def test_an_impossible_value_is_null_with_a_reason(body):
    given = readings(sentence(body), vane_offset_deg=10)
    assert given
    assert all(reading.value is None and reading.why for reading in given)
