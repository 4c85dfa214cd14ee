"""The page that ties the project's data to the client's own totals."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.checks import Finding
from aoe_engine.data.one_offs import TAKEN_OUT
from aoe_engine.data.tables import period_axis
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, listed, uncapitalised
from aoe_engine.exhibit.functions import first_known, join, pick, rounded
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.imports import ImportRecord
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import long_date, timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.ledger import account_totals
from aoe_engine.results.sources import add_reconciliation

_ULTIMATES = ": Ultimate losses"  # as the record of an import has them
_MOST_ACROSS = 8  # columns of totals
_MOST_PERIODS = 6
_MOST_FINDINGS = 8
_MOST_NAMED = 8  # tables of one file


def tie_out(analysis: Analysis) -> Staged[Exhibit]:
    project, totals = analysis.project, []
    for study in analysis.studies:
        yield
        totals.append(_latest_totals(study.book))
        _ = study.checks
    yield
    exhibit = Exhibit("tie_out", "The data ties out", project, None)
    segments = Axis("Segment", [segment.name for segment in project.segments], kind="list")
    in_use = _imports_in_use(project)
    _add_totals(exhibit, segments, totals)
    if exhibit.tables:
        exhibit.tables[-1].notes += [_what_it_gave(record, tables, project) for record, tables in in_use]
    for number, (record, _) in enumerate(in_use, 1):
        if record.reconciliation:
            add_reconciliation(exhibit, number, record)
    yield
    _add_paid_aoe(exhibit, analysis)
    _add_checks(exhibit, segments, analysis)
    return exhibit


def all_findings(analysis: Analysis) -> list[tuple[str, Finding]]:
    """What the data checks found in all the segments, each with its words, which name the segment if need be."""
    is_one = len(analysis.studies) == 1
    return [
        (finding.text if is_one else f"{study.book.segment.name}: {finding.text}", finding)
        for study in analysis.studies
        for finding in study.checks.findings
    ]


def _latest_totals(book: Book) -> dict[str, tuple[Block, Expr, str]]:
    """For each table that the client gave, its block, its latest total, and a footnote that says what that is."""
    found: dict[str, tuple[Block, Expr, str]] = {}
    is_latest = book.time.holds & (book.time.evaluated == book.time.valuation)
    for name in book.segment.filled_triangles:
        block = book.triangles[name]
        cells = is_latest & block.known
        found[name] = (block, block.sum(None, cells) if cells.any() else UNKNOWN, "the sum of the latest diagonal")
    for name, block in book.calendar.items():
        if block.typed.any() and name != "paid_aoe":
            found[f"calendar_{name}"] = (block, block[-1, 0], "as given for the latest calendar period")
    if book.paid_aoe.has_values:
        found["paid_aoe"] = (book.calendar["paid_aoe"], book.paid_aoe[-1, 0], "for the latest calendar period")
    for name, amount in book.segment.balances:
        if amount is not None:
            for block in (each for each in book.data.table("balances").blocks if each.key == name):
                found[f"balance_{name}"] = (block, block, "as given at the valuation date")
    return found


def _add_totals(exhibit: Exhibit, segments: Axis, totals: Sequence[dict[str, tuple[Block, Expr, str]]]) -> None:
    """Add a column for each table that any segment has, in as many tables as fit a page's width."""
    given = {key: each for segment in totals for key, each in segment.items()}
    keys = [*(name for name in TRIANGLES if name in given), *(key for key in given if key not in TRIANGLES)]
    title = f"Totals at {long_date(exhibit.owner.valuation_date)}"
    count = math.ceil(len(keys) / _MOST_ACROSS)
    for number in range(count):
        table = exhibit.columns(f"totals{number or ''}", f"{title}, continued" if number else title, segments)
        for key in keys[number * len(keys) // count : (number + 1) * len(keys) // count]:
            block, _, footnote = given[key]
            values = join([each[key][1] if key in each else UNKNOWN for each in totals], 0)
            name = f"{block.name} in the year" if key.removeprefix("calendar_") in keys and "calendar_" in key else ""
            column = table.add(
                key,
                name or block.name,
                values,
                block.format,
                total=len(totals) > 1,
                extent=[[key in each] for each in totals],
                footnote=footnote,
            )
            column.flag("no_latest_total", ~column.known, "The table does not reach the valuation date.")


def _imports_in_use(project: Project) -> list[tuple[ImportRecord, list[str]]]:
    """The imports that were the last to give some table, each with those tables."""
    last = {table: record for record in project.imports for table in record.tables}
    if not any(segment.ultimates.losses for segment in project.segments):  # a roll forward has cleared them
        last = {table: record for table, record in last.items() if not table.endswith(_ULTIMATES)}
    found = [(record, [table for table in record.tables if last.get(table) is record]) for record in project.imports]
    return [(record, tables) for record, tables in found if tables]


def _what_it_gave(record: ImportRecord, tables: Sequence[str], project: Project) -> str:
    """Say which tables came from a file, and for which segments if not for all."""
    pairs = [table.rpartition(": ") for table in tables]
    titles = list(dict.fromkeys(uncapitalised(title) for _, _, title in pairs))
    if len(titles) > _MOST_NAMED:
        titles = [*titles[:_MOST_NAMED], "more"]
    owners = {owner for owner, _, _ in pairs}
    names = [segment.name for segment in project.segments if segment.name in owners]
    whose = f", for {listed(names)}" if 0 < len(names) < len(project.segments) else ""
    return f"From {record.file}: {listed(titles)}{whose}."


def _over_the_segments(analysis: Analysis, columns: Iterator[Expr]) -> Expr:
    """Add up a column of each segment by the project's periods. A period that no segment has is unknown."""
    years = np.array(timeline_of(analysis.project).calendar_years)[:, None]
    books = (study.book for study in analysis.studies)
    parts = join([column.gather(years - book.time.first_calendar_year, 0) for book, column in zip(books, columns)], 1)
    return pick(parts.known.any(1, keepdims=True), parts.sum(1, parts.known), UNKNOWN)


def _add_paid_aoe(exhibit: Exhibit, analysis: Analysis) -> None:
    """Lead from the ledger to the paid AOE that the methods use. A line that would hold nothing is left out."""
    pool, studies, money = analysis.pool, analysis.studies, analysis.money
    own = _over_the_segments(analysis, (study.book.paid_aoe for study in studies))
    if not (shown := np.flatnonzero(pool.paid.known | own.known).tolist()[-_MOST_PERIODS:]):
        return
    axis = period_axis(timeline_of(analysis.project))
    table = exhibit.rows(
        "paid_aoe", "Paid AOE against the ledger", axis._replace(labels=[axis.labels[at] for at in shown])
    )

    def row(column: Expr) -> Expr:
        return first_known(column, 0.0)[shown, 0].T

    def line(key: str, name: str, values: Expr, footnote: str, always: bool = False) -> list[Block]:
        is_wanted = always or rounded(values, money.decimals).value.any()
        return [table.add(key, name, values, money, footnote=footnote)] if is_wanted else []

    more: list[Block] = []
    less: list[Block] = []
    if (accounts := account_totals(analysis)) and accounts[0].known.any():
        in_all, not_aoe = (row(each) for each in accounts)
        more += line("ledger", "Ledger total", in_all, "the sum of the accounts", always=True)
        less += line(
            "not_aoe", "Less what is not AOE", not_aoe, "each account × its share that is not AOE", always=True
        )
        other = row(pool.paid) - (more[0] - less[0])
        more += line("other", "Typed over, or of other months", other, "the pool, less the accounts' AOE")
    else:
        more += line("ledger", "Paid AOE of the whole company", row(pool.paid), "as the client gave it")
    more += line("own", "Paid AOE given by segment", row(own), "the sum over the segments")
    taken = row(_over_the_segments(analysis, (UNKNOWN if each.one_offs is None else each.one_offs for each in studies)))
    if pool.used is not pool.paid:
        taken = row(pool.used.table[TAKEN_OUT]) + taken
    less += line(TAKEN_OUT, "Less one-offs", taken, "the one-off expense of the period", always=True)
    used = row(_over_the_segments(analysis, (study.paid_aoe for study in studies)))
    left = sum(more[1:], more[0] if more else used * 0)
    for block in less:
        left = left - block
    lost = line("not_used", "Less what no segment takes", left - used, "the lines above, less the one below")
    for block in lost:
        block.flag("not_used", np.abs(block.value) > 0.5 * 10.0**-money.decimals, "See how the pool is split.")
    table.add("used", "Used by the methods", used, money, strong=True, footnote="the sum over the segments")


def _add_checks(exhibit: Exhibit, segments: Axis, analysis: Analysis) -> None:
    summaries = [study.checks.exhibit.table("summary")["checked"] for study in analysis.studies]
    checked = np.array([[each.value.sum()] for each in summaries])
    if not checked.any():
        return
    table = exhibit.columns("checks", "Data checks", segments)
    found = np.array([[len(study.checks.findings)] for study in analysis.studies])
    for key, name, counts in (("checked", "Figures checked", checked), ("findings", "Findings", found)):
        column = table.add(key, name, counts, COUNT, total=len(summaries) > 1, about=summaries[0].about)
        column.snapshot = True
    findings = all_findings(analysis)
    table.notes += [text for text, _ in findings[:_MOST_FINDINGS]]
    if len(findings) > _MOST_FINDINGS:
        table.notes.append(f"These are the first {_MOST_FINDINGS} of {len(findings)} findings.")
