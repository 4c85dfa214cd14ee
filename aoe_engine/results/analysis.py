"""A whole project worked out. What an edit did not touch is taken over from the previous analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from aoe_engine.claims.book import Book
from aoe_engine.data.postings import Posting, odd_postings
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import money_format, round_half_away
from aoe_engine.exhibit.functions import first_known, total
from aoe_engine.exhibit.lazy import Staged, stage
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method
from aoe_engine.project.job import chosen_methods, wanted_methods
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results.carried import against_carried
from aoe_engine.results.confidence import add_up_confidence
from aoe_engine.results.discount import discount_factors
from aoe_engine.results.flat_fee import load_flat_fee
from aoe_engine.results.outcome import Outcome, work_out
from aoe_engine.results.pool import PoolSplit, split_pool
from aoe_engine.results.schedule_p import Schedule, schedule_of, summary_of
from aoe_engine.results.study import Study
from aoe_engine.results.totals import add_up_segments


class Analysis:
    """The results of a project: a `Study` for each segment, and what is worked out across them on demand."""

    def __init__(self, project: Project, previous: Analysis | None = None, books: Sequence[Book] = ()) -> None:
        """`books` are the segments' books, if they have been made already."""
        self.project = project
        self.money = money_format(project.units)
        earlier = {id(study.book.segment): study for study in previous.studies} if previous else {}
        books = books or list(_books_of(project, previous))
        self._books = books
        self.studies: list[Study] = []
        parts = self.pool.parts if project.pool.holds_amounts else [None] * len(books)
        self.flat_fee, loading = load_flat_fee(project, books)
        for book, part in zip(books, parts):
            study = earlier.get(id(book.segment))
            if not (study and _is_up_to_date(study, book, part, loading)):
                study = Study(book, part, fee_loading=loading)
            self.studies.append(study)
        self._outcomes: dict[int, Outcome] = {}
        self._schedules: dict[int, Schedule] = {}

    @stage
    def pool(self) -> PoolSplit:
        return split_pool(self.project, self._books)

    def really_paid(self, index: int) -> Expr:
        """A segment's paid AOE by calendar period as the books have it, with any one-off expense left in."""
        study = self.studies[index]
        if not (self.project.pool.one_offs or study.book.segment.one_offs):
            return study.paid_aoe
        part = self.pool.parts_in_full[index]
        return study.book.paid_aoe if part is None else first_known(study.book.paid_aoe, part)

    @stage
    def odd_postings(self) -> list[Posting]:
        return odd_postings(self.project)

    @property
    def selected(self) -> float:
        """The sum of the segments' selected reserves; NaN if any has none."""
        return sum(study.selected for study in self.studies)

    @property
    def selected_as_displayed(self) -> float:
        """The sum of the segments' rounded selected reserves, as the exhibits add them up."""
        return float(round_half_away([study.selected for study in self.studies], self.money.decimals).sum())

    @property
    def is_provisional(self) -> bool:
        return any(study.is_provisional for study in self.studies)

    @property
    def pool_follows_pattern(self) -> bool:
        """Whether choosing a pattern would split the pool anew, so that the span of the patterns is approximate."""
        return len(self.studies) > 1 and self.project.pool.holds_amounts and self.project.pool.basis == "transactions"

    @stage
    def confidence(self) -> Exhibit | None:
        """The confidence levels of the total, if every segment has levels."""
        parts = [study.confidence for study in self.studies]
        return add_up_confidence(self.project, [each for each in parts if each]) if all(parts) else None

    @stage
    def methods_in_use(self) -> list[Method]:
        """The methods that the project wants, and any other that a segment gives weight to."""
        ids = set(wanted_methods(self.project))
        for study in self.studies:
            ids.update(key for key, weight in study.book.segment.selection.weights.items() if weight)
            ids.update(run.method.id for run, _ in study.relied_on)
        return [method for method in METHODS if method.id in ids]

    def with_outcomes(self, with_ranges: bool) -> Staged[None]:
        """Work out every segment's outcome and, if asked, its low and high estimates."""
        yield from self.prepare()
        for index, study in enumerate(self.studies):
            if with_ranges:
                yield from study.with_range.steps()
            yield
            self.outcome(index)
        yield

    def prepare(self) -> Staged[None]:
        """Run every method, one segment at a time."""
        for study in self.studies:
            yield from study.future_years.steps()

    @property
    def unprepared(self) -> int:
        """The number of segments for which `prepare` still has work to do."""
        return sum(not study.future_years.is_ready for study in self.studies)

    @stage
    def discount(self) -> Block:
        return discount_factors(self.project, max(study.future_years.result for study in self.studies))

    def outcome(self, index: int) -> Outcome:
        if index not in self._outcomes:
            self._outcomes[index] = work_out(self.studies[index], self.discount, self.project)
        return self._outcomes[index]

    def schedule(self, index: int) -> Schedule:
        if index not in self._schedules:
            study, paid = self.studies[index], self.really_paid(index)
            self._schedules[index] = schedule_of(self.project, study, self.outcome(index), paid)
        return self._schedules[index]

    @stage
    def schedule_total(self) -> Schedule:
        given = [self.pool.paid[-1, 0], *(study.book.paid_aoe[-1, 0] for study in self.studies)]
        ledger = total(each for each in given if each.complete)
        return summary_of(self.project, [self.schedule(index) for index in range(len(self.studies))], ledger)

    @stage
    def carried(self) -> Exhibit:
        return against_carried(self.project, self.studies)

    @stage
    def totals(self) -> Exhibit:
        return add_up_segments(self.project, [self.outcome(index) for index in range(len(self.studies))])


def _books_of(project: Project, previous: Analysis | None) -> Iterator[Book]:
    return (book or Book(project, each) for each, book in zip(project.segments, books_kept(project, previous)))


def analysed_in_steps(project: Project, previous: Analysis) -> Staged[Analysis]:
    """Analyse an edited project and work out its reserves, one segment at a time."""
    books = []
    yield
    for book in _books_of(project, previous):
        books.append(book)
        if project.pool.holds_amounts and project.pool.basis == "transactions":
            _ = book.history
        yield
    analysis = Analysis(project, previous, books)
    for study in analysis.studies:
        yield
        _ = study.selected
    return analysis


def total_span(studies: Sequence[Study]) -> tuple[float, float]:
    """The least and the most that some segments' total would be, with a published pattern wherever none is decided.

    Each segment is rounded, as in the exhibits.
    """
    lows, highs = zip(*(study.span for study in studies))
    low, high = round_half_away([lows, highs], studies[0].book.money.decimals).sum(1).tolist()
    return low, high


def books_kept(project: Project, previous: Analysis | None) -> list[Book | None]:
    """Return each segment's book from the previous analysis, or None where an edit has made it out of date."""
    is_alike = previous is not None and _settings(previous.project) == _settings(project)
    earlier = {id(study.book.segment): study.book for study in previous.studies} if previous and is_alike else {}
    found = ((segment, earlier.get(id(segment))) for segment in project.segments)
    return [book if book and book.time == timeline_of(project, segment) else None for segment, book in found]


def _settings(project: Project) -> object:
    """Return what a segment's book takes from the project, other than its timeline."""
    return project.units, project.origin_basis, chosen_methods(project), wanted_methods(project)


def _is_up_to_date(study: Study, book: Book, part: Expr | None, loading: Expr | None) -> bool:
    """Say whether a study is of this book, with the same part of the pool and the same loading for a flat fee."""
    return (
        study.book is book
        and _signature(study.from_pool) == _signature(part)
        and _signature(study.fee_loading) == _signature(loading)
    )


def _signature(part: Expr | None) -> object:
    """Return the values that a segment takes from the others, and the cells that they come from."""
    if part is None:
        return None
    places = [getattr(part.term(row, 0), "address", None) for row in range(part.shape[0])]
    return part.value.tobytes(), places
