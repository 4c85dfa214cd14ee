"""The published patterns of how the expense is spent, and whether the user has decided on a pattern."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aoe_engine.claims.activity import KINDS
from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.functions import join, total
from aoe_engine.methods import METHODS, kittel
from aoe_engine.methods.method import Method
from aoe_engine.project.assumptions import Weights
from aoe_engine.project.edits import Edit
from aoe_engine.project.model import Segment
from aoe_engine.results.comparison import Comparison
from aoe_engine.results.drivers import DRIVERS, Drivers

_MAIN = next(method for method in METHODS if method.takes_weights)


class Pattern(NamedTuple):
    name: str
    meaning: str
    weights: Mapping[str, float] = {}
    """With none, the pattern is Kittel's method."""


PUBLISHED = {
    "five": Pattern(
        "5:1:1",
        "Opening a claim costs five payments or closings. Time open costs nothing.",
        {"report": 5, "payment": 1, "closing": 1},
    ),
    "three": Pattern(
        "3:1:1",
        "Opening a claim costs three payments or closings. Time open costs nothing.",
        {"report": 3, "payment": 1, "closing": 1},
    ),
    "brian": Pattern(
        "Brian's equal weights",
        "A report, payment, closing, reopening and year open all cost the same.",
        {"report": 1, "payment": 1, "closing": 1, "maintenance": 1, "reopening": 1},
    ),
    "kittel": Pattern("Kittel's half and half", "Half the work follows the losses reported, and half those paid."),
}


def is_decided(book: Book, relied_on: Sequence[Method]) -> bool:
    """Say whether the user has said how the expense is spent, or relies by choice on methods that need not be told."""
    segment = book.segment
    if segment.weights_chosen or segment.cost_shares.typed or segment.weights != Weights.usual():
        return True
    if any(method.takes_weights for method in relied_on):
        return False
    if segment.selection.weights or (book.chosen_methods and _MAIN.id not in book.chosen_methods):
        return True
    return all(method.is_by_contract or _has_own_share(segment, method) for method in relied_on)


def left_as_it_is(book: Book, comparison: Comparison) -> Expr:
    """Compare with their present values the inputs that would, if changed, say how the expense is spent."""
    inputs: list[Expr] = [book.weights]
    runs = [run for run, _ in comparison.mix]
    if not any(run.method.takes_weights for run in runs):
        inputs += [comparison.weights, *(lift(each) for run in runs for each in run.work.drivers.values())]
    together = join(inputs, 0)
    return (together - together.value) ** 2 <= 1e-18


def _has_own_share(segment: Segment, method: Method) -> bool:
    typed, usual = (getattr(getattr(each, method.id), "opening_share", None) for each in (segment, Segment.usual()))
    return bool(typed != usual)


def add_published(book: Book, drivers: Drivers, comparison: Comparison) -> Block:
    """Add the table of the reserve under each published pattern. It is unknown for one that cannot run."""
    names = [each.name for each in PUBLISHED.values()]
    reserves = [_reserve_under(each, book, drivers, comparison) for each in PUBLISHED.values()]
    if not drivers.main and drivers.reserves:
        # Losses alone allow one pattern, which is no span. Its two halves stand in for the others.
        names += [f"All on {DRIVERS[key].name.lower()}" for key in drivers.keys]
        reserves += [drivers.reserves[row, 0] for row in range(len(drivers.keys))]
    table = drivers.exhibit.columns(
        "published", "The reserve under each published pattern", Axis("Pattern", names, kind="list")
    )
    words = "the transaction-count method with the pattern's weights, or else Kittel's method"
    return table.add("reserve", "Reserve", join(reserves, 0), book.money, footnote=words)


def _reserve_under(pattern: Pattern, book: Book, drivers: Drivers, comparison: Comparison) -> Expr:
    if not pattern.weights:
        found = (run.indication for run in comparison.runs if run.method is kittel.METHOD)
        return next((indication.reserve for indication in found if indication), UNKNOWN)
    if not (drivers.main and drivers.main.indication and (unit := drivers.main.indication.unit)):
        return UNKNOWN
    weights = {kind: weight for kind, weight in pattern.weights.items() if kind in unit.counts}
    future = total(weight * drivers.future_counts[kind] for kind, weight in weights.items())
    # A typed unit cost is for the present weights, so it is the latest period's expense that is held.
    latest = book.latest_work()
    expense = unit.rate.selected * total(each * latest[kind] for kind, each in drivers.main.work.drivers.items())
    if_typed = expense / total(weight * latest[kind] for kind, weight in weights.items())
    return unit.rate.unless_typed(lambda rule: unit.selected_again(rule, weights, book.past_trend), if_typed) * future


def choosing(pattern: Pattern, drivers: Drivers, comparison: Comparison) -> list[Edit]:
    """Return the edits that give a segment a published pattern. There are none if it cannot run there.

    The method that applies the pattern gets all the weight, so that the reserve is the pattern's own.
    """
    method = _MAIN if pattern.weights else kittel.METHOD
    if not any(run.method is method and run.indication for run in comparison.runs):
        return []
    edits: list[Edit] = [((kittel.METHOD.id, "opening_share"), None)]
    if pattern.weights:
        weights = {kind: float(pattern.weights.get(kind, 0) if kind in drivers.future_counts else 0) for kind in KINDS}
        edits = [(("weights",), weights)]
    return [*edits, (("selection", "weights"), {method.id: 1.0}), (("cost_evidence",), None)]
