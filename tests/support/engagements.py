"""The two whole engagements under tests/data, imported."""

from functools import cache
from pathlib import Path

import aoe_engine as aoe
from aoe_engine.importing import plan_for
from aoe_engine.importing.plan.questions import result_of
from aoe_engine.project.imports import Choices

DATA = Path(__file__).parents[1] / "data"
MUTUAL_FILES = [
    DATA / "mutual/year-end" / name for name in ("GL claims dept 2020-2025.xlsx", "TVM Triangles YE2025.xlsx")
]
COUNTY_FILES = [DATA / "county" / name for name in ("Lakemont loss run 06302026.csv", "Fee schedule.xlsx")]


def imported(project, files):
    return result_of(plan_for(project, files, Choices(), {}))


@cache
def mutual():
    return imported(aoe.new_project(), MUTUAL_FILES)


@cache
def county(year_end_month=6):
    settings = {"valuation_date": "2026-06-30", "year_end_month": year_end_month, "job": "fees"}
    return imported(aoe.set_values(aoe.new_project(), settings), COUNTY_FILES)
