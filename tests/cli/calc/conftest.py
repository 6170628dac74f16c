import json
import shlex

import pytest

from tests.support import ROOT
from trawlmon.cli import main


class Calc:
    """Runs `trawlmon calc` in a folder that holds the docs' example as trawler.toml."""

    def __init__(self, folder, capsys):
        self.folder, self._capsys, self.stderr = folder, capsys, ""
        self.write("trawler.toml", (ROOT / "docs" / "examples" / "trawler.toml").read_text())

    def write(self, name, text, encoding="utf-8"):
        (self.folder / name).write_text(text, encoding=encoding)

    def edit_config(self, old, new):
        text = (self.folder / "trawler.toml").read_text()
        assert old in text
        self.write("trawler.toml", text.replace(old, new))

    def __call__(self, words, status=0, config="trawler.toml"):
        found = main(["calc", *shlex.split(words), *(["--config", str(config)] if config else [])])
        stdout, self.stderr = self._capsys.readouterr()
        assert found == status, self.stderr
        return stdout

    def json(self, words, **options):
        return json.loads(self(f"{words} --json", **options))


@pytest.fixture
def calc(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return Calc(tmp_path, capsys)
