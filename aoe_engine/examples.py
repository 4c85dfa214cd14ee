"""The projects that come with the product."""

from __future__ import annotations

from typing import NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.files import resource
from aoe_engine.project.model import Project
from aoe_engine.project.storage import load_project


class Example(NamedTuple):
    title: str
    about: str


EXAMPLES = {
    "transaction-count": Example(
        "Transaction counts, as published", "The main method on 16 years of counts and one year of expense."
    ),
    "all-methods": Example("Three lines, all methods", "A made-up insurer on which all fourteen methods run."),
    "self-insured": Example("A self-insured employer", "Made-up workers' compensation claims, handled for fees."),
    "loss-activity": Example("Loss activity, as published", "Deemer's example, on a few calendar-year totals."),
    "ohlsson": Example("Ohlsson's model, as published", "Its factors for three lines of a Swedish insurer."),
}


def example(name: str) -> Project:
    """Load a bundled project: `transaction-count`, `all-methods`, `self-insured`, `loss-activity` or `ohlsson`."""
    if name not in EXAMPLES:
        raise AoeError(f"There is no example named '{name}'. Choose one of: {', '.join(EXAMPLES)}.")
    return load_project(resource("examples", f"{name}.aoe"))
