import re

import pytest

from benchmarks.validation import PAPERS
from benchmarks.validation.page import DOCS


@pytest.mark.parametrize("module", PAPERS, ids=lambda module: module.__name__)
def test_the_page_is_current_and_has_its_plots(module, tmp_path):
    text = module.section(tmp_path)
    page = (DOCS / "validation.md").read_text(encoding="utf-8")
    assert text in page, "run python -m benchmarks.validation"
    for name in re.findall(r"\(images/(.+?)\)", text):
        assert (tmp_path / name).is_file()
        assert (DOCS / "images" / name).is_file()
