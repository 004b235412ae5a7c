"""A problem's picture of the solution beside the charts of the search."""

from __future__ import annotations

import importlib.util
import io
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cutprice.calls.display import text
from cutprice.calls.display.search_charts import draw_rounds, draw_tree, show_values
from cutprice.ground.errors import UsageError
from cutprice.io import require_writable, write_atomically
from cutprice.model.component import blamed
from cutprice.model.problems import Plot
from cutprice.model.records import ResultRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 130


def require_drawable(path: str | os.PathLike[str]) -> None:
    """Raise UsageError now if `save_figure` would fail later."""
    _image_format(path)
    _require_matplotlib()
    require_writable(path)


def result_figure(result: ResultRecord, picture: tuple[Plot, Any] | None) -> Figure:
    """`picture` is the Plot and the instance. Without it or a solution, only progress is shown."""
    _require_matplotlib()
    from matplotlib.figure import Figure
    from matplotlib.text import Text

    class NotebookFigure(Figure):
        def _repr_png_(self) -> bytes:  # notebooks show a plain Figure only once pyplot is in use
            return _render(self, "png")

    charts = [_draw_progress]
    charts += [draw_rounds] * (len(result.rounds) > 1) + [draw_tree] * (len(result.tree) > 1)
    figure = NotebookFigure(figsize=(2 + 5 * len(charts), 5), layout="constrained")
    if picture and result.solution is not None:
        plot, instance = picture
        figure.set_size_inches(13, max(6, 3 * len(charts)))
        grid = figure.add_gridspec(1, 2, width_ratios=(2.2, 1))
        canvas, side = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        with blamed(plot):
            plot.draw(canvas, instance, result.solution)
        places = side.subplots(len(charts), squeeze=False)
    else:
        places = figure.subplots(1, len(charts), squeeze=False)
    for draw, axes in zip(charts, places.flat, strict=True):
        draw(axes, result)
    values = (("objective", result.objective), ("bound", result.bound))
    known = [f"{name} {text.number(value)}" for name, value in values if value is not None]
    figure.suptitle(f"{result.problem} by {result.method}: {', '.join([result.status, *known])}")
    for label in figure.findobj(Text):
        if "$" in label.get_text():
            label.set_parse_math(False)
    return figure


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    write_atomically(path, _render(figure, _image_format(path)))


def _render(figure: Figure, image_format: str) -> bytes:
    import matplotlib

    image = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(image, format=image_format, dpi=_DOTS_PER_INCH)
    return image.getvalue()


def _draw_progress(axes: Axes, result: ResultRecord) -> None:
    moments: list[Any] = [*result.history, result]
    late_values: list[float] = []
    for key, label, colour in (("objective", "incumbent", "C0"), ("bound", "bound", "C1")):
        points = [(m.seconds, getattr(m, key)) for m in moments if getattr(m, key) is not None]
        if points:
            seconds, values = zip(*points, strict=True)
            axes.step(
                seconds, values, colour, where="post", label=label, marker="o", markevery=[-1]
            )
            early = sum(
                moment <= seconds[0] + 0.1 * (seconds[-1] - seconds[0]) for moment in seconds
            )
            late_values += values[early - 1 :]
    axes.set(title="Incumbent and bound", xlabel="seconds", xlim=(0, 1.04 * result.seconds or 1))
    show_values(axes, late_values)


def _image_format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise UsageError(f"cannot draw {path}: its name must end in .png, .svg or .pdf")
    return suffix


def _require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise UsageError("pictures need matplotlib: install cutprice with the extra [plot]")
