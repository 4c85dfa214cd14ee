"""The table in which the reserve is chosen: the methods in use, their weights in percent, and the result."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.extract import Excerpt, Extract, column_of
from aoe_engine.exhibit.formats import WHOLE_PERCENT
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.method import Method
from aoe_engine.project.edits import Edit
from aoe_engine.results.comparison import Comparison, scale_of, short_of_whole
from aoe_engine.results.study import Study

WEIGHTED, SELECTED = "Weighted indication", "Selected reserve"


def choice_table(study: Study, methods: Collection[Method], to_type_in: bool = False) -> Extract:
    """Lay out the methods with their reserves and weights. With `to_type_in`, the weights take input."""
    comparison, names = study.comparison, [method.name for method in methods]
    source = comparison.reserves.table
    reserve, *scales = (
        column_of(block)
        for block in source.blocks
        if block is not comparison.weights and (block.has_values or block is comparison.reserves)
    )
    results = {WEIGHTED: Cell(comparison.weighted), SELECTED: Cell(comparison.selected)}
    weights = _weights_to_type(study, comparison) if to_type_in else [column_of(comparison.shares)]
    excerpts = [reserve._replace(cells={**reserve.cells, **results}), *weights, *scales]
    labels = [*names, WEIGHTED, SELECTED]
    shown = (each._replace(cells={at: cell for at, cell in each.cells.items() if at in labels}) for each in excerpts)
    table = Extract(source.exhibit, source.key, "Methods and their weights", shown, corner="Method", labels=labels)
    table.results, table.hint = {WEIGHTED, SELECTED}, source.hint
    table.notes = comparison.notes_on_weights + study.biases(methods)
    ran = [row for row, run in enumerate(comparison.runs) if run.indication and run.method in methods]
    if len(ran) > 1:
        series = [Series("Reserve", comparison.reserves[ran, 0]), Series("Selected", comparison.selected, "level")]
        axis = Axis("", [comparison.runs[row].method.name for row in ran])
        table.charts.append(Chart("Reserve by method", axis, series, study.book.money, lying=True))
    return table


def others_table(study: Study, methods: Collection[Method]) -> Extract:
    """Lay out methods that are not in use, each with a cell for the weight that would bring it in."""
    comparison, names = study.comparison, [method.name for method in methods]
    excerpts = [column_of(comparison.reserves), _weights_to_type(study, comparison)[0]]
    shown = (each._replace(cells={at: cell for at, cell in each.cells.items() if at in names}) for each in excerpts)
    table = Extract(comparison.exhibit, "comparison.others", "Other methods that can run", shown, corner="Method")
    table.hint, table.notes = "Give one a weight, and it is in use.", []
    return table


def _weights_to_type(study: Study, comparison: Comparison) -> list[Excerpt]:
    """Return the column in which weights are typed and, if scaling changes them, a column of the weights used.

    Proportions such as 2, 1, 1 are shown as percentages, and are saved as those at the first edit.
    """
    held, weights = study.book.segment.selection.weights, comparison.weights
    assert weights.inputs
    gap, scale = short_of_whole(held), scale_of(held)
    first: list[Edit] = [(("selection", "weights", key), round(each / scale, 12)) for key, each in held.items()]
    inputs = Inputs(weights.inputs.values / scale, weights.inputs.path, first if scale != 1 else ())
    typed = Block(weights.table, weights.key, weights.name, weights.axes, weights / scale, WHOLE_PERCENT, inputs=inputs)
    typed.flags = dict(weights.flags)
    total = Block(
        weights.table, "all_weights", "All weights", (None, None), typed.sum(0, typed.known), WHOLE_PERCENT, strong=True
    )
    reason = f"The weights add up to {WHOLE_PERCENT.text(gap or 0, extra=1)}, so each is scaled to make 100%."
    total.flag("weights_scaled", gap is not None, reason)
    own = column_of(typed)
    is_scaled = not np.allclose(np.nan_to_num(typed.value), np.nan_to_num(comparison.shares.value), atol=0.006)
    used = [column_of(comparison.shares, "Weight used")] if is_scaled else []
    return [own._replace(cells={**own.cells, WEIGHTED: Cell(total)}), *used]
