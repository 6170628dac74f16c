import csv
import doctest
import re
import shlex

import pytest

from tests.support import REFERENCE, ROOT, trawlmon

PAGE = (ROOT / "docs" / "calculators.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```console\n\$ (trawlmon calc (?:.*\\\n)*.*)\n((?:.*\n)*?)```", PAGE)
DEPTH = "depth --warp-length-m 400 --speed-kn 4"


def test_every_calculator_has_an_example():
    named = {command.split()[2] for command, _ in EXAMPLES}
    assert named == {"drag", "depth", "wind", "pitch", "stability"}


@pytest.mark.parametrize(("command", "shown"), EXAMPLES, ids=[c.split()[2] for c, _ in EXAMPLES])
def test_the_examples_print_what_the_page_shows(command, shown, calc, monkeypatch):
    monkeypatch.chdir(ROOT)
    printed = calc(command.replace("\\\n", "").removeprefix("trawlmon calc"), config=None)
    options = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, printed, options), printed


def test_the_installed_command_works_and_has_help():
    assert "--target-depth-m" in trawlmon("calc", "depth", "--help").stdout
    assert "0.861" in trawlmon(*shlex.split("calc wind --wind-kn 30")).stdout


@pytest.mark.parametrize(
    ("words", "title"),
    [
        ("drag --engine-rpm 700 900 --pitch-pct 80", "Towing characteristic"),
        (f"{DEPTH} --hung-weight-kg 300 --hung-from-end-m 100", "400 m at 4.0 kn"),
        ("wind --wind-kn 30 --model tuna-boat", "tuna-boat"),
        (f"pitch --table {REFERENCE / 'pitch-trials.csv'}", "barred range"),
        ("stability", "reserve area"),
    ],
)
def test_each_calculator_draws_its_chart(calc, words, title):
    calc(f"{words} --plot chart.svg")
    assert title in (calc.folder / "chart.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            "depth --warp-length-m -5 --speed-kn 4",
            "--warp-length-m is -5; it must be from 0 to 12000",
        ),
        ("depth --warp-length-m nan --speed-kn 4", "--warp-length-m is nan; it must be from"),
        ("depth --warp-length-m 400 --speed-kn 3,5", "--speed-kn is '3,5'; expected a number"),
        ("depth --speed-kn 4", "--warp-length-m is needed"),
        ("depth --target-depth-m 900 --warp-length-m 400", "no towing speed puts the net at 900 m"),
        ("depth --target-depth-m 90 --speed-kn 3 --water-depth-m 80", "below the seabed"),
        (f"{DEPTH} --tension-t 0.5", "too low to carry"),
        (f"{DEPTH} --tension-t 3 --drag-t 6", "--tension-t or --drag-t, not both"),
        (f"{DEPTH} --hung-weight-kg 9 --hung-from-end-m 500", "from 0 to the warp's 400"),
        (f"{DEPTH} --gear other", "no gear is named 'other'"),
        (f"{DEPTH} --plot chart.doc", "must end in .png"),
        (f"{DEPTH} --plot nowhere/chart.png", "cannot write"),
        ("depth --table absent.csv", "absent.csv: cannot read"),
        ("drag --engine-rpm 900", "--pitch-pct or --pitch-deg is needed"),
        ("drag --pitch-pct 80", "give two of"),
        ("drag --drag-t 50 --engine-rpm 900 --pitch-pct 80", "more than the bollard pull"),
        ("wind", "--wind-kn or --wind-mps or --true-wind-kn is needed"),
        ("wind --wind-kn 9 --model tuna", "did you mean tuna-boat"),
        ("pitch", "give trial runs with --table"),
        (f"pitch --table {REFERENCE / 'pitch-trials.csv'} --speed-kn 9", "too far from 9.0 kn"),
        ("stability --kg-m 3.1", "must be under KM, which is 3.00 m"),
        ("stability --displacement-t 330", "needs its own draft"),
    ],
)
def test_a_wrong_call_names_its_cause_and_prints_no_result(calc, words, message):
    assert calc(words, status=2) == ""
    assert message in calc.stderr


@pytest.mark.parametrize(
    ("words", "needs"), [(DEPTH, "[gear]"), ("drag", "[propeller]"), ("stability", "length_m")]
)
def test_a_config_that_is_too_thin_says_what_it_needs(calc, words, needs):
    calc.write("thin.toml", '[vessel]\nid = "a"\n')
    calc(words, status=2, config="thin.toml")
    assert "thin.toml" in calc.stderr
    assert needs in calc.stderr


def test_a_spreadsheets_table_gives_what_a_clean_one_does(calc):
    calc.write("clean.csv", "haul,warp_length_m,speed_kn\nA,400,3.5\n")
    calc.write("saved.csv", "Trip 4;;\nhaul;Warp length (m);SPEED_KN\n;;\nA;400;3,5\n", "utf-16")
    assert calc("depth --table saved.csv") == calc("depth --table clean.csv")


def test_a_tables_own_cells_are_kept_and_stay_text(calc):
    calc.write("cases.csv", "note,warp_length_m,net_depth_m\n=A1,400,120\n")
    (row,) = csv.DictReader(calc("depth --table cases.csv --speed-kn 4").splitlines())
    assert (row["note"], row["net_depth_m_given"]) == ("'=A1", "120")
    assert calc.stderr == ""


def test_a_row_with_no_answer_is_empty_with_the_reason_and_a_bad_one_stops_all(calc):
    calc.write("cases.csv", "warp_length_m,speed_kn,tension_t\n400,4,0.5\n400,4,\n")
    none, some = csv.DictReader(calc("depth --table cases.csv").splitlines())
    assert (none["net_depth_m"], some["why"]) == ("", "")
    assert "too low" in none["why"]
    calc.write("cases.csv", "warp_length_m,speed_kn\n400,4\n400,\n")
    assert calc("depth --table cases.csv", status=2) == ""
    assert "cases.csv: row 3: speed_kn is needed" in calc.stderr


def test_a_misspelt_column_is_pointed_out(calc):
    calc.write("cases.csv", "warp_length_m,speed_kn,tention_t\n400,4,3\n")
    calc("depth --table cases.csv")
    assert "tention_t is not used; is it tension_t?" in calc.stderr


def test_the_notebook_example_runs():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "physics.md"), module_relative=False)
    assert (failed, tried) == (0, 5)
