"""The run-off and its edge cases, on the counts set out in `tests.support.cases`."""

import numpy as np
import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import Worked, count_case, project, rows


def changed(values):
    return Worked(set_values(count_case(), values))


def test_the_run_off():
    worked = changed({})
    assert worked.line("open_share.selection", "Selected open share") == approx([0.5, 0.2, 0.05])
    assert worked.line("closing_share.selection", "Selected closing share") == approx([0.5, 0.8, 1])
    assert worked.grid("run_off.closings") == approx(np.array([[9, 0, 0], [102, 18, 0], [210, 153, 27]]))
    assert worked.grid("run_off.transactions")[-1] == approx([262.5, 153, 27])


def test_the_default_shares_are_pooled():
    worked = changed({"triangles.open_counts.2024.12": 240})
    assert worked.line("open_share.selection", "Selected open share")[0] == approx(390 / 600)
    assert worked.line("closing_share.selection", "Selected closing share")[0] == approx(210 / 600)


OWN_SHARE = {"triangles.open_counts.2024.12": 240, "open_share.by_age.12": 0.5}
NO_CLAIMS = {"triangles.reported_counts.2024.12": 0, "triangles.open_counts.2024.12": 0, "ultimates.counts.2024": 80}


@pytest.mark.parametrize(
    ("values", "opened", "note"),
    [
        pytest.param(OWN_SHARE, [240, 0.32 * 450, 0.08 * 540, 0], "", id="own share"),
        pytest.param({**OWN_SHARE, "open_share.unadjusted": True}, [240, 90, 27, 0], "", id="unadjusted"),
        pytest.param({"open_share.by_age.24": 0.9}, [150, 300, 300 / 450 / 18 * 540, 0], "capped", id="capped"),
        pytest.param({"open_share.by_age.24": 0}, [150, 0, 0, 0], "every claim closes", id="share of 0"),
        pytest.param({"open_share.by_age.12": 0}, [150, 0, 0, 0], "every claim closes", id="from a share of 0"),
        pytest.param(NO_CLAIMS, [0, 0.2 * 50, 0.05 * 80, 0], "no reported claims", id="no claims yet"),
        pytest.param({"open_share.extra_years": 2}, [150, 90, 27, 18, 9, 0], "", id="added years"),
        pytest.param(
            {"open_share.extra_years": 1, "open_share.by_age.48": 0.01}, [150, 90, 27, 5.4, 0], "", id="added age"
        ),
    ],
)
def test_the_newest_origins_open_counts(values, opened, note):
    worked = changed(values)
    assert worked.grid("run_off.open")[-1] == approx(opened)
    assert note in worked.notes("run_off.open") + worked.notes("run_off.shares")


def test_the_tails_reports_close_in_the_year_that_they_come():
    worked = changed({"development.reported_counts.tail": 1.1, "closing_share.by_age.36": 0.5})
    assert worked.grid("run_off.closings")[0] == approx([9 + 18, 0, 0])
    assert worked.grid("run_off.transactions")[0] == approx([27, 0, 0])  # past the last age the closing share is 1


@pytest.mark.parametrize(
    ("values", "shares", "note"),
    [
        ({"triangles.transaction_counts.2022.36": None}, [0.5, 0.8, 0.8], "nearest age"),
        ({"triangles.transaction_counts.2022.36": 0}, [0.5, 0.8, 0.8], "nearest age"),
        ({"triangles.open_counts.2022.36": 60}, [0.5, 0.8, 0.8], "nearest age"),
        ({"triangles.transaction_counts.2022.36": 40}, [0.5, 0.8, 1], ""),
        ({"triangles.transaction_counts": None, "calendar.transactions.2024": 682}, [0.5] * 3, "calendar-year totals"),
        ({"triangles.transaction_counts": None}, [1, 1, 1], "payments are left out"),
    ],
)
def test_closing_shares_from_thin_data(values, shares, note):
    worked = changed(values)
    assert worked.line("closing_share.selection", "Selected closing share") == approx(shares)
    assert note in worked.notes("closing_share.selection")


def test_with_no_transaction_counts_payments_are_left_out_of_both_sides():
    assert changed({"triangles.transaction_counts": None}).reserve() == approx(26760 / (2150 + 341) * (1500 + 519))


def test_a_single_year():
    triangles = {"reported_counts": rows([100]), "open_counts": rows([40]), "transaction_counts": rows([100])}
    assert Worked(project(2024, triangles=triangles, calendar={"paid_aoe": {2024: 6000}})).reserve() == approx(400)
