"""Runs a bundled Typst template. It gets its content as JSON, so that no text of the user's can become markup."""

from __future__ import annotations

import base64
import io
import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import typst
from PIL import Image

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.chart import Chart
from aoe_engine.export.charts import draw
from aoe_engine.export.palette import LIGHT
from aoe_engine.files import resource

_FONTS = [str(Path(matplotlib.get_data_path(), "fonts", "ttf"))]
_LOGO_PIXELS = (1200, 600)


class Typesetter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._pictures = 0

    def chart(self, chart: Chart, points: tuple[float, float], with_figures: bool = False) -> dict[str, str]:
        self._pictures += 1
        name = f"chart-{self._pictures}.svg"
        inches = points[0] / 72, points[1] / 72
        (self._folder / name).write_bytes(draw(chart, inches, LIGHT, "svg", with_figures=with_figures))
        return {"file": name, "title": chart.title}

    def logo(self, encoded: str) -> str:
        """The name of its file; none if there is no logo."""
        if not encoded:
            return ""
        try:
            with Image.open(io.BytesIO(base64.b64decode(encoded))) as picture:
                picture.thumbnail(_LOGO_PIXELS)
                picture.convert("RGBA").save(self._folder / "logo.png")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
            raise AoeError("The firm's logo is damaged. Choose it again, or remove it.") from error
        return "logo.png"

    def pdf(self, template: str, content: dict[str, Any]) -> bytes:
        # A tag for each cell of each triangle would make the file several times larger, and slow to open.
        return typst.compile(
            self._prepare(template, content), root=str(self._folder), font_paths=_FONTS, pdf_tags=False
        )

    def pages(self, template: str, content: dict[str, Any], pixels_per_inch: float) -> list[bytes]:
        """As PNG pictures."""
        made = typst.compile(
            self._prepare(template, content),
            root=str(self._folder),
            font_paths=_FONTS,
            format="png",
            ppi=pixels_per_inch,
        )
        return made if isinstance(made, list) else [made]

    def _prepare(self, template: str, content: dict[str, Any]) -> str:
        (self._folder / "content.json").write_text(
            json.dumps({**content, "colours": LIGHT._asdict()}), encoding="utf-8"
        )
        for source in resource("templates").glob("*.typ"):
            (self._folder / source.name).write_bytes(source.read_bytes())
        return str(self._folder / template)


@contextmanager
def typesetter() -> Iterator[Typesetter]:
    try:
        with tempfile.TemporaryDirectory() as name:
            yield Typesetter(Path(name))
    except OSError as error:
        raise AoeError(f"Cannot use the temporary folder for the PDF: {error.strerror or error}.") from error
