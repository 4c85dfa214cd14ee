"""Slips and surprises in an ordinary made-up book each raise an open point that names them."""

from itertools import accumulate

import pytest
from pytest import approx

from aoe_engine import analyse, set_values
from tests.support.books import SHORT_TAIL, WINTER, Book, Case, ordinary, serious, with_fixes

PAID = ordinary().segments[0].calendar.paid_aoe
TRIANGLES = ordinary().segments[0].triangles
QUARTERS = {f"paid_aoe_by_period.{year} Q{n}": paid / 4 for year, paid in PAID.items() for n in (1, 2, 3, 4)}
BY_QUARTER = {"calendar.paid_aoe": None, **QUARTERS}


def points(values, project=None):
    project = set_values(project or ordinary(), values)
    return project, serious(analyse(project).summary())


def to_date(cells):
    return dict(zip(cells, accumulate(cells.values())))


def test_the_book_itself_raises_nothing():
    assert analyse(ordinary()).summary()["open_points"] == [] == points(BY_QUARTER)[1]


SLIPS = {
    "aoe_out_of_line:2024": {"calendar.paid_aoe.2024": PAID[2024] / 1000},
    "aoe_out_of_line:2022": {"calendar.paid_aoe.2022": PAID[2022] * 10},
    "aoe_out_of_line:2023_Q2": BY_QUARTER | {"paid_aoe_by_period.2023 Q2": PAID[2023] / 4000},
    "aoe_to_date": {"calendar.paid_aoe": to_date(PAID)},
    "aoe_to_date:quarter": BY_QUARTER | {key: paid * int(key[-1]) for key, paid in QUARTERS.items()},
    "transactions_to_date": {
        "triangles.transaction_counts": {origin: to_date(row) for origin, row in TRIANGLES.transaction_counts.items()}
    },
    "open_for_closed": {"triangles.open_counts": None, "triangles.closed_counts": TRIANGLES.open_counts},
    "unusual_trend": {"trend": -0.04},
    "typed:reported_counts_selection_selected_factor": {"development.reported_counts.tail": 1.5},
    "typed:transaction_count_unit_cost_selection_selected_unit_cost": {"transaction_count.unit_cost": 1000},
    "units": {"units": 1000},
}


@pytest.mark.parametrize("id", SLIPS)
def test_a_slip_heads_the_list_and_its_fix_undoes_it(id):
    project, [first, *_] = points(SLIPS[id])
    fixed = with_fixes(project, [first])
    assert (first["id"], fixed.units, serious(analyse(fixed).summary())) == (id, 1, [])
    assert analyse(fixed).selected == approx(analyse(ordinary()).selected, rel=0.001)
    assert first["effect"] * project.units == approx(
        analyse(fixed).selected - analyse(project).selected * project.units
    )


def test_paid_aoe_of_520_after_488_000_is_probably_wrong():
    _, [point] = points({"calendar.paid_aoe": {2023: 488000, 2024: 520}})
    assert (point["level"], point["fix"]) == ("stop", {"calendar.paid_aoe.2024": 520000})


def test_a_slip_in_a_year_to_date_is_found_where_it_was_typed():
    case = Case(Book(2019, per_month=40), valuation=2025.25, source="quarterly", year_to_date=True, years_of_aoe=4)
    project = set_values(case.project(), {"paid_aoe_span": "year_to_date"})
    paid = project.segments[0].calendar.paid_aoe[2023]
    _, [first, *_] = points({"calendar.paid_aoe.2023": paid / 1000}, project)
    assert first["fix"] == {"calendar.paid_aoe.2023": paid}


def test_a_prior_row_of_running_totals():
    prior = {"open_counts": {2023: 30, 2024: 20}, "transaction_counts": {2022: 600, 2023: 650, 2024: 690}}
    project, [point] = points({"prior_origins": prior})
    assert with_fixes(project, [point]).segments[0].prior_origins.transaction_counts == {2023: 50, 2024: 40}


def test_a_doubt_about_the_data_is_listed_before_there_is_a_reserve():
    _, found = points({"calendar.paid_aoe": None, "calendar.reported_claims.2024": 9000})
    assert [each["id"].partition(":")[0] for each in found][:2] == ["no_reserve", "typed_total"]


def emptied(*origins):
    return {
        f"triangles.{name}.{origin}.{age}": 0
        for name, rows in TRIANGLES
        for origin in origins
        for age in rows.get(origin, ())
    }


@pytest.mark.parametrize("method", ["transaction_count", "conger_nolibos"])
def test_a_newest_year_with_no_claims_is_probably_wrong(method):
    _, [first, *_] = points({**emptied("2024"), "selection.weights": {method: 1}})
    assert first["level"] == "stop" and "Origin 2024 has no" in first["text"] and first["effect"] > 0


def test_a_book_in_run_off_is_not_given_claims():
    _, found = points(emptied("2023", "2024"))
    assert not [each for each in found if each["id"].startswith("empty")]


@pytest.mark.parametrize("last", [0.5, 1.8])
def test_a_newest_year_of_another_size(last):
    values = {f"triangles.{name}.2024.12": rows["2024"][12] * last for name, rows in TRIANGLES if rows}
    assert "uneven_counts:2024" in [each["id"] for each in points(values)[1]]


def test_a_catastrophe_late_in_an_earlier_year():
    later = {age: count + 200 for age, count in TRIANGLES.reported_counts["2022"].items() if age > 12}
    values = {f"triangles.reported_counts.2022.{age}": count for age, count in later.items()}
    values["triangles.transaction_counts.2022.24"] = TRIANGLES.transaction_counts["2022"][24] + 200
    fixes = [each["fix"] for each in points(values)[1]]
    assert {"development.reported_counts.excluded.2022.12": True} in fixes


def test_a_book_that_began_in_mid_year():
    book = Book(2021, per_month=250)
    book.__dict__["claims"] = book.claims[book.claims.accident > 2021.7].reset_index(drop=True)
    case = Case(book, source="anniversaries", years_of_aoe=2)
    [point] = [each for each in points({}, case.project())[1] if each["id"] == "first_origin"]
    assert "began during that year" in point["text"] and point["effect"] < 0


def test_a_change_in_closing_speed_is_put_right_by_the_latest_year():
    book = Book(2014, per_month=250, duration=1.5)
    claims, start = book.claims, book.claims.report.clip(lower=2023)
    claims["close"] = claims.close.where(claims.close < start, start + 0.6 * (claims.close - start))
    claims["payments"] = ((claims.close - claims.report) * book.payments_a_year + 1 - claims.phase).astype(int)
    case = Case(book, source="anniversaries")
    project, found = points({}, case.project())
    [point] = [each for each in found if each["id"].startswith("open_share")]
    assert analyse(with_fixes(project, [point])).selected == approx(case.truth, rel=0.05)


def test_a_season_that_the_latest_figure_hides():
    """A quarter of the developed ultimate is less than is reported already, so a little more changes nothing."""
    season = (2.4, 2, 1.6, *WINTER[3:])
    case = Case(Book(2019, season=season, **SHORT_TAIL), valuation=2025.25, source="anniversaries")
    for values in ({}, {"earned_share": 0.25}):
        assert "earned_share:2025" in [each["id"] for each in points(values, case.project())[1]]


def test_a_run_off_of_decades_is_a_point_of_its_own():
    book = Book(2015, per_month=300, duration=0.5, slow_share=0.05, slow_duration=35)
    project = Case(book, source="anniversaries", settings={"complete_history": True}).project()
    assert [
        each["id"] for each in points({"late_claims.rule": "yearly_share", "payment_rate.from_age": 60}, project)[1]
    ] == ["long_run_off"]
