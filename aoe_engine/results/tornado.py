"""How far the weighted indication moves when one assumption at a time is shifted."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import RERUN, Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.results.study import Study


def tornado(study: Study) -> Staged[Exhibit]:
    book, base = study.book, study.comparison.weighted
    exhibit = Exhibit("tornado", "Sensitivity to each assumption", book.segment, book.segment.name)
    if not (moved := (yield from study.shifts.steps())):
        return exhibit
    names = [each.assumption.label for each in moved]
    table = exhibit.columns("cases", "Weighted indication with one assumption shifted", Axis("Assumption", names))
    if study.from_pool is not None:
        table.notes.append("The segment's part of the expense pool is held as it is.")
    if any(each.assumption.key == "open_share" for each in moved):
        table.notes.append("Closing later can cost less, where older claims take fewer payments for each closing.")
    series = [Series("As selected", base, "level")]
    for key, label in (("down", "Shifted down"), ("up", "Shifted up")):
        column = table.add(key, label, np.array([[getattr(each, key)] for each in moved]), book.money, about=RERUN)
        column.snapshot = True
        series.append(Series(label, column))
    table.charts.append(Chart("Effect of each shift", Axis("", names), series, book.money, lying=True, from_level=True))
    return exhibit
