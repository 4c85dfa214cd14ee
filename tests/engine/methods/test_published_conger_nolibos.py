"""Conger and Nolibos's example, in thousands, from its printed inputs and selections."""

import pytest

from aoe_engine import import_file, new_project, set_values
from tests.support.cases import Worked, as_printed, project
from tests.support.published import PUBLISHED, records

CALENDAR = ("paid_aoe", "paid_losses", "incurred_losses", "reported_claims_cost")
SIXTY_FORTY = {"conger_nolibos.u1": 0.6, "conger_nolibos.u2": 0.4, "conger_nolibos.ratio": 0.10}
SIMPLIFIED = SIXTY_FORTY | {"conger_nolibos.simplified": True}


def printed():
    years = records("conger-nolibos/data.csv")
    return project(
        1997,
        "2002-12-31",
        {"units": 1000},
        calendar={field: {each["year"]: float(each[field]) for each in years} for field in CALENDAR},
        ultimates={"losses": {each["year"]: float(each["ultimate_losses"]) for each in years}},
        balances={"case_reserves": 292130, "ibnr": 113853},
    )


@pytest.mark.parametrize(
    ("method", "selections", "reserve"),
    [
        ("paid_to_paid", {"paid_to_paid.ratio": 0.16}, 41587),
        ("kittel", {"kittel.ratio": 0.115}, 29891),
        ("conger_nolibos", SIXTY_FORTY, 16767),
        ("conger_nolibos", SIXTY_FORTY | {"conger_nolibos.u1": 0.7, "conger_nolibos.u2": 0.3}, 12795),
        ("conger_nolibos", SIMPLIFIED | {"ultimates.pure_ibnr_of_ultimate": 0.04}, 16664),
        ("conger_nolibos", SIMPLIFIED | {"ultimates.pure_ibnr_of_ultimate": 0.06}, 16877),
    ],
)
def test_the_printed_reserves(method, selections, reserve):
    assert as_printed(Worked(set_values(printed(), selections)).reserve(method)) == reserve


def test_the_three_forms():
    forms = Worked(set_values(printed(), SIXTY_FORTY)).tables["conger_nolibos.forms"].blocks[-3:]
    assert [as_printed(each.number) for each in forms] == [15516, 16767, 17152]


def test_the_printed_table_imports():
    start = set_values(new_project(), {"units": 1000})
    [segment] = import_file(start, PUBLISHED / "conger-nolibos" / "data.csv").segments
    assert (segment.calendar, segment.ultimates) == (printed().segments[0].calendar, printed().segments[0].ultimates)
