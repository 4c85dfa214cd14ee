"""Converting a project to other units changes the worth of nothing."""

import math

import pytest

from aoe_engine import analyse
from aoe_engine.project.units import converted
from aoe_engine.results.analysis import Analysis
from tests.support.export_projects import PROJECTS


def reserves(project):
    studies = Analysis(project).studies
    found = [run.indication.reserve.number for each in studies for run in each.runs.values() if run.indication]
    return [each * project.units for each in found + [s.selected for s in studies if not math.isnan(s.selected)]]


@pytest.mark.parametrize("name", [name for name in PROJECTS if name not in ("empty", "monthly")])
def test_every_reserve_keeps_its_worth(name):
    project = PROJECTS[name]()
    other = converted(project, 1000 if project.units == 1 else 1)
    assert reserves(other) == pytest.approx(reserves(project), rel=1e-4)
    assert not project.prior or reserves(other.prior) == pytest.approx(reserves(project.prior), rel=1e-4)
    assert "units" not in [point["id"] for point in analyse(other).summary()["open_points"]]
