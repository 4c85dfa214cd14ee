"""How large a worksheet prints, and where its pages break."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from aoe_engine.export.placement import TITLE_ROWS, WorksheetPlan

LINE = 13.5  # points
_PAGE_HEIGHTS = {"letter": 520, "a4": 470}  # points
_LARGEST_SCALE = 0.8  # at which a table of sixteen years and its chart share a page
_SPARE_WIDTH = 1.1  # since the columns' printed width is only a guess


class Piece(NamedTuple):
    """What a page break must not split: a table with its footnotes, or a chart. `top` is its first row."""

    top: int
    height: float
    starts_page: bool = False


def paginate(worksheet: Any, plan: WorksheetPlan, sheets: Sequence[list[Piece]], paper: str) -> None:
    """Set a worksheet's print scale and page breaks.

    `sheets` has each table's pieces, which share a page if one can hold them. A short last table is not left alone.
    """
    scale = min(1.0, plan.scale)
    if plan.scale > _SPARE_WIDTH * _LARGEST_SCALE:
        scale = _LARGEST_SCALE
        worksheet.set_print_scale(round(100 * scale))
    page = _PAGE_HEIGHTS[paper] / scale - (TITLE_ROWS + 0.5) * LINE
    pieces: list[Piece] = []
    for own in sheets:
        whole = own[0]._replace(height=sum(piece.height for piece in own))
        pieces += [whole] if whole.height <= page else own
    if len(pieces) > 1:
        before, last = pieces[-2:]
        if last.height <= 6 * LINE and before.height + last.height <= page and not last.starts_page:
            pieces[-2:] = [before._replace(height=before.height + last.height)]
    breaks, used = [], pieces[0].height
    for top, height, starts_page in pieces[1:]:
        if starts_page or used + height > page:
            breaks.append(top)
            used = 0
        used += height
    worksheet.set_h_pagebreaks(breaks)
