"""The page on which it is chosen, for all the segments, how the expense is spent."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.activity import KINDS
from aoe_engine.exhibit.block import Axis, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import NUMBER, PERCENT, listed
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.changes import edit_project
from aoe_engine.project.edits import Edit, Path
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.drivers import DRIVERS
from aoe_engine.results.patterns import PUBLISHED, Pattern, choosing
from aoe_engine.results.study import Study


def choice_of_pattern(analysis: Analysis) -> Exhibit:
    """Build the page on which shares or weights are typed for every segment."""
    project, studies = analysis.project, analysis.studies
    exhibit = Exhibit("cost_pattern", "How the expense is spent", project, None)
    kinds = list(KINDS)
    segments = Axis("Segment", [each.name for each in project.segments], kind="list")
    axes = (segments, Axis("Work", [DRIVERS[kind].name for kind in kinds], kind="list", keys=kinds))

    def implied_shares(study: Study) -> Expr:
        main = study.drivers.main
        shares = study.drivers.shares_of(main) if main else {}
        return join([shares.get(kind, UNKNOWN) for kind in kinds], 1)

    def weight_path(row: int, column: int) -> Path | None:
        return None if project.segments[row].cost_shares.typed else ("segments", row, "weights", kinds[column])

    typed = np.vstack([Inputs.across(each, ("cost_shares",), kinds).values for each in project.segments])
    inputs = Inputs(typed, lambda row, column: ("segments", row, "cost_shares", kinds[column]))
    implied = join([implied_shares(study) for study in studies], 0)
    shares = exhibit.grid("shares", "Shares of the cost", axes, implied, PERCENT, "Share", inputs=inputs)
    shares.table.hint = (
        "Type the claim manager's share of the time for each kind of work. Those not typed divide the rest."
    )
    if idle := [each.book.segment.name for each in studies if each.relied_on and not each.takes_weights]:
        where = "yet" if len(idle) == len(studies) else f"in {listed(idle)}"
        shares.table.notes.append(
            f"These are for the transaction-count method, which has no weight {where}. With no transaction "
            "counts, it takes the lead once claim-years open have a share. Or give it weight in Compare and select."
        )
    typed = np.vstack([Inputs.across(each, ("weights",), kinds).values for each in project.segments])
    typed[[bool(each.cost_shares.typed) for each in project.segments]] = np.nan
    derived = join([study.book.weights.T for study in studies], 0)
    weights = exhibit.grid(
        "weights", "Weights, in place of shares", axes, derived, NUMBER, "Weight", inputs=Inputs(typed, weight_path)
    )
    weights.table.hint = (
        "The work, or the cost, of one of each. Only the proportions matter. Typed shares set the weights: clear "
        "them to type weights instead."
    )
    return exhibit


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
            chosen = Analysis(edit_project(analysis.project, edits), analysis)
            for study in chosen.studies:
                yield
                _ = study.selected
            totals[key] = chosen.selected_as_displayed
    return totals
