"""The three-line mutual of `tests/data/mutual`, at its year-end and rolled to its first quarter."""

from functools import cache

from aoe_engine import import_file, new_project, roll_forward, set_values
from tests.support.programs import ROOT

FOLDER = ROOT / "tests" / "data" / "mutual"
LINES = ["Auto Liability", "Homeowners", "Workers Comp"]
GROWTH = "growth:paid_to_paid"
"""The id of the doubt that all three lines have while paid to paid leads."""


@cache
def year_end():
    """With the ledger's severance taken out, which would be one more open point."""
    return set_values(import_file(new_project(), FOLDER / "year-end"), {"pool.one_offs.2024 Q3.Severance": 185_000})


def with_true_costs(project):
    for line, costs in zip(LINES, [(260, 420, 140, 0), (230, 420, 90, 0), (300, 600, 150, 0)]):
        keys = (f"weights.{kind}" for kind in ("report", "maintenance", "closing", "payment"))
        project = set_values(project, dict(zip(keys, costs)), line)
    return project


def first_quarter(project):
    return import_file(roll_forward(project, "2026-03-31"), FOLDER / "first-quarter")
