"""Points whose fixes must do what they say, and data that must not silence the others."""

import pandas as pd
import pytest
from pytest import approx

from aoe_engine import analyse, import_file, new_project, set_values
from tests.support.books import COMPENSATION, Book
from tests.support.cases import loss_case, project
from tests.support.client_files import planned
from tests.support.programs import ROOT


def points(case):
    return {point["id"]: point for point in analyse(case).summary()["open_points"]}


def losses(ultimates, paid_pattern, reported_pattern, **segment):
    """Triangles that follow the patterns exactly, for origins from 2017."""

    def triangle(pattern):
        return {
            str(2017 + row): {12 * (age + 1): ultimate * share for age, share in enumerate(pattern[: 8 - row])}
            for row, ultimate in enumerate(ultimates)
        }

    triangles = {"paid_losses": triangle(paid_pattern), "reported_losses": triangle(reported_pattern)}
    return project(2017, triangles=triangles, calendar={"paid_aoe": {2024: 100}}, **segment)


PAID, REPORTED = [0.2, 0.4, 0.6, 0.75, 0.85, 0.95, 1, 1], [0.4, 0.7, 0.85, 0.95, 1, 1, 1, 1]


def test_a_tail_that_cannot_be_fitted_is_a_stop_with_a_way_back():
    case = losses([1000] * 8, PAID, REPORTED)
    broken = set_values(
        case, {"development.reported_losses.tail": "exponential", "development.reported_losses.fit_from": 60}
    )
    point = points(broken)["no_ultimate:reported_losses"]
    assert point["level"] == "stop"
    assert analyse(set_values(broken, point["fix"])).selected == approx(analyse(case).selected)


def test_no_tail_is_offered_that_cannot_be_fitted():
    # The last factors rise, so no falling curve fits them.
    case = losses([1000] * 8, PAID, [0.4, 0.7, 0.8, 0.82, 0.845, 0.88, 0.93, 1])
    fix = points(case)["tail:reported_losses"]["fix"]
    assert fix == {"development.reported_losses.tail": round(1 / 0.93, 4)}
    assert analyse(set_values(case, fix)).summary()["segments"][0]["ultimates"]["reported_losses"] > 8000


def test_a_line_that_shrank_with_its_premium_is_not_odd():
    ultimates = [1000] * 7 + [300]
    assert "odd_losses:2024" in points(losses(ultimates, PAID, REPORTED))
    premium = {2017 + row: 1.5 * each for row, each in enumerate(ultimates)}
    assert "odd_losses:2024" not in points(losses(ultimates, PAID, REPORTED, premium=premium))


def test_the_fix_for_odd_losses_keeps_what_has_been_reported():
    case = set_values(losses([1000] * 8, PAID, REPORTED), {"triangles.reported_losses.2024.12": 900})
    assert points(case)["odd_losses:2024"]["fix"] == {"ultimates.losses.2024": 900 + 0.6 * 1000}


def test_pure_ibnr_offers_a_choice_and_goes_once_it_is_made():
    point = points(loss_case())["pure_ibnr"]
    assert (point["level"], point["fix"]) == ("note", {"ultimates.pure_ibnr_share": 1.0})
    assert "pure_ibnr" not in points(set_values(loss_case(), {"ultimates.pure_ibnr_share": 1}))


def test_pure_ibnr_says_what_another_share_is_worth():
    # IBNR is 600 + 300 + 150 + 50 = 1,100 and the unpaid losses are 2,250, so the base is 1,675. Half takes off 275.
    point = points(losses([1000] * 8, PAID, REPORTED))["pure_ibnr"]
    assert point["level"] == "note" and "the reserve is 16.42% lower" in point["text"]


def test_pure_ibnr_is_a_check_where_most_of_it_is_on_old_origins():
    # IBNR is 600 + 500 on the two newest origins, and 450 + 400 + 300 + 250 on older ones: 44% and 56%.
    case = losses([1000] * 8, PAID, [0.4, 0.5, 0.55, 0.6, 0.7, 0.75, 1, 1])
    point = points(case)["pure_ibnr"]
    assert (point["level"], point["fix"]) == ("check", {"ultimates.pure_ibnr_share": 0.44})
    assert "pure_ibnr" not in points(set_values(case, point["fix"]))
    assert points(set_values(case, {"selection.weights.kittel": 1}))["pure_ibnr"]["level"] == "note"


@pytest.mark.parametrize("year", [1970, 2005])
def test_a_stray_old_claim_is_named_moves_nothing_and_silences_nothing(tmp_path, year):
    book = Book(**COMPENSATION | {"per_month": 60})
    book.write_loss_run(clean := tmp_path / "clean.csv", 2025.0)
    rows = pd.read_csv(clean)
    stray = (
        rows[rows["Claim number"] == 0].iloc[[0, -1]].assign(**{"Claim number": 999_999, "Status": ["Open", "Closed"]})
    )
    stray[[name for name in rows if name.endswith("date")]] = f"{year}-03-04"
    pd.concat([rows, stray]).to_csv(dirty := tmp_path / "dirty.csv", index=False)

    def review(path):
        claims = import_file(new_project("2024-12-31", 2015), path, valuation_date="2024-12-31", incremental=True)
        return set_values(claims, {"calendar.paid_aoe.2024": 500_000, "trend": 0.02, "weights.maintenance": 4})

    expected, found = review(clean), review(dirty)
    assert analyse(found).selected == approx(analyse(expected).selected, rel=0.002)
    assert {"late_claims", "stray_origin"} <= set(points(found)) and "late_claims" in points(expected)
    fixed = set_values(found, points(found)["stray_origin"]["fix"], found.segments[0].name)
    assert analyse(fixed).selected == approx(analyse(expected).selected)
    assert set(points(fixed)) == set(points(expected))
    notes = " ".join(
        note for row in planned([dirty], valuation_date="2024-12-31", incremental=True).rows for note in row.notes
    )
    assert f"Claim 999999, in row {len(rows) + 2}, is dated 4 Mar {year}" in notes


def growing():
    """A book on losses alone that grows by 30% a year, which biases the paid-to-paid ratio."""
    return losses([1000 * 1.3**year for year in range(8)], PAID, REPORTED)


def leaders(case):
    return [key for key, each in analyse(case).summary()["segments"][0]["methods"].items() if each["weight"]]


def test_the_fix_for_growth_changes_the_method_and_leaves_the_pattern_undecided():
    fixed = set_values(growing(), points(growing())["growth:paid_to_paid"]["fix"])
    assert leaders(fixed) == ["kittel"]
    assert analyse(fixed).selected < analyse(growing()).selected
    assert "cost_pattern" in points(fixed) and "growth:paid_to_paid" not in points(fixed)
    assert not analyse(set_values(fixed, {"selection.weights.kittel": 1})).summary()["provisional"]


def test_the_fix_for_growth_keeps_a_pattern_that_the_user_decided():
    case = set_values(growing(), {"selection.weights.paid_to_paid": 1})
    fixed = set_values(case, points(case)["growth:paid_to_paid"]["fix"])
    assert leaders(fixed) == ["kittel"]
    assert not analyse(fixed).summary()["provisional"]


def test_the_fix_for_growth_does_not_hide_that_typed_weights_are_unused():
    case = set_values(growing(), {"weights.report": 3})
    assert "weights_unused" in points(set_values(case, points(case)["growth:paid_to_paid"]["fix"]))


def test_a_stand_in_that_cannot_run_leaves_the_lead_where_it_was():
    assert leaders(set_values(growing(), {"selection.stand_in": "conger_nolibos"})) == ["paid_to_paid"]


def test_no_fix_decides_the_mutual_s_pattern_or_stands_in_the_way_of_its_own():
    case = new_project("2025-12-31", 2015)
    for name in ("TVM Triangles YE2025.xlsx", "GL claims dept 2020-2025.xlsx"):
        case = import_file(case, ROOT / "tests" / "data" / "mutual" / "year-end" / name)
    found = analyse(case).summary()["open_points"]
    assert sum(point["id"] == "growth:paid_to_paid" and bool(point["fix"]) for point in found) == 3
    for point in found:
        case = set_values(case, point["fix"] or {}, point["segment"])
    summary = analyse(case).summary()
    assert [each["provisional"] for each in summary["segments"]] == [True] * 3
    assert summary["levels"] is None and points(case)["cost_pattern"]["level"] == "check"
    assert leaders(set_values(case, {"weights.maintenance": 8})) == ["transaction_count"]
