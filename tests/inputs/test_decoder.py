import logging
import random
from functools import reduce
from operator import xor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import sentence
from tests.support.fuzzing import SETTINGS, check_readings, check_stream, damaged_stream, frame
from tests.support.wire import SAMPLES, input_config, readings, values
from trawlmon.inputs import Decoder
from trawlmon.inputs.envelope import checksum
from trawlmon.inputs.framing import MAX_LINE_BYTES, Framer

HEADING = b"$HEHDT,42.5,T*1C"
seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)


def decode_all(*chunks):
    decoder = Decoder()
    return [reading for line in frame(*chunks) for reading in decoder.decode(line)], decoder.counts


@seeded
@given(st.binary(max_size=600))
def test_the_folded_checksum_is_the_xor_of_the_bytes(data):
    assert checksum(data * 3) == reduce(xor, data * 3, 0)


@seeded
@given(st.sampled_from(SETTINGS), st.sampled_from(SAMPLES), st.integers(0, 80), st.binary())
def test_no_bytes_crash_a_decoder(keys, sample, kept, noise):
    check_readings(Decoder(input_config(**keys)).decode(sample.line.encode()[:kept] + noise))


def test_damaged_streams_give_only_believable_readings():
    for seed in range(150):
        source = random.Random(seed)
        check_stream(source, damaged_stream(source))


def test_a_stream_split_anywhere_gives_the_same_readings():
    stream = damaged_stream(random.Random(1), 4) + b"\r\n" + HEADING + b"\r\n" + HEADING + b"\r"
    whole = decode_all(stream)
    assert len(whole[0]) >= 2
    for cut in range(len(stream)):
        assert decode_all(stream[:cut], stream[cut:]) == whole
    assert decode_all(*(bytes([byte]) for byte in stream)) == whole


@pytest.mark.parametrize("end", [b"\r\n", b""])
def test_both_headings_arrive_through_garbage_in_bounded_memory(end):
    framer, decoder, headings = Framer(), Decoder(), []
    megabyte = [b"x" * 1000] * 1000
    for chunk in (b"\xff\xfe\x00\x80$GPRMC,10", HEADING, end, *megabyte, HEADING, b"\r\n"):
        headings += [r.value for line in framer.feed(chunk) for r in decoder.decode(line)]
        assert len(framer.pending) <= MAX_LINE_BYTES + 1
    assert headings == [42.5, 42.5]
    assert decoder.counts.reasons == {"line too long": 1} | ({"binary junk": 1} if end else {})


def test_a_lost_line_end_costs_neither_sentence():
    given, counts = decode_all(HEADING + b"$SDDPT,182.4,4.5*59\r\n")
    assert ([r.value for r in given], counts.rejected) == ([42.5, 186.9], 0)


def test_a_line_without_a_checksum_is_not_rescued_from_the_middle():
    assert values(b"$SDDPT,182.4,4" + HEADING) == {"heading_deg": 42.5}


def test_checksums_are_demanded_by_sentence_and_may_be_lower_case():
    assert values(HEADING.lower().replace(b"hehdt", b"HEHDT").replace(b",t", b",T"))
    assert values(HEADING, "$SDDBS,76.71,f,23.38,M,12.79,F") == {"water_depth_m": 23.38}
    assert values(HEADING, "$HEHDT,42.5,T") == {}


def test_tag_blocks():
    assert readings(b"\\s:gyro1*7B\\" + HEADING)[0].source == "in:HEHDT.gyro1"
    assert values(b"UdPbC\0\\s:HE0001,c:1572679383*31\\" + HEADING) == {"heading_deg": 42.5}
    assert values(b"\\n:U*1\\\\s:gyro1*7B\\" + HEADING) == {"heading_deg": 42.5}
    assert values(b"\\s:gyro2*7B\\" + HEADING) == {}


def test_each_line_is_counted_once():
    lines = [
        HEADING,
        b"$GPGSV,,*55",
        b"!AIVDM,1,1,,A,1,0*17",
        b"# note",
        b"",
        b"$HEHDT,1,T*00",
        b"hi",
    ]
    _, counts = decode_all(b"\n".join(lines))
    assert (counts.used, counts.ignored, counts.rejected) == (1, 3, 2)
    assert counts.reasons == {"wrong checksum": 1, "unknown format": 1}


def test_each_kind_of_reject_is_logged_once(caplog):
    caplog.set_level(logging.INFO, "trawlmon.inputs")
    decode_all(b"$HEHDT,4\n" * 600, b"$SDDPT,,4.5*78\n" * 600)
    assert [record.getMessage() for record in caplog.records] == [
        "input log: cut short in b'$HEHDT,4'; more are only counted"
    ]


@pytest.mark.parametrize(
    "line",
    [
        lambda i: sentence(f"s:{i}", "\\") + "\\" + HEADING.decode(),
        lambda i: sentence(f"MPMSD,T,HR,{i},DPT,m,99"),
        lambda i: sentence(f"ERRPM,E,{i},900,80,A"),
    ],
)
def test_a_feed_cannot_invent_sources_without_end(line):
    given, _ = decode_all(*(f"{line(i)}\n".encode() for i in range(1000)))
    assert 0 < len({reading.source for reading in given}) <= 256


def test_a_line_that_comes_again_is_read_by_what_has_been_heard_since():
    """Against a decoder that never remembers a line."""
    bodies = [
        "GPVTG,45.0,T,,M,3.5,N,6.5,K",
        "GPRMC,101501.00,V,0000.0000,N,00000.0000,E,0.0,0.0,211226,,,N",
        "GPRMC,101502.00,A,6012.0000,N,00321.6000,E,3.5,45.0,211226,,,A",
        "MPMSD,T,HR,10,DTB,m,17.09",
        "MPMSD,T,HR,10,OPN,m,6.50",
        "ERRPM,E,0,900.0,,A",
        "ERRPM,E,1,800.0,70,A",
        "WIXDR,N,0,N,WARP_CENTRE",
        "WIXDR,N,900,N,WARP_CENTRE",
        "VWVHW,,T,,M,4.x0,N,7.41,K",
    ]
    chance, ours, plain = random.Random(0), Decoder(shafts=2), Decoder(shafts=2)
    lines = [sentence(chance.choice(bodies[: 1 + n // 30])).encode() for n in range(600)]
    found = [ours.decode(line) for line in lines]
    assert found == [plain._known.clear() or plain.decode(line) for line in lines]
    assert ours.counts == plain.counts
