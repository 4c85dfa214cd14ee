"""What each size of deliverable holds."""

from __future__ import annotations

from collections.abc import Callable

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.export.contents.entry import Entry
from aoe_engine.export.contents.full import full
from aoe_engine.export.contents.standard import brief, standard
from aoe_engine.export.formula_book import FormulaBook
from aoe_engine.export.options import Size


def contents(
    catalogue: Catalogue, formulas: FormulaBook, size: Size, is_whole: bool, progress: Callable[[float], None]
) -> list[Entry]:
    """The exhibits that an export of this size offers, in order. `is_whole` says that it covers all the segments."""
    if size == "full":
        entries = full(catalogue, formulas, progress)
    else:
        entries = brief(catalogue, is_whole) if size == "brief" else standard(catalogue, progress)
    return [entry for entry in entries if entry.layouts]
