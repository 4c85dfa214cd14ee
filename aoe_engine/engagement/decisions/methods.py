"""The page on which the methods are weighted, and the reasons given, once for the whole company."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.engagement.decisions.side_by_side import by_segment, of_each, with_every_method
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import WHOLE_PERCENT, listed
from aoe_engine.exhibit.functions import join, rounded
from aoe_engine.exhibit.gathering import gather_inputs
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit, Option
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.method import Method
from aoe_engine.project.company import COMPANY, company_value
from aoe_engine.project.edits import Edit
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.company_rows import CompanyRows
from aoe_engine.results.comparison import scale_of, short_of_whole
from aoe_engine.results.study import Study

_WEIGHTS, _RATIONALE = ("selection", "weights"), ("selection", "rationale")
_MOST_NAMED = 3


def methods_for_all(analysis: Analysis) -> Staged[Exhibit]:
    studies, methods = (yield from with_every_method(analysis)), analysis.methods_in_use
    exhibit, money = Exhibit("methods", "The methods, for the whole company", analysis.project, None), analysis.money
    if not methods:
        return exhibit
    names = Axis("Method", [method.name for method in methods], kind="list")
    choice = exhibit.columns("choice", "The company's weights", names)
    table = by_segment(exhibit, "reserves", "Each segment's reserve by method")
    columns = []
    for method in methods:
        reserves = rounded(_reserves(studies, method), money.decimals)
        columns.append(table.add(method.id, method.name, reserves, money, total=True))
    cells = [Cell(study.comparison.selected) for study in studies]
    selected = gather_inputs(table, "selected", "Selected reserve", cells, money, strong=True)
    table.total(selected, rounded(selected, money.decimals).sum())
    table.hint = "Type over a selected reserve to set it by judgment."
    yield
    choice.add("reserve", "All segments", join([table.total(each) for each in columns], 0), money, strong=True)
    rows = CompanyRows(analysis.project, "method_weights")
    typed = _weights_to_type(rows, methods)
    inputs = Inputs(typed.values[:1].T, lambda row, _: typed.path(0, row), typed.first)
    weights = choice.add("weight", "Weight", None, WHOLE_PERCENT, inputs=inputs)
    _explain_the_weights(weights, analysis, columns)
    rationale = company_value(analysis.project, *_RATIONALE)
    choice.options.append(Option("Rationale", (COMPANY, *_RATIONALE), rationale, "paragraph", {}, True))
    in_use = rows.below_the_company(join([_shares(study, methods) for study in studies], 0))
    exhibit.grid("weights", "Each segment's weights", (rows.axis, names), in_use, WHOLE_PERCENT, "Weight", inputs=typed)
    return exhibit


def _reserves(studies: Sequence[Study], method: Method) -> Expr:
    return of_each(studies, lambda study: each.reserve if (each := study.run(method).indication) else None)


def _shares(study: Study, methods: Sequence[Method]) -> Expr:
    shares = {run.method.id: share for run, share in study.comparison.mix}
    return join([shares.get(method.id, UNKNOWN) for method in methods], 1)


def _weights_to_type(rows: CompanyRows, methods: Sequence[Method]) -> Inputs:
    """Proportions such as 2, 1, 1 are shown as percentages, and are saved as those at the first edit."""
    typed = rows.inputs(_WEIGHTS, [method.id for method in methods])
    scales = [scale_of(owner.selection.weights) for owner in rows.owners]
    first: list[Edit] = [
        ((*start, *_WEIGHTS, key), round(weight / scale, 12))
        for start, owner, scale, is_own in zip(rows.starts, rows.owners, scales, rows.is_own)
        if is_own and scale != 1
        for key, weight in owner.selection.weights.items()
    ]
    return Inputs(typed.values / np.array([scales]).T, typed.path, first)


def _explain_the_weights(weights: Block, analysis: Analysis, columns: Sequence[Block]) -> None:
    table, held = weights.table, company_value(analysis.project, *_WEIGHTS)
    table.hint = "Type a percentage for each method that you rely on."
    leading = dict.fromkeys(run.method.name for study in analysis.studies for run, _ in study.relied_on)
    if not held and leading:
        table.notes.append(f"Until you do, the reserve rests on {listed(list(leading))}.")
    elif (whole := short_of_whole(held)) is not None:
        table.notes.append(
            f"The weights add up to {WHOLE_PERCENT.text(whole, extra=1)}, so each is scaled to make 100%."
        )
    unable: dict[str, list[str]] = {}
    for column in columns:
        lacking = [study.book.segment.name for study, known in zip(analysis.studies, column.known[:, 0]) if not known]
        if lacking:
            where = listed(lacking) if len(lacking) <= _MOST_NAMED else f"{len(lacking)} segments"
            unable.setdefault(where, []).append(column.name)
    for where, names in unable.items():
        table.notes.append(f"{listed(names)} cannot run on {where}. There the other methods share the weight.")
