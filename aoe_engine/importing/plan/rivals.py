"""The rules that choose among blocks which could each be the same table, such as gross and net paid losses."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

from aoe_engine.importing.files.cells import cell_name
from aoe_engine.importing.guesses import ALL, Answer, Guess, Question
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import says_incremental
from aoe_engine.importing.plan.file_rows import BY_SHEET, BY_TITLE
from aoe_engine.importing.plan.rows import Job, Pair, Row, Rows, Rule, grouped, taken_blocks
from aoe_engine.importing.plan.selecting import NOT_NEEDED
from aoe_engine.importing.tables.kinds import Expense, Piece, Triangle, figures_in

Group = list[Pair]
_MOST_OFFERED = 8


def _groups(rows: Rows) -> list[Group]:
    """Group the blocks that are taken by their table and segment."""
    known = (each for each in taken_blocks(rows) if each[0].kind)
    return grouped(known, lambda row, block: ("ledger" if row.is_aoe else row.kind, (block.segment or "").casefold()))


def _prefer(choose: Callable[[Group], list[Row]], why: str) -> Rule:
    """Make a rule that leaves out all of some rivals but those chosen, if any are."""

    def rule(rows: Rows, job: Job) -> Iterator[Row]:
        for group in _groups(rows):
            if len(group) > 1 and (kept := choose(group)):
                yield from (row.without(why.format(measure=row.choices.measure)) for row, _ in group if row not in kept)

    return rule


def _chosen(group: Group) -> list[Row]:
    return [row for row, _ in group if row.own.take or row.own.table]


def _in_the_form_wanted(group: Group) -> list[Row]:
    (row, first), is_one_sheet = group[0], len({block.sheet for _, block in group}) == 1
    if first.yearly or first.postings or not is_one_sheet:
        return []
    wanted = bool(row.file.choices.incremental)
    return [row for row, block in group if bool(says_incremental(*block.titles)) == wanted]


def _of_the_measure(group: Group) -> list[Row]:
    measure = words(group[0][0].file.choices.measure or "").split()
    exact = [row for row, _ in group if words(row.heading).split() == measure]
    near = [
        row for row, block in group if set(measure) <= set(words(" ".join([row.heading, *block.titles[:1]])).split())
    ]
    return (exact or near) if measure else []


def _not_mere_suggestions_by_origin(group: Group) -> list[Row]:
    return (
        [row for row, block in group if not (block.is_diagonal and row.doubts)]
        if any(not block.is_diagonal for _, block in group)
        else []
    )


def _without_dcc(group: Group) -> list[Row]:
    return [row for row, _ in group if not said(row.heading).any("with_dcc")]


def _gross_of_recoveries(group: Group) -> list[Row]:
    return [row for row, _ in group if "recovery" not in said(row.heading).excluded]


def _benefits(group: Group) -> list[Row]:
    """Return the rows of indemnity and medical, and perhaps of rehabilitation, if each is there once."""
    kinds = {row: said(row.heading).meanings & {"indemnity", "medical", "rehabilitation"} for row, _ in group}
    single = {row: next(iter(own)) for row, own in kinds.items() if len(own) == 1}
    names = set(single.values())
    return list(single) if len(names) == len(single) and {"indemnity", "medical"} <= names else []


def _total_of_aoe(group: Group) -> list[Row]:
    totals = [row for row, block in group if said(block.title).any("total") and block.yearly == "paid_aoe"]
    return totals if len(totals) == 1 and len({block.place for _, block in group}) == 1 else []


def _selected_ultimates(group: Group) -> list[Row]:
    return [row for row, block in group if block.yearly == "ultimate_losses" and "select" in row.heading.lower()]


def _the_measure_asked_for(rows: Rows, job: Job) -> Iterator[Row]:
    """The measure that the user named is shown beside the others, and a note says where it is not to be had."""
    groups = _groups(rows)
    contested = {group[0][0].kind for group in groups if len(group) > 1}
    for group in groups:
        (row, block), measure = group[0], group[0][0].file.choices.measure
        if measure and len(group) > 1:
            yield from (row.showing("measure", Guess("Measure", measure, _measures(group))) for row, _ in group)
        elif measure and not contested:
            yield row.noting(f"{row.file.source.name} gives each table only once, so '{measure}' is not looked for.")
        elif measure and row.kind in contested and not _of_the_measure(group):
            yield row.noting(f"{block.segment or block.place} has no '{measure}', so '{row.heading}' is taken.")


BY_TITLES = (
    _the_measure_asked_for,
    _prefer(_chosen, "Another block was chosen for this table"),
    _prefer(_not_mere_suggestions_by_origin, "A triangle gives this table"),
    _prefer(_in_the_form_wanted, "The sheet has the same table in another form"),
    _prefer(_of_the_measure, "It is not '{measure}'"),
    _prefer(_without_dcc, "The losses are given without DCC too"),
    _prefer(_gross_of_recoveries, "The losses are given gross of recoveries too"),
    _prefer(_benefits, "Its parts are given, and are added up"),
    _prefer(_total_of_aoe, "Its total is given too"),
    _prefer(_selected_ultimates, "The selected ultimates are given too"),
)


def by_figures(rows: Rows, job: Job) -> Iterator[Row]:
    """Once read, rivals turn out to be parts, or for other dates, or copies. Any that remain are asked about."""
    for group in (group for group in _groups(rows) if len(group) > 1):
        if len(_benefits(group)) == len(group) and not group[0][1].yearly:
            note = "Indemnity and medical are added up." if len(group) == 2 else "The benefits are added up."
            yield from (replace(row.noting(note), is_part=True) for row, _ in group)
            continue
        if _are_for_other_dates(group) or _wait_for_an_answer(group):
            continue
        sure = [row for row, _ in group if not row.doubts and row.kind not in NOT_NEEDED]
        outweighed = [row for row, _ in group if row.doubts and any(_overlap(row, other) for other in sure)]
        yield from (row.without("Another block is sure to be this table") for row in outweighed)
        left = [(row, block) for row, block in group if row not in outweighed or row.own.take]
        copies = [
            row
            for at, (row, _) in enumerate(left)
            if any(_repeats(row, other, at > place) for place, (other, _) in enumerate(left))
        ]
        yield from (row.without("Another block has the same figures") for row in copies)
        left = [(row, block) for row, block in left if row not in copies or row.own.take]
        if len(left) > 1 and left[0][0].kind in NOT_NEEDED:
            why = f"Several blocks could be '{left[0][0].title}', and nothing says which to take"
            yield from (row.without(why) for row, _ in left)
        elif len(left) > 1 and not _are_for_other_dates(left):
            yield from _asking(left)


def _overlap(row: Row, other: Row) -> bool:
    """Whether two rows have figures for the same cells or years, or may have, since one could not be read."""
    if not (row.pieces and other.pieces):
        return True
    return not figures_in(row.pieces[0]).keys().isdisjoint(figures_in(other.pieces[0]))


def _repeats(row: Row, other: Row, comes_later: bool) -> bool:
    """Whether another row has all of this one's figures. Of two that are alike, the later repeats the earlier."""
    if not (row.pieces and other.pieces) or row is other:
        return False
    own, theirs = figures_in(row.pieces[0]), figures_in(other.pieces[0])
    is_a_diagonal = bool(row.block and row.block.is_diagonal)
    return comes_later if own == theirs else is_a_diagonal and own.items() <= theirs.items()


def _wait_for_an_answer(group: Group) -> bool:
    """Whether the blocks are ledgers of which one has a problem. That comes first, as they may be for several years."""
    return all(block.postings for _, block in group) and any(row.problem for row, _ in group)


def _are_for_other_dates(group: Group) -> bool:
    """Whether the blocks are one table for different dates, with nothing else to tell them apart."""

    def dates(piece: Piece) -> set[int]:
        if isinstance(piece, Expense):
            return {month for start, end in piece.periods for month in range(start, end)}
        return {piece.valuation} if isinstance(piece, Triangle) else set(figures_in(piece))

    pieces = [piece for row, _ in group for piece in row.pieces]
    meanings = {said(row.heading).meanings - {"line"} for row, _ in group}
    if len(pieces) < len(group) or len({type(piece) for piece in pieces}) > 1 or len(meanings) > 1:
        return False
    return not any(dates(one) & dates(other) for one, other in combinations(pieces, 2))


def _measures(group: Group) -> dict[str, str]:
    """Map the words that tell the titles apart, such as "gross", to the titles. They choose for other tables too."""
    each = {row.heading: words(row.heading).split() for row, _ in group}
    shared = set.intersection(*map(set, each.values()))
    return {" ".join([word for word in own if word not in shared] or own): title for title, own in each.items()}


def _asking(group: Group) -> Iterator[Row]:
    """Yield the rows with the one question of which of them to take."""
    (first, block), rows = group[0], [row for row, _ in group]
    what = first.title.lower().replace("aoe", "AOE").replace("dcc", "DCC")
    files = list(dict.fromkeys(row.file.source.name for row in rows))
    is_one_table = len(files) == 1 and len({each.place for _, each in group}) == 1

    def corner(row: Row) -> str:
        file = f"{row.file.source.name}, " if len(files) > 1 else ""
        return file + (f"{row.sheet.name}!" if row.sheet and row.sheet.name else "") + cell_name(row.areas[0].first)

    answers = [
        Answer(f"Take '{row.heading[:60]}', at {corner(row)}", "take", True, row.number) for row in rows[:_MOST_OFFERED]
    ]
    if is_one_table:
        doubt = f"{block.sheet.where()}: {', '.join(repr(row.heading) for row in rows)} could each be {what}."
        flag = "--measure WORDS"
        if all("column '" in each.layout for _, each in group):
            flag += f", or --column {block.yearly or 'value'}=HEADER"
        if first.choices.measure:
            doubt += " To choose another way for each table, take one table at a time."
        elif len(_measures(group)) == len(group):
            answers = [Answer(title, "measure", measure) for measure, title in _measures(group).items()]
        key, shown = "measure", Guess("Measure", None, _measures(group))
    else:
        ways = {BY_TITLE: "A segment for each title"}
        if len({each.sheet for _, each in group}) > 1:
            ways[BY_SHEET] = "A segment for each sheet"
        doubt = (
            f"{files[0] if len(files) == 1 else 'The import'} has {len(group)} tables that could be {what}, at "
            f"{', '.join(map(corner, rows[:_MOST_OFFERED]))}. Take one, or give each its segment."
        )
        flag = f"--sheet NAME, --at CELL or --block NUMBER:take=yes; or --at {' or --at '.join(ways)}"
        answers += [Answer(label, "at", way) for way, label in ways.items()]
        key, shown = "at", Guess("These blocks are for", ALL, {ALL: "One segment", **ways})
    question = Question("measure" if is_one_table else "take", doubt, flag, answers)
    for row in rows:
        yield replace(row.showing(key, shown), problem=question, pieces=(), doubts=())
