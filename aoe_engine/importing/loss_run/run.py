"""Reads a loss run: decides what its rows are, counts them, and accounts for every one."""

from __future__ import annotations

import csv
import datetime as dt
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from aoe_engine.errors import AoeError, FileError, InvalidInputError
from aoe_engine.files import write_file
from aoe_engine.importing.cells import text_of
from aoe_engine.importing.database import database
from aoe_engine.importing.figures import scale_of
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.columns import AMOUNTS, DATES, find_columns
from aoe_engine.importing.loss_run.counting import Counter, Sums
from aoe_engine.importing.loss_run.history import History, Rules, Sorted
from aoe_engine.importing.loss_run.load import EPOCH, Table
from aoe_engine.importing.loss_run.screening import NEVER, REASONS, Screened, day_of, in_threads
from aoe_engine.importing.loss_run.tables import Support, pieces_of
from aoe_engine.importing.numbers import read_number
from aoe_engine.importing.pieces import Piece
from aoe_engine.importing.records import Records
from aoe_engine.importing.triangles import stated_date
from aoe_engine.importing.words import field_named, says_incremental
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Tally
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import PERIOD_NAMES, Timeline, date_of, long_date, month_of, timeline_of

MOST_CELLS = 3_000_000
"""Segments × origins × evaluation dates."""
_EMPTY = REASONS.index("Empty")


@dataclass
class LossRun:
    pieces: list[Piece]
    tallies: tuple[Tally, ...]
    """The rows read, then those used, then those set aside for each reason."""
    records: Records
    reasons: np.ndarray
    skips_empty_lines: bool

    @property
    def headings(self) -> list[str]:
        return ["Row", "Reason", *self.records.headings.values()]

    def set_aside(self, progress: Callable[[float], None] = lambda _share: None) -> Iterator[list[str]]:
        """Those rows as the file has them, read from it again."""
        rows = enumerate(islice(self.records.view.sheet.every_row(), self.records.top + 1, None), self.records.top + 2)
        left = int(((self.reasons != 0) & (self.reasons != _EMPTY)).sum())
        numbered = ((number, row) for number, row in rows if row or not self.skips_empty_lines)
        for done, (reason, (number, row)) in enumerate(
            zip(self.reasons[self.reasons != _EMPTY] if self.skips_empty_lines else self.reasons, numbered)
        ):
            if not left:
                return
            if done % 20_000 == 0:
                progress(done / len(self.reasons))
            if reason not in (0, _EMPTY):
                left -= 1
                yield [str(number), REASONS[reason], *map(text_of, row[min(self.records.headings) :])]

    def save_set_aside(self, path: Path, progress: Callable[[float], None] = lambda _share: None) -> None:
        """As CSV. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
        stream = io.StringIO()
        writer = csv.writer(stream)
        for rows in ([self.headings], self.set_aside(progress)):
            writer.writerows(
                [f"'{text}" if text[:1] in tuple("=+-@") and not read_number(text).is_number else text for text in row]
                for row in rows
            )
        write_file(path, stream.getvalue().encode("utf-8-sig"))


def read_loss_run(records: Records, project: Project, guesses: Guesses, progress: Callable[[float], None]) -> LossRun:
    import duckdb

    try:
        with database() as (connection, folder):
            columns = find_columns(records, guesses)
            table = Table(connection, folder, records, columns, guesses, progress)
            return _Job(records, columns, table, project, guesses).run(folder, progress)
    except (duckdb.Error, OSError) as error:
        cause = str(error).splitlines()[0][:200]
        raise FileError(
            f"{records.view.sheet.where()} could not be worked through: {cause}. A large file needs about its own "
            "size free in the temporary folder."
        ) from error


@dataclass
class _Job:
    records: Records
    columns: dict[str, int]
    table: Table
    project: Project
    guesses: Guesses

    def __post_init__(self) -> None:
        self.where = self.records.view.sheet.where()
        self.latest = {name: self.table.latest_day(name) for name in DATES if name in self.columns}
        self.origin_date = {"report": "report_date", "policy": "policy_date"}.get(
            self.project.origin_basis, "accident_date"
        )
        if self.origin_date not in self.columns:
            raise self.records.ask(
                self.guesses,
                self.origin_date,
                f"the project is by {self.project.origin_basis} year, and no column is plainly that date.",
            )

    def heading(self, name: str) -> str:
        return self.records.headings[self.columns[name]] if name in self.columns else ""

    def run(self, folder: Path, progress: Callable[[float], None]) -> LossRun:
        guesses, valuation = self.guesses, self._valuation()
        screened = Screened(self.table, folder, valuation, self.origin_date, lambda share: progress(0.6 + 0.15 * share))
        tallies = self._tallies(screened)
        if screened.first_day == NEVER:
            causes = "; ".join(f"{tally.what.lower()}: {tally.rows:,}" for tally in tallies[2:])
            raise AoeError(
                f"{self.where}: none of its rows can be used up to {long_date(valuation)}. {causes.capitalize()}."
            )
        time = self._timeline(valuation, EPOCH + dt.timedelta(days=screened.first_day))
        segments: list[str | None] = [*screened.segments] or [None]
        counter = Counter(time, len(segments), self.origin_date)
        if np.prod(counter.shape) > MOST_CELLS:
            raise AoeError(
                f"{self.where}: {len(segments)} segments by {PERIOD_NAMES[time.origin_months]} make more than "
                f"{MOST_CELLS:,} cells. Choose fewer segments or longer periods."
            )
        sample = Sorted(
            next(packet for packet in map(screened.packet, range(screened.packets)) if len(packet)),
            screened.newest_first,
        )
        kind, rules = self._rules(sample, screened, day_of(valuation))

        def count(number: int) -> Sums:
            packet = screened.packet(number)
            return counter.count(History(Sorted(packet, screened.newest_first), rules)) if len(packet) else {}

        sums: Sums = {}
        for number, part in enumerate(in_threads(count, range(screened.packets))):
            progress(0.75 + 0.25 * number / screened.packets)
            sums |= {name: sums.get(name, 0.0) + values for name, values in part.items()}
        if kind == "claims" and (repeats := int(sums["rows"].sum() - sums["reports"].sum())):
            guesses.note(
                f"{repeats:,} rows repeat a claim number. Each claim counts once, with the amounts of all its rows."
            )
        if undated := int(sums["undated_closings"].sum()):
            guesses.note(
                f"{undated:,} closed claims have no close date, so their origins have no history of open counts."
            )
        has_amounts = any(name in self.columns for name in AMOUNTS)
        titles = [*map(self.heading, AMOUNTS), *self.records.titles]
        scale = scale_of(titles, self.records.view.sheet, self.project.units, guesses) if has_amounts else 1.0
        support = self._support(kind, rules, screened, counter)
        pieces = list(pieces_of(sums, support, time, counter.ends, segments, scale, self.where))
        if not pieces:
            raise self.records.ask(
                guesses, "claim_id", "with no claim numbers and no dated payments, it gives no table."
            )
        return LossRun(pieces, tallies, self.records, screened.reasons, self.table.as_written)

    def _valuation(self) -> dt.date:
        """The project's, if it has data; else the file's title, last evaluation, or last year-end."""
        project, last = self.project, EPOCH + dt.timedelta(days=max(*self.latest.values(), 400))
        evaluated = EPOCH + dt.timedelta(days=max(self.latest.get("transaction_date", 0), 0))
        year_end = (month_of(last) - project.year_end_month) // 12 * 12 + project.year_end_month
        if any(segment.filled_triangles for segment in project.segments):
            guess = month_of(project.valuation_date)
        elif stated := stated_date(self.records.titles):
            guess = stated
        elif field_named(self.heading("transaction_date")) == "valuation":
            guess = month_of(evaluated)
        else:
            guess = month_of(project.valuation_date) if month_of(project.valuation_date) == month_of(last) else year_end
        return date_of(month_of(self.guesses.settle("valuation_date", date_of(guess))))

    def _timeline(self, valuation: dt.date, first: dt.date) -> Timeline:
        project = self.project
        with_data = [segment for segment in project.segments if segment.filled_triangles] or [project.segments[0]]
        period = self.guesses.settle("period", PERIOD_NAMES[with_data[0].origin_months])
        months = next(months for months, name in PERIOD_NAMES.items() if name == period)
        settings = project.model_dump(include={"year_end_month", "evaluations"})
        settings |= {"valuation_date": valuation, "first_origin_year": origin_year(first, project.year_end_month)}
        try:
            dates = validated(Project, {**settings, "segments": [{"origin_months": months, "age_months": months}]})
        except InvalidInputError as error:
            raise AoeError(f"{self.where} goes back to {long_date(first)}, but {error.reason}.") from error
        return timeline_of(dates, dates.segments[0])

    def _rules(self, sample: Sorted, screened: Screened, last_day: int) -> tuple[str, Rules]:
        columns, guesses = self.columns, self.guesses
        evaluated = field_named(self.heading("transaction_date")) == "valuation"
        of_claim = bool({"status", "close_date"} & set(columns)) and len(sample.firsts) == len(sample.claim)
        one_row = "transaction_date" not in columns or (of_claim and not evaluated)
        to_date = False
        if "paid" in columns and not one_row and guesses.choices.rows != "claims":
            falls, stays, rises = sample.paid_steps()
            said = says_incremental(self.heading("paid"))
            growing = falls <= 0.02 * (falls + stays + rises)
            guess = said if said is not None else (True if falls > 0.15 * (falls + stays + rises) else None)
            if guess is None and growing and (evaluated or (stays and rises and falls + stays + rises > 20)):
                guess = False
            elif guess is None and not evaluated and not (screened.at_month_ends and stays + rises > 2):
                guess = True
            doubt = (
                f"{self.where}: '{self.heading('paid')}' seldom falls from one row of a claim to the next, so it may "
                "be the amount paid to date."
            )
            to_date = not guesses.settle("incremental", guess, doubt)
        snapshots = evaluated or (to_date and screened.at_month_ends)
        kind = guesses.settle("rows", "claims" if one_row else "evaluations" if snapshots else "transactions")
        if kind != "claims" and "transaction_date" not in columns:
            raise self.records.ask(guesses, "transaction_date", f"rows that are {kind} need a date.")
        if (
            kind != "claims"
            and "status" in columns
            and (sample.status_changes or (kind == "evaluations" and "close_date" not in columns))
        ):
            return kind, Rules(False, to_date, "status", last_day)
        if {"status", "close_date"} & set(columns):
            if kind != "claims" and "close_date" not in columns:
                guesses.note(
                    "The status is the same on all of a claim's rows, so a closed claim is taken to close with "
                    "its last transaction."
                )
            return kind, Rules(kind == "claims", to_date, "date", last_day)
        has_case = bool({"case_reserve", "case_change", "incurred"} & sample.fields)
        guesses.note(
            "With no status and no close date, "
            + ("a claim is closed while its case reserve is zero." if has_case else "open counts cannot be told.")
        )
        return kind, Rules(kind == "claims", to_date, "reserve" if has_case else "nothing", last_day)

    def _support(self, kind: str, rules: Rules, screened: Screened, counter: Counter) -> Support:
        always = np.ones(len(counter.ends), dtype=bool)
        has_claims = "claim_id" in self.columns or kind == "claims"
        told = paid = always
        if kind == "evaluations":
            evaluations = {month_of(EPOCH + dt.timedelta(days=int(day))) for day in np.flatnonzero(screened.days)}
            told = paid = np.isin(counter.ends, list(evaluations))
        elif kind == "claims":
            # A claim's only row shows its state when the file was made, which is no use for an earlier valuation.
            told = (counter.ends == counter.ends[-1]) & (max(self.latest.values()) <= rules.last_day)
            paid = always if "transaction_date" in self.columns else told
            if any(name in self.columns for name in AMOUNTS) and not paid.all():
                self.guesses.note(
                    "With one row per claim and no payment date, amounts are known on the latest diagonal only."
                    if told.any()
                    else "The amounts are left out: the file runs past the valuation date, and does not date its "
                    "payments."
                )
        if not has_claims:
            self.guesses.note("With no claim numbers, only the amounts that are movements can be added up.")
            told, paid = told & ("case_change" in self.columns), paid & (not rules.to_date)
        if kind == "transactions" and screened.at_month_ends and "paid" in self.columns:
            self.guesses.note(
                "Every transaction is dated at a month's end. If a row sums several payments, the transaction "
                "counts are too low."
            )
        state = always if rules.closed_by == "date" else told & (rules.closed_by != "nothing")
        reopenings = "reopen_date" in self.columns or (kind == "transactions" and rules.closed_by != "date")
        events = kind == "transactions" or (kind == "claims" and "transaction_date" in self.columns)
        return Support(has_claims, state, paid, told, events, reopenings)

    def _tallies(self, screened: Screened) -> tuple[Tally, ...]:
        counts = screened.counts

        def tally(what: str, reasons: list[int]) -> Tally:
            amounts = {
                self.heading(name): round(float(sums[reasons].sum()), 2) for name, sums in screened.amounts.items()
            }
            return Tally(what=what, rows=int(counts[reasons].sum()), amounts=amounts)

        listed = [reason for reason in range(len(REASONS)) if reason != _EMPTY and (counts[reason] or not reason)]
        return (tally("Read", listed), *(tally(REASONS[reason], [reason]) for reason in listed))
