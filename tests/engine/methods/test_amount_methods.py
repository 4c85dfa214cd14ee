"""Hand calculations on the losses set out in `tests.support.cases`, and on typed totals alone."""

import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import COUNTS, LOSSES, Worked, loss_case, project, rows

BASE = 800 + 1400 / 2


def totals(**values):
    calendar = {"paid_aoe": {2023: 90, 2024: 150}, "paid_losses": {2023: 1000, 2024: 1400}}
    case = project(2023, calendar=calendar, balances={"case_reserves": 2000, "ibnr": 1000})
    return Worked(set_values(case, {key.replace("__", "."): value for key, value in values.items()}))


@pytest.mark.parametrize(
    ("values", "reserve"),
    [
        ({}, 0.1 * (1000 + 1000)),
        ({"balances__pure_ibnr": 400}, 0.1 * (400 + 1300)),
        ({"ultimates__pure_ibnr_share": 0.25}, 0.1 * (250 + 1375)),
        ({"paid_to_paid__opening_share": 0.3}, 0.1 * (1000 + 1400)),
        ({"paid_to_paid__opening_share": 0}, 0.1 * 3000),
        ({"paid_to_paid__opening_share": 0, "balances": {"unpaid_losses": 700}}, 70),
        ({"paid_to_paid__ratio": "simple"}, (0.09 + 150 / 1400) / 2 * 2000),
        ({"paid_to_paid__ratio": 0.2}, 400),
        ({"paid_to_paid__excluded__2024": True}, 0.09 * 2000),
        ({"calendar__paid_losses__2024": 0}, 0.09 * 2000),
        ({"balances__ibnr": -500}, 0.1 * 750),
    ],
)
def test_paid_to_paid_on_typed_totals(values, reserve):
    assert totals(**values).reserve("paid_to_paid") == approx(reserve)


def test_paid_to_paid_by_groups():
    groups = {f"calendar__group{n}_paid__2024": paid for n, paid in enumerate((500, 300, 200, 400), 1)}
    assert totals(paid_to_paid__by_groups=True, **groups).reserve("paid_to_paid") == approx(150 / 750 * 2000)


def test_a_negative_reserve_is_not_given():
    assert "negative" in totals(balances__ibnr=-2500).missing("paid_to_paid")


def test_a_negative_ratio_on_a_negative_base_is_no_reserve():
    worked = totals(balances__ibnr=-2500, calendar__paid_losses__2024=-3000)
    assert "ratio is negative" in worked.missing("paid_to_paid")


def test_typed_totals_give_no_split_unless_a_payout_is_typed():
    assert "no basis for a split by origin" in totals().notes("paid_to_paid.reserve")
    assert "no basis for a split in time" in totals().notes("paid_to_paid.reserve")
    assert totals(payout={1: 0.6, 3: 0.2}).line("paid_to_paid.by_year") == approx([150, 0, 50])


def test_splits_follow_the_base_and_the_paid_pattern():
    worked = Worked(loss_case())
    assert worked.line("paid_to_paid.by_origin", "Reserve") == approx([0, 30, 120])
    assert worked.line("paid_to_paid.by_year") == approx([30 + 80, 40, 0])


def test_kittel():
    assert Worked(loss_case()).reserve("kittel") == approx(380 / ((3800 + 5200) / 2) * BASE)
    assert totals(calendar__incurred_losses__2024=1600).reserve("kittel") == approx(150 / 1500 * 2000)
    assert totals(calendar__case_reserves={2023: 1000, 2024: 2000}).reserve("kittel") == approx(150 / 1900 * 2000)
    assert "Incurred losses for 2024" in totals().missing("kittel")


def test_expected_paid():
    """The paid pattern's steps are 40%, 40% and 20%."""
    worked = Worked(loss_case(ultimates={"losses": {2024: 4000}}))
    assert worked.line("expected_paid.data") == approx([400, 1200, 200 + 800 + 1600])
    assert worked.reserve("expected_paid") == approx(380 / 4200 * (1800 + 700))
    assert totals(calendar__expected_paid_losses__2024=1200).reserve("expected_paid") == approx(150 / 1200 * 2000)


def test_conger_nolibos_on_typed_totals():
    costs = {"calendar__reported_claims_cost__2024": 2000, "calendar__closed_claims_cost__2024": 1000}
    worked = totals(conger_nolibos={"u1": 0.6, "u2": 0.3, "u3": 0.1}, balances__unclosed_claims_cost=3500, **costs)
    assert worked.reserve("conger_nolibos") == approx(150 / (1200 + 420 + 100) * (600 + 900 + 350))


def test_conger_nolibos_simplified():
    worked = Worked(loss_case(conger_nolibos={"simplified": True}))
    assert worked.reserve("conger_nolibos") == approx(380 / ((6000 + 3800) / 2) * (800 + 2200) / 2)


def test_conger_nolibos_follows_the_counts_and_shows_its_three_forms():
    """Every claim costs 1,000 ÷ 180. So far 780 are reported and 561 closed, of 1,080."""
    settings = {"u1": 0.6, "u2": 0.3, "u3": 0.1, "ratio": 0.1}
    case = loss_case(triangles=COUNTS | LOSSES, conger_nolibos=settings, ultimates={"pure_ibnr_basis": "counts"})
    worked, each = Worked(case), 1000 / 180
    basis = 0.6 * 780 * each + 0.3 * 3800 + 0.1 * 561 * each
    assert worked.line("conger_nolibos.data", "Cost of claims reported") == approx([n * each for n in (100, 250, 430)])
    assert worked.reserve("conger_nolibos") == approx(0.1 * (6000 - basis))
    forms = [block.number for block in worked.tables["conger_nolibos.forms"].blocks]
    assert forms == approx([6000, 380, basis, 600 - 380, 0.1 * (6000 - basis), 380 * (6000 / basis - 1)])
    assert not worked.flags("conger_nolibos.forms")


@pytest.mark.parametrize(
    ("settings", "reason"),
    [({"u1": 0.6}, "add up to 100%"), ({"u1": 0.4, "u3": 0.1, "simplified": True}, "U3 must be 0")],
)
def test_conger_nolibos_refuses_wrong_shares(settings, reason):
    assert reason in Worked(loss_case(conger_nolibos=settings)).missing("conger_nolibos")


def test_the_new_york_check_figure():
    settings = {"ratio": 0.1, "reporting_pattern": {12: 0.9}, "paid_pattern": {12: 0.3}}
    assert Worked(project(2024, new_york=settings, ultimates={"losses": {2024: 1000}})).reserve("new_york") == approx(
        40
    )


def test_in_new_york_the_count_pattern_stands_in():
    worked = Worked(loss_case(triangles=COUNTS | LOSSES, new_york={"opening_share": 0.4}))
    expected = [0, 200 * (0.4 / 6 + 0.6 * 0.2), 300 * (0.4 * 4 / 9 + 0.6 * 0.6)]
    assert worked.line("new_york.by_origin", "Reserve") == approx(expected)
    assert "count pattern stands in" in worked.notes("new_york.by_origin")


def test_benchmark():
    assert totals(benchmark__ratio=0.05).reserve("benchmark") == approx(150)
    assert Worked(loss_case(benchmark={"ratio": 0.05})).line("benchmark.by_origin", "Reserve") == approx([0, 20, 90])
    assert "benchmark percentage" in totals().missing("benchmark")


def test_a_fault_in_one_triangle_stops_no_method_that_can_do_without_it():
    worked = Worked(loss_case(triangles=LOSSES | COUNTS | {"open_counts": rows([999], [], [])}))
    assert "More open than reported" in worked.missing("transaction_count")
    assert worked.reserve("paid_to_paid") == approx(0.1 * (2200 + 60 * 2000 / 360 + 240 * 3000 / 540) / 2)
