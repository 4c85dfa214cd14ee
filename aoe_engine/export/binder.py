"""The exhibits that a client gets, under their numbers. The workbook and the PDF share it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.formats import money_format, units_text
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell, Number, cells_in
from aoe_engine.export.choices import Condition, conditions_of
from aoe_engine.export.contents import contents
from aoe_engine.export.contents.entry import Entry
from aoe_engine.export.formula_book import FormulaBook
from aoe_engine.export.options import ExportOptions
from aoe_engine.export.topics import OF_THE_WORKING, is_wide, topic_of_working
from aoe_engine.project.model import Project, segment_index
from aoe_engine.project.timeline import long_date
from aoe_engine.results.analysis import Analysis

Progress = Callable[[float], None]
EXHIBIT, WORKING = "Exhibit", "Working"


@dataclass(frozen=True, eq=False)
class ExhibitSheet:
    """One table of a numbered exhibit, such as "Exhibit 3, Sheet 2". Its `kind` is EXHIBIT or WORKING."""

    kind: str
    exhibit: int
    number: int
    layout: Layout

    @property
    def table(self) -> Table:
        return self.layout.table

    @property
    def label(self) -> str:
        return f"{self.kind} {self.exhibit}, Sheet {self.number}"

    @property
    def tag(self) -> str:
        """The short form in which footnotes cite the sheet, such as [3.2] or [W3.2]."""
        prefix = "W" if self.kind == WORKING else ""
        return f"[{prefix}{self.exhibit}.{self.number}]"


@dataclass(frozen=True, eq=False)
class NumberedExhibit:
    """A numbered exhibit with its sheets; or a numbered working, which only the workbook has."""

    kind: str
    number: int
    exhibit: Exhibit
    sheets: list[ExhibitSheet]
    answer: Cell | None
    """In a method's exhibit, the reserve that it indicates, which is repeated above the tables."""

    @property
    def name(self) -> str:
        return f"{self.kind} {self.number}"

    @property
    def title(self) -> str:
        return f"{self.name}: {self.exhibit.title}"


def _section(
    kind: str, number: int, exhibit: Exhibit, layouts: Iterable[Layout], answer: Cell | None
) -> NumberedExhibit:
    sheets = [ExhibitSheet(kind, number, at, each) for at, each in enumerate(layouts, 1)]
    return NumberedExhibit(kind, number, exhibit, sheets, answer)


def homes(sections: Sequence[NumberedExhibit]) -> dict[Block, ExhibitSheet]:
    """For each block, the sheet that footnotes cite: the first of those that show the most of its cells."""
    counts = Counter(
        (cell.block, sheet) for each in sections for sheet in each.sheets for cell in sheet.layout.places()
    )
    return {block: sheet for (block, sheet), _ in reversed(counts.most_common())}


class Binder:
    """The exhibits of one export, chosen, numbered and in their units, with an analysis of its own behind them."""

    def __init__(self, project: Project, progress: Progress, options: ExportOptions | None = None) -> None:
        self.project = project
        self.analysis = Analysis(project)
        self.catalogue = Catalogue(self.analysis)
        self.formulas = FormulaBook()
        self._entries: dict[object, list[Entry]] = {}
        self.choose(options or ExportOptions(), progress)
        for _ in self.catalogue.points.prepare():
            progress(1.0)

    def choose(self, options: ExportOptions, progress: Progress = lambda _share: None) -> None:
        """Apply the export's options: settle which exhibits are written, their numbers and their units."""
        project, units = self.project, options.units or self.project.units
        if units < project.units:
            raise AoeError(
                f"The project is in {units_text(project.currency, project.units)}, and cannot be shown in "
                "smaller units."
            )
        names = [segment.name for segment in project.segments] if options.segments is None else options.segments
        indexes = sorted({segment_index(project, name) for name in names})
        is_whole = len(indexes) == len(project.segments)
        key = (options.size, options.size == "brief" and is_whole)  # only the memo's contents depend on the segments
        if key not in self._entries:
            self._entries[key] = contents(self.catalogue, self.formulas, options.size, is_whole, progress)
        keys = {entry.exhibit.key for entry in self._entries[key]}
        if unknown := sorted(set(options.exhibits or ()) - keys):
            raise AoeError(f"There is no exhibit '{unknown[0]}'. Choose from: {', '.join(sorted(keys))}.")
        self.options, self.indexes, self.is_whole, self.offered = options, indexes, is_whole, self._entries[key]
        self.money = money_format(units)._replace(divisor=units // project.units)
        chosen = enumerate(filter(self._is_chosen, self.offered), 1)
        self.sections = [_section(EXHIBIT, at, each.exhibit, each.layouts, each.answer) for at, each in chosen]
        self._in_units(self.sections)
        self._working: list[NumberedExhibit] | None = None
        self.conditions: dict[Block, list[Condition]] = {}
        """What the formulas of each block in the workbook rest on. They are found with the working."""

    def _is_chosen(self, entry: Entry) -> bool:
        exhibit, wanted = entry.exhibit, self.options.exhibits
        if exhibit.segment:
            is_covered = exhibit.segment in (self.project.segments[index].name for index in self.indexes)
        else:
            is_covered = self.is_whole or exhibit.key == "discount"
        return is_covered and (wanted is None or exhibit.key in wanted)

    def _in_units(self, sections: Sequence[NumberedExhibit]) -> None:
        """Give the sections' amounts the chosen units.

        The analysis is the binder's own, so its blocks may be changed.
        """
        answers = filter(None, [self.answer, *(section.answer for section in sections)])
        for block in {*homes(sections), *(cell.block for cell in answers)}:
            block.format = self.money if block.format.money else block.format

    @property
    def working(self) -> list[NumberedExhibit]:
        """What the workbook has behind the exhibits: where formulas are live, the working that they refer to."""
        if self._working is None:
            self._working = self._find_working() if self.options.formulas else []
            self._in_units(self._working)
        return self._working

    def _find_working(self) -> list[NumberedExhibit]:
        """Gather into sections the tables that the formulas and their conditions depend on, but no exhibit shows."""
        shown = {cell for section in self.sections for sheet in section.sheets for cell in sheet.layout.places()}
        pending = [operand for operand in set(self.formulas.operands(shown)) - shown if operand.known]
        pending += filter(None, [self.answer, *(section.answer for section in self.sections)])
        pending += [cell for block in {cell.block for cell in shown} for cell in self._add_conditions(block)]
        needed: dict[Table, set[Block]] = {}
        while pending:
            cell = pending.pop()
            table = cell.block.table
            if cell not in shown and cell.block not in needed.get(table, ()):
                for block in _with_its_margins(cell.block):
                    needed.setdefault(table, set()).add(block)
                    pending += [*self.formulas.used_by(block), *self._add_conditions(block)]
        layouts = {
            exhibit: [Layout(table, "formulas", needed[table]) for table in exhibit.tables if table in needed]
            for exhibit in {table.exhibit for table in needed}
        }
        return [
            _section(WORKING, number, exhibit, (each for each in layouts[exhibit] if each.cells), None)
            for number, exhibit in enumerate(self._in_order(layouts), 1)
        ]

    def _add_conditions(self, block: Block) -> list[Cell]:
        """Keep a block's conditions, unless that is done already, and return the known cells that they use."""
        if block in self.conditions:
            return []
        self.conditions[block] = list(conditions_of(block))
        return [cell for cell in cells_in(*(each.test for each in self.conditions[block])) if cell.known]

    def _in_order(self, layouts: Mapping[Exhibit, Sequence[Layout]]) -> list[Exhibit]:
        """Sort the working by segment, with the whole project's last, then by worksheet, and then as its study does."""
        ranks = {each: at for study in self.analysis.studies for at, each in enumerate(study.exhibits)}

        def rank(exhibit: Exhibit) -> tuple[int, int, bool, int, str]:
            segment = segment_index(self.project, exhibit.segment) if exhibit.segment else len(self.project.segments)
            topic = OF_THE_WORKING.index(topic_of_working(exhibit))
            return segment, topic, is_wide(layouts[exhibit]), ranks.get(exhibit, -1), exhibit.key

        return sorted(layouts, key=rank)

    def displayed(self, chart: Chart) -> Chart:
        """The chart with its amounts in the chosen units."""
        if not chart.format.money:
            return chart
        series = [each._replace(source=each.source / self.money.divisor) for each in chart.series]
        return chart._replace(series=series, format=self.money._replace(divisor=1))

    @property
    def basis(self) -> str:
        """The line under each title that states the valuation date and the units."""
        project, units = self.project, self.project.units * self.money.divisor
        others = ""
        if units > project.units:
            others = f"; unit costs, notes and data checks in {units_text(project.currency, project.units)}"
        return (
            f"Valued at {long_date(project.valuation_date)}. Amounts in {units_text(project.currency, units)}{others}."
        )

    @property
    def answer(self) -> Cell | None:
        """The selected reserve of the whole project, or of the one segment chosen, if there is one."""
        if len(self.indexes) == 1:
            cell = Cell(self.analysis.studies[self.indexes[0]].comparison.selected)
        else:
            table = self.analysis.totals.table("by_segment")
            cell = Cell(table.total_of(table["selected"]))
        return cell if cell.known and (self.is_whole or len(self.indexes) == 1) else None

    def is_input(self, cell: Cell) -> bool:
        """Whether a cell is typed, or holds the default of something that can be."""
        block, at = cell.block, cell[1:]
        return bool(
            block.typed.item(at) or (block.inputs and isinstance(self.formulas.of(cell), Number) and block.path(*at))
        )

    def scope(self, section: NumberedExhibit) -> str:
        """The name of the segment that a section is about, or words for all of them."""
        segments = self.project.segments
        if section.exhibit.key == "pool" and len(segments) > 1:
            return "Whole company"
        return section.exhibit.segment or ("All segments" if len(segments) > 1 else segments[0].name)


def _with_its_margins(block: Block) -> list[Block]:
    """The blocks that a table has to show with this one: its total, and the table's lead block.

    A total brings the block that it adds up, and the lead block brings the whole table.
    """
    table = block.table
    own = next((each for each in table.blocks if each.total is block), block)
    found = [own, own.total, table.lead, *(table.blocks if own is table.lead else ())]
    return [each for each in found if each]
