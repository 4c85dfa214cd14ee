"""The rules for loss runs: claims with their transactions, one run in parts, or one for each evaluation date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import TABLES, Answer, Guess, Guesses, Question, overlaid
from aoe_engine.importing.loss_run.listings import claim_numbers, joined, stacked, with_claims_repeated
from aoe_engine.importing.loss_run.run import read_loss_run
from aoe_engine.importing.meaning.words import measure_of, names_in
from aoe_engine.importing.plan.file_rows import BY_SHEET
from aoe_engine.importing.plan.reading import hidden_rows
from aoe_engine.importing.plan.rows import Job, Row, Rows
from aoe_engine.importing.plan.segments import ask_if_one_segment, but_for_a_word, line_among
from aoe_engine.importing.tables.kinds import key_of
from aoe_engine.importing.tables.stated_dates import date_in_name, stated_date
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import PERIOD_NAMES, date_of, month_of

Listings = dict[Row, Records]


def _listings(rows: Rows) -> Listings:
    """Return the loss runs that are to be read, by their rows."""
    return {row: row.listing for row in rows if row.listing and row.is_taken and not (row.problem or row.joined_to)}


def claims_named_once(rows: Rows, job: Job) -> Iterator[Row]:
    """A claim that is named only on the first of its rows is repeated on the others."""

    def repeated(row: Row, records: Records, guesses: Guesses) -> Row:
        return replace(row, listing=with_claims_repeated(records, guesses))

    yield from (row.tried(partial(repeated, row, records)) for row, records in _listings(rows).items())


def lines_from_titles(rows: Rows, job: Job) -> Iterator[Row]:
    """Of several lines, a run with no column of segments is for the one that its title, sheet or file names."""
    known, lines = [each.name for each in job.project.segments], {}
    for row, records in _listings(rows).items():
        if not records.named("segment"):
            sheet = records.view.sheet
            by_sheet = sheet.name if row.choices.at == BY_SHEET else None
            lines[row] = (
                row.own.segment
                or by_sheet
                or line_among([*records.titles, sheet.name, sheet.file.rpartition(".")[0]], known)
            )
            known += filter(None, [lines[row]])
    if len(set(lines.values()) - {None}) > 1 or any(row.own.segment for row in lines) or len(job.project.segments) > 1:
        dated = {(lines[row], _date_of(row, records, None)) for row, records in _listings(rows).items() if row in lines}
        for row, line in ((row, line) for row, line in lines.items() if line and not row.choices.segment):
            other = but_for_a_word(line, lines.values())
            is_beside_it = any((other, date) in dated for name, date in dated if name == line and date)
            yield ask_if_one_segment(row, line, other) if other and not is_beside_it else replace(row, line=line)


def transactions_with_their_claims(rows: Rows, job: Job) -> Iterator[Row]:
    """A list that lacks accident dates is joined to the list of claims that shares most of its claim numbers."""
    numbered = {row: records for row, records in _listings(rows).items() if records.suggested("claim_id")}
    of_claims = [
        row
        for row, each in numbered.items()
        if each.suggested("accident_date") or "accident_date" in row.choices.columns
    ]

    def join(row: Row, claims: Row, guesses: Guesses) -> Row:
        own, theirs = numbered[row], numbered[claims]
        whole = joined(own, theirs, guesses)
        guesses.note(f"Each transaction takes its claim's dates and status from {theirs.view.sheet.where()}.")
        if stated_date(theirs.titles) and not row.choices.valuation_date and not stated_date(own.titles):
            whole.titles = [*own.titles, *theirs.titles]
        return replace(row, listing=whole, rank=1, line=row.line or claims.line)

    for row in (row for row in numbered if of_claims and row not in of_claims):
        claims = max(of_claims, key=lambda each: len(claim_numbers(numbered[each]) & claim_numbers(numbered[row])))
        yield row.tried(partial(join, row, claims))
        if not any(map(measure_of, numbered[claims].full.values())):
            yield replace(claims, joined_to=row.number)


def parts_series_or_rivals(rows: Rows, job: Job) -> Iterator[Row]:
    """One segment's several runs are parts of one, or are for different dates, or else are asked about."""
    groups: dict[tuple[str | None, int], Listings] = {}
    for row, records in _listings(rows).items():
        groups.setdefault((row.own.segment or row.line, row.rank), {})[row] = records
    for own in (own for own in groups.values() if len(own) > 1):
        claims = [claim_numbers(records) for records in own.values()]
        overlap = any(one & other for one, other in combinations(claims, 2))
        dates = {row: _date_of(row, each, job.project.year_end_month if overlap else None) for row, each in own.items()}
        are_alike = (
            len({tuple(each.full.items()) for each in own.values()}) == 1 and all(claims) and not _have_names(own)
        )
        by_transaction = all(each.named("transaction_date") for each in own.values())
        chosen, (first, *rest) = [row for row in own if row.own.take], own
        if are_alike and ((not overlap and len(set(dates.values())) == 1) or (by_transaction and _share_no_row(own))):
            note = f"The rows of {len(own)} listings are taken as one loss run, and numbered through."
            yield replace(first.noting(note), listing=stacked(list(own.values())))
            yield from (replace(row, joined_to=first.number) for row in rest)
        elif None not in dates.values() and len(set(dates.values())) == len(own):
            yield from (replace(row, series=month) for row, month in dates.items())
        elif len(chosen) == 1:
            yield from (row.without("Another loss run was chosen") for row in own)
        else:
            yield from _asking(own, dates)


def _date_of(row: Row, records: Records, year_end: int | None) -> int | None:
    """Return the month-end of a listing: as chosen, or from its column of dates, its titles or its name."""
    if row.own.valuation_date:
        return month_of(row.own.valuation_date)
    cells = {str(cell) for column in records.suggested("valuation")[:1] for cell in records.sample(column)}
    in_column = stated_date([f"as of {cells.pop()}"]) if len(cells) == 1 else None
    return in_column or stated_date(records.titles) or date_in_name(records.view.sheet, year_end)


def _have_names(own: Listings) -> bool:
    """Whether the listings' sheets have names of their own, and so may be segments."""
    names = {tuple(names_in(records.view.sheet.name)) for records in own.values()}
    return len(names) > 1 and not all(set(" ".join(each).lower().split()) <= {"continued", "cont"} for each in names)


def _share_no_row(own: Listings) -> bool:
    """Whether no row is in two listings, as with transactions in a file for each year."""
    rows = [{tuple(records.view.rows[row]) for row in records.rows} for records in own.values()]
    return not any(one & other for one, other in combinations(rows, 2))


def _asking(own: Listings, dates: dict[Row, int | None]) -> Iterator[Row]:
    names = {row: records.view.sheet.name or records.view.sheet.file for row, records in own.items()}
    places = ", ".join(names.values())
    doubt = f"There is a loss run in each of {places}. Give each its own valuation date or segment, or take one."
    answers = [Answer(f"Take only {name}", "take", True, row.number) for row, name in names.items()]
    answers.append(Answer("A segment for each sheet", "at", BY_SHEET))
    for row, month in dates.items():
        if month is None or [*dates.values()].count(month) > 1:
            flag = f"--sheet NAME, --at {BY_SHEET}, or --block {row.number}:valuation_date=YYYY-MM-DD"
            row = row.showing("valuation_date", Guess("Valuation date", None, {}))
            yield replace(row, problem=Question("take", doubt, flag, answers))
        else:
            yield replace(row, series=month)


def _series(rows: Rows, project: Project) -> tuple[list[int], int]:
    """Return the month-ends of a series of loss runs, and the months that should lie between them."""
    series = [row for row in rows if row.series and row.is_taken]
    chosen = (months for months, name in PERIOD_NAMES.items() for row in series if name == row.choices.period)
    held = (each.origin_months for each in project.segments if each.filled_triangles)
    return sorted({row.series or 0 for row in series}), next(chosen, None) or next(held, 12)


def on_their_cycle(rows: Rows, project: Project) -> Project:
    """Return a new project on the cycle of evaluations that a series of loss runs has.

    Runs at year-ends and then at another month put the diagonals at year-ends.
    """
    dates, step = _series(rows, project)
    if not dates or any(each.filled_triangles for each in project.segments):
        return project
    on_anniversaries = sum((date - dates[-1]) % step == 0 for date in dates[:-1])
    on_year_ends = sum((date - project.year_end_month) % step == 0 for date in dates[:-1])
    return apply_edits(project, [(("evaluations",), "anniversary" if on_anniversaries >= on_year_ends else "year_end")])


def off_the_cycle(rows: Rows, job: Job) -> Iterator[Row]:
    dates, step = _series(rows, job.project)
    for row in (row for row in rows if row.series and row.series != dates[-1]):
        end = job.project.year_end_month if job.project.evaluations == "year_end" else dates[-1]
        if ((row.series or 0) - end) % step:
            yield row.without(f"Its date is not a whole {PERIOD_NAMES[step]} from the others", even_if_chosen=True)


def loss_runs(rows: Rows, job: Job) -> Iterator[Row]:
    """Each loss run is read, and gives all its tables or the one that the user asked for."""
    listings = _listings(rows)
    arrangement = tuple((row.file.source, row.key, row.joined_to) for row in rows if row.listing and row.is_taken)

    def read(row: Row, done: int, guesses: Guesses) -> Row:
        run = read_loss_run(
            listings[row], job.project, guesses, lambda share: job.progress((done + share) / len(listings))
        )
        return replace(row, run=run)

    for done, listed in enumerate(listings):
        row = listed.noting(*hidden_rows(listed))
        if row.series:
            row = replace(row, choices=overlaid(row.choices, {"valuation_date": date_of(row.series)}))
        choices = row.choices.model_dump_json(exclude={"segment", "merge", "take", "table"})
        known_as = arrangement, row.file.source, row.key, job.project.evaluations, choices
        if known_as not in job.cache:
            job.cache[known_as] = row.tried(partial(read, listed, done))
        result: Row = job.cache[known_as]
        table, problem = row.choices.table or "loss_run", result.problem
        pieces = (
            [each for each in result.run.pieces if table in ("loss_run", key_of(each).partition(".")[0])]
            if result.run
            else []
        )
        if result.run and not pieces:
            problem = AoeError(
                f"{row.file.source.name} is a loss run that does not give {TABLES.get(table, table).lower()}."
            )
        pieces = [replace(piece, segment=piece.segment or row.line) for piece in pieces]
        row = replace(row, run=result.run, guesses=result.guesses, notes=result.notes, problem=problem, pieces=pieces)
        yield row.showing("table", Guess("Table", table, {key: TABLES[key] for key in TABLES if key != "ledger"}))
