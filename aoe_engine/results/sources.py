"""The files that the project's data came from, with the reconciliation of each loss run."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.formats import COUNT, NUMBER
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.imports import ImportRecord
from aoe_engine.project.model import Project

_AS_READ = "As read from the file; figures typed since are not counted."
_MOST_TABLES = 12


def list_sources(project: Project) -> Exhibit:
    exhibit = Exhibit("sources", "Imported files", project, None)
    if not project.imports:
        return exhibit
    files = exhibit.columns("files", "Files", Axis("File", [record.file for record in project.imports]))
    files.add("tables_taken", "Tables taken", np.array([[len(record.tables)] for record in project.imports]), COUNT)
    for number, record in enumerate(project.imports, 1):
        tables = "; ".join(record.tables[:_MOST_TABLES])
        if len(record.tables) > _MOST_TABLES:
            tables += "; and more"
        files.notes.append(f"{record.file} (SHA-256 {record.sha256[:16]}…) gave {tables}.")
        if record.reconciliation:
            add_reconciliation(exhibit, number, record)
    files.blocks[0].snapshot, files.blocks[0].about = True, _AS_READ
    return exhibit


def add_reconciliation(exhibit: Exhibit, number: int, record: ImportRecord) -> None:
    """Add the table of a loss run's rows and amounts: read, used, and set aside for each reason."""
    tallies = record.reconciliation
    table = exhibit.columns(
        f"run{number}", f"Reconciliation of {record.file}", Axis("Rows", [tally.label for tally in tallies])
    )
    table.add("number_of_rows", "Number of rows", np.array([[tally.rows] for tally in tallies]), COUNT)
    for heading in tallies[0].amounts:
        sums = np.array([[tally.amounts.get(heading, np.nan)] for tally in tallies])
        table.add(f"sum: {heading}", f"Sum of {heading}", sums, NUMBER)
    for block in table.blocks:
        block.snapshot, block.about = True, _AS_READ
