"""The row Prior, and the calendar years that the triangles do not cover, by hand."""

import pytest
from pytest import approx

from tests.support.cases import Worked, count_case, loss_case

PRIOR_COUNTS = {"open_counts": {2023: 30, 2024: 20}, "transaction_counts": {2024: 24}}


def test_prior_counts_in_the_years_work_and_in_what_is_open():
    worked = Worked(count_case(prior_origins=PRIOR_COUNTS, calendar={"paid_aoe": {2024: 27000}}))
    assert worked.line("transaction_count.calibration", "Weighted transactions") == [2676 + 24]
    assert worked.reserve() == approx(20715 + 20 * 10)
    by_origin = worked.study.runs["transaction_count"].indication.by_origin
    assert (by_origin.axes[0].labels[0], by_origin.value[0, 0]) == ("Prior", approx(200))


def test_and_in_no_ratio_by_age():
    worked = Worked(count_case(prior_origins={**PRIOR_COUNTS, "reported_counts": {2023: 5000, 2024: 9000}}))
    assert worked.line("reported_counts.selection", "Selected factor") == approx([1.5, 1.2, 1])
    assert worked.line("open_share.selection", "Selected open share") == approx([0.5, 0.2, 0.05])


def test_prior_losses():
    prior = {"paid_losses": {2023: 5000, 2024: 5300}, "case_reserves": {2024: 400}}
    worked = Worked(loss_case(prior_origins=prior, calendar={"paid_aoe": {2024: 250}}))
    assert worked.reserve("paid_to_paid") == approx(250 / (2200 + 300) * (800 + (1400 + 400) / 2))


STEADY_INSURER = {"paid_aoe": {2022: 100, 2023: 150, 2024: 220}}
"""10% of each year's payments, of which the triangles hold 40%, 80% and 100%."""


@pytest.mark.parametrize(("began", "ratio"), [(None, 0.1), (False, 0.1), (True, 470 / 3800)])
def test_years_that_also_paid_for_older_origins_are_left_out(began, ratio):
    worked = Worked(loss_case(calendar=STEADY_INSURER, complete_history=began))
    assert worked.reserve("paid_to_paid") == approx(ratio * 1500)
    if not began:
        assert worked.line("paid_to_paid.calibration", "Work covered") == approx([0.4, 0.8, 1])


def test_steady_ratios_show_a_book_that_began_with_its_first_origin():
    assert not Worked(loss_case()).block("paid_to_paid.calibration", "Ratio").struck.any()


def test_a_year_can_be_restored_and_the_latest_is_always_kept():
    worked = Worked(loss_case(calendar=STEADY_INSURER, paid_to_paid={"excluded": {2023: False}}))
    assert worked.reserve("paid_to_paid") == approx(370 / 3400 * 1500)
    worked = Worked(loss_case(calendar={"paid_aoe": {2022: 100, 2023: 150}}, complete_history=False))
    assert worked.reserve("paid_to_paid") == approx(150 / 1200 * 1500)
