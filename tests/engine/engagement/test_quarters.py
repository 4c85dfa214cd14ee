"""Reviews less than a year apart. The books are made up, and their true costs use nothing of the engine."""

import datetime as dt

import pytest

from aoe_engine import AoeError, analyse, import_file, load_project, roll_forward, save_project, set_values
from aoe_engine.cli import main
from tests.engine.engagement.reviews import LOSSES_2025, diagonal, steps
from tests.support.books import SHORT_TAIL, SUMMER, Book, Case, month_end, next_quarter, serious
from tests.support.cases import count_case, loss_case, project, rows

BOOKS = {
    "steady": Book(2015),
    "growing": Book(2015, growth=0.15),
    "seasonal": Book(2019, season=SUMMER, **SHORT_TAIL),
}
MARCH, JUNE = dt.date(2025, 3, 31), dt.date(2025, 6, 30)


@pytest.mark.parametrize("name", BOOKS)
def test_four_quarters_in_a_row_follow_the_truth_and_show_no_experience(name, tmp_path):
    book = BOOKS[name]
    review, reserves = Case(book).project(), []
    for valuation in (2025.25, 2025.5, 2025.75, 2026.0):
        reserves.append(round(analyse(review).selected))
        review = next_quarter(review, book, valuation, tmp_path)
        results = analyse(review)
        summary = results.summary()
        assert summary["selected"] == pytest.approx(book.true_reserve("counts", valuation), rel=0.05)
        assert abs(summary["change"]["Experience"]) < 0.01 * summary["selected"]
        assert sum(summary["change"].values()) == round(summary["selected"])
        assert serious(summary) == []
        events = book.events[book.events.accident < valuation - 0.25]
        paid = book.cost("counts")[events.index][events.time.between(valuation - 0.25, valuation)].sum()
        assert -summary["change"]["Expected payments"] == pytest.approx(paid, rel=0.1)
        for table in ("reports", "closings"):
            expected, actual, *_ = results.table(f"change.{table}").loc["Total"]
            # Both are counts of a sample: the actual, and the earlier quarters that the expected comes from.
            assert abs(actual - expected) < 3 * (2 * expected) ** 0.5
        assert results.table("change.expense")["Actual ÷ expected"].item() == pytest.approx(1, abs=0.06)
    assert results.table("history.reserves")["Selected reserve"].tolist() == [*reserves, round(results.selected)]


def test_claims_that_stop_closing_show_as_experience(tmp_path):
    book = BOOKS["steady"]
    review = next_quarter(Case(book).project(), book, 2025.25, tmp_path)
    triangles = review.segments[0].triangles
    stuck = {"triangles.open_counts.2023.27": triangles.open_counts["2023"][27] + 100}
    stuck["triangles.closed_counts.2023.27"] = triangles.closed_counts["2023"][27] - 100
    # An open claim has a closing and 1.5 × 1.2 payments ahead, at about 110 each.
    moved = steps(set_values(review, stuck))["Experience"] - steps(review).get("Experience", 0)
    assert moved == pytest.approx(100 * 2.8 * 110, rel=0.2)


def test_a_diagonal_alone_stands_beside_the_year_ends(tmp_path):
    book = BOOKS["steady"]
    review = Case(book, source="anniversaries").project()
    for valuation in (2025.25, 2025.5):
        tables = book.triangles(valuation, at_year_ends=True)
        lines = [
            ",".join(map(str, (origin, max(row), *(table[origin][max(row)] for table in tables.values()))))
            for origin, row in tables["reported_counts"].items()
        ]
        heading = "Origin,Age,Reported counts,Open counts,Transaction counts,Paid losses,Case reserves"
        (tmp_path / "diagonal.csv").write_text("\n".join([heading, *lines]))
        review = import_file(roll_forward(review, month_end(valuation)), tmp_path / "diagonal.csv")
        review = set_values(review, {"calendar.paid_aoe.2025": book.paid_aoe("counts", 2025, valuation)})
        summary = analyse(review).summary()
        assert summary["selected"] == pytest.approx(book.true_reserve("counts", valuation), rel=0.05)
        assert abs(summary["change"]["Experience"]) < 0.01 * summary["selected"]
        assert [point["id"] for point in serious(summary)] == ["interpolated"]


def test_quarterly_triangles_take_a_diagonal_and_keep_their_factors():
    book = BOOKS["steady"]
    prior = Case(book, source="quarterly", settings={"development.reported_counts.by_age.36": 1.0}).project()
    values = {
        "triangles": book.triangles(2025.25, months=3),
        "paid_aoe_by_period.2025 Q1": book.paid_aoe("counts", 2025, 2025.25),
    }
    review = set_values(roll_forward(prior, MARCH), values)
    assert (review.evaluations, review.segments[0].development.reported_counts.by_age) == ("anniversary", {36: 1.0})
    assert analyse(review).selected == pytest.approx(book.true_reserve("counts", 2025.25), rel=0.05)
    assert abs(steps(review).get("Experience", 0)) < 0.01 * analyse(review).selected


def in_march(**segment):
    triangles = {
        "reported_counts": rows([20, 120, 150], [20, 120], [20], first_age=3),
        "open_counts": rows([18, 48, 15], [18, 48], [18], first_age=3),
    }
    return project(2022, "2024-03-31", triangles=triangles, **segment)


def test_selections_move_to_the_new_ages():
    typed = {
        "development.reported_counts.by_age": {3: 6.5, 15: "simple 2"},
        "development.reported_counts.excluded.2022.15": True,
        "open_share.by_age.15": 0.4,
        "closing_share.by_age": {15: 0.5, 27: 0.9},
        "transaction_count.unit_cost": 100,
        "trend": 0.21,
    }
    [now] = roll_forward(set_values(in_march(), typed), "2024-09-30").segments
    counts = now.development.reported_counts
    assert (counts.by_age, counts.excluded) == ({3: 6.5, 21: "simple 2"}, {"2022": {21: True}})
    # Halfway from 40% to the next age's 10% on a falling curve, and from 50% to 90% on a line.
    assert (now.open_share.by_age, now.closing_share.by_age) == ({21: 0.2}, {21: 0.7, 33: 0.9})
    assert now.transaction_count.unit_cost == pytest.approx(110)


def test_typed_selections_follow_a_loss_run_to_its_ages(tmp_path):
    book = Book(2020, per_month=30)
    prior = Case(book, settings={"development.reported_counts.by_age": {12: 1.44, 24: 1.44}}).project()
    review = next_quarter(prior, book, 2025.25, tmp_path)
    assert review.segments[0].development.reported_counts.by_age[15] == pytest.approx(1.44)
    points = {point["id"]: point["level"] for point in analyse(review).summary()["open_points"]}
    assert (points["first_age:reported_counts"], "idle:reported_counts" in points) == ("note", False)


def test_paid_aoe_for_other_months_is_spread_and_none_is_lost():
    twelve = in_march(calendar={"paid_aoe": {2023: 1200, 2024: 2400}}, paid_aoe_by_period={"2024 Q1": 1500})
    [now] = roll_forward(twelve, "2024-06-30").segments
    months = now.paid_aoe_by_period
    assert (now.calendar.paid_aoe, sum(months.values())) == ({}, pytest.approx(3600))
    assert (months["2022 M04"], months["2023 M12"], months["2024 M02"]) == pytest.approx((100, 100, 500))
    to_date = set_values(
        twelve, {"paid_aoe_span": "year_to_date", "paid_aoe_by_period": None, "pool.paid_aoe.2024": 90}
    )
    rolled = roll_forward(to_date, "2024-06-30")
    assert rolled.segments[0].calendar.paid_aoe == {2023: 1200}
    assert rolled.pool.paid_aoe_by_period == {"2024 M01": 30, "2024 M02": 30, "2024 M03": 30}


def test_a_lone_diagonal_after_diagonals_that_do_not_fit_is_stopped():
    rolled = roll_forward(in_march(calendar={"paid_aoe": {2024: 2400}}), "2024-06-30")
    cells = {"2022": {30: 152}, "2023": {18: 130}, "2024": {6: 50}}
    review = set_values(rolled, {"triangles.reported_counts": cells, "triangles.open_counts": cells})
    assert ("stop", "history_lost:reported_counts") in [
        (each["level"], each["id"]) for each in serious(analyse(review).summary())
    ]


def test_a_cleared_pure_ibnr_is_a_point_and_a_step_and_no_experience():
    prior = set_values(loss_case(), {"balances.pure_ibnr": 200})
    review = set_values(roll_forward(prior), {**diagonal(LOSSES_2025), "calendar.paid_aoe.2025": 320})
    # IBNR is now 300 + 800, and a quarter of it was pure. The other 825 cost 10% where they would have cost 5%.
    [point] = [each for each in serious(analyse(review).summary()) if each["id"] == "cleared:balances"]
    assert (point["fix"], point["effect"]) == ({"balances.pure_ibnr": 275}, pytest.approx(-41.25))
    assert "200 for pure IBNR" in point["text"]
    assert steps(review)["Typed figures not carried over"] == pytest.approx(41.25, abs=1)
    assert abs(steps(review).get("Experience", 0)) <= 1
    fixed = set_values(review, point["fix"])
    assert not [each for each in analyse(fixed).summary()["open_points"] if each["id"].startswith("cleared")]


@pytest.mark.parametrize(
    ("key", "id"),
    [
        ("balances.ibnr", "balances"),
        ("ultimates.losses.2024", "ultimates"),
        ("selection.amount", "amount"),
        ("carried", "carried"),
    ],
)
def test_whatever_is_cleared_is_said(key, id):
    review = roll_forward(set_values(loss_case(), {key: 3500}), JUNE)
    [point] = [each for each in analyse(review).summary()["open_points"] if each["id"] == f"cleared:{id}"]
    assert "31 Dec 2024 typed 3,500" in point["text"]


@pytest.mark.parametrize(
    ("to", "said"),
    [
        ("2024-12-31", "not after"),
        ("2024-06-30", "not after"),
        ("2025-03-15", "last day of a month"),
        ("soon", "valid date"),
    ],
)
def test_a_date_that_cannot_be_rolled_to_changes_nothing(to, said, tmp_path, capsys):
    save_project(count_case(), old := tmp_path / "old.aoe")
    assert main(["roll", str(old), str(tmp_path / "new.aoe"), "--to", to]) == 1
    assert said in capsys.readouterr().err
    assert (load_project(old), (tmp_path / "new.aoe").exists()) == (count_case(), False)


def test_nor_can_a_date_before_the_first_origin():
    with pytest.raises(AoeError, match="not after the valuation date"):
        roll_forward(count_case(), dt.date(2001, 12, 31))
