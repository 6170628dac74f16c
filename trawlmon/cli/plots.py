"""Charts. matplotlib is an extra, and is loaded only when one is asked for."""

import importlib.util
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from trawlmon.errors import UserError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More lines than this cannot be told apart.
MAX_LINES = 8
_FORMATS = (".png", ".svg", ".pdf")


def check_plot_path(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise UserError(f"--plot {path}: the name must end in {', '.join(_FORMATS)}")
    if not importlib.util.find_spec("matplotlib"):
        raise UserError("--plot needs matplotlib: pip install 'trawlmon[plot]'")


@contextmanager
def chart(path: Path, title: str, *panels: tuple[str, str]) -> Iterator[list["Axes"]]:
    """Axes for each pair of x and y labels, saved on leaving. Labelled lines get a key."""
    from matplotlib.figure import Figure

    columns = 2 if len(panels) == 4 else len(panels)
    rows = len(panels) // columns
    figure = Figure(figsize=(max(4.8 * columns, 7), 0.6 + 3.8 * rows), layout="constrained")
    figure.suptitle(title, parse_math=False)
    axes = [figure.add_subplot(rows, columns, place + 1) for place in range(len(panels))]
    for panel, (x_label, y_label) in zip(axes, panels, strict=True):
        panel.set(xlabel=x_label, ylabel=y_label)
        panel.grid(alpha=0.3)
    yield axes
    for panel in axes:
        if panel.get_legend_handles_labels()[1]:
            panel.legend(fontsize="small")
    try:
        figure.savefig(path, dpi=100)
    except OSError as error:
        raise UserError(f"--plot {path}: cannot write it: {error.strerror}") from None


def steps(low: float, high: float, count: int = 60) -> list[float]:
    return [low + (high - low) * step / count for step in range(count + 1)]
