"""Points from the data checks, from marked cells, and from selections that nothing uses."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from aoe_engine.claims.checks import Finding
from aoe_engine.exhibit.gaps import flagged
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.ids import id_of_block, id_of_flag, id_of_table
from aoe_engine.points.point import MATERIAL, Fix, Level, Point, key_of, moved_by, prices_counts
from aoe_engine.results.study import Study

FAR = {"count_parts": 0.02, "loss_parts": 0.02, "falling": 0.1, "link_ratio": 0.25, "typed_total": 0.25}
"""How far from the expected figure each check's finding has to be, to be more than a note."""
ABSURD = 10.0  # times the derived figure
CHANCE = 6.0  # standard errors
SHIFTED_AGES, FAR_SHIFT = 3, 0.05  # so many open shares have moved, and that is worth so much of the reserve
_MOST_TRIED = 3
_A_SLIP = 4.0  # how far out a link ratio of losses must be to look like a slip, and not like a large claim
_LATEST_SPEED = Fix(
    "Follow the latest year alone", {"open_share.rule": "weighted 1", "closing_share.rule": "weighted 1"}
)


def _gap(finding: Finding) -> float:
    """Return how far a finding's figure is from the expected one, as a share of the smaller of the two."""
    scale = min(abs(finding.cell.value), abs(finding.expected))
    return abs(finding.cell.value - finding.expected) / scale if scale else np.inf


def data_checks(study: Study) -> Iterator[Point]:
    """Raise one point for each data check and table, on its worst finding."""
    paid_aoe = study.book.calendar["paid_aoe"]
    findings = [each for each in study.checks.findings if (each.check, each.cell.block) != ("short_data", paid_aoe)]
    for (check, block), alike in groupby(findings, lambda each: (each.check, each.cell.block)):
        worst, *others = sorted(alike, key=lambda each: -np.nan_to_num(_gap(each)))
        level: Level = "check" if check in ("unused", "short_data") or _gap(worst) > FAR.get(check, np.inf) else "note"
        fixes: tuple[Fix, ...] = ()
        advice = ""
        if check == "link_ratio":
            worst, fixes, moved = _worst_ratio(study, [worst, *others])
            level = "check" if moved > MATERIAL else "note"
            if block.table.exhibit.key != "reported_counts" and _gap(worst) < _A_SLIP:
                fixes = ()
                advice = "\nLarge movements in losses recur. Strike it out only if you know why this will not."
        elif check == "open_share" and len(others) + 1 >= SHIFTED_AGES and prices_counts(study):
            fixes = (_LATEST_SPEED,)
            level = "check" if abs(moved_by(study, fixes[0].values)) > FAR_SHIFT else "note"
        elif check == "typed_total" and block.path(worst.cell.row, worst.cell.column):
            fixes = (Fix("Take the derived figure", {key_of(worst.cell): None}),)
            if abs(moved_by(study, fixes[0].values)) <= MATERIAL:
                level = "note"
            elif ABSURD < _gap(worst) < np.inf:
                level = "stop"
        elif check == "falling" and abs(worst.cell.value - worst.expected) < 0.01 * np.nanmax(np.abs(block.value)):
            level = "note"
        text = worst.text
        if others:
            text += f" There {'are' if len(others) > 1 else 'is'} {len(others)} more like it."
        if check == "open_share" and level != "note":
            text += " A change in closing speed distorts the averages."
        id = id_of_block(check, block) if check == "typed_total" else id_of_table(check, block.table)
        figures = (len(others) + 1, worst.cell.value)
        point = Point(id, level, text + advice, worst.cell, fixes, figures, ("checks",))
        worth = _worth(study, [worst, *others]) if level == "note" else np.nan
        yield replace(point, worth=worth, is_of_its_date=check == "short_data")


def _worth(study: Study, findings: list[Finding]) -> float:
    """Return the share by which the reserve would move without one check's findings, or NaN if that is not known."""
    if findings[0].check == "open_share":
        return moved_by(study, _LATEST_SPEED.values)
    values: dict[str, Any] = {}
    for finding in findings:
        cell = finding.cell
        if finding.check == "link_ratio":
            values |= _striking(cell)
        elif cell.block.path(cell.row, cell.column) and np.isfinite(finding.expected):
            values[key_of(cell)] = finding.expected
        else:
            return np.nan
    return moved_by(study, values)


def _striking(cell: Cell) -> dict[str, Any]:
    """Return the settings that strike a link ratio out."""
    assert cell.block.action
    return {".".join(map(str, path)): value for path, value in cell.block.action.edits(cell.row, cell.column)}


def _worst_ratio(study: Study, findings: list[Finding]) -> tuple[Finding, tuple[Fix, ...], float]:
    """Of the first few odd link ratios, find the one whose striking out moves the reserve most.

    Returns its finding, that fix, and the share by which the reserve moves.
    """
    tried = []
    for finding in findings[:_MOST_TRIED]:
        values = _striking(finding.cell)
        is_far = (_gap(finding) > FAR["link_ratio"] or _is_no_chance(study, finding)) and study.relied_on
        tried.append((finding, (Fix("Strike it out", values),), abs(moved_by(study, values)) if is_far else 0.0))
    return max(tried, key=lambda each: each[2])


def _is_no_chance(study: Study, finding: Finding) -> bool:
    """Say whether a link ratio of counts is too far out for chance, given the claims that it should have added."""
    cell, book = finding.cell, study.book
    if cell.block.table.exhibit.key != "reported_counts":
        return False
    before = book.triangles["reported_counts"].value[cell.row, book.time.ages == book.time.cycle_ages[cell.column]][0]
    added = before * max(abs(finding.expected - 1), abs(cell.value - 1))
    return bool(before * abs(cell.value - finding.expected) > CHANCE * np.sqrt(added))


def marked_cells(tables: Iterable[Table], said: Collection[Cell | str]) -> Iterator[Point]:
    """Raise a point for each flag on the tables' cells, unless a cell with it is in `said`, and so has one."""
    for table in tables:
        for found in flagged(table):
            if not any(cell in said for cell in found.cells):
                first = found.cells[0]
                level: Level = "check" if found.flag.serious else "note"
                yield Point(id_of_flag(first.block, found.flag), level, found.text, first, figures=(len(found.cells),))


def with_worth(study: Study, marked: Iterable[Point]) -> Iterator[Point]:
    """Give the note on origins with negative IBNR its worth: that of raising their ultimates to what is reported."""
    losses = study.book.losses
    for point in marked:
        if isinstance(point.place, Cell) and point.place.block is losses.ibnr_by_origin:
            ibnr, ultimate = losses.ibnr_by_origin, losses.ultimate
            cells = [Cell(ultimate, row) for row, _ in ibnr.flags]
            if all(ultimate.path(cell.row, 0) for cell in cells):
                raised = {key_of(cell): float(cell.value - ibnr.value[cell.row, 0]) for cell in cells}
                point = replace(point, worth=moved_by(study, raised))
        yield point


def idle_selections(study: Study) -> Iterator[Point]:
    """Doubt selections that are typed for ages that the data does not have."""
    book, segment = study.book, study.book.segment
    ages = {f"development.{name}": book.time.cycle_ages.tolist()[:-1] for name in book.developed}
    for key in ("open_share", "closing_share"):
        if exhibit := book.exhibit(key):
            axis = exhibit.table("selection").blocks[0].axes[1]
            ages[key] = [int(label) for label in axis.labels] if axis else []
    for key, in_use in ages.items():
        name = key.removeprefix("development.")
        by_age = getattr(segment.development if name != key else segment, name).by_age
        # A roll forward keeps the selections of the first twelve months, for when their month comes again.
        kept = 12 if segment.prior_name else 0
        if idle := [age for age in by_age if age not in in_use and age > kept]:
            text = f"Selections for ages {', '.join(map(str, idle))} are not used: the data has no such ages."
            fix = Fix("Remove them", {f"{key}.by_age.{age}": None for age in idle})
            yield Point(f"idle:{name}", "check", text, f"{name}.selection", (fix,), (len(idle),))
