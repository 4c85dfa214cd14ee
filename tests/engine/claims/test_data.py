"""What follows from the triangles."""

import math

import numpy as np
import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import COUNTS, LOSSES, Worked, count_case, loss_case, project, rows

ALL_COUNTS = {"closed_counts": rows([50, 120, 171], [100, 240], [150])}
ALL_COUNTS |= {name: COUNTS[name] for name in ("reported_counts", "open_counts")}
ALL_LOSSES = LOSSES | {"case_reserves": rows([400, 100, 0], [800, 200], [1200])}


@pytest.mark.parametrize(("three", "name"), [(three, name) for three in (ALL_COUNTS, ALL_LOSSES) for name in three])
def test_any_two_give_the_third(three, name):
    derived = Worked(project(triangles={key: three[key] for key in three if key != name})).grid(f"data.{name}")
    assert rows(*(row[: 3 - index] for index, row in enumerate(derived.tolist()))) == three[name]


def test_three_that_disagree_are_flagged():
    case = set_values(project(triangles=ALL_LOSSES), {"triangles.case_reserves.2024.12": 1000})
    assert "not paid losses plus case reserves" in Worked(case).flags("data.reported_losses")


def test_calendar_figures_come_from_the_diagonals():
    worked = Worked(loss_case(triangles=COUNTS | LOSSES))
    assert worked.line("data.calendar", "Claims reported") == [100, 250, 430]
    assert worked.line("data.calendar", "Claims closed") == [50, 170, 341]
    assert worked.line("data.calendar", "Open at start") == [0, 50, 130]
    assert worked.line("data.calendar_losses", "Paid losses") == [400, 1200, 2200]
    assert worked.line("data.calendar_losses", "Incurred losses") == [800, 1700, 2700]


def test_a_typed_figure_overrides_the_derived_one():
    worked = Worked(loss_case(calendar={"paid_losses": {2023: 0, 2020: 70}}))
    assert worked.line("data.calendar_losses", "Paid losses") == approx([70, math.nan, 400, 0, 2200], nan_ok=True)


def test_an_empty_cell_is_not_a_zero():
    worked = Worked(set_values(count_case(), {"triangles.reported_counts.2022.12": None}))
    assert np.isnan(worked.line("data.calendar", "Claims reported")).tolist() == [True, True, False]
    assert worked.reserve() == approx(20715)


def test_figures_after_the_valuation_date_are_kept_but_not_used():
    worked = Worked(set_values(count_case(), {"triangles.reported_counts.2024.24": 999}))
    assert worked.reserve() == approx(20715)
    assert "kept, but not used" in worked.notes("data.reported_counts")
