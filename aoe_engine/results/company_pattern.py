"""The page on which it is chosen, for all the segments, how the expense is spent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from aoe_engine.claims.activity import KINDS
from aoe_engine.claims.costs import UNITS_OF_WORK
from aoe_engine.exhibit.block import Axis, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import NUMBER, PERCENT, listed
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.gathering import gather_inputs
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit, Option
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.changes import edit_project
from aoe_engine.project.company import COMPANY, company_value, departing
from aoe_engine.project.edits import Edit, Path
from aoe_engine.results.analysis import Analysis, analysed_in_steps
from aoe_engine.results.company_rows import CompanyRows
from aoe_engine.results.drivers import DRIVERS, EVIDENCE
from aoe_engine.results.patterns import PUBLISHED, Pattern, choosing
from aoe_engine.results.study import Study


def choice_of_pattern(analysis: Analysis) -> Exhibit:
    """Build the page on which shares or weights are typed for the company, or for a segment that has its own."""
    project, studies = analysis.project, analysis.studies
    exhibit = Exhibit("cost_pattern", "How the expense is spent", project, None)
    if any(_may_have_counts(study) for study in studies):
        _add_shares_and_weights(exhibit, analysis)
    _add_opening_shares(exhibit, [study for study in studies if not _may_have_counts(study)])
    return exhibit


def _may_have_counts(study: Study) -> bool:
    """Whether a segment has counts, or has no reserve yet and may still get them."""
    return bool(study.drivers.main or not study.relied_on)


def _add_opening_shares(exhibit: Exhibit, studies: Sequence[Study]) -> None:
    """Add what can be said of the pattern where there are only amounts: how much of the work is done at opening."""
    cells = {
        f"{study.book.segment.name}: {run.method.name}": Cell(block)
        for study in studies
        for run, _ in study.relied_on
        for table in run.work.exhibit.own_tables
        for block in table.blocks
        if block.key == "opening_share" and block.inputs
    }
    if cells:
        table = exhibit.columns("opening", "Without claim counts", Axis("Segment", list(cells), kind="list"))
        table.hint = "Amounts allow one question: how much of a claim's work is done when it is opened?"
        gather_inputs(table, "share", "Share done at opening", list(cells.values()), PERCENT)


def _notes_on_shares(analysis: Analysis) -> Iterator[str]:
    project = analysis.project
    sums = dict.fromkeys(
        round(sum(each.cost_shares.typed.values()), 3) for each in project.segments if each.cost_shares.typed
    )
    for whole in (each for each in sums if abs(each - 1) > 0.0051):
        then = "each is scaled down" if whole > 1 else "the rest goes to the other work, as shown"
        yield f"Some typed shares add up to {PERCENT.text(whole)}, so {then}."
    if common_weights(analysis):
        yield (
            "Every segment has these same shares, so a year open costs more in a line that has few claims open. If the "
            "shares are the whole department's, choose The same costs in every line."
        )
    if analysis.pool_follows_pattern and departing(project, "pattern"):
        yield "A segment's own pattern also changes its part of the pool, and so the others' reserves."


def common_weights(analysis: Analysis) -> list[Edit]:
    """Return the edit that turns the company's shares into one set of weights, from all its segments' work together.

    There is none unless several segments follow typed shares.
    """
    own = set(departing(analysis.project, "pattern"))
    studies = [study for at, study in enumerate(analysis.studies) if at not in own and study.drivers.main]
    if len(studies) < 2 or not company_value(analysis.project, "cost_shares").typed:
        return []
    drivers, costs = studies[0].drivers, dict.fromkeys(KINDS, 0.0)
    assert drivers.main
    for kind, share in drivers.shares_of(drivers.main).items():
        work = np.nansum([each.book.latest_work().get(kind, UNKNOWN).number for each in studies])
        costs[kind] = share.number / float(work)
    unit = next((costs[kind] for kind in UNITS_OF_WORK if costs[kind] > 0), None)
    return [((COMPANY, "weights"), {kind: round(cost / unit, 4) for kind, cost in costs.items()})] if unit else []


def _add_shares_and_weights(exhibit: Exhibit, analysis: Analysis) -> None:
    project, studies, kinds = analysis.project, analysis.studies, list(KINDS)
    rows = CompanyRows(project, "pattern")
    axes = (rows.axis, Axis("Work", [DRIVERS[kind].name for kind in kinds], kind="list", keys=kinds))

    def implied_shares(study: Study) -> Expr:
        main = study.drivers.main
        shares = study.drivers.shares_of(main) if main else {}
        return join([shares.get(kind, UNKNOWN) for kind in kinds], 1)

    def weight_path(row: int, column: int) -> Path | None:
        return None if rows.owners[row].cost_shares.typed else (*rows.starts[row], "weights", kinds[column])

    inputs = rows.inputs(("cost_shares",), kinds)
    implied = rows.below_the_company(join([implied_shares(study) for study in studies], 0))
    shares = exhibit.grid("shares", "Shares of the cost", axes, implied, PERCENT, "Share", inputs=inputs)
    shares.table.hint = (
        "Type the claim manager's share of the time for each kind of work. Those not typed divide the rest."
    )
    shares.table.notes += _notes_on_shares(analysis)
    evidence = company_value(project, "cost_evidence")
    label = "The pattern rests on"
    shares.table.options.append(Option(label, (COMPANY, "cost_evidence"), evidence, "choice", EVIDENCE, True))
    if idle := [
        each.book.segment.name for each in studies if each.relied_on and each.drivers.main and not each.takes_weights
    ]:
        where = "yet" if len(idle) == len(studies) else f"in {listed(idle)}"
        has_weights = any(each.selection.weights for each in project.segments)
        remedy = "Give it some, if they are to count." if has_weights else "It leads once open claims have a share."
        shares.table.notes.append(f"These are for the transaction-count method, which has no weight {where}. {remedy}")
    typed = rows.inputs(("weights",), kinds).values
    typed[[bool(each.cost_shares.typed) for each in rows.owners]] = np.nan
    derived = rows.below_the_company(join([study.book.weights.T for study in studies], 0))
    weights = exhibit.grid(
        "weights", "Weights, in place of shares", axes, derived, NUMBER, "Weight", inputs=Inputs(typed, weight_path)
    )
    weights.table.hint = (
        "The work, or the cost, of one of each. Only the proportions matter. Typed shares set the weights: clear "
        "them to type weights instead."
    )


def choosing_for_all(analysis: Analysis, pattern: Pattern) -> list[Edit]:
    """Return the edits of the project that give a published pattern to every segment on which it can run."""
    return [
        (("segments", index, *path), value)
        for index, study in enumerate(analysis.studies)
        for path, value in choosing(pattern, study.drivers, study.comparison)
    ]


def under_patterns(analysis: Analysis) -> Staged[dict[str, float]]:
    """Work out the total reserve that choosing each published pattern gives, for those that can run anywhere.

    The review is run again, since a pool that is split by weighted transactions moves with the pattern.
    """
    for study in analysis.studies:
        yield
        _ = study.drivers
    totals = {}
    for key, pattern in PUBLISHED.items():
        yield
        if edits := choosing_for_all(analysis, pattern):
            yield
            chosen = yield from analysed_in_steps(edit_project(analysis.project, edits), analysis)
            totals[key] = chosen.selected_as_displayed
    return totals
