from benchmarks.results import recorded
from benchmarks.standard_drag import tables
from benchmarks.validation.page import DOCS


def test_the_page_has_the_recorded_figures():
    page = (DOCS / "comparing.md").read_text(encoding="utf-8")
    for table in tables(recorded("standard_drag")):
        assert table in page
