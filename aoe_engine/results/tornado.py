"""How far the weighted indication moves when one assumption at a time is shifted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.activity import KINDS
from aoe_engine.claims.book import Book
from aoe_engine.errors import InvalidInputError
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.method import Method
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.model import Project
from aoe_engine.results.stages import Staged
from aoe_engine.results.study import Study

RERUN = "From running the review again with this change. In the workbook it is a value, and does not recalculate."


class _Driver(NamedTuple):
    name: str
    block: Block
    shift: Callable[[float, int], float]
    """A cell's new value, from its present one and the direction (−1 or +1)."""
    rows: slice = slice(None)

    def edits(self, direction: int) -> list[Edit]:
        cells = [(r, c) for r in range(self.block.shape[0])[self.rows] for c in range(self.block.shape[1])]
        return [
            (path, self.shift(float(self.block.value[cell]), direction))
            for cell in cells
            if self.block.known[cell] and (path := self.block.path(*cell))
        ]


def tornado(project: Project, study: Study) -> Staged[Exhibit]:
    book, comparison = study.book, study.comparison
    exhibit = Exhibit("tornado", "Sensitivity to each assumption", book.segment, book.segment.name)
    base = comparison.weighted
    if not base.complete:
        return exhibit
    runs = study.runs.values()
    methods = [run.method for run, weight in zip(runs, comparison.weights.value[:, 0]) if weight > 0 and run.indication]

    def rerun(edits: list[Edit]) -> float:
        try:
            segment = apply_edits(book.segment, edits)
        except InvalidInputError:  # shifted past what a project can hold
            return np.nan
        changed = Study(Book(project, segment), study.from_pool, methods)
        return changed.comparison.weighted.number if changed.comparison.reserves.complete else np.nan

    cases: dict[str, list[float]] = {}
    for driver, way in product(_drivers(study, methods), (-1, 1)):
        yield
        cases.setdefault(driver.name, []).append(rerun(driver.edits(way)))
    moved = {name: pair for name, pair in cases.items() if not np.allclose(pair, base.number, rtol=1e-9, atol=0)}
    if not moved:
        return exhibit
    names = sorted(moved, key=lambda name: -np.nansum(np.abs(np.array(moved[name]) - base.number)))
    table = exhibit.columns("cases", "Weighted indication with one assumption shifted", Axis("Assumption", names))
    if study.from_pool is not None:
        table.notes.append("The segment's part of the expense pool is held as it is.")
    if any(name.startswith("Time to close") for name in names):
        table.notes.append("Closing later can cost less, where older claims take fewer payments for each closing.")
    series = [Series("As selected", base, "level")]
    for side, label in enumerate(("Shifted down", "Shifted up")):
        column = table.add(label, np.array([[moved[name][side]] for name in names]), book.money, about=RERUN)
        column.snapshot = True
        series.append(Series(label, column))
    table.charts.append(Chart("Effect of each shift", Axis("", names), series, book.money, lying=True, from_level=True))
    return exhibit


def _drivers(study: Study, methods: list[Method]) -> Iterator[_Driver]:
    book = study.book
    yield _Driver("Trend ±1 point", book.trend, _by_a_point)
    for row, kind in enumerate(KINDS.values()):
        if book.weights.value[row, 0] > 0:
            yield _Driver(f"{kind.one} weight ±20%", book.weights, _by(0.2), slice(row, row + 1))
    for name, developed in book.developed.items():
        if not developed.needs:
            label = f"Development of {uncapitalised(book.triangles[name].name)} ±10%"
            yield _Driver(
                label, developed.selected, lambda f, way: float(np.clip(f + way * abs(f - 1) / 10, f / 2, 1e4))
            )
    if if_possible(lambda: book.run_off):
        shares = book.open_shares
        # Only the shape of the open shares counts, so scaling them all would change nothing.
        yield _Driver("Time to close ±10%", shares.selected, lambda share, way: float(share ** (1 / (1 + way / 10))))
        yield _Driver("Closing shares ±10%", book.closing_shares.selected, lambda q, way: min(1.0, q * (1 + way / 10)))
    for method in methods:
        work = study.runs[method.id].work
        if work.trend:
            yield _Driver(f"{method.name}: trend ±1 point", work.trend, _by_a_point)
        for ratio in work.ratios:
            name = uncapitalised(ratio.name.removeprefix("Selected "))
            yield _Driver(f"{method.name}: {name} ±10%", ratio, _by(0.1))


def _by_a_point(trend: float, way: int) -> float:
    return float(np.clip(trend + way / 100, -0.999, 1))


def _by(share: float) -> Callable[[float, int], float]:
    return lambda value, way: value * (1 + way * share)
