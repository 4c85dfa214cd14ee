"""The weighted indication with one assumption at a time shifted down and up."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.activity import KINDS
from aoe_engine.claims.book import Book
from aoe_engine.collector import free_discarded_run
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.methods.method import Run
from aoe_engine.project.edits import Edit


class Assumption(NamedTuple):
    """What is shifted, and by how much."""

    key: str
    what: str
    size: str
    method: str = ""
    """The name of the method, if the assumption is that method's own."""

    @property
    def label(self) -> str:
        return f"{self.method}: {self.what} ±{self.size}" if self.method else f"{self.what} ±{self.size}"


class Shifted(NamedTuple):
    """The weighted indication with one assumption shifted down, and up."""

    assumption: Assumption
    down: float
    up: float


class _Shift(NamedTuple):
    """How to shift an assumption: an input block, and the rule by which their cells move."""

    assumption: Assumption
    block: Block
    shift: Callable[[float, int], float]
    """A cell's new value, from its present one and the direction (−1 or +1)."""
    held: Sequence[Edit] = ()
    """Edits that keep something else as it is while the assumption is shifted."""

    def edits(self, direction: int) -> list[Edit]:
        cells = np.argwhere(self.block.known).tolist()
        shifted = [(self.block.path(*cell), self.shift(self.block.value.item(*cell), direction)) for cell in cells]
        return [*self.held, *((path, value) for path, value in shifted if path)]


class _WeightShift(NamedTuple):
    """How to shift one weight. Where typed shares set the weights, the weights that they give take their place."""

    assumption: Assumption
    book: Book
    kind: str

    def edits(self, direction: int) -> list[Edit]:
        weights = self.book.weights_by_kind
        weights[self.kind] *= 1 + direction * 0.2
        if self.book.segment.cost_shares.typed:
            return [(("cost_shares",), None), (("weights",), weights)]
        return [(("weights", self.kind), weights[self.kind])]


def shift_each(
    book: Book, runs: Sequence[Run], base: float, indicated_with: Callable[[list[Edit]], float]
) -> Staged[list[Shifted]]:
    """Run the review with each assumption shifted down and up.

    `runs` are the runs of the methods that have weight, and `base` is their weighted indication. The shifts that move
    it
    most come first, and those that move nothing are left out.
    """
    cases = []
    for shift in _shifts(book, runs) if runs else ():
        pair = []
        for way in (-1, 1):
            yield
            pair.append(indicated_with(shift.edits(way)))
            free_discarded_run()
        if not np.allclose(pair, base, rtol=1e-9, atol=0):
            cases.append(Shifted(shift.assumption, *pair))
    return sorted(cases, key=lambda each: -np.nansum(np.abs(np.array([each.down, each.up]) - base)))


def _shifts(book: Book, runs: Sequence[Run]) -> Iterator[_Shift | _WeightShift]:
    # A what-if on the future does not restate the past, unless the two trends are tied.
    same_past: list[Edit] = [(("past_trend",), book.trend.number)] if book.segment.past_trend is None else []
    yield _Shift(Assumption("trend", "Trend", "1 point"), book.trend, _by_a_point, same_past)
    for row, (key, kind) in enumerate(KINDS.items()):
        if book.weights.value[row, 0] > 0:
            weight = Assumption(f"weights.{key}", f"{kind.one} weight", "20%")
            yield _WeightShift(weight, book, key)
    for name, developed in book.developed.items():
        if not developed.needs:
            what = f"Development of {uncapitalised(book.triangles[name].name)}"
            yield _Shift(Assumption(f"development.{name}", what, "10%"), developed.selected, _development_by_a_tenth)
    if if_possible(lambda: book.run_off):
        yield _Shift(Assumption("open_share", "Time to close", "10%"), book.open_shares.selected, _wait_by_a_tenth)
        closing = Assumption("closing_share", "Closing shares", "10%")
        yield _Shift(closing, book.closing_shares.selected, _share_by_a_tenth)
        if book.segment.late_claims.rule == "yearly_share":
            late = Assumption("late_claims", "Closing of claims past the triangle", "10%")
            yield _Shift(late, book.late_claims.closing_share, _share_by_a_tenth)
    for run in runs:
        yield from _shifts_of_a_method(run)


def _shifts_of_a_method(run: Run) -> Iterator[_Shift]:
    def own(block: Block, what: str, size: str) -> Assumption:
        return Assumption(f"{run.method.id}.{block.key}", what, size, run.method.name)

    for share in run.work.shares:
        yield _Shift(own(share, share.key, "10 points"), share, _by_ten_points)
    if trend := run.work.trend:
        is_tied = run.work.book.segment.past_trend == "tied"
        costs = [(path, each.number) for each in run.work.ratios if (path := each.path(0, 0))]
        yield _Shift(own(trend, "trend", "1 point"), trend, _by_a_point, [] if is_tied else costs)
    for ratio in run.work.ratios:
        yield _Shift(own(ratio, uncapitalised(ratio.name.removeprefix("Selected ")), "10%"), ratio, _by(0.1))


def _by_ten_points(share: float, way: int) -> float:
    return float(np.clip(share + way / 10, 0, 1))


def _wait_by_a_tenth(open_share: float, way: int) -> float:
    """Only the shape of the open shares counts, so scaling them all would change nothing."""
    return float(open_share ** (1 / (1 + way / 10)))


def _by_a_point(trend: float, way: int) -> float:
    return float(np.clip(trend + way / 100, -0.999, 1))


def _development_by_a_tenth(factor: float, way: int) -> float:
    """Move a development factor by a tenth of its distance from 1."""
    return float(np.clip(factor + way * abs(factor - 1) / 10, factor / 2, 1e4))


def _share_by_a_tenth(share: float, way: int) -> float:
    return min(1.0, share * (1 + way / 10))


def _by(share: float) -> Callable[[float, int], float]:
    return lambda value, way: value * (1 + way * share)
