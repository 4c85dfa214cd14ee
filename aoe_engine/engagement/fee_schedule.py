"""The page on which an administrator's fees are typed for every type of claim at once."""

from __future__ import annotations

from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.expression import UNKNOWN
from aoe_engine.exhibit.functions import join, rounded
from aoe_engine.exhibit.gathering import gather_inputs
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods import fees
from aoe_engine.results.analysis import Analysis

_TERMS = {
    "report": ("Fee for a new claim", "charged once, when a claim is reported"),
    "annual": ("Annual fee", "charged each year on a claim that is still open"),
    "covered_years": ("Years covered", "the years that the first fee covers, in which no annual fee is due"),
    "takeover": ("Takeover fee", "charged once, on each claim that is open now"),
    "prepaid": ("Fees prepaid", "in all, for work that is still to be done on these claims"),
}
_COVER = {"report": "each claim's report", "origin": "the start of the origin year"}


def schedule_of_fees(analysis: Analysis) -> Staged[Exhibit]:
    project, runs = analysis.project, []
    for study in analysis.studies:
        yield
        runs.append(study.run(fees.METHOD))
    exhibit = Exhibit("fee_schedule", "Fee schedule", project, None)
    segments = Axis("Type of claim", [segment.name for segment in project.segments], kind="list")
    table = exhibit.columns("fees", "Fees for each type of claim", segments)
    table.hint = (
        "Fees for one claim, in the project's units, at the level of the latest year. For a fee that covers the life "
        "of the claim, leave the annual fee empty."
    )
    contracts = [run.work.exhibit.table("contract") for run in runs]
    for key, (name, footnote) in _TERMS.items():
        cells = [Cell(contract[key]) for contract in contracts]
        first = cells[0].block
        column = gather_inputs(table, key, name, cells, first.format, about=first.about, footnote=footnote)
        column.idle = all(cell.block.idle for cell in cells)
    reserves = join([run.indication.reserve if run.indication else UNKNOWN for run in runs], 0)
    footnote = "each type's fees on its claims still to be reported or open, with trend"
    if project.fees.flat:
        footnote += ", and with its part of the flat yearly fee"
    table.add(
        "reserve",
        "Fee reserve",
        rounded(reserves, analysis.money.decimals),
        analysis.money,
        total=True,
        strong=True,
        footnote=footnote,
    )
    lacking = [
        (name, run.needs[0].text) for name, run in zip(segments.labels, runs) if not run.indication and run.needs
    ]
    for name, need in lacking[:3]:
        table.notes.append(f"{name} has no fee reserve yet. It needs: {need}")
    covers = {segment.fees.covered_from or "origin" for segment in project.segments if segment.fees.annual}
    if len(covers) == 1:
        exhibit.preface = [f"The first fee's cover counts from {_COVER[covers.pop()]}."]
    return exhibit
