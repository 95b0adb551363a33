"""Lays a chart out with matplotlib, and saves it. The same chart always gives the same bytes."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names

from reliverdict.reports.chart import Axis, Chart, Color, Panel
from reliverdict.reports.marks import Pen, extent
from reliverdict.reports.scales import Rows, Ruler
from reliverdict.schemas.pictures import ImageFormat

DOTS_PER_INCH = 150

# Lengths are in inches. Titles and legends lie outside the panels, and the image grows to fit.
_WIDTH = 5.9
_HEIGHTS = {1: 3.7, 2: 2.25, 3: 1.6}
_GAP = 0.2
_LINE = 0.21
_DIGIT = 0.08

_RULES = "#cbd2d9"
_STYLE = {
    "font.size": 9,
    "text.color": Color.INK.value,
    "text.parse_math": False,
    "axes.labelcolor": Color.INK.value,
    "axes.labelpad": 6,
    "axes.edgecolor": Color.GREY.value,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": _RULES,
    "grid.linewidth": 0.5,
    "grid.alpha": 0.6,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.labelspacing": 0.6,
    "legend.handlelength": 2.4,
    "svg.fonttype": "none",
} | {f"{axis}tick.color": "#52606d" for axis in "xy"}
_WIDE_FONTS = ("Noto Sans CJK JP", "Hiragino Sans", "Microsoft YaHei", "WenQuanYi Zen Hei")
_STYLE_LOCK = threading.Lock()


def draw(chart: Chart, image_format: ImageFormat, subtitle: str = "") -> bytes:
    file = io.BytesIO()
    unstamped = {"Date": None, "Creator": None} if image_format == "svg" else {"Software": None}
    with _house_style(chart.title):
        figure_of(chart, subtitle).savefig(
            file,
            format=image_format,
            dpi=DOTS_PER_INCH,
            bbox_inches="tight",
            pad_inches=0.15,
            metadata=unstamped,
        )
    return file.getvalue()


def figure_of(chart: Chart, subtitle: str = "") -> Figure:
    heights = [_height(panel, len(chart.panels)) for panel in chart.panels]
    total = sum(heights) + _GAP * (len(heights) - 1)
    figure = Figure((_WIDTH, total))
    x = _ruler(chart.x, (v for p in chart.panels for mark in p.marks for v in extent(mark)[0]))
    x_ticks = x.ticks(lambda text: (len(text) + 3) * _DIGIT / _WIDTH)
    top = total
    for panel, height in zip(chart.panels, heights, strict=True):
        axes = figure.add_axes((0, (top - height) / total, 1, height / total))
        _fill(axes, panel, x, height)
        axes.set_xticks(list(x_ticks), list(x_ticks.values()))
        axes.set_xticks(x.minor_ticks(), minor=True)
        axes.tick_params(labelbottom=panel is chart.panels[-1])
        axes.set(xlim=(0, 1), ylim=(0, 1))
        top -= height + _GAP
    figure.axes[-1].set_xlabel(chart.x.label)
    figure.text(0, 1 + (0.36 if subtitle else 0.16) / total, chart.title, size=12, weight="bold")
    figure.text(0, 1 + 0.15 / total, subtitle, size=9.5, color="#52606d")
    figure.text(0, -0.58 / total, textwrap.fill(chart.note, 112), va="top", size=8, c="#52606d")
    return figure


def _fill(axes: Axes, panel: Panel, x: Ruler, height: float) -> None:
    y = _ruler(panel.y, (values for mark in panel.marks for values in extent(mark)[1]))
    pen = Pen(axes, x, y)
    drawn = [(pen.draw(mark), _wrapped(mark.label)) for mark in panel.marks]
    if entries := [(artist, label) for artist, label in drawn if artist and label]:
        artists, labels = zip(*entries, strict=True)
        axes.legend(artists, labels, loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)
    ticks = y.ticks(lambda _: 0.24 / height)
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_yticks(y.minor_ticks(), minor=True)
    axes.set_ylabel(panel.y.label)
    axes.grid(axis="x" if isinstance(panel.y.scale, Rows) else "both")


def _ruler(axis: Axis, of_marks: Iterable[Sequence[float]]) -> Ruler:
    parts = [axis.include, *(() if axis.only else of_marks)]
    return Ruler.over(axis.scale, np.concatenate([np.asarray(p, np.float64) for p in parts]))


def _height(panel: Panel, panels: int) -> float:
    """Tall enough for its legend and its rows."""
    legend = sum(_wrapped(mark.label).count("\n") + 1 for mark in panel.marks if mark.label)
    if isinstance(panel.y.scale, Rows):
        return max(0.32 * len(panel.y.scale.names), 1.3, _LINE * legend)
    return max(_HEIGHTS[panels], _LINE * legend)


def _wrapped(label: str) -> str:
    return textwrap.fill(label, 27, break_on_hyphens=False)


@contextmanager
def _house_style(salt: str) -> Iterator[None]:
    """matplotlib reads its settings from one global table, which is put back afterwards.

    The salt stands in for the random part of an SVG's ids.
    """
    style: dict[str, Any] = _STYLE | {"font.family": _fonts(), "svg.hashsalt": salt}
    with _STYLE_LOCK, matplotlib.style.context(["default", style]), warnings.catch_warnings():
        # SVG leaves such a character to the viewer's fonts, and PNG shows a box in its place.
        warnings.filterwarnings("ignore", "Glyph .* missing from font", UserWarning)
        yield


@cache
def _fonts() -> list[str]:
    installed = set(get_font_names())
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]
