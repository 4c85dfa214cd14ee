"""What to export, and how."""

from __future__ import annotations

from typing import Literal

from aoe_engine.project.fields import Flag, Model

Size = Literal["brief", "standard", "full"]
SIZES: dict[Size, str] = {
    "brief": "A memo: the result, its basis and one exhibit",
    "standard": "The narrative, and exhibits for the methods relied on",
    "full": "Every working table of every method",
}


class ExportOptions(Model):
    size: Size = "full"
    exhibits: tuple[str, ...] | None = None
    """The keys of the exhibits to write. `None` means all that the size has."""
    segments: tuple[str, ...] | None = None
    paper: Literal["letter", "a4"] = "letter"
    units: Literal[1, 1000, 1000000] | None = None
    """The units in which amounts are displayed. `None` means the project's."""
    formulas: Flag = True
    narrative: Flag = True
    """Whether the PDF has the summary and the narrative ahead of the exhibits."""
