"""Draws directly on one of matplotlib's renderers, in points. Its figures, axes and layout take ten times as long."""

from __future__ import annotations

import functools
import io
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from aoe_engine.exhibit.palette import Palette

SIZE, LINE = 8, 10.0  # the type size and the height of a line, in points
_LOCK = threading.Lock()  # matplotlib's settings and font cache belong to the whole process
_FONT = "DejaVu Sans"
_OTHER_SCRIPTS = (
    "Microsoft YaHei",
    "Malgun Gothic",
    "Nirmala UI",
    "Arial Unicode MS",
    "PingFang SC",
    "Noto Sans CJK JP",
)
_DASHES = {"--": [3.7, 1.6], "-.": [6.4, 1.6, 1, 1.6], ":": [1, 1.65]}


class Canvas:
    """A picture to draw text, lines and boxes on. Positions are in points from the lower left corner."""

    def __init__(self, inches: tuple[float, float], dpi: float, palette: Palette, kind: Literal["png", "svg"]) -> None:
        self._palette, self._svg = palette, io.StringIO() if kind == "svg" else None
        self._scale = 1.0 if self._svg else dpi / 72
        self._renderer: Any
        width, height = (72 * self._scale * each for each in inches)
        if self._svg:
            from matplotlib.backends.backend_svg import RendererSVG

            self._renderer = RendererSVG(  # type: ignore[no-untyped-call]
                width, height, self._svg, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
            )
        else:
            from matplotlib.backends.backend_agg import RendererAgg

            self._renderer = RendererAgg(round(width), round(height), dpi)  # type: ignore[no-untyped-call]
        self._points = Affine2D().scale(self._scale)
        self.boxes(np.array([[0, 0, 72 * inches[0] + 1, 72 * inches[1] + 1]]), palette.paper)

    def _pen(self, colour: str, width: float, alpha: float = 1.0) -> Any:
        pen = self._renderer.new_gc()
        pen.set_foreground(to_rgba(colour, alpha), isRGBA=True)
        pen.set_linewidth(width)
        return pen

    def text(
        self, x: float, y: float, text: str, align: str = "center", color: str = "", is_title: bool = False
    ) -> None:
        """Write one line of text, with its vertical middle at `y`."""
        left = x - {"left": 0, "center": 0.5, "right": 1}[align] * width_of(text)
        down = self._renderer.height - (y - 0.35 * SIZE) * self._scale
        if text.strip():
            pen = self._pen(color or self._palette.text, 0)
            self._renderer.draw_text(pen, left * self._scale, down, text, _font(is_title), 0)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        color: str,
        linewidth: float = 1.5,
        linestyle: str = "-",
        marker: str = "",
        markersize: float = 3,
        alpha: float = 1.0,
        marked: slice = slice(None),
    ) -> None:
        """Draw a line through the points, or only their markers if `linestyle` is empty.

        An unknown point leaves a gap.
        """
        points = np.column_stack([x, y]).astype(float)
        if linestyle:
            pen = self._pen(color, linewidth)
            pen.set_dashes(0, [linewidth * each for each in _DASHES.get(linestyle, ())] or None)
            self._renderer.draw_path(pen, Path(points), self._points)
        if marker and len(spots := points[marked][np.isfinite(points[marked]).all(1)]):
            style = MarkerStyle(marker)
            size = style.get_transform() + Affine2D().scale((markersize + 1) * self._scale)
            fill = to_rgba(color, alpha)
            self._renderer.draw_markers(
                self._pen(color, 0, alpha), style.get_path(), size, Path(spots), self._points, fill
            )

    def boxes(self, corners: np.ndarray, colour: str) -> None:
        """Fill a rectangle for each row of `corners`, which holds x and y of two opposite corners."""
        if len(corners):
            path = Path.make_compound_path_from_polys(corners[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2))
            self._renderer.draw_path(self._pen(colour, 0), path, self._points, to_rgba(colour))

    def saved(self) -> bytes:
        """The finished picture, as the bytes of an SVG or PNG file."""
        if self._svg:
            self._renderer.finalize()
            return self._svg.getvalue().encode()
        from PIL import Image

        Image.fromarray(np.asarray(self._renderer.buffer_rgba())).save(stream := io.BytesIO(), "PNG", compress_level=1)
        return stream.getvalue()


@contextmanager
def canvas(inches: tuple[float, float], dpi: float, palette: Palette, kind: Literal["png", "svg"]) -> Iterator[Canvas]:
    """Open a canvas. Only one thread at a time can have one open."""
    with _LOCK:
        warnings.filterwarnings("ignore", "Glyph .* missing")  # never undone: all threads share the filters
        # An SVG keeps its text as text, so that the report can typeset it in any script, and it can be searched.
        usual, matplotlib.rcParams["svg.fonttype"] = matplotlib.rcParams["svg.fonttype"], "none"
        try:
            yield Canvas(inches, dpi, palette, kind)
        finally:
            matplotlib.rcParams["svg.fonttype"] = usual


@functools.cache
def _font(is_title: bool) -> font_manager.FontProperties:
    installed = set(font_manager.get_font_names())
    family = [_FONT, *(name for name in _OTHER_SCRIPTS if name in installed)]
    size, weight = (SIZE + 1, "bold") if is_title else (SIZE, "normal")
    return font_manager.FontProperties(family=family, size=size, weight=weight)


def width_of(text: str) -> float:
    """The width of a text in points. Call it with a canvas open."""
    return sum(map(_advance, text))


@functools.cache
def _advance(letter: str) -> float:
    """The width of one letter in points. A letter that is wide, or that the font lacks, is taken to be square."""
    font = font_manager.get_font(font_manager.findfont(_FONT))
    if unicodedata.east_asian_width(letter) in "WF" or not font.get_char_index(ord(letter)):
        return SIZE
    font.set_size(SIZE, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536
