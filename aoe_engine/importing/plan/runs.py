"""Reads a plan's listings: claims with their transactions, one loss run in parts, or one for each evaluation date."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import TABLES, Guesses
from aoe_engine.importing.loss_run.listings import claim_numbers, joined, stacked, with_claims_repeated
from aoe_engine.importing.loss_run.run import LossRun, read_loss_run
from aoe_engine.importing.meaning.words import measure_of, names_in
from aoe_engine.importing.plan.reading import remark_on_hidden_rows
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.plan.segments import line_among
from aoe_engine.importing.plan.selecting import BY_SHEET
from aoe_engine.importing.tables.stated_dates import date_in_name, stated_date
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import PERIOD_NAMES, date_of, month_of

Cache = dict[object, tuple[LossRun, Guesses]]
"""Loss runs that have been read, so that a choice for another row does not read them again."""
Listings = dict[Row, Records]


def arrange(rows: list[Row], project: Project) -> Listings:
    """Join, stack or date the listings that belong together, and return the records to be read for each row."""
    found = {row: with_claims_repeated(row.listing, row.guesses) for row in rows if row.listing and row.is_taken}
    _name_segments(found, project)
    _join(found)
    groups: dict[tuple[str | None, int], Listings] = {}
    for row, records in found.items():
        groups.setdefault((row.own.segment, row.rank), {})[row] = records
    for group in (group for group in groups.values() if len(group) > 1):
        found |= _sort_out(group, project)
    return {row: records for row, records in found.items() if row.is_taken and not row.problem}


def _name_segments(found: Listings, project: Project) -> None:
    """Give each listing with no column of segments the line that its title, its sheet or its file names."""
    known = [each.name for each in project.segments]
    free = {row: records for row, records in found.items() if not (row.own.segment or records.named("segment"))}
    lines = {}
    for row, records in free.items():
        sheet = records.view.sheet
        by_sheet = sheet.name if row.file.guesses.choices.at == BY_SHEET else None
        lines[row] = by_sheet or line_among([*records.titles, sheet.name, sheet.file.rpartition(".")[0]], known)
        known += filter(None, [lines[row]])
    if len(set(lines.values()) - {None}) > 1 or len(project.segments) > 1:
        for row in (row for row in free if lines[row] and not row.file.guesses.choices.segment):
            row.line = lines[row]


def _join(found: Listings) -> None:
    """Join each listing that lacks accident dates to the listing of claims that shares most of its claim numbers."""

    def has(records: Records, *fields: str) -> bool:
        return bool(records.named(*fields))

    for row, records in list(found.items()):
        if (
            not has(records, "claim_id")
            or has(records, "accident_date")
            or "accident_date" in row.guesses.choices.columns
        ):
            continue
        others = [
            each
            for each in found
            if has(found[each], "claim_id") and has(found[each], "accident_date") and not each.rank
        ]
        claims = max(others, key=lambda each: len(claim_numbers(found[each]) & claim_numbers(records)), default=None)
        if claims is None:
            continue
        with row.attempt():
            found[row], row.rank, row.line = joined(records, found[claims], row.guesses), 1, row.line or claims.line
            row.guesses.note(
                f"Each transaction takes its claim's dates and status from {found[claims].view.sheet.where()}."
            )
            stated = stated_date(found[claims].titles)
            if stated and not row.guesses.choices.valuation_date and not stated_date(records.titles):
                found[row].titles = [*records.titles, *found[claims].titles]
            if not any(map(measure_of, found[claims].full.values())):
                claims.joined_to = row
    for row in [row for row in found if row.joined_to]:
        del found[row]


def _date_of(row: Row, records: Records, year_end: int | None) -> int | None:
    """Return the month-end of a listing: as chosen, or from its column of dates, its titles or its name."""
    if row.own.valuation_date:
        return month_of(row.own.valuation_date)
    column = next(iter(records.named("valuation")), None)
    cells = {str(cell) for cell in records.sample(column)} if column is not None else set()
    in_column = stated_date([f"as of {cells.pop()}"]) if len(cells) == 1 else None
    return in_column or stated_date(records.titles) or date_in_name(records.view.sheet, year_end)


def _sort_out(group: Listings, project: Project) -> Listings:
    """Decide whether one segment's listings are parts of one loss run, a series by date, or rivals to ask about."""
    by_line: dict[str | None, Listings] = {}
    for row, records in group.items():
        by_line.setdefault(row.line, {})[row] = records
    found: Listings = {}
    for own in (own for own in by_line.values() if len(own) > 1):
        claims = {row: claim_numbers(records) for row, records in own.items()}
        overlap = any(one & other for one, other in combinations(claims.values(), 2))
        dates = {
            row: _date_of(row, records, project.year_end_month if overlap else None) for row, records in own.items()
        }
        are_alike = len({tuple(records.full.items()) for records in own.values()}) == 1
        is_dated = all(each.named("transaction_date") for each in own.values())
        first, *rest = own
        if (
            are_alike
            and all(claims.values())
            and (
                (not overlap and len(set(dates.values())) == 1 and not _have_names(own))
                or (is_dated and _share_no_row(own))
            )
        ):
            found[first] = stacked(list(own.values()))
            first.guesses.note(f"The rows of {len(own)} listings are taken as one loss run, and numbered through.")
            for row in rest:
                row.joined_to, found[row] = first, own[row]
        elif None not in dates.values() and len(set(dates.values())) == len(own):
            for row, month in dates.items():
                row.series = month
        else:
            chosen = [row for row in own if row.own.take]
            for row in own:
                if len(chosen) == 1:
                    row.leave_out("Another loss run was chosen")
                else:
                    _ask(row, own, dates)
    return found


def _have_names(own: Listings) -> bool:
    """Whether the listings' sheets have names of their own, and so may be segments."""
    names = {tuple(names_in(records.view.sheet.name)) for records in own.values()}
    return len(names) > 1 and not all(set(" ".join(each).lower().split()) <= {"continued", "cont"} for each in names)


def _share_no_row(own: Listings) -> bool:
    """Whether no row is in two listings, as with transactions in a file for each year."""
    rows = [{tuple(records.view.rows[row]) for row in records.rows} for records in own.values()]
    return not _have_names(own) and not any(one & other for one, other in combinations(rows, 2))


def _ask(row: Row, own: Listings, dates: dict[Row, int | None]) -> None:
    places = ", ".join(records.view.sheet.name or records.view.sheet.file for records in own.values())
    doubt = f"There is a loss run in each of {places}. Give each its own valuation date or segment, or take one."
    flag = f"--sheet NAME, --at {BY_SHEET}, or --block {row.number}:valuation_date=YYYY-MM-DD"
    if dates[row] is None or [*dates.values()].count(dates[row]) > 1:
        row.problem = row.guesses.ask("valuation_date", doubt, {}, flag)
    else:
        row.series = dates[row]


def cycle_of(rows: list[Row], project: Project) -> Project:
    """Return the project on the cycle of evaluations that a series of loss runs has, and leave out any run off it.

    Runs at year-ends and then at another month put the diagonals at year-ends.
    """
    series = [row for row in rows if row.series and row.is_taken]
    if not series:
        return project
    dates = sorted({row.series or 0 for row in series})
    period = next((months for months, name in PERIOD_NAMES.items() if name == series[0].guesses.choices.period), 0)
    step = period or next((each.origin_months for each in project.segments if each.filled_triangles), 12)
    if not any(each.filled_triangles for each in project.segments):
        on_anniversaries = sum((date - dates[-1]) % step == 0 for date in dates[:-1])
        on_year_ends = sum((date - project.year_end_month) % step == 0 for date in dates[:-1])
        evaluations = "anniversary" if on_anniversaries >= on_year_ends else "year_end"
        project = apply_edits(project, [(("evaluations",), evaluations)])
    end = project.year_end_month if project.evaluations == "year_end" else dates[-1]
    for row in series:
        if row.series != dates[-1] and ((row.series or 0) - end) % step:
            row.leave_out(f"Its date is not a whole {PERIOD_NAMES[step]} from the others", even_if_chosen=True)
    return project


def read_runs(listings: Listings, project: Project, cache: Cache, progress: Callable[[float], None]) -> None:
    wanted = {row: records for row, records in listings.items() if row.is_taken and not row.joined_to}
    layout = tuple((row.file.source, row.key) for row in listings)

    def of_all(done: int, share: float) -> None:
        progress((done + share) / len(wanted))

    for done, (row, records) in enumerate(wanted.items()):
        guesses = row.guesses
        if row.series:
            guesses.choices = guesses.choices.model_copy(update={"valuation_date": date_of(row.series)})
        guesses.made |= row.file.guesses.made
        remark_on_hidden_rows(row)
        key = (
            layout,
            row.file.source,
            row.key,
            project.evaluations,
            guesses.choices.model_dump_json(exclude={"segment", "merge", "take", "table"}),
        )
        with row.attempt():
            if key not in cache:
                run = read_loss_run(records, project, guesses, partial(of_all, done))
                cache[key] = run, guesses.copy()
            row.run, guesses.made, guesses.notes = cache[key][0], dict(cache[key][1].made), list(cache[key][1].notes)
            table = guesses.choices.table
            pieces = [
                each for each in row.run.pieces if table in (None, "loss_run", getattr(each, "table", "calendar"))
            ]
            if not pieces:
                raise AoeError(
                    f"{row.file.source.name} is a loss run that does not give "
                    f"{TABLES.get(str(table), str(table)).lower()}."
                )
            row.pieces = [replace(piece, segment=piece.segment or row.line) for piece in pieces]
        guesses.show(
            "table",
            guesses.choices.table or "loss_run",
            {key: title for key, title in TABLES.items() if key != "ledger"},
        )
