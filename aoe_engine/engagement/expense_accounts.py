"""The page on which it is said which expense is AOE: each account's share, and the one-off adjustments."""

from __future__ import annotations

import numpy as np

from aoe_engine.data.one_offs import TAKEN_OUT, adjustments
from aoe_engine.data.tables import period_axis
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.functions import first_known, join
from aoe_engine.exhibit.gathering import gather_inputs
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.ledger import paid_by_account

_PERIODS_SHOWN = 3


def has_one_offs(project: Project) -> bool:
    return bool(project.pool.one_offs) or any(segment.one_offs for segment in project.segments)


def has_expense_to_decide(analysis: Analysis) -> bool:
    """Whether the project has accounts to give shares to, one-off adjustments, or a posting that may call for one."""
    return bool(analysis.project.pool.categories or has_one_offs(analysis.project) or analysis.odd_postings)


def which_expense_is_aoe(analysis: Analysis) -> Exhibit:
    exhibit = Exhibit("expense_accounts", "Which expense is AOE", analysis.project, None)
    if has_one_offs(analysis.project):
        _add_one_offs(exhibit, analysis)
    if analysis.project.pool.categories:
        _add_accounts(exhibit, analysis)
    return exhibit


def _add_accounts(exhibit: Exhibit, analysis: Analysis) -> None:
    names, money = list(analysis.project.pool.categories), analysis.money
    table = exhibit.columns("accounts", "The ledger's accounts", Axis("Account", names, kind="list"))
    table.hint = "Type the share of each account that is spent on handling claims."
    paid, labels = join(paid_by_account(analysis), 1).T, period_axis(timeline_of(analysis.project)).labels
    columns = [
        table.add(
            f"paid: {labels[at]}",
            f"Paid, {labels[at]}",
            first_known(paid[:, at], 0.0),
            money,
            total=True,
            footnote="from the client's ledger",
        )
        for at in np.flatnonzero(paid.known.any(0)).tolist()[-_PERIODS_SHOWN:]
    ]
    typed = analysis.pool.exhibit.table("categories").blocks[0]
    cells = [Cell(typed, row) for row in range(len(names))]
    shares = gather_inputs(table, "share", "Share that is AOE", cells, PERCENT, footnote="selected")
    if columns:
        name = columns[-1].name.replace("Paid", "AOE", 1)
        table.add("aoe", name, columns[-1] * shares, money, total=True, strong=True)


def _add_one_offs(exhibit: Exhibit, analysis: Analysis) -> None:
    project = analysis.project
    owners = [("", project.pool.one_offs, analysis.pool.exhibit)]
    for study in analysis.studies:
        segment = study.book.segment
        owners.append((f", {segment.name}" if len(project.segments) > 1 else "", segment.one_offs, study.expense))
    labels, cells = [], []
    for whose, one_offs, source in owners:
        for row, (period, reason, _) in enumerate(adjustments(one_offs)):
            labels.append(f"{period}{whose}: {reason}")
            cells.append(Cell(source.table(TAKEN_OUT).blocks[0], row))
    table = exhibit.columns(TAKEN_OUT, "One-off expense", Axis("Period and reason", labels, kind="list"))
    footnote = "left out of the cost of claim work; it stays in what was paid, and in Schedule P"
    gather_inputs(table, "amount", "AOE taken out", cells, analysis.money, total=len(cells) > 1, footnote=footnote)
