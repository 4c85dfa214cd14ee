"""Runs a bundled Typst template. It gets its content as JSON, so that no text of the user's can become markup."""

from __future__ import annotations

import base64
import io
import json
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.palette import LIGHT
from aoe_engine.export import typst_worker
from aoe_engine.files import resource

_LOGO_PIXELS = (1200, 600)
_AT_ONCE = 2  # processes
_PATIENCE = 0.1  # seconds between two chances to cancel

Content = dict[str, Any]


def picture_of(chart: Chart, points: tuple[float, float], with_figures: bool = False) -> dict[str, str]:
    """A chart as the templates take it: an SVG of this width and height in points, with its title."""
    from aoe_engine.export.charts import draw

    inches = points[0] / 72, points[1] / 72
    return {"svg": draw(chart, inches, LIGHT, "svg", with_figures=with_figures).decode(), "title": chart.title}


def logo_of(encoded: str) -> str:
    """The firm's logo wrapped in an SVG, since JSON holds no bytes. It is empty if there is no logo."""
    if not encoded:
        return ""
    from PIL import Image

    try:
        with Image.open(io.BytesIO(base64.b64decode(encoded))) as picture:
            picture.thumbnail(_LOGO_PIXELS)
            picture.convert("RGBA").save(stream := io.BytesIO(), "PNG")
            size = 'width="{}" height="{}"'.format(*picture.size)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise AoeError("The firm's logo is damaged. Choose it again, or remove it.") from error
    source = f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{source}"/></svg>'


def pdf(template: str, content: Content, waiting: Callable[[], None] = lambda: None) -> bytes:
    [made] = pdfs(template, [content], waiting)
    return made


def pdfs(template: str, contents: Iterable[Content], waiting: Callable[[], None]) -> Iterator[bytes]:
    """Typeset a PDF for each content, while the next content is prepared.

    `waiting` is called now and then, and may raise to stop the work.
    """
    # A tag for each cell of each triangle would make the file several times larger, and slow to open.
    return _run((_job(template, content, pdf_tags=False) for content in contents), waiting)


def pictures(template: str, content: Content, pixels_per_inch: float) -> list[bytes]:
    """Typeset the content, and return each page as a PNG picture."""
    [made] = _run([_job(template, content, format="png", ppi=pixels_per_inch)], lambda: None)
    return made if isinstance(made, list) else [made]


def _job(template: str, content: Content, **options: Any) -> bytes:
    """The pickled arguments for one run of `typst_worker`."""
    package = find_spec("matplotlib")
    fonts = Path(package.origin if package and package.origin else "").parent / "mpl-data" / "fonts" / "ttf"
    inputs = {"content": json.dumps({**content, "colours": LIGHT._asdict()})}
    arguments = {"input": str(resource("templates", template)), "font_paths": [str(fonts)], "sys_inputs": inputs}
    return pickle.dumps((sys.path, arguments | options))


def _command() -> list[str]:
    """The command that starts `typst_worker`. The offline build has no interpreter to call, so `aoe` stands in."""
    if getattr(sys, "frozen", False):
        return [str(Path(sys.executable).with_stem("aoe")), "--typst-worker"]
    return [sys.executable, "-I", "-S", typst_worker.__file__]


def _run(jobs: Iterable[bytes], waiting: Callable[[], None]) -> Iterator[Any]:
    """Run each job in a process of its own, a few at once, and yield the results in order."""
    running: list[tuple[subprocess.Popen[bytes], Future[tuple[bytes, bytes]]]] = []

    def oldest() -> Any:
        process, answer = running[0]
        while not wait([answer], _PATIENCE).done:
            waiting()
        del running[0]
        made, said = answer.result()
        if process.returncode:
            last = said.decode(errors="replace").strip().rpartition("\n")[2][:200] or "it may have run out of memory"
            raise AoeError(f"The typesetting of the PDF stopped ({last}). Try fewer segments, or a smaller size.")
        return pickle.loads(made)

    pipe, no_console = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with ThreadPoolExecutor(_AT_ONCE) as listeners:
        try:
            for job in jobs:
                if len(running) == _AT_ONCE:
                    yield oldest()
                try:
                    process = subprocess.Popen(
                        _command(), stdin=pipe, stdout=pipe, stderr=pipe, creationflags=no_console
                    )
                except OSError as error:
                    raise AoeError(f"Cannot start the typesetting of the PDF: {error.strerror or error}.") from error
                running.append((process, listeners.submit(process.communicate, job)))
            while running:
                yield oldest()
        finally:
            for process, _ in running:
                process.kill()
