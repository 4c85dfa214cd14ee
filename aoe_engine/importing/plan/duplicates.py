"""Several tables in a file that could each go to one place, such as gross and net paid losses."""

from __future__ import annotations

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Block
from aoe_engine.importing.files.cells import cell_name
from aoe_engine.importing.guesses import TABLES, Guesses
from aoe_engine.importing.meaning.words import says_incremental, words

BY_SHEET = "sheets-are-segments"


def without_rivals(found: list[Block], parts: dict[str, str], guesses: Guesses) -> list[Block]:
    """One for each table and segment, or a question. `parts` are the parts of the file to choose among."""
    found = _without_restatements(found, guesses)
    groups: dict[tuple[str | None, ...], list[Block]] = {}
    for each in found:
        groups.setdefault((each.table, each.yearly, each.segment), []).append(each)
    kept = {id(_one_of(rivals, parts, guesses) if len(rivals) > 1 else rivals[0]) for rivals in groups.values()}
    if (measure := guesses.choices.measure) and "measure" not in guesses.made:
        guesses.note(f"{found[0].sheet.file} gives each table only once, so '{measure}' is not looked for.")
    contested = {key[:2] for key, rivals in groups.items() if len(rivals) > 1}
    for key, (lone, *others) in groups.items():
        title = "".join(lone.titles[:1])
        if not others and key[:2] in contested and not set(words(measure or "").split()) <= set(words(title).split()):
            guesses.note(f"{lone.segment or lone.place} has no '{measure}', so '{title}' is taken.")
    return [each for each in found if id(each) in kept]


def _without_restatements(found: list[Block], guesses: Guesses) -> list[Block]:
    """Of a triangle that is given both to date and in increments, the one to date; or the one that the user names."""
    wanted = bool(guesses.choices.incremental)

    def is_wanted(block: Block) -> bool:
        return next((said for said in map(says_incremental, block.titles) if said is not None), False) == wanted

    given = {(each.sheet, each.table, each.segment) for each in found if is_wanted(each)}
    return [
        each for each in found if each.yearly or is_wanted(each) or (each.sheet, each.table, each.segment) not in given
    ]


def _one_of(rivals: list[Block], parts: dict[str, str], guesses: Guesses) -> Block:
    first, titles = rivals[0], ["".join(each.titles[:1]) for each in rivals]
    said = [words(title).split() for title in titles]
    # What tells them apart, such as "gross", then chooses among the rivals for other tables too.
    own = [" ".join(word for word in each if not all(word in other for other in said)) for each in said]
    measures = {mine or " ".join(each): title for mine, each, title in zip(own, said, titles)}
    wanted = words(guesses.choices.measure or "").split()
    named = [rival for rival, each in zip(rivals, said) if each == wanted] or [
        rival for rival, each in zip(rivals, said) if set(wanted) <= set(each)
    ]
    if wanted and len(named) == 1:
        guesses.settle("measure", None, options=measures)
        return named[0]
    what = first.yearly or TABLES[str(first.table)].lower()
    if len({each.place for each in rivals}) > 1:
        places = ", ".join(
            f"{each.sheet.name}!" * bool(each.sheet.name) + cell_name(each.area.first) for each in rivals[:8]
        )
        each_sheet = f" To take each sheet as a segment, choose {BY_SHEET}." * (BY_SHEET in parts)
        doubt = f"{first.sheet.file} has {len(rivals)} tables that could be {what}, at {places}.{each_sheet}"
        raise guesses.ask("at", doubt, parts)
    listed = ", ".join(f"'{title}'" for title in titles)
    field = first.yearly or "value"
    if (column := guesses.made.get(f"columns.{field}")) and set(titles) <= set(column.options):
        raise AoeError(
            f"{first.sheet.where()}: the columns {listed} could each be {what}. Name one with --column {field}=HEADER."
        )
    then = " To choose another way for each table, take one table at a time." * ("measure" in guesses.made)
    raise guesses.ask("measure", f"{first.sheet.where()}: {listed} could each be {what}.{then}", measures)
