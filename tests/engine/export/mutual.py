"""The mutual's year-end review: three lines that share a pool, imported from the client's own files."""

import datetime as dt
import functools
from pathlib import Path

from aoe_engine import import_file, new_project, set_values

_FOLDER = Path(__file__).parents[2] / "data" / "mutual" / "year-end"
_FILES = [_FOLDER / "TVM Triangles YE2025.xlsx", _FOLDER / "GL claims dept 2020-2025.xlsx"]
_TRUE_COSTS = {"Auto Liability": (260, 420, 140), "Homeowners": (230, 420, 90), "Workers Comp": (300, 600, 150)}


@functools.cache
def as_imported():
    return import_file(new_project(dt.date(2025, 12, 31)), _FILES)


def as_decided():
    """With the true costs typed, and a quarter of the weight on a second method."""
    project = as_imported()
    for name, (report, year_open, closing) in _TRUE_COSTS.items():
        values = {"weights.report": report, "weights.maintenance": year_open, "weights.closing": closing}
        values |= {"weights.payment": 0, "trend": 0.035}
        values |= {"selection.weights.transaction_count": 3, "selection.weights.kittel": 1}
        project = set_values(project, values, name)
    return project


MUTUALS = {"the mutual": as_imported, "the mutual, decided": as_decided}
