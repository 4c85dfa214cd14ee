"""One exhibit for each of the other methods; the unpaid losses that those on amounts share; and the sensitivities."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.exhibit.extract import Extract, column_of, rows_of
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.contents.counts import by_future_year, cost_levels
from aoe_engine.export.contents.entry import Entry, entry_of, figures, noted, tables_of, trimmed
from aoe_engine.methods.method import Run
from aoe_engine.methods.weight_grid import in_short
from aoe_engine.results.study import Study

_SHOWN = {
    "johnson": ("calibration", "costs"),
    "brian": ("calibration", "costs"),
    "work_study": ("hours", "calibration", "by_year"),
    "staffing": ("workload", "calibration", "costs"),
    "fees": ("costs",),
    "new_york": ("calibration", "by_origin"),
    "loss_activity": ("data", "calibration"),
    "ohlsson": ("data", "factors"),
}
"""The tables that make a method's argument, if more than its calibration. Its single figures follow them."""
_CHECKS = ("forms",)
_OF_LOSSES = {
    "paid_development": "the latest paid losses, developed by the selected factors",
    "reported_development": "the latest reported losses, developed by the selected factors",
    "paid_bf": "the latest paid losses + earned premium × the expected loss ratio × the share not yet paid",
    "reported_bf": "the latest reported losses + earned premium × the expected loss ratio × the share not yet reported",
    "selected_ultimate": "the estimates, by their weights for that origin, except where typed",
    "ibnr": "the selected ultimate less reported losses",
    "unpaid_losses": "the selected ultimate less paid losses",
    "pure_ibnr": "the part of IBNR that is for claims not yet reported",
}


def exhibit(study: Study, run: Run) -> Entry:
    """The standard exhibit of one method other than the main one."""
    assert run.indication
    source = study.method_exhibits[run.method.id]
    keys = _SHOWN.get(run.method.id, ("calibration",))
    tables = [
        *map(trimmed, tables_of(source, *(key for key in keys if key != "costs"))),
        *(cost_levels(run) if "costs" in keys else []),
    ]
    if run.method.id == "work_study":
        noted(tables[-1], dict.fromkeys(("reporting", "settlement"), "the year's work × its cost, with trend"))
    if run.method.id in ("johnson", "brian", "fees"):
        tables += by_future_year(source, tables_of(source, "expense", "reporting", "annual"))
    tables.insert(0 if run.method.id == "fees" else len(tables), steps_to_the_reserve(source))
    return entry_of(source, tables, Cell(run.indication.reserve))


def steps_to_the_reserve(exhibit: Exhibit) -> Extract:
    """One table of the single figures that lead from a method's selections to its reserve."""
    lists = [each for each in exhibit.tables if isinstance(each, Rows) and not each.columns]
    lists = [each for each in lists if each not in tables_of(exhibit, *_CHECKS)]
    return figures(exhibit, "From the selections to the reserve", (block for each in lists for block in each.blocks))


def unpaid_losses(study: Study, relied_on: Sequence[Run]) -> Entry:
    """The exhibit of development factors, ultimates and unpaid losses. It is empty if no method relied on needs it."""
    book = study.book
    exhibit = Exhibit("unpaid", "Unpaid losses", book.segment, book.segment.name)
    if all(run.method.prices_counts for run in relied_on) or not book.losses.ultimate.has_values:
        return entry_of(exhibit, [])
    developed = [(name, each) for name, each in book.developed.items() if name in ("paid_losses", "reported_losses")]
    excerpts = [
        rows_of(each.selected, heading=book.triangles[name].name)[0]._replace(note=_rule(study, name))
        for name, each in developed
    ]
    factors = Extract(exhibit, "unpaid.factors", "Selected development factors", excerpts, corner="Ages", lying=True)
    source = book.exhibits["ultimates"]
    [estimates], [selection], [unpaid] = (tables_of(source, key) for key in ("estimates", "selection", "unpaid"))
    columns = [
        *(block for block in estimates.blocks if block.key.endswith(("_development", "_bf"))),
        selection["selected_ultimate"],
        *(block for block in unpaid.blocks if block.key not in ("ultimate_losses", "pure_ibnr_from_counts")),
    ]
    title, corner = "Ultimate and unpaid losses", book.origin_years.title
    factors.options = [
        option._replace(label=f"{option.label} of {book.triangles[name].name.lower()}")
        for name, each in developed
        for option in each.selected.table.options
        if not (option.path[-1] == "tail" and option.value == 1)
    ]
    ultimates = Extract(exhibit, unpaid.key, title, map(column_of, columns), corner=corner)
    by_counts = book.losses.pure_ibnr_basis == "counts" and not book.losses.pure_ibnr.typed.any()
    pure = _OF_LOSSES["pure_ibnr"]
    if by_counts:
        pure += ": their expected number × the origin's average ultimate loss"
    return entry_of(exhibit, [factors, noted(ultimates, _OF_LOSSES | {"pure_ibnr": pure})])


def _rule(study: Study, name: str) -> str:
    """The footnote that says how a triangle's development factors were selected."""
    averages = study.book.developed[name].selected.table.blocks[0]
    labels = averages.axes[0].labels if averages.axes[0] else []
    used = [uncapitalised(label) for label, row in zip(labels, averages.chosen) if row.any()]
    return f"the average of the link ratios ({'; '.join(used)}), except where typed" if used else "input"


def sensitivity(study: Study, tornado: Exhibit | None) -> Entry:
    segment = study.book.segment
    exhibit = Exhibit("sensitivity", "Sensitivity", segment, segment.name)
    grid = study.sensitivity if study.takes_weights else None
    summary = [in_short(table) for table in tables_of(grid, "reserve")]
    return entry_of(exhibit, [*summary, *tables_of(tornado, "cases")])
