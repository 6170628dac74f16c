import csv
import io

import pytest

from trawlmon.errors import UserError
from trawlmon.files.spreadsheets import CsvWriter, read_table

COLUMNS = ("length_m", "speed_kn")


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "hauls.csv"
        path.write_bytes(text.encode(encoding))
        rows = read_table(path, COLUMNS).rows
        return [[row.number(name, 0, 5000) for name in COLUMNS] for row in rows]

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "length_m,speed_kn\n1200,3.5\n400,4\n",
        "length_m;speed_kn\r\n1200;3,5\r\n400;4\r\n",
        "length_m\tspeed_kn\r1200\t3,5\r400\t4",
        'sep=,\nlength_m,speed_kn\n1200,"3,5"\n400,4\n',
        "März, speed_kn by log\n\n,,\nLength (m), SPEED_KN ,\n,,\n 1200 , 3.5 ,\n\n400,4\n",
        '"Hauls" of 2026\nlength_m,speed_kn\n1200,3.5\n400,4\n',
        'note,speed_kn,length_m\n"torn,\nmended",3.5,"1,200.0"\n# rest\n,4,4e2\n',
        "length_m;speed_kn\n1.200,0;3,5\nlength_m;speed_kn\n400;4\n",
        "length_m;speed_kn\n1\xa0200;3,500\n400;4\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, text, encoding):
    assert read(text, encoding) == [[1200, 3.5], [400, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header row found; expected the columns length_m, speed_kn"),
        ("length_m,speed\n1,2\n", "row 1: no column speed_kn; found length_m, speed"),
        ("length_m,speed_kn,Length_m\n1,2,3\n", "length_m is there twice"),
        ("length_m,speed_kn\n", "no rows"),
        ("haul,length_m,speed_kn\n1,400,3\nTotal:,400,3\n", "row 3: remove the row 'total'"),
        ("Title\nlength_m,speed_kn\n\n400,fast\n", "row 4: speed_kn is 'fast'; expected a number"),
        ("length_m,speed_kn\n400\n", "row 2: speed_kn is empty"),
        ("length_m,speed_kn\n400,nan\n", "expected a number"),
        ("length_m,speed_kn\n400,1e999\n", "expected a number"),
        ("length_m,speed_kn\n-4,3\n", "length_m is -4; it must be from 0 to 5000"),
        ("length_m,speed_kn\n400,3,5\n", "row 2: 3 cells under 2 headings; is a decimal comma"),
        ('length_m,speed_kn\n"1,200",3.5\n', "row 2: .*thousands or decimals"),
        ("length_m;speed_kn\n1.200;3,5\n", "row 2: .*thousands or decimals"),
        ('length_m,speed_kn\n400,3\n"500,3\n600,3\n', "row 3: a misplaced quote"),
    ],
)
def test_what_cannot_be_read_is_named_with_its_row(read, text, message):
    with pytest.raises(UserError, match=f"hauls.csv: .*{message}"):
        read(text)


def test_text_stays_text_and_numbers_stay_numbers():
    stream = io.StringIO()
    CsvWriter(stream).write(["=1+1", " @x", "-a", "+b", "a\r=b", 'a,"b"', "-3.5", -2.0, None])
    assert list(csv.reader(io.StringIO(stream.getvalue()))) == [
        ["'=1+1", "' @x", "'-a", "'+b", "a\n=b", 'a,"b"', "-3.5", "-2.0", ""]
    ]
