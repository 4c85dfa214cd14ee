"""Future reports, on the counts set out in `tests.support.cases`."""

import numpy as np
import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import Worked, count_case, project, rows


@pytest.mark.parametrize(
    ("values", "new"),
    [
        ({}, [[0, 0, 0], [60, 0, 0], [150, 90, 0]]),
        ({"development.reported_counts.tail": 1.1}, [[18, 0, 0], [60, 36, 0], [150, 90, 54]]),
        ({"ultimates.counts.2024": 380}, [[0, 0, 0], [60, 0, 0], [50, 30, 0]]),
        ({"ultimates.counts.2024": 200}, [[0, 0, 0], [60, 0, 0], [0, 0, 0]]),
        ({"development.reported_counts.by_age.12": 0.9}, [[0, 0, 0], [60, 0, 0], [0, 54, 0]]),
    ],
)
def test_new_reports(values, new):
    assert Worked(set_values(count_case(), values)).grid("reported_counts.new_reports") == approx(np.array(new))


def test_falling_counts_have_a_note():
    worked = Worked(count_case(development={"reported_counts": {"by_age": {12: 0.9}}}))
    assert worked.grid("reported_counts.completed")[-1, :3] == approx([300, 270, 324])
    assert "never less" in worked.notes("reported_counts.new_reports")


@pytest.mark.parametrize(("whole", "counts"), [(True, [3, 5, 8]), (False, [3, 4.5, 6.75])])
def test_counts_are_rounded_before_each_next_step(whole, counts):
    case = project(triangles={"reported_counts": rows([4, 6, 9], [2, 3], [3])}, round_counts=whole)
    assert Worked(case).grid("reported_counts.completed")[-1, :3] == approx(counts)
