"""Which exhibits a client gets, in what order and under what numbers. The workbook and the PDF share it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.formats import money_format, units_text
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell, Number, Term, cells_in
from aoe_engine.export.options import ExportOptions
from aoe_engine.project.model import Project, segment_index
from aoe_engine.project.timeline import long_date
from aoe_engine.results.analysis import Analysis

Progress = Callable[[float], None]

# From the answer back to the data, as exhibits are read.
_LAST = (
    *("assumptions", "run_off", "late_claims", "payment_rate", "closing_share", "open_share", "coverage"),
    *("activity", "payout", "ultimates"),
)


@dataclass(frozen=True)
class Sheet:
    exhibit: int
    number: int
    table: Table
    layout: Layout

    @property
    def label(self) -> str:
        return f"Exhibit {self.exhibit}, Sheet {self.number}"


@dataclass(frozen=True)
class Section:
    number: int
    exhibit: Exhibit
    sheets: list[Sheet]
    answer: Cell | None
    """A method's reserve, which print repeats ahead of the working."""


class Binder:
    """The results, the methods that ran and the data, with every table that their formulas refer to."""

    def __init__(self, project: Project, progress: Progress) -> None:
        self.project = project
        self.analysis = Analysis(project)
        self.catalogue = Catalogue(self.analysis)
        self._uses: dict[Exhibit, set[Exhibit]] = {}
        self.formulas: dict[Block, dict[tuple[int, int], Term]] = {}
        self._included: set[Table] = set()
        candidates = [(exhibit, wanted) for exhibit, wanted in self._candidates() if exhibit]
        for done, (exhibit, wanted) in enumerate(candidates):
            progress(done / len(candidates))
            if wanted:
                self._include(exhibit.tables)
            elif exhibit.key == "data":
                self._include([table for table in exhibit.tables if table.holds_data])
        runs = [run for study in self.analysis.studies for run in study.runs.values()]
        answers = {run.work.exhibit: Cell(run.indication.reserve) for run in runs if run.indication}
        self.sections: list[Section] = []
        for exhibit, _ in candidates:
            number = len(self.sections) + 1
            if tables := [table for table in exhibit.tables if table in self._included]:
                sheets = [Sheet(number, at, each, Layout(each, compact=True)) for at, each in enumerate(tables, 1)]
                self.sections.append(Section(number, exhibit, sheets, answers.get(exhibit)))
        self.sheet_of = {sheet.table: sheet for section in self.sections for sheet in section.sheets}
        for _ in self.catalogue.points.prepare():
            progress(1.0)
        self.choose(ExportOptions())

    def choose(self, options: ExportOptions) -> None:
        """Settle what is written. The numbers stay those of the full set, so that any two exports agree."""
        project, keys = self.project, {section.exhibit.key for section in self.sections}
        if unknown := sorted(set(options.exhibits or ()) - keys):
            raise AoeError(f"There is no exhibit '{unknown[0]}'. Choose from: {', '.join(sorted(keys))}.")
        units = options.units or project.units
        if units < project.units:
            raise AoeError(
                f"The project is in {units_text(project.currency, project.units)}, and cannot be shown in "
                "smaller units."
            )
        names = [segment.name for segment in project.segments] if options.segments is None else options.segments
        self.options, self.indexes = options, sorted({segment_index(project, name) for name in names})
        self.is_whole = len(self.indexes) == len(project.segments)
        scopes = {project.segments[index].name for index in self.indexes}
        self.chosen = [
            section
            for section in self.sections
            if section.exhibit.key in (keys if options.exhibits is None else options.exhibits)
            and (
                section.exhibit.segment in scopes
                if section.exhibit.segment
                else self.is_whole or section.exhibit.key == "discount"
            )
        ]
        self.money = money_format(units)._replace(divisor=units // project.units)
        # The analysis is the binder's own, so its blocks can be told how to show themselves.
        for block in self.formulas:
            block.format = self.money if block.format.money else block.format

    @property
    def worksheets(self) -> list[Section]:
        """The chosen sections and, where formulas are live, those that the formulas refer to."""
        needed, pending = set(), [section.exhibit for section in self.chosen]
        while pending:
            if (exhibit := pending.pop()) not in needed:
                needed.add(exhibit)
                pending += self._uses[exhibit] if self.options.formulas else ()
        return [section for section in self.sections if section.exhibit in needed]

    def displayed(self, chart: Chart) -> Chart:
        """A chart in the units chosen."""
        if not chart.format.money:
            return chart
        series = [each._replace(source=each.source / self.money.divisor) for each in chart.series]
        return chart._replace(series=series, format=self.money._replace(divisor=1))

    @property
    def basis(self) -> str:
        project, units = self.project, self.project.units * self.money.divisor
        others = f"; unit costs, notes and data checks in {units_text(project.currency, project.units)}" * (
            units > project.units
        )
        return (
            f"Valued at {long_date(project.valuation_date)}. Amounts in {units_text(project.currency, units)}{others}."
        )

    @property
    def answer(self) -> Cell | None:
        """The selected reserve of the whole project, or of the one segment chosen, if there is one."""
        if len(self.indexes) == 1:
            cell = Cell(self.analysis.outcome(self.indexes[0]).figures["selected"])
        else:
            table = self.analysis.totals.table("by_segment")
            cell = Cell(table.totals[table.blocks[0].name])
        return cell if cell.known and (self.is_whole or len(self.indexes) == 1) else None

    def is_input(self, cell: Cell) -> bool:
        """Whether a cell is typed, or holds the default of something that can be."""
        block, at = cell.block, (cell.row, cell.column)
        return bool(block.typed[at] or (isinstance(self.formulas[block].get(at), Number) and block.path(*at)))

    def scope(self, section: Section) -> str:
        """The segment that a section is about."""
        segments = self.project.segments
        return section.exhibit.segment or ("All segments" if len(segments) > 1 else segments[0].name)

    def _candidates(self) -> Iterator[tuple[Exhibit | None, bool]]:
        """Every exhibit in order, and whether it is wanted for its own sake."""
        analysis, made = self.analysis, self.catalogue.exhibit
        if len(analysis.studies) > 1:
            yield made("totals"), True
        if self.catalogue.change and self.catalogue.change.has_total:
            yield made("total_change"), True
        yield made("scenarios"), True
        for index, study in enumerate(analysis.studies):
            book, exhibits = study.book, {exhibit.key: exhibit for exhibit in study.exhibits}
            ran = [run.work for run in study.runs.values() if run.indication or run.work.factor]
            yield analysis.outcome(index).exhibit, True
            yield study.comparison.exhibit, True
            yield from ((made(key, index), True) for key in ("change", "hindsight"))
            yield from ((appendix, True) for work in ran for appendix in work.appendices)
            yield made("tornado", index), True
            yield from ((work.exhibit, True) for work in ran)
            yield from ((exhibits[key], False) for key in _LAST if key in exhibits)
            yield from ((developed.exhibit, True) for developed in book.developed.values())
            yield made("minutes", index), True
            yield study.expense, False
            yield book.data, False
            yield study.checks.exhibit, bool(book.segment.filled_triangles)
        yield analysis.pool.exhibit, True
        yield analysis.discount.table.exhibit, False
        yield made("sources"), True

    def _include(self, tables: list[Table]) -> None:
        pending = list(tables)
        while pending:
            table = pending.pop()
            if table in self._included or not table.has_values:
                continue
            self._included.add(table)
            used = {cell.block.table for block in table.all_blocks for cell in self._operands(block)}
            self._uses.setdefault(table.exhibit, set()).update(each.exhibit for each in used)
            pending += used if table.exhibit.key == "data" else [*used, *table.exhibit.tables]

    def _operands(self, block: Block) -> Iterator[Cell]:
        """Note the formulas of a block's calculated cells, and give the known cells that they use.

        A cell with no value keeps its formula if the cause is in the arithmetic, such as a divisor of zero.
        """
        formulas = self.formulas[block] = {}
        if block.snapshot or not (block.has_values or block.is_total):
            return
        for row, column in np.argwhere(block.extent & ~block.typed).tolist():
            if (formula := block.formula(row, column)) is None:
                continue
            operands = list(cells_in(formula))
            known = [cell for cell in operands if cell.known]
            if Cell(block, row, column).known or (operands and len(known) == len(operands)):
                formulas[row, column] = formula
                yield from known
