"""Learn this method: one method's steps on the segment in view, each with a worked example."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Number
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method
from aoe_engine.project.edits import Edit, Path, value_at
from aoe_engine.project.job import is_totals_only
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.timeline import timeline_of
from aoe_gui.document import Document
from aoe_gui.guide.explain_panel import formula_html
from aoe_gui.guide.route import Route, heading, paragraphs
from aoe_gui.guide.steps import GuideStep, steps_of
from aoe_gui.widgets.text import Links

_MAIN, _NO_PRIOR = METHODS[0], Segment.usual().prior_origins
_NO_EXAMPLE = "An example appears here once the project has the figures for this step."


def begun(method: Method) -> str:
    """The key of the tick that says that a method's lesson has been begun."""
    return f"lesson.{method.id}"


class Lesson(Route):
    steps_in_sight = 9

    def __init__(self, document: Document, method: Method) -> None:
        super().__init__(document)
        self.method, self.name = method, f"Learn this method: {method.name}"

    @property
    def segment(self) -> int:
        return self.document.index

    def steps(self) -> list[GuideStep]:
        project, segment, method = self.document.project, self.document.segment, self.method
        triangles = () if is_totals_only(project) else method.triangles
        steps = _for_the_data(project, segment, method)
        if method is _MAIN:
            return steps + _for_the_main_method(segment)
        if method.prices_counts:
            steps += steps_of(_MAIN.id, "reporting", "open_shares", "late_claims")
        if "paid_losses" in triangles:
            steps += steps_of("losses", "paid", "reported", "ultimates", "pure_ibnr", "base")
        return steps + _own_steps(method)

    def ticking(self, step: GuideStep, is_done: bool) -> list[Edit]:
        return [*super().ticking(step, is_done), (("segments", self.segment, "steps_done", begun(self.method)), True)]

    def is_settled(self, step: GuideStep) -> bool:
        """Whether the data is in, a default has been changed, or there was an example to read."""
        if not step.decide:
            return bool(self._example(step))
        if not (block := self._cells_to_decide(step)):
            return False
        if step.enter:
            return block.has_values
        segment, untouched = self.document.segment, Segment.usual()
        return any(value_at(segment, path) != value_at(untouched, path) for path in _deciding(block))

    def can_keep(self, step: GuideStep) -> bool:
        block = self._cells_to_decide(step) if step.decide and not step.enter else None
        return bool(block and block.has_values)

    def about(self, step: GuideStep, links: Links) -> str:
        are_in = step.enter and self.is_settled(step)
        html = paragraphs("These figures are in: look them over." if are_in else "", step.text)
        if not step.example or (are_in and not self._example(step)):
            return html
        html += "<hr>" + heading("With this project's numbers")
        if cell := self._example(step):
            return f'{html}<p style="margin: 4px 0">{links.link(cell.title, cell)}</p>{formula_html(cell, links)}'
        needs = [] if step.enter else self.document.study.run(self.method).needs
        return html + (paragraphs("An example needs:") + links.needs(needs) if needs else paragraphs(_NO_EXAMPLE))

    def _cells_to_decide(self, step: GuideStep) -> Block | None:
        tables = self.document.whole_tables(step.table) or self.document.tables(step.table)
        return next((block for table in tables for block in table.blocks if block.key == step.decide), None)

    def _example(self, step: GuideStep) -> Cell | None:
        """Return the cell whose formula serves as a step's example.

        That is the newest origin's first calculated figure other than zero, or failing that any calculated one.
        """
        key, _, keys = step.example.partition(" ")
        blocks = [block for table in self.document.whole_tables(key) for block in table.all_blocks]
        for block in (block for each in keys.split(" | ") for block in blocks if _has_key(block, each)):
            chosen_if_any = block.chosen | ~block.chosen.any()
            projected_if_any = block.projected | ~block.projected.any()
            calculated = block.extent & block.known & ~block.typed & chosen_if_any & projected_if_any
            places = sorted(np.argwhere(calculated).tolist(), key=lambda at: (block.value[*at] == 0, -at[0], at[1]))
            for row, column in places:
                if not isinstance(block.formula(row, column), Number | None):
                    return Cell(block, row, column)
        return None


def _has_key(block: Block, key: str) -> bool:
    return block.key.startswith(key.removesuffix("*")) if key.endswith("*") else block.key == key


def _deciding(block: Block) -> Iterator[Path]:
    """Yield the paths of all that decides a block: its own cells, the averages beside them and its table's options."""
    for row, column in np.argwhere(block.extent).tolist():
        yield from filter(None, [block.path(row, column)])
    for each in block.table.blocks:
        if action := each.action:
            yield from (path for at in np.argwhere(each.extent & each.known).tolist() for path, _ in action.edits(*at))
    yield from (option.path for option in block.table.options)


def _own_steps(method: Method) -> list[GuideStep]:
    """Return a method's steps. A method with no text of its own gets one step, from its description."""
    words = f"{method.summary} It assumes: {method.assumes}"
    key = f"{method.id}.reserve"
    return steps_of(method.id) or [GuideStep(key, "The reserve", words, method.id, example=f"{key} reserve")]


def _has_older_years(segment: Segment) -> bool:
    return segment.prior_origins != _NO_PRIOR or segment.complete_history is False


def _for_the_data(project: Project, segment: Segment, method: Method) -> list[GuideStep]:
    is_mid_year = timeline_of(project, segment).elapsed < 12
    triangles = () if is_totals_only(project) else method.triangles
    steps = steps_of("totals") if is_totals_only(project) else []
    if method.prices_counts:
        steps += steps_of(_MAIN.id, "reported", "open")
    if "transaction_counts" in triangles:
        steps += steps_of(_MAIN.id, "transactions")
    if "paid_losses" in triangles:
        steps += steps_of("losses", "data")
    if not (method.is_by_contract or is_totals_only(project) or project.pool.holds_amounts):
        steps += steps_of(_MAIN.id, "expense")
    if is_mid_year and not method.is_by_contract:
        steps += steps_of("part_years", "span", "months")
    if triangles and (is_mid_year or project.origin_basis == "policy"):
        steps += steps_of("part_years", "earned")
    if _has_older_years(segment):
        steps += steps_of("older_years", "prior")
    return steps


def _for_the_main_method(segment: Segment) -> list[GuideStep]:
    """Return the method's steps but for those that enter data, with this segment's extras around the unit costs."""
    steps = [step for step in steps_of(_MAIN.id) if not step.enter]
    at = [step.id for step in steps].index(f"{_MAIN.id}.unit_costs")
    before = steps_of("interview", "minutes") if segment.minutes else []
    if segment.age_relativity:
        before += steps_of("bases", "age")
    after = steps_of("older_years", "covered") if _has_older_years(segment) else []
    return [*steps[:at], *before, steps[at], *after, *steps[at + 1 :]]
