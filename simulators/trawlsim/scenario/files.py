"""Finds and reads scenario files."""

import tomllib
from pathlib import Path

from trawlsim.errors import SetupError
from trawlsim.scenario.checks import dotted, one_of
from trawlsim.scenario.script import Scenario

LIBRARY = Path(__file__).with_name("library")
MAX_BYTES = 1_000_000


def shipped() -> list[str]:
    """The names of the scenarios that come with trawlsim."""
    return sorted(path.stem for path in LIBRARY.glob("*.toml"))


def load(name: str | Path) -> Scenario:
    """A shipped scenario by its name, or any other by its path."""
    path = LIBRARY / f"{name}.toml" if name in shipped() else Path(name)
    try:
        with path.open("rb") as file:
            table = tomllib.loads(_text(file.read(MAX_BYTES + 1)))
        if not table:
            raise SetupError("it sets nothing")
        scenario = Scenario().changed(dict(dotted(table)))
        scenario.check()
    except OSError as error:
        if path.name == name and not path.suffix:
            raise SetupError(f"scenario {one_of(path.name, shipped())}") from None
        raise SetupError(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise SetupError(f"{path}: not TOML: {error}") from None
    except SetupError as error:
        raise SetupError(f"{path}: {error}") from None
    return scenario


def _text(data: bytes) -> str:
    """Undo what editors do: byte-order marks, UTF-16, Windows Latin, other line ends."""
    if len(data) > MAX_BYTES:
        raise SetupError("larger than the limit of 1 MB")
    if b"\0" in data:
        # UTF-16 text that is mostly ASCII has its zeros in the high bytes.
        is_little = data[1::2].count(0) > data[::2].count(0)
        text = data.decode("utf-16-le" if is_little else "utf-16-be")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252")
    return "\n".join(text.strip("\ufeff\x1a").splitlines())
