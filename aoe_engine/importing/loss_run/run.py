"""Reads a loss run: decides what its rows are, counts them, and accounts for every one."""

from __future__ import annotations

import csv
import datetime as dt
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from aoe_engine.data.strays import years_before_the_book
from aoe_engine.errors import AoeError, FileError, InvalidInputError
from aoe_engine.exhibit.formats import capitalised
from aoe_engine.files import write_file
from aoe_engine.importing.blocks.loss_runs import DATES, year_in
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.database import database
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.amounts import PARTS
from aoe_engine.importing.loss_run.codes import NEVER, date_on, day_of
from aoe_engine.importing.loss_run.columns import AMOUNTS, find_columns, is_evaluated
from aoe_engine.importing.loss_run.counting import EventCounter, Sums
from aoe_engine.importing.loss_run.history import ClaimHistories, Rules
from aoe_engine.importing.loss_run.listings import ask_about_orphans
from aoe_engine.importing.loss_run.load import LoadedRows
from aoe_engine.importing.loss_run.ordering import SortedRows
from aoe_engine.importing.loss_run.rules import RuleFinder
from aoe_engine.importing.loss_run.screening import REASONS, UNREAD, ScreenedRows, in_threads
from aoe_engine.importing.loss_run.set_aside import row_in_words, rows_set_aside
from aoe_engine.importing.loss_run.tables import Coverage, pieces_of
from aoe_engine.importing.loss_run.valuation_date import stated_day, valuation_of
from aoe_engine.importing.tables.figures import scale_of
from aoe_engine.importing.tables.kinds import Piece
from aoe_engine.importing.values.numbers import as_csv_text
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Tally
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import PERIOD_NAMES, Timeline, date_of, long_date, month_of, timeline_of

MOST_CELLS = 500_000
"""Segments × origins × evaluation dates."""
_MANY_ROWS, _LARGE_SHARE = 20, 0.2
_EMPTY = REASONS.index("Empty")


@dataclass
class LossRun:
    """The tables that a loss run gave, and the account of all its rows."""

    pieces: list[Piece]
    tallies: tuple[Tally, ...]
    """The rows read, then those used, then those set aside for each reason."""
    records: Records
    columns: dict[str, int]
    reasons: np.ndarray
    """Each row's place in `REASONS`, which is 0 for a row that was used."""

    @property
    def headings(self) -> list[str]:
        return ["Row", "Reason", *self.records.headings.values()]

    def set_aside(self, progress: Callable[[float], None] = lambda _share: None) -> Iterator[list[str]]:
        return rows_set_aside(self.records, self.columns, self.reasons, progress)


def save_set_aside(
    path: Path, runs: Sequence[LossRun], progress: Callable[[float], None] = lambda _share: None
) -> None:
    """Save the rows that were set aside as CSV. With several loss runs, each stands under a line that names it."""
    stream = io.StringIO()
    for run in runs:
        title = [[run.records.view.sheet.where()]] if len(runs) > 1 else []
        rows = chain(title, [run.headings], run.set_aside(progress))
        csv.writer(stream).writerows(map(as_csv_text, row) for row in rows)
    write_file(path, stream.getvalue().encode("utf-8-sig"))


def read_loss_run(records: Records, project: Project, guesses: Guesses, progress: Callable[[float], None]) -> LossRun:
    import duckdb

    if records.view.turned:
        raise AoeError(
            f"{records.view.sheet.where()}: a loss run needs its headings across the top, not down the side."
        )
    origin_date = {"report": "report_date", "policy": "policy_date"}.get(project.origin_basis, "accident_date")
    try:
        with database() as (connection, folder):
            columns = find_columns(records, origin_date, guesses)
            ask_about_orphans(records, columns["accident_date"], guesses)
            table = LoadedRows(connection, folder, records, columns, project.year_end_month, guesses, progress)
            return _LossRunReader(records, columns, origin_date, table, project, guesses).run(folder, progress)
    except (duckdb.OutOfMemoryException, MemoryError) as error:
        raise FileError(
            f"{records.view.sheet.where()} needs more memory than there is. Split it by segment."
        ) from error
    except (duckdb.Error, OSError) as error:
        cause = str(error).splitlines()[0][:200]
        raise FileError(
            f"{records.view.sheet.where()} could not be worked through: {cause}. A large file needs about its own "
            "size free in the temporary folder."
        ) from error


@dataclass
class _LossRunReader:
    """The reading of one loss run, from its loaded rows to its tables."""

    records: Records
    columns: dict[str, int]
    origin_date: str
    """The field that sets a claim's origin."""
    table: LoadedRows
    project: Project
    guesses: Guesses

    def __post_init__(self) -> None:
        self.where = self.records.view.sheet.where()
        self._drop_empty_columns()
        self.evaluated = is_evaluated(self.records, self.columns)
        self.by_year = self.records.mostly(self.columns[self.origin_date], year_in)
        """Whether the claims have only the year of their origin."""
        self.last_day = self.table.span(DATES)[1]

    def _drop_empty_columns(self) -> None:
        """Leave out the columns that are empty.

        An empty column of reserves does not say that they are zero, nor one of statuses that claims are open.
        """
        empty = {name for name in (*AMOUNTS, *DATES, "status") if name in self.columns and self.table.is_empty(name)}
        if not ({"case_reserve", "case_change", "incurred"} - empty) & set(self.columns):
            empty.discard("close_date")
        empty -= {whole for part, (whole, _) in PARTS.items() if part in set(self.columns) - empty}
        for name in sorted(empty - {"accident_date", self.origin_date, "amount"}):
            self.guesses.note(f"The column '{self.heading(name)}' is empty, and is left out.")
            self.table.drop(name)
            del self.columns[name]
            if f"columns.{name}" in self.guesses.made:
                self.records.show(self.guesses, [name], self.columns)
        names = (key.removeprefix("amounts.") for key, guess in self.guesses.made.items() if key.startswith("amounts."))
        used = {self.records.name(at) for at in self.columns.values()}
        if unused := [f"'{name}'" for name in names if name not in used]:
            self.guesses.note(f"Columns of figures that are not added in: {', '.join(unused)}.")

    def heading(self, name: str) -> str:
        return self.records.name(self.columns[name]) if name in self.columns else ""

    def run(self, folder: Path, progress: Callable[[float], None]) -> LossRun:
        guesses, valuation = self.guesses, self._valuation()
        screened = ScreenedRows(
            self.table, folder, valuation, self.origin_date, lambda share: progress(0.6 + 0.15 * share)
        )
        tallies = self._tallies(screened)
        if screened.first_day == NEVER:
            causes = "; ".join(f"{tally.what.lower()}: {tally.rows:,}" for tally in tallies[2:])
            raise AoeError(
                f"{self.where}: none of its rows can be used up to {long_date(valuation)}. {causes.capitalize()}."
            )
        self._ask_about_unread(screened)
        time = self._timeline(valuation, date_on(screened.first_day))
        segments: list[str | None] = [*screened.segments] or [None]
        if len(segments) * len(time.starts) * len(np.unique(time.evaluated[time.holds])) > MOST_CELLS:
            raise AoeError(
                f"{self.where}: {len(segments)} segments by {PERIOD_NAMES[time.origin_months]} make more than "
                f"{MOST_CELLS:,} cells, which is the limit. Choose fewer segments or longer periods."
            )
        counter = EventCounter(time, len(segments), self.origin_date, self._occurred())
        sample = SortedRows(
            next(packet for packet in map(screened.packets.read, range(screened.packets.count)) if len(packet)),
            screened.newest_first,
        )
        headings = {name: self.heading(name) for name in self.columns}
        finder = RuleFinder(self.records, headings, guesses, sample, screened.at_month_ends, self.evaluated)
        rules = finder.rules(day_of(valuation))

        def count(number: int) -> Sums:
            packet = screened.packets.read(number)
            return (
                counter.count(ClaimHistories(SortedRows(packet, screened.newest_first), rules)) if len(packet) else {}
            )

        sums: Sums = {}
        for number, part in enumerate(in_threads(count, range(screened.packets.count))):
            progress(0.75 + 0.25 * number / screened.packets.count)
            sums |= {name: sums.get(name, 0) + values for name, values in part.items()}
        self._remark(rules, sums, screened)
        self._name_a_stray(time, sums, screened)
        has_amounts = any(name in self.columns for name in AMOUNTS)
        titles = [*map(self.heading, AMOUNTS), *self.records.titles]
        scale = scale_of(titles, self.records.view.sheet, self.project.units, guesses) if has_amounts else 1.0
        coverage = self._coverage(rules, screened, counter.ends, sums)
        pieces = list(pieces_of(sums, coverage, time, counter, segments, scale, self.where))
        if not pieces:
            raise AoeError(
                f"{self.where} gives no table without claim numbers. Name them with --column claim_id=HEADER."
            )
        return LossRun(pieces, tallies, self.records, self.columns, screened.reasons)

    def _valuation(self) -> dt.date:
        first, last = self.table.span([self.origin_date])
        dated_by = "transactions" if "transaction_date" in self.columns else None
        if dated_by and self.evaluated:
            dated_by, last = "evaluations", self.table.span(["transaction_date"])[1]
        elif self.by_year and last == self.last_day:
            dated_by = "years"
        else:
            last = self.last_day
        has_amounts = any(name in self.columns for name in AMOUNTS)
        return valuation_of(self.records, (first, last), dated_by, has_amounts, self.project, self.guesses)

    def _occurred(self) -> str:
        """Return the field that gives the day on which a claim occurred; empty if there is only its year."""
        name = "report_date" if self.origin_date == "report_date" else "accident_date"
        return "" if self.records.mostly(self.columns[name], year_in) else name

    def _go_without_amounts(self, cause: str) -> None:
        """Ask before amounts that the file has are left out, unless that is by the date which the user gave for it."""
        if not self.guesses.choices.valuation_date or "transaction_date" in self.columns:
            self.guesses.settle("as_is", None, f"{self.where}: {cause}", {True: "Go on without those amounts"})
        self.guesses.note(f"Amounts are left out: {cause}")

    def _ask_about_unread(self, screened: ScreenedRows) -> None:
        """Ask before many rows are set aside as unreadable.

        A few such rows are slips. Many are a spelling that is not understood, and the triangles would mislead.
        """
        counts = screened.counts
        unread, read = counts[UNREAD].sum(), counts.sum() - counts[_EMPTY]
        if unread >= _MANY_ROWS and unread > _LARGE_SHARE * read:
            reason = max(UNREAD, key=counts.__getitem__)
            rows = rows_set_aside(self.records, self.columns, screened.reasons, lambda _share: None)
            first = next((row[0] for row in rows if row[1] == REASONS[reason]), "?")
            doubt = (
                f"{self.where}: {unread:,} of its {read:,} rows would be set aside. In most, as in row {first}, "
                f"{REASONS[reason].lower()}. Correct the file, or go on without them."
            )
            self.guesses.settle("skip_rows", None, doubt)

    def _timeline(self, valuation: dt.date, first: dt.date) -> Timeline:
        project = self.project
        with_data = [segment for segment in project.segments if segment.filled_triangles] or [project.segments[0]]
        period = self.guesses.settle("period", PERIOD_NAMES[with_data[0].origin_months])
        if self.by_year:
            self.guesses.note(f"'{self.heading(self.origin_date)}' is taken as the project's origin year.")
            if period != "year":
                doubt = f"{self.where} gives only the year of each claim, so it has no triangles by {period}."
                raise self.guesses.ask("period", doubt, {"year": "Year"})
        months = next(months for months, name in PERIOD_NAMES.items() if name == period)
        settings = project.model_dump(include={"year_end_month", "evaluations"})
        settings |= {"valuation_date": valuation, "first_origin_year": origin_year(first, project.year_end_month)}
        try:
            dates = validated(Project, {**settings, "segments": [{"origin_months": months, "age_months": months}]})
        except InvalidInputError as error:
            raise AoeError(f"{self.where} goes back to {long_date(first)}, but {error.reason}.") from error
        return timeline_of(dates, dates.segments[0])

    def _remark(self, rules: Rules, sums: Sums, screened: ScreenedRows) -> None:
        """Note whatever the user should know about how the rows were counted."""
        note, last = self.guesses.note, self.last_day
        if rules.one_row and sums["repeats"] and "part" not in self.columns:
            note(
                f"{sums['repeats']:,} rows repeat a claim number. Each claim counts once, with the amounts of all its "
                "rows."
            )
        if "paid" in rules.balances and not rules.one_row and "paid" in sums:
            note(
                f"'{self.heading('paid')}' is to date, so only each claim's latest figure counts. Of the amount used, "
                f"{sums['paid'].sum():,.2f} reaches the triangles."
            )
        if undated := int(sums["undated_closings"].sum()):
            note(f"{undated:,} closed claims have no close date, so their origins have no history of open counts.")
        if reopened := sums["unknown_first_closings"]:
            note(f"{reopened:,} reopened claims have no earlier close date, so they count as open until they reopened.")
        if rules.kind == "evaluations" and rules.closed_by != "nothing" and "claim_id" in self.columns:
            latest = date_on(int(np.flatnonzero(screened.days).max(initial=0)))
            if gone := sums["last_seen_open"][: day_of(latest.replace(day=1))].sum():
                note(f"{gone:,} open claims are missing from the last evaluation. They keep their state and reserve.")
        if month_of(last) < month_of(date_on(rules.last_day)) - 2 and not self.by_year:
            note(
                f"The file's last date is {long_date(last)}. Nothing is taken to happen from then to the "
                "valuation date."
            )
        if rules.kind == "transactions" and screened.at_month_ends and "paid" in self.columns:
            note(
                "Every transaction is dated at a month's end. If a row sums several payments, the transaction "
                "counts are too low."
            )
        if rules.kind == "evaluations" and sums["shared_days"] and "part" not in self.columns:
            note(f"{sums['shared_days']:,} rows repeat a claim at one evaluation. It counts once, and they add up.")
        if rules.balances and rules.kind == "transactions" and not screened.in_order and sums["shared_days"]:
            note(
                "The rows are not in order of date. Where a claim has several on one day, the balance is that of the "
                f"{'first' if screened.newest_first else 'last'} in the file."
            )

    def _name_a_stray(self, time: Timeline, sums: Sums, screened: ScreenedRows) -> None:
        """Note a claim that lies years before all the others, since its date is probably mistyped."""
        by_year = np.bincount(time.year_of_origin, sums["reports"].sum((0, 2)))
        if (years := years_before_the_book(by_year.tolist())) and (count := int(by_year[:years].sum())):
            named = row_in_words(self.records, self.columns, screened.reasons, screened.first_row)
            others = f", as {count - 1:,} more {'are' if count > 2 else 'is'}" if count > 1 else ""
            self.guesses.note(
                f"{capitalised(named)}, is dated {long_date(date_on(screened.first_day))}: long before the "
                "other claims "
                f"begin in {time.first_year + years}{others}. Check the date."
            )

    def _coverage(self, rules: Rules, screened: ScreenedRows, ends: np.ndarray, sums: Sums) -> Coverage:
        """Work out which figures the file can tell at each evaluation date."""
        columns, kind = self.columns, rules.kind
        counts = told = paid = always = np.ones(len(ends), dtype=bool)
        if kind == "evaluations":
            told = paid = np.isin(ends, [month_of(date_on(day)) for day in np.flatnonzero(screened.days).tolist()])
            if "report_date" in columns:
                # An evaluation from before the first claim has no rows, and needs none.
                told = paid = told | (sums["reports"].sum((0, 1)).cumsum() == 0)
            # A claim that is reported after the last evaluation is not in the file.
            covered = ends <= month_of(self.table.span(["transaction_date"])[1])
            counts = covered if "report_date" in columns else told
        elif kind == "claims":
            # A claim's only row shows its state when the file was made, which is no use for an earlier valuation.
            stated = stated_day(self.records, self.last_day)
            is_current = day_of(min(self.last_day, stated or self.last_day)) <= rules.last_day
            told = (ends == ends[-1]) & is_current
            paid = always if "transaction_date" in columns else told
            undated = ("case_reserve", "incurred") if "transaction_date" in columns else AMOUNTS
            if not is_current and any(name in columns for name in undated):
                self._go_without_amounts(
                    f"the file runs to {long_date(self.last_day)}, past the valuation date, and does not date its "
                    f"amounts. To keep them, value it at {long_date(date_of(month_of(self.last_day)))} or later."
                )
            elif any(name in columns for name in AMOUNTS) and not paid.all():
                self.guesses.note(
                    "With one row per claim and no payment date, amounts are known on the latest diagonal only."
                )
        has_one_row_each = kind == "claims" or (kind == "evaluations" and screened.days.sum() == 1)
        if "claim_id" not in columns and not has_one_row_each:
            if rules.balances:
                self._go_without_amounts("with no claim numbers, balances and amounts to date cannot be added up.")
            self.guesses.note("With no claim numbers, claims cannot be counted.")
            counts, paid = ~always, paid & rules.balances.isdisjoint({"paid", "paid_dcc"})
            told = told & (not rules.balances)
        state = always if rules.closed_by == "date" else told & (rules.closed_by != "nothing")
        if columns.get("report_date") == columns["accident_date"] and kind == "claims":
            counts = state = ends == ends[-1]
        by_row = kind == "transactions" and rules.closed_by != "date"
        reopenings = by_row or ("reopen_date" in columns and rules.closed_by == "date")
        events = kind == "transactions" or (kind == "claims" and "transaction_date" in columns)
        dates_changes = kind != "evaluations" or rules.closed_by == "date"
        return Coverage(counts, state, paid, told, events, reopenings, dates_changes)

    def _tallies(self, screened: ScreenedRows) -> tuple[Tally, ...]:
        counts = screened.counts

        def tally(what: str, reasons: list[int]) -> Tally:
            amounts = {
                self.heading(name): round(float(sums[reasons].sum()), 2) for name, sums in screened.amounts.items()
            }
            return Tally(what=what, rows=int(counts[reasons].sum()), amounts=amounts)

        listed = [reason for reason in range(len(REASONS)) if reason != _EMPTY and (counts[reason] or not reason)]
        return (tally("Read", listed), *(tally(REASONS[reason], [reason]) for reason in listed))
