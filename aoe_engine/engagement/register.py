"""The register of exhibits. The tabs, the walkthrough, `aoe show` and every export find an exhibit here.

The entries stand in the order of the full export: from the answer back to the data, as exhibits are read.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from aoe_engine.development.factors import DEVELOPED
from aoe_engine.engagement.conditions import (
    has_a_cost_pattern,
    has_segments,
    is_by_contract,
    is_discounted,
    many_methods_to_run,
    many_segments,
    prices_counts,
    uses,
)
from aoe_engine.engagement.decisions.pages import PAGES_OF_DECISIONS
from aoe_engine.engagement.engagement import Subject
from aoe_engine.engagement.entries import Condition, ExhibitEntry, NextStep, PageEntry, always, never
from aoe_engine.engagement.expense_accounts import has_expense_to_decide, has_one_offs, which_expense_is_aoe
from aoe_engine.engagement.fee_schedule import schedule_of_fees
from aoe_engine.engagement.history import history
from aoe_engine.engagement.interview import time_worksheet
from aoe_engine.engagement.peer import Peer
from aoe_engine.engagement.tie_out import tie_out
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.needs import Need, needs_of
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods import METHODS, transaction_count
from aoe_engine.methods.method import Method
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.job import is_totals_only
from aoe_engine.project.model import Pool
from aoe_engine.results import wind_down
from aoe_engine.results.company_pattern import choice_of_pattern
from aoe_engine.results.scenarios import compare_scenarios
from aoe_engine.results.sources import list_sources
from aoe_engine.results.tornado import tornado

_WANTED_WITH = {"reported_losses": "case_reserves", "reported_dcc": "paid_dcc"}
"""For a triangle that no method names, the one whose use makes its development wanted."""

_NO_LEVELS = "There are no confidence levels while the reserve is provisional."
_WORKING_OF_THE_LEVELS = (
    *("spread", "working", "by_method", "open_shares"),
    *(f"mack_{name}{part}" for name in DEVELOPED for part in ("", "_errors")),
)

Builder = Callable[[Subject], Exhibit | None]
StagedBuilder = Callable[[Subject], Staged[Exhibit | None]]


def _after_every_method(build: Builder) -> StagedBuilder:
    """These share one table of discount factors, which is as long as any method of any segment needs."""

    def staged(subject: Subject) -> Staged[Exhibit | None]:
        yield from subject.analysis.prepare()
        return build(subject)

    return staged


def _after_every_outcome(build: Builder, with_ranges: bool = False) -> StagedBuilder:
    def staged(subject: Subject) -> Staged[Exhibit | None]:
        yield from subject.analysis.with_outcomes(with_ranges)
        return build(subject)

    return staged


def _for_every_segment(build: Builder) -> StagedBuilder:
    def staged(subject: Subject) -> Staged[Exhibit | None]:
        for study in subject.analysis.studies:
            yield
            _ = study.published
        return build(subject)

    return staged


def _against_the_peer(subject: Subject) -> Staged[Exhibit | None]:
    peer = subject.engagement.peer
    return (yield from peer.exhibit()) if isinstance(peer, Peer) else None


def _behind_the_narrative(subject: Subject) -> Staged[None]:
    """The report's page has no exhibit, but its sentences draw on all of this."""
    analysis, change = subject.analysis, subject.engagement.change
    yield from analysis.with_outcomes(with_ranges=True)
    yield from _against_the_peer(subject)
    for index, study in enumerate(analysis.studies):
        yield from study.shifts.steps()
        if change:
            yield from change.prepare(index)


def _relies_on_fees(subject: Subject) -> bool:
    return any(run.method.is_by_contract for study in subject.analysis.studies for run, _ in study.relied_on)


def _why_no_total_levels(subject: Subject) -> str:
    return _NO_LEVELS if subject.analysis.is_provisional else "The total has levels once every segment has."


def _towards_levels(subject: Subject) -> NextStep:
    if subject.analysis.is_provisional:
        return NextStep("Say how the expense is spent", "cost_pattern")
    return NextStep("Show this segment's levels", "confidence")


def _for_a_reserve(subject: Subject) -> list[Need]:
    return subject.study.comparison.needs


def _why_no_change(subject: Subject) -> str:
    change = subject.engagement.change
    return (change.obstacle if change else "") or "The comparison needs a selected reserve in both reviews."


def _keys(*keys: str) -> Callable[[Subject], Sequence[str]]:
    return lambda _subject: keys


def _of_the_book(key: str, page: PageEntry | None = None, wanted: Condition = always) -> ExhibitEntry:
    return ExhibitEntry(key, "segment", lambda subject: subject.book.exhibit(key), page, wanted, size="working")


def _of_a_development(name: str) -> ExhibitEntry:
    return ExhibitEntry(
        name,
        "segment",
        lambda subject: subject.book.exhibit(name),
        PageEntry(
            "factors",
            TRIANGLES[name].title,
            10,
            folded=_keys(f"data.{name}"),
            needs=lambda subject: needs_of(lambda: subject.book.development(name)),
        ),
        wanted=uses(_WANTED_WITH.get(name, name)),
        size="full",
    )


def _of_a_method(method: Method) -> ExhibitEntry:
    return ExhibitEntry(
        method.id,
        "segment",
        lambda subject: subject.study.method_exhibits[method.id],
        PageEntry(
            "comparison",
            method.name,
            100,
            home_of=["assumptions"] if method.takes_weights else [],
            needs=lambda subject: subject.study.run(method).needs,
            needs_title="This method still needs",
        ),
        wanted=lambda subject: method in subject.analysis.methods_in_use,
        size="full",
        exported=lambda subject: (run := subject.study.run(method)).indication or run.work.factor,
    )


_OF_THE_WHOLE = (
    ExhibitEntry(
        "totals",
        "project",
        _after_every_outcome(lambda subject: subject.analysis.totals, with_ranges=True),
        PageEntry("results", "All segments", 30),
        applies=has_segments,
        size="full",
        is_slow=always,
    ),
    ExhibitEntry(
        "carried",
        "project",
        _after_every_method(lambda subject: subject.analysis.carried),
        size="full",
        exported=lambda subject: subject.project.carried_total is not None,
        is_slow=many_methods_to_run,
    ),
    ExhibitEntry(
        "total_confidence",
        "project",
        _after_every_outcome(lambda subject: subject.analysis.confidence, with_ranges=True),
        PageEntry(
            "results",
            "Confidence, in all",
            35,
            folded=_keys("total_confidence.spread"),
            empty=_why_no_total_levels,
            next_step=_towards_levels,
        ),
        applies=has_segments,
        printed=("levels", "by_segment", "sources"),
        is_slow=always,
    ),
    ExhibitEntry(
        "cost_pattern",
        "project",
        _for_every_segment(lambda subject: choice_of_pattern(subject.analysis)),
        PageEntry(
            "comparison",
            "How the expense is spent",
            5,
            also=["drivers"],
            first=["cost_pattern.shares", "cost_pattern.opening", "drivers.drivers"],
            folded=_keys("drivers.future", "drivers.published"),
        ),
        wanted=has_a_cost_pattern,
        exported=never,
        is_slow=many_segments,
    ),
    ExhibitEntry(
        "total_change",
        "project",
        lambda subject: change.total_exhibit() if (change := subject.engagement.change) else None,
        PageEntry("results", "Since then, in all", 90, empty=_why_no_change),
        applies=lambda subject: (change := subject.engagement.change) and change.has_total,
        is_slow=always,
    ),
    ExhibitEntry(
        "history",
        "project",
        _after_every_outcome(lambda subject: history(subject.analysis)),
        PageEntry("results", "Past reviews", 100),
        applies=lambda subject: subject.project.prior or subject.project.history,
        is_slow=always,
    ),
    ExhibitEntry(
        "peer",
        "project",
        _against_the_peer,
        PageEntry("results", "Peer review", 150),
        wanted=lambda subject: subject.engagement.other,
        is_slow=always,
    ),
    ExhibitEntry(
        "schedule_p_total",
        "project",
        _after_every_outcome(lambda subject: subject.analysis.schedule_total.exhibit),
        PageEntry("results", "Schedule P, all lines", 140),
        wanted=lambda subject: subject.project.schedule_p.wanted,
        applies=has_segments,
        is_slow=always,
    ),
    ExhibitEntry(
        "scenarios",
        "project",
        lambda subject: compare_scenarios(subject.analysis),
        PageEntry("results", "Scenarios", 70),
        wanted=lambda subject: subject.project.scenarios,
        is_slow=always,
    ),
)

_RESULTS = (
    ExhibitEntry(
        "results",
        "segment",
        _after_every_method(lambda subject: subject.analysis.outcome(subject.at).exhibit),
        PageEntry("results", "Selected reserve", 10, needs=_for_a_reserve, shows_points_line=True),
        size="full",
        is_slow=many_methods_to_run,
    ),
    ExhibitEntry(
        "comparison",
        "segment",
        lambda subject: subject.study.comparison_exhibit,
        PageEntry(
            "comparison",
            "Compare and select",
            10,
            folded=_keys("comparison.others", "comparison.range"),
            needs=_for_a_reserve,
            shows_points_line=True,
        ),
        size="full",
    ),
    ExhibitEntry(
        "confidence",
        "segment",
        lambda subject: (
            None if subject.study.is_provisional or _for_a_reserve(subject) else subject.study.doubts.exhibit
        ),
        PageEntry(
            "results",
            "Confidence levels",
            20,
            folded=_keys(*(f"confidence.{key}" for key in _WORKING_OF_THE_LEVELS)),
            needs=_for_a_reserve,
            empty=lambda _: _NO_LEVELS,
            next_step=_towards_levels,
        ),
        exported=lambda subject: subject.study.confidence,
        printed=("levels", "margin", "sources"),
        has_a_total=True,
    ),
    ExhibitEntry(
        "drivers",
        "segment",
        lambda subject: subject.study.published.table.exhibit if subject.study.published.has_values else None,
        wanted=has_a_cost_pattern,
        size="full",
        exported=has_a_cost_pattern,
    ),
    ExhibitEntry(
        "accounting",
        "segment",
        _after_every_method(
            lambda subject: later.exhibit if (later := subject.analysis.outcome(subject.at).onward) else None
        ),
        PageEntry(
            "results",
            "Accounting date",
            110,
            folded=_keys("accounting.claims", "accounting.curves"),
            needs=_for_a_reserve,
        ),
        wanted=lambda subject: subject.project.accounting_date,
        printed=("bridge", "basis", "by_month"),
        is_slow=many_methods_to_run,
    ),
    ExhibitEntry(
        "wind_down",
        "segment",
        lambda subject: subject.study.wind_down.exhibit,
        PageEntry("results", "Run-off basis", 120, needs=_for_a_reserve),
        wanted=lambda subject: wind_down.is_wanted(subject.segment),
    ),
    ExhibitEntry(
        "change",
        "segment",
        lambda subject: change.exhibit(subject.at) if (change := subject.engagement.change) else None,
        PageEntry("results", "Since last review", 80, needs=_for_a_reserve, empty=_why_no_change),
        applies=lambda subject: subject.engagement.change,
        is_slow=always,
    ),
    ExhibitEntry(
        "hindsight",
        "segment",
        lambda subject: subject.engagement.hindsight.exhibit(subject.at),
        PageEntry("results", "Hindsight", 160),
        wanted=never,
        exported=always,
        is_slow=always,
    ),
    ExhibitEntry(
        "schedule_p",
        "segment",
        _after_every_method(lambda subject: subject.analysis.schedule(subject.at).exhibit),
        PageEntry(
            "results",
            "Schedule P",
            130,
            folded=_keys("schedule_p.work", "schedule_p.losses", "schedule_p.allocated", "schedule_p.older"),
            needs=_for_a_reserve,
        ),
        wanted=lambda subject: subject.project.schedule_p.wanted,
        printed=("statement", "ties", "opening"),
        is_slow=many_methods_to_run,
    ),
    ExhibitEntry(
        "weight_grid",
        "segment",
        lambda subject: subject.study.sensitivity,
        PageEntry(
            "results",
            "Weight × trend",
            40,
            folded=_keys("weight_grid.years", "weight_grid.trends", "weight_grid.unit_cost"),
            needs=lambda subject: subject.study.run(transaction_count.METHOD).needs,
            needs_title="The transaction-count method still needs",
        ),
        wanted=lambda subject: transaction_count.METHOD in subject.analysis.methods_in_use,
        size="full",
    ),
    ExhibitEntry(
        "tornado",
        "segment",
        lambda subject: tornado(subject.study),
        PageEntry(
            "results",
            "Tornado",
            50,
            needs=_for_a_reserve,
            empty=lambda _: "None of the assumptions tried here moves the methods that have a weight.",
        ),
        size="full",
        is_slow=always,
    ),
)

_PATTERNS = (
    _of_the_book("assumptions"),
    _of_the_book(
        "run_off",
        PageEntry("settlement", "Projected counts", 50, needs=lambda subject: needs_of(lambda: subject.book.run_off)),
        prices_counts,
    ),
    _of_the_book(
        "late_claims",
        PageEntry(
            "settlement",
            "Late claims",
            30,
            also=["payment_rate"],
            folded=_keys("payment_rate.ratios"),
            needs=lambda subject: needs_of(lambda: subject.book.open_shares),
        ),
        prices_counts,
    ),
    _of_the_book("payment_rate"),
    _of_the_book(
        "closing_share",
        PageEntry(
            "settlement",
            "Closing shares",
            20,
            folded=_keys("closing_share.closings"),
            needs=lambda subject: subject.book.lacks_triangle("transaction_counts"),
            needs_title="To measure the closing shares, enter",
        ),
        lambda subject: any("transaction_counts" in method.triangles for method in subject.analysis.methods_in_use),
    ),
    _of_the_book(
        "open_share",
        PageEntry("settlement", "Open shares", 10, needs=lambda subject: needs_of(lambda: subject.book.open_shares)),
        prices_counts,
    ),
    _of_the_book("coverage"),
    _of_the_book(
        "age_relativity", PageEntry("settlement", "Cost by age", 40), lambda subject: subject.segment.age_relativity
    ),
    _of_the_book(
        "activity",
        PageEntry(
            "settlement",
            "Work in past years",
            60,
            also=["coverage"],
            folded=_keys("coverage.life", "coverage.by_age", "coverage.in_all"),
            empty=lambda _: "This page fills in once there are claim counts.",
        ),
        prices_counts,
    ),
    _of_the_book("payout", PageEntry("factors", "Payout of losses", 30), uses("paid_losses")),
    _of_the_book("ultimates", PageEntry("factors", "Ultimate losses", 20), uses("paid_losses")),
    *map(_of_a_development, DEVELOPED),
)

_DATA = (
    ExhibitEntry(
        "fee_schedule",
        "project",
        lambda subject: schedule_of_fees(subject.analysis),
        PageEntry("comparison", "Fee schedule", 6, also=["flat_fee"]),
        wanted=is_by_contract,
        exported=lambda subject: has_segments(subject) and _relies_on_fees(subject),
        is_slow=many_segments,
    ),
    ExhibitEntry(
        "tie_out",
        "project",
        lambda subject: tie_out(subject.analysis),
        PageEntry(
            "data",
            "The data ties out",
            8,
            folded=_keys("tie_out.checks"),
            empty=lambda _: "There is no data to tie out yet. Import the client's files, or type their figures.",
        ),
        wanted=lambda subject: subject.project.imports or not is_totals_only(subject.project),
        exported=lambda subject: subject.project.imports,
        is_slow=many_segments,
    ),
    ExhibitEntry(
        "expense_accounts",
        "project",
        lambda subject: which_expense_is_aoe(subject.analysis),
        PageEntry("data", "Which expense is AOE", 9),
        wanted=lambda subject: has_expense_to_decide(subject.analysis),
        exported=lambda subject: has_one_offs(subject.project),
    ),
    ExhibitEntry("minutes", "segment", lambda subject: time_worksheet(subject.segment), size="full"),
    ExhibitEntry("flat_fee", "project", lambda subject: subject.analysis.flat_fee, size="working"),
    ExhibitEntry("expense", "segment", lambda subject: subject.study.expense, size="working"),
    _of_the_book("data"),
    ExhibitEntry(
        "checks",
        "segment",
        lambda subject: subject.study.checks.exhibit,
        PageEntry("data", "Data checks", 20, shows_points_line=True),
        wanted=lambda subject: not is_totals_only(subject.project),
        size="full",
        exported=lambda subject: subject.segment.filled_triangles,
    ),
    ExhibitEntry(
        "pool",
        "project",
        lambda subject: subject.analysis.pool.exhibit,
        PageEntry(
            "data", "Expense pool", 10, also=["expense"], folded=_keys("pool.paid_by_quarter", "pool.paid_by_month")
        ),
        wanted=lambda subject: subject.project.pool != Pool() or has_segments(subject),
        size="full",
    ),
    ExhibitEntry(
        "discount",
        "project",
        _after_every_method(lambda subject: subject.analysis.discount.table.exhibit),
        PageEntry(
            "results", "Discounting", 60, folded=lambda subject: [] if is_discounted(subject) else ["discount.curve"]
        ),
        wanted=is_discounted,
        size="working",
        is_slow=many_methods_to_run,
    ),
    ExhibitEntry(
        "sources",
        "project",
        lambda subject: list_sources(subject.project),
        PageEntry("data", "Imported files", 30),
        applies=lambda subject: subject.project.imports,
        size="full",
    ),
)


_REPORT = ExhibitEntry(
    "report",
    "project",
    _behind_the_narrative,
    PageEntry("results", "Report", 900, shows_points_line=True),
    exported=never,
    is_slow=always,
)

REGISTER = {
    entry.key: entry
    for entry in (
        *_OF_THE_WHOLE,
        *_RESULTS,
        *map(_of_a_method, METHODS),
        *_PATTERNS,
        *_DATA,
        *PAGES_OF_DECISIONS,
        _REPORT,
    )
}
