"""The parts of a page that shows all the segments, and takes a selection once for the company."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.functions import join, rounded
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.table import Columns, Exhibit, Option, Table
from aoe_engine.project.company import COMPANY, company_value
from aoe_engine.project.fields import Average
from aoe_engine.project.model import Project
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

_AVERAGES = ("weighted", "weighted 5", "weighted 3", "weighted 1", "simple", "simple 5", "simple 3", "medial 5")


def by_segment(exhibit: Exhibit, key: str, title: str) -> Columns:
    return exhibit.columns(key, title, Axis("Segment", [each.name for each in exhibit.owner.segments], kind="list"))


def with_every_method(analysis: Analysis) -> Staged[Sequence[Study]]:
    yield from analysis.prepare()
    yield
    return analysis.studies


def of_each(studies: Sequence[Study], figure: Callable[[Study], Expr | None]) -> Expr:
    """Make a column of one figure from each segment. It is unknown where a segment's data does not give it."""

    def of(study: Study) -> Expr:
        found = if_possible(lambda: figure(study))
        return UNKNOWN if found is None else found

    return join([of(study) for study in studies], 0)


def add_reserves(table: Columns, analysis: Analysis) -> Block:
    reserves = rounded(of_each(analysis.studies, lambda study: study.comparison.selected), analysis.money.decimals)
    return table.add("reserve", "Selected reserve", reserves, analysis.money, total=True, strong=True)


def add_ratio(table: Columns, key: str, name: str, above: Block, below: Block, format: Format) -> None:
    """Add a column of one column divided by another, with the same for their totals."""
    table.total(table.add(key, name, above / below, format), table.total(above) / table.total(below))


def add_count(table: Columns, key: str, name: str, counts: Sequence[int], about: str) -> None:
    """Add a column that counts something in each segment, unless all of them have none."""
    if any(counts):
        table.add(key, name, np.array([counts], dtype=float).T, Format(0), about=about).snapshot = True


def company_option(table: Table, label: str, path: tuple[str, ...], choices: Mapping[Any, str]) -> None:
    project: Project = table.exhibit.owner
    table.options.append(Option(label, (COMPANY, *path), company_value(project, *path), "choice", choices, True))


def company_average(table: Table, label: str, *path: str) -> None:
    """Offer the company's way of averaging some ratios."""
    held = company_value(table.exhibit.owner, *path)
    choices: dict[Any, str] = {rule: Average.parse(rule).label for rule in _AVERAGES}
    choices.setdefault(held, Average.parse(held).label if isinstance(held, str) else "None: a figure is typed")
    company_option(table, label, path, choices)
