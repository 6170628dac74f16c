import codecs
import gzip

import pytest

from tests.support import config, sentence
from trawlmon.errors import UserError
from trawlmon.inputs.logs import input_names, read_logs
from trawlmon.quantities import iso_time

HEADING = "$HEHDT,71.5,T*1C"
NOVEMBER_2 = 1572679383  # 2019-11-02T07:23:03Z


@pytest.fixture
def read(tmp_path):
    def read(*logs, settings=None):
        paths = [tmp_path / f"{number}.log" for number in range(len(logs))]
        for path, log in zip(paths, logs, strict=True):
            path.write_bytes(log if isinstance(log, bytes) else "\n".join(log).encode())
        return list(read_logs([str(path) for path in paths], settings))

    return read


@pytest.fixture
def times(read):
    return lambda *lines: [iso_time(heard.time_s) for heard in read(lines)]


def rmc(time, date, status="A"):
    return sentence(f"GPRMC,{time},{status},6012.3,N,00321.5,E,3.5,45.0,{date},,")


def gga(time):
    return sentence(f"GPGGA,{time},6012.3,N,00321.5,E,1,10,0.9,12.0,M,45.0,M,,")


@pytest.mark.parametrize(
    "stamp",
    [
        "2019-11-02T07:23:03.250Z ",
        "2019-11-02T07:23:03.250000Z ",
        "2019-11-02T07:23:03.25Z\t",
        "2019-11-02 07:23:03,250 ",
        "2019-11-02T08:23:03.250+01:00 ",
        "2019-11-02t07:23:03.250z,",
        "[2019-11-02T07:23:03.250] ",
        "gyr1 2019-11-02T07:23:03.250Z ",
        "11/02/2019,07:23:03.250,",
    ],
)
@pytest.mark.parametrize("line", [HEADING, "RD,00006300,000000.0,000612.0,1492"])
def test_a_loggers_stamp_is_read_and_taken_off(read, stamp, line):
    (heard,) = read([stamp + line])
    assert (heard.time_s, heard.line) == (NOVEMBER_2 + 0.25, line.encode())


@pytest.mark.parametrize(
    "line",
    [
        f"\\s:HE0001,c:1572679383*31\\{HEADING}",
        sentence("c:1572679383000", "\\") + f"\\{HEADING}",
        "2019-11-02T07:23:03.000Z,2,127488,35,255,8,00,b8,0b,dc,05,7f,ff,ff",
        "(1572679383.000000) can0 09F20023#00B80BDC057FFFFF",
        "# MA DD 02/11/19 07:23:03 LB 0612m LS 0610m LM 0000m TB 6300K TS 6400K TM 0000K 20",
        sentence("GPZDA,072303.00,02,11,2019,,"),
    ],
)
def test_a_line_may_carry_its_own_time(read, line):
    (heard,) = read([line])
    assert (heard.time_s, heard.line) == (NOVEMBER_2, line.encode())


def test_the_logger_may_name_the_input(read):
    lines = [f"vinsj-bakbørd 2019-11-02T07:23:03Z {HEADING}", f"2019-11-02T07:23:03Z {HEADING}"]
    lines.append(f"\x1b\x07 2019-11-02T07:23:03Z {HEADING}")
    assert [heard.input for heard in read(lines)] == ["vinsj-bakbørd", "0", "0"]


def test_a_log_goes_to_the_input_that_its_name_starts_with():
    inputs = [{"name": name, "url": "tcp://127.0.0.1:9"} for name in ("winch", "winch-2")]
    paths = ["a/Winch-2-monday.log.gz", "winch.log", "winches.log", "b/winches.log", "-"]
    names = ["winch-2", "winch", "winches", "winches-2", "log"]
    assert input_names(paths, config(input=inputs)) == names


TEXT = f"2019-11-02T07:23:03Z {HEADING}\n\n2019-11-02T07:23:04Z {HEADING}\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.rstrip().encode(),
        gzip.compress(TEXT.encode()),
        gzip.compress(TEXT.encode("utf-16")),
        gzip.compress(TEXT.encode())[:-8],
        TEXT.encode().replace(b"\n\n", b"\n" + codecs.BOM_UTF8),
    ],
    ids=range(10),
)
def test_a_log_reads_the_same_however_it_was_saved(read, data):
    assert read(data) == read(TEXT.encode())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04...", "zip archive"),
        (b"\x1f\x8b" + b"x" * 40, "damaged gzip"),
        (f"{HEADING}\n".encode(), "no time in this log"),
        (rmc("101500", "211226", "V").encode(), "no time in this log"),
    ],
)
def test_a_file_that_cannot_be_replayed_is_named_with_the_cause(read, data, cause):
    with pytest.raises(UserError, match=rf"0\.log: .*{cause}"):
        read(data)


def test_a_missing_file_is_named():
    with pytest.raises(UserError, match=r"nowhere\.log: cannot read it"):
        list(read_logs(["nowhere.log"], None))


def test_logs_are_merged_by_time_and_one_without_a_date_takes_the_others(read):
    stamped = [f"2019-11-02T07:23:0{second}Z {HEADING}" for second in (3, 5)]
    merged = read(stamped, [gga("072304"), gga("072306")])
    assert [(h.time_s - NOVEMBER_2, h.input) for h in merged] == list(enumerate("0101"))


def test_without_stamps_a_line_has_the_time_of_the_fix_before_it(times):
    assert times(HEADING, rmc("101500", "211226"), HEADING, gga("101501"), HEADING) == [
        f"2026-12-21T10:15:0{second}Z" for second in "00011"
    ]


def test_midnight_passes_without_a_date(times):
    assert times(gga("235959"), gga("000000")) == ["1970-01-01T23:59:59Z", "1970-01-02T00:00:00Z"]
    assert times(rmc("235959", "311226"), gga("000000"))[1] == "2027-01-01T00:00:00Z"


@pytest.mark.parametrize("wrong_date", ["311226", "020127", "180507"])
@pytest.mark.parametrize("start", [0, 1])
def test_one_wrong_date_at_midnight_does_no_harm(times, wrong_date, start):
    lines = [rmc("235959", "311226"), rmc("000000", wrong_date)]
    lines += [rmc(f"00000{second}", "010127") for second in (1, 2, 3)]
    expected = ["2026-12-31T23:59:59Z", *(f"2027-01-01T00:00:0{second}Z" for second in range(4))]
    assert times(*lines[start:]) == expected[start:]


def test_an_old_date_is_left_alone(times):
    assert times(rmc("101500", "070507")) == ["2007-05-07T10:15:00Z"]


def test_a_void_fix_keeps_time_but_cannot_set_it(times):
    lines = [rmc("101500", "211226"), rmc("101501", "211226", "V"), rmc("000012", "060180", "V")]
    assert times(*lines) == [f"2026-12-21T10:15:0{second}Z" for second in "011"]


def test_a_damaged_time_is_not_followed(times):
    damaged = rmc("101501", "211226").replace("101501", "101505")
    assert times(rmc("101500", "211226"), damaged)[1] == "2026-12-21T10:15:00Z"


@pytest.mark.parametrize(
    "wild", ["2091-11-02T07:23:04Z", "2009-11-02T07:23:04Z", "2019-13-02T07:23:04Z"]
)
def test_one_wild_stamp_is_passed_over(read, wild):
    stamps = ["2019-11-02T07:23:03Z", wild, "2019-11-02T07:23:05Z"]
    assert [h.time_s - NOVEMBER_2 for h in read([f"{s} {HEADING}" for s in stamps])] == [0, 0, 2]


def test_a_gap_and_a_lasting_step_back_are_followed_but_jitter_is_not(read):
    stamps = ["07:23:03", "07:23:02", "07:33:03", "09:23:03", "09:23:04"]
    log = [f"2019-11-02T{stamp}Z {HEADING}" for stamp in stamps]
    assert [heard.time_s - NOVEMBER_2 for heard in read(log)] == [0, 0, 600, 7200, 7201]
    stamps = ["07:23:03", "06:23:03", "06:23:04"]
    log = [f"2019-11-02T{stamp}Z {HEADING}" for stamp in stamps]
    assert [heard.time_s - NOVEMBER_2 for heard in read(log)] == [0, -3600, -3599]


def test_after_a_gap_the_date_comes_from_the_next_fixes(times):
    lines = [rmc("101500", "211226"), gga("080000"), rmc("080000", "241226")]
    assert times(*lines)[1:] == ["2026-12-24T08:00:00Z"] * 2


def test_a_second_receiver_with_another_clock_is_not_followed(times):
    lines = [line for s in range(6) for line in (rmc(f"10150{s}", "211226"), gga(f"11150{s}"))]
    assert times(*lines, rmc("101506", "211226"))[::2] == [
        f"2026-12-21T10:15:0{second}Z" for second in range(7)
    ]


def test_progress_reaches_the_end(tmp_path):
    path, shares = tmp_path / "long.log", []
    path.write_text(TEXT * 3000)
    assert sum(1 for _ in read_logs([str(path)], None, shares.append)) == 6000
    assert shares == sorted(shares)
    assert (shares[0] < 0.5, shares[-1]) == (True, 1)
