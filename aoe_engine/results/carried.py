"""The carried reserve of the whole company, which may be one sum, against the selected reserve."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.exhibit.block import Inputs
from aoe_engine.exhibit.formats import money_format
from aoe_engine.exhibit.functions import rounded, total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project
from aoe_engine.results.study import Study


def against_carried(project: Project, studies: Sequence[Study]) -> Exhibit:
    """Build the exhibit in which the one sum is typed. It stands in place of the sum of the segments' own."""
    exhibit, money = Exhibit("carried", "Against the carried reserve", project, None), money_format(project.units)
    table = exhibit.figures("in_all", "Against the carried reserve")
    table.hint = "Type what the client carries as one sum, or type each segment's under Compare and select."
    figures = [study.comparison.figures for study in studies]
    has_margin = any(each["margin"].number > 0 for each in figures)
    selected = table.add(
        "selected",
        "Selected with margin" if has_margin else "Selected reserve",
        total(rounded(each["with_margin"], money.decimals) for each in figures),
        money,
        footnote="the sum over the segments",
    )
    by_segment = total(rounded(each["carried"], money.decimals) for each in figures)
    carried = table.add("carried", "Carried reserve", by_segment, money, inputs=Inputs.at(project, "carried_total"))
    carried.flag(
        "carried_twice",
        abs(carried.number - by_segment.number) > len(studies) * 10.0**-money.decimals,
        f"The segments' own carried reserves add up to {money.text(by_segment.number)}.",
    )
    table.add("difference", "Carried less selected", carried - selected, money, strong=True)
    return exhibit
