"""The weighted indication with one assumption at a time shifted down and up."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.activity import KINDS
from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.methods.method import Run
from aoe_engine.project.edits import Edit
from aoe_engine.results.stages import Staged

Shifts = dict[str, list[float]]
"""The indications with each assumption shifted down and up. Assumptions that move nothing are left out."""


class _Driver(NamedTuple):
    """An assumption to shift: some rows of an input block, and the rule by which their cells move."""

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


def shift_each(
    book: Book, runs: Sequence[Run], base: float, indicated_with: Callable[[list[Edit]], float]
) -> Staged[Shifts]:
    """Run the review with each assumption shifted down and up.

    `runs` are the runs of the methods that have weight, and `base` is their weighted indication.
    """
    cases = Shifts()
    if not runs:
        return cases
    for driver, way in product(_drivers(book, runs), (-1, 1)):
        yield
        cases.setdefault(driver.name, []).append(indicated_with(driver.edits(way)))
        gc.collect(0)  # each run leaves all its tables behind, and with many years those are large
    return {name: pair for name, pair in cases.items() if not np.allclose(pair, base, rtol=1e-9, atol=0)}


def _drivers(book: Book, runs: Sequence[Run]) -> Iterator[_Driver]:
    yield _Driver("Trend ±1 point", book.trend, _by_a_point)
    for row, kind in enumerate(KINDS.values()):
        if book.weights.value[row, 0] > 0:
            yield _Driver(f"{kind.one} weight ±20%", book.weights, _by(0.2), slice(row, row + 1))
    for name, developed in book.developed.items():
        if not developed.needs:
            label = f"Development of {uncapitalised(book.triangles[name].name)} ±10%"
            yield _Driver(label, developed.selected, _development_by_a_tenth)
    if if_possible(lambda: book.run_off):
        shares = book.open_shares
        # Only the shape of the open shares counts, so scaling them all would change nothing.
        yield _Driver("Time to close ±10%", shares.selected, lambda share, way: float(share ** (1 / (1 + way / 10))))
        yield _Driver("Closing shares ±10%", book.closing_shares.selected, _share_by_a_tenth)
        if book.segment.late_claims.rule == "yearly_share":
            yield _Driver("Closing of claims past the triangle ±10%", book.late_claims.closing_share, _share_by_a_tenth)
    for run in runs:
        method, work = run.method, run.work
        for share in work.shares:
            name = f"{method.name}: {share.name.partition(':')[0]} ±10 points"
            yield _Driver(name, share, lambda value, way: float(np.clip(value + way / 10, 0, 1)))
        if work.trend:
            yield _Driver(f"{method.name}: trend ±1 point", work.trend, _by_a_point)
        for ratio in work.ratios:
            name = uncapitalised(ratio.name.removeprefix("Selected "))
            yield _Driver(f"{method.name}: {name} ±10%", ratio, _by(0.1))


def _by_a_point(trend: float, way: int) -> float:
    return float(np.clip(trend + way / 100, -0.999, 1))


def _development_by_a_tenth(factor: float, way: int) -> float:
    """Move a development factor by a tenth of its distance from 1."""
    return float(np.clip(factor + way * abs(factor - 1) / 10, factor / 2, 1e4))


def _share_by_a_tenth(share: float, way: int) -> float:
    return min(1.0, share * (1 + way / 10))


def _by(share: float) -> Callable[[float, int], float]:
    return lambda value, way: value * (1 + way * share)
