"""Points on postings that look like one-off expense, and on adjustments that cannot be made."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from zlib import crc32

from aoe_engine.points.findings import marked_cells
from aoe_engine.points.point import Fix, Point
from aoe_engine.results.analysis import Analysis


def of_the_project(analysis: Analysis) -> Iterator[Point]:
    project = analysis.project
    for posting in analysis.odd_postings:
        # An account's name may be longer than an id can be, and may hold anything.
        id = f"one_off:{posting.period.replace(' ', '_')}:{crc32(posting.account.encode()):08x}"
        text = f"{posting.in_words(project)} If that will not recur, it overstates the cost of claim work."
        fix = Fix(f"Take out {analysis.money.text(posting.excess)} as a one-off", posting.adjustment(project))
        yield Point(id, "check", text, "expense_accounts", (fix,), (posting.excess,), segment=posting.segment)
    for study in analysis.studies:
        for point in marked_cells(study.expense.tables, ()):
            yield replace(point, segment=study.book.segment.name)
