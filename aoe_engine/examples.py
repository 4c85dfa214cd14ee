"""The projects that come with the product."""

from __future__ import annotations

from aoe_engine.errors import AoeError
from aoe_engine.files import resource
from aoe_engine.project.model import Project
from aoe_engine.project.storage import load_project

EXAMPLES = {
    "transaction-count": "The main method on its published data: 16 years of counts and one year of expense.",
    "all-methods": "A made-up insurer with three unlike lines, on which all thirteen methods run.",
    "loss-activity": "Deemer's published example, on a few calendar-year totals.",
    "ohlsson": "Ohlsson's published factors for three lines.",
}


def example(name: str) -> Project:
    """A bundled project: `transaction-count`, `all-methods`, `loss-activity` or `ohlsson`."""
    if name not in EXAMPLES:
        raise AoeError(f"There is no example named '{name}'. Choose one of: {', '.join(EXAMPLES)}.")
    return load_project(resource("examples", f"{name}.aoe"))
