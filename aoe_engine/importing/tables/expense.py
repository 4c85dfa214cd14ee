"""Reads the expense of each period from a ledger, or from a triangle of paid AOE."""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby, pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Posting, SheetBlock
from aoe_engine.importing.blocks.ledgers import is_class_of_aoe
from aoe_engine.importing.guesses import Guesses, first_few
from aoe_engine.importing.meaning.vocabulary import said
from aoe_engine.importing.meaning.words import says_incremental, table_named
from aoe_engine.importing.tables.figures import Figures, scale_of, scaled, titles_for_units
from aoe_engine.importing.tables.kinds import Expense, Triangle
from aoe_engine.importing.tables.yearly import end_of_part_year
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.dates import read_date, settle_order
from aoe_engine.importing.values.numbers import read_number
from aoe_engine.importing.values.periods import evaluation_dates, months_to_date, read_label
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import date_of, long_date, month_of

MOST_ACCOUNTS = 200
_DENSE = 0.8
"""If this share of the months have postings, the first and the last show where the ledger starts and ends."""

Period = tuple[int, int]


def read_ledger(block: SheetBlock, figures: Figures, project: Project, guesses: Guesses) -> Expense:
    sheet, where = block.sheet, f"{block.sheet.where()}, {block.area}"
    postings = [each for each in block.postings if each.figure in figures]
    gaps = [each for each in block.postings if each.figure not in figures and sheet.get(*each.figure) is not None]
    gaps = [each for each in gaps if not each.is_total and read_label(each.period)]
    periods, are_dated = _periods(block, postings + gaps, project, guesses)
    postings = _without_closing_entries(postings, figures, periods, guesses) if are_dated else postings
    scale, names = scale_of(titles_for_units(block), sheet, project.units, guesses), _names(block, postings)
    if len(set(names.values())) > MOST_ACCOUNTS:
        raise AoeError(f"{where} has {len(set(names.values())):,} accounts, and the limit is {MOST_ACCOUNTS}.")
    accounts: dict[str, dict[Period, float]] = defaultdict(lambda: defaultdict(float))
    totals: dict[Period, list[float]] = defaultdict(list)
    for each in postings:
        amount = scaled(figures[each.figure] or 0.0, scale)
        if each.is_total and each.period in periods:
            totals[periods[each.period]].append(amount)
        elif not each.is_total:
            # Some ledgers print their credits with a minus sign.
            accounts[names[each.account, each.department]][periods[each.period]] += (
                amount if each.sign > 0 else -abs(amount)
            )
    if not accounts:
        raise AoeError(f"{where}: the table has no figures.")
    piece = Expense(block.segment, where, {name: dict(paid) for name, paid in accounts.items()})
    unknown = _unknown_periods(block, gaps, periods, guesses)
    _check_totals(piece, {period: given for period, given in totals.items() if period not in unknown}, guesses)
    wanted = _whole_span(piece.periods, project, guesses) if are_dated else _finest(piece.periods)
    piece.accounts = {name: {each: round(paid.get(each, 0.0), 6) for each in wanted} for name, paid in accounts.items()}
    if not are_dated:
        _from_year_to_date(piece, block, project, guesses)
    elif set(piece.accounts) == {""}:
        _net_refunds(piece.accounts[""], project.year_end_month, guesses)
    piece.shares = _shares(block, postings, names, guesses)
    for paid in piece.accounts.values():
        for period in unknown:
            paid.pop(period, None)
    if not piece.periods:
        raise guesses.ask("blanks", f"{where}: every period has an amount that is not known.", {"zero": "Zero"})
    return piece


def _unknown_periods(
    block: SheetBlock, gaps: list[Posting], periods: dict[Value, Period], guesses: Guesses
) -> set[Period]:
    """Return the periods whose expense is not known, since one of their amounts says "n/a" or the like."""
    gaps = [each for each in gaps if not _is_no_aoe(each.account)]
    if not gaps or guesses.settle("blanks", "unknown") == "zero":
        return set()
    guesses.made["blanks"] = guesses.made["blanks"]._replace(label="An amount that is not given is")
    ends = sorted({periods[each.period][1] for each in gaps})
    guesses.note(
        f"{block.sheet.where(gaps[0].figure)} says '{text_of(block.sheet.get(*gaps[0].figure))}', so paid AOE is "
        f"unknown for the period to {first_few([long_date(date_of(end)) for end in ends], 4)}."
    )
    return {periods[each.period] for each in gaps}


def _without_closing_entries(
    postings: list[Posting], figures: Figures, periods: dict[Value, Period], guesses: Guesses
) -> list[Posting]:
    """Drop the entries that close an account.

    An entry that takes back all that its account has had since the last, in several postings, is no refund.
    """
    since: dict[tuple[str, str], list[float]] = defaultdict(list)
    closing = set()
    for each in sorted((each for each in postings if not each.is_total), key=lambda each: periods[each.period]):
        figure, earlier = figures[each.figure] or 0.0, since[each.account, each.department]
        amount = figure if each.sign > 0 else -abs(figure)
        if amount < 0 and len(earlier) > 1 and abs(sum(earlier) + amount) < 0.011 and -amount not in earlier:
            closing.add(each)
            earlier.clear()
        elif amount:
            earlier.append(amount)
    if closing:
        rows = sorted(each.figure[0] + 1 for each in closing)
        guesses.note(f"Left out, as entries that close their accounts: rows {', '.join(map(str, rows[:20]))}.")
    return [each for each in postings if each not in closing]


def _net_refunds(paid: dict[Period, float], year_end: int, guesses: Guesses) -> None:
    """Set each month whose postings come to less than nothing against the nearest months of its year."""
    for period in [each for each, amount in paid.items() if amount < 0]:
        of_year = [each for each in paid if (each[0] - year_end) // 12 == (period[0] - year_end) // 12]
        for other in sorted(of_year, key=lambda each: (each > period, abs(each[0] - period[0]))):
            moved = min(max(paid[other], 0.0), -paid[period])
            paid[other], paid[period] = round(paid[other] - moved, 6), round(paid[period] + moved, 6)
        guesses.note("A month with more refunded than paid is set against the nearest months of its year.")


def _periods(
    block: SheetBlock, postings: list[Posting], project: Project, guesses: Guesses
) -> tuple[dict[Value, Period], bool]:
    """Return the period that each label stands for, and whether the periods are the months of single postings."""
    sheet, labels = block.sheet, {}
    for each in postings:
        if label := read_label(each.period):
            labels[each.period] = label
        elif not each.is_total:
            raise AoeError(
                f"{sheet.where(each.label)}: '{text_of(each.period)}' is not a date or a period, but an amount "
                "stands beside it."
            )
    order = settle_order({date for label in labels.values() for date in label.dates}, sheet.where(), guesses)
    days = {
        cell: date
        for cell, label in labels.items()
        if len(label.dates) == 1 and (date := read_date(label.dates[0]).under(order))
    }
    try:
        ends = (
            evaluation_dates({labels[cell] for cell in labels if cell not in days}, order, project.year_end_month, 0)
            if len(days) < len(labels)
            else {}
        )
    except ValueError as error:
        raise AoeError(f"{sheet.where()}, {block.area}: {error}.") from error
    months = {cell: month_of(days[cell]) if cell in days else ends[label] for cell, label in labels.items()}
    by_month = sorted({month for cell, month in months.items() if labels[cell].kind != "part"})
    gaps = {later - earlier for earlier, later in pairwise(by_month)}
    is_regular = len(gaps) <= 1 and len(set(days.values())) == len({*map(month_of, days.values())})
    step = gaps.pop() if is_regular and gaps & {3, 6, 12} else 1
    found = {}
    for cell, end in months.items():
        length = labels[cell].months if labels[cell].kind == "part" else step
        if cell in days and days[cell].day == 1:  # the date opens its period
            end += length - 1
        is_part_year = length == 12 and months_to_date(cell) is not None
        through = end_of_part_year(block, text_of(cell), labels[cell].year, project, guesses) if is_part_year else None
        found[cell] = end - length, through or end
    return found, bool(days) and step == 1 and (not is_regular or postings[0].is_dated)


def _finest(periods: list[Period]) -> list[Period]:
    """Keep the periods that contain no other. Beside its months, a quarter or a year is their total."""
    return [
        each
        for each in periods
        if not any(each != other and each[0] <= other[0] and other[1] <= each[1] for other in periods)
    ]


def _whole_span(periods: list[Period], project: Project, guesses: Guesses) -> list[Period]:
    """Return every month that a ledger of postings covers. A month with no postings paid nothing."""
    first, last = periods[0][0], periods[-1][1]
    if len(periods) < _DENSE * (last - first):
        own, year_end = month_of(project.valuation_date), last + (project.year_end_month - last) % 12
        first -= (first - project.year_end_month) % 12
        last = own if last <= own < year_end else year_end
        guesses.note(
            "Many months have no postings. The ledger is taken to be complete from "
            f"{long_date(date_of(first + 1).replace(day=1))} to {long_date(date_of(last))}."
        )
    return [(start, start + 1) for start in range(first, last)]


def _check_totals(piece: Expense, totals: dict[Period, list[float]], guesses: Guesses) -> None:
    """Ask about a ledger whose rows do not add up to its own totals.

    An unlabelled subtotal would be counted twice, and a total that is larger shows an account that is missing.
    """
    sums = piece.totals
    for period, given in totals.items():
        found, slack = sums.get(period, 0.0), 0.51 * len(piece.accounts) + 1e-3 * abs(given[-1])
        fits = min(abs(found - each) for each in (*given, sum(given))) <= slack
        if not fits and piece.segment is None:
            doubt = (
                f"{piece.where}: up to {long_date(date_of(period[1]))} the rows add up to {found:,.0f}, but the total "
                f"says {given[-1]:,.0f}."
            )
            guesses.settle("as_is", None, doubt)


def _from_year_to_date(piece: Expense, block: SheetBlock, project: Project, guesses: Guesses) -> None:
    """Turn figures for the year to date into those of each period, and ask if they only look like such."""
    totals = piece.totals
    years = [
        list(each) for _, each in groupby(piece.periods, lambda period: (period[0] - project.year_end_month) // 12)
    ]
    long = [[totals[period] for period in year] for year in years if len(year) > 2]
    rises = bool(long) and all(each == sorted(set(each)) and each[-1] > 0.6 * len(each) * each[0] > 0 for each in long)
    if not rises and guesses.choices.incremental is None:
        return
    is_said = any(says_incremental(title) is False or "ytd" in title.lower() for title in block.titles)
    doubt = f"{piece.where}: the figures rise through each year, so they may be for the year to date."
    if not guesses.settle("incremental", False if is_said else None, doubt):
        for paid in piece.accounts.values():
            paid |= {
                later: round(paid[later] - paid[earlier], 6) for year in years for earlier, later in pairwise(year)
            }


def _other_departments(postings: list[Posting]) -> set[str]:
    """Return the departments whose expense is not AOE. Where one is called AOE, that is all the others."""
    departments = {each.department for each in postings if each.department and not each.is_total}
    if any(map(is_class_of_aoe, departments)):
        return {each for each in departments if not said(each).any("aoe")}
    return set(filter(_is_no_aoe, departments))


def _names(block: SheetBlock, postings: list[Posting]) -> dict[tuple[str, str], str]:
    """Name the pool's account for each account and department of the ledger.

    The accounts are added up over departments, but for a department that does not handle claims.
    """
    spelling: dict[str, str] = {}
    found = {}
    others = _other_departments(postings)
    for account, department in dict.fromkeys((each.account, each.department) for each in postings if not each.is_total):
        name = f"{department}: {account}" if account and department in others else account or department
        found[account, department] = spelling.setdefault(name.casefold(), name[:110])
    if len(set(found.values())) > 1:
        found = {key: name or "No account" for key, name in found.items()}
    return found


def _shares(
    block: SheetBlock, postings: list[Posting], names: dict[tuple[str, str], str], guesses: Guesses
) -> dict[str, float]:
    """Return the share of each account that is AOE: as the ledger gives it, or 0 where the name is not that of AOE."""
    sheet, shares = block.sheet, dict[str, float]()
    for each in (each for each in postings if each.share and not each.is_total):
        assert each.share
        if (share := read_number(text_of(sheet.get(*each.share))).with_point) is not None:
            name, share = names[each.account, each.department], share / 100 if share > 1 else share
            if not 0 <= share <= 1 or shares.setdefault(name, share) != share:
                raise AoeError(f"{sheet.where(each.share)}: '{name}' needs one share that is AOE, from 0% to 100%.")
    others = _other_departments(postings)
    doubtful = list(
        dict.fromkeys(
            name
            for (_, department), name in names.items()
            if name not in shares and (department in others or (_is_no_aoe(name) and not is_class_of_aoe(department)))
        )
    )
    if doubtful:
        shares |= dict.fromkeys(doubtful, 0.0)
        guesses.note(f"These do not look like AOE, so their share starts at 0%: {', '.join(doubtful[:8])}.")
    if len(set(names.values())) > len(shares) and set(names.values()) != {""}:
        guesses.note(
            "An account with no share is taken to be all AOE. The shares are under Data, Which expense is AOE."
        )
    return shares


def _is_no_aoe(name: str) -> bool:
    meant = said(name)
    is_loss = (
        table_named(name) == "paid_losses"
        and meant.any("loss", "claims")
        and not meant.any("account")
        and not meant.unknown
    )
    is_dcc = meant.any("dcc") and not meant.any("expense", "legal", "aoe")
    is_recovery = meant.any("recovery") and not (meant.unknown or meant.any("account", "expense", "staff"))
    is_reserve = meant.any("case", "unpaid", "ibnr") and (meant.any("aoe", "change", "loss") or not meant.unknown)
    return (
        is_loss
        or is_dcc
        or is_recovery
        or is_reserve
        or meant.any("not_claims", "premium")
        or "commission" in name.lower()
    )


def by_calendar_period(piece: Triangle) -> Expense:
    """Turn a triangle of paid AOE into the expense of each period whose diagonal and the one before are whole."""
    starts, ends = (sorted(set(each)) for each in zip(*piece.cells))
    step = min((later - earlier for earlier, later in pairwise(ends)), default=0)
    paid = {}
    first_step = step if len(ends) > 1 else piece.origin_months
    for before, end in pairwise([ends[0] - first_step, *ends]):
        steps = [
            (piece.cells.get((start, end)), 0.0 if start >= before else piece.cells.get((start, before)))
            for start in starts
            if start < end
        ]
        if not any(None in pair for pair in steps):
            older = piece.prior.get(end, 0.0) - piece.prior.get(before, piece.prior.get(end, 0.0))
            paid[before, end] = round(sum((now or 0.0) - (then or 0.0) for now, then in steps) + older, 6)
    if not paid:
        raise AoeError(f"{piece.where}: paid AOE by origin gives a calendar year's only from two whole diagonals.")
    return Expense(piece.segment, piece.where, {"": paid})
