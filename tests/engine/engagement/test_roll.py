"""What a roll forward keeps, moves and clears. All figures are made up."""

import pytest

from aoe_engine import analyse, import_file, load_project, roll_forward, save_project, set_values
from aoe_engine.cli import main
from aoe_engine.project.changes import save_scenario, under_scenario
from tests.engine.engagement.reviews import counts_a_year_on, simulated_review, steps
from tests.support.cases import count_case, loss_case, project
from tests.support.portfolio import simulate


def test_history_selections_notes_and_answers_stay():
    kept = {
        "weights.report": 4,
        "development.reported_counts.by_age.12": 1.6,
        "open_share.excluded.2022.12": True,
        "selection.margin_rate": 0.05,
        "notes.weights.report": "From the claim department",
        "notes.selection.margin_rate": "The board's policy",
        "minutes.notice": 30,
        "review.answers.counting": "By claimant",
    }
    prior = set_values(count_case(), {**kept, "review.status": "final", "review.date": "2025-02-10"})
    rolled = roll_forward(prior)
    [was], [now] = prior.segments, rolled.segments
    for field in ("triangles", "calendar", "weights", "selection", "notes", "minutes"):
        assert getattr(now, field) == getattr(was, field), field
    assert (now.development.reported_counts.by_age, now.open_share.excluded) == ({12: 1.6}, {"2022": {12: True}})
    review = rolled.review
    assert (str(rolled.valuation_date), review.status, review.date) == ("2025-12-31", "draft", None)
    assert review.answers == {"counting": "By claimant"}
    assert [entry.action for entry in review.log] == ["Roll forward from 31 Dec 2024"]
    assert analyse(rolled).selected is None


def test_figures_of_the_old_date_go_with_their_notes():
    dated = {
        "balances.ibnr": 900,
        "carried": 170,
        "ultimates.losses.2024": 3100,
        "selection.amount": 160,
        "selection.low": 100,
        "selection.range_basis": "100 is the least that was ever paid",
        "selection.margin": 9,
        "notes.ultimates.losses.2024": "From the loss study",
        "notes.carried": "From the ledger",
    }
    plain, typed = (roll_forward(set_values(loss_case(), values)).segments[0] for values in ({}, dated))
    for field in ("balances", "carried", "ultimates", "selection", "notes"):
        assert getattr(typed, field) == getattr(plain, field), field


def test_typed_costs_rise_by_a_years_trend_and_ratios_do_not():
    typed = {"transaction_count.unit_cost": 10.0, "johnson.unit_cost": 50.0, "johnson.trend": 0.1, "kittel.ratio": 0.08}
    [now] = roll_forward(set_values(count_case(trend=0.05), {**typed, "work_study.hourly_cost": 80})).segments
    found = (now.transaction_count.unit_cost, now.johnson.unit_cost, now.work_study.hourly_cost, now.kittel.ratio)
    assert found == pytest.approx((10.5, 55, 84, 0.08))


def test_a_policy_years_earned_share_stays():
    prior = loss_case(earned_share=0.5, premium={2023: 5000, 2024: 2600}, settings={"origin_basis": "policy"})
    [now] = roll_forward(prior).segments
    assert (now.earned_share, now.premium) == (0.5, {2023: 5000})


def test_a_part_years_figures_do_not_pass_for_the_whole_years():
    prior = simulated_review(simulate(1), 69, at_year_ends=True, premium={2022: 1200, 2023: 900})
    [now] = roll_forward(set_values(prior, {"pool.paid_aoe": {2022: 4, 2023: 3}})).segments
    assert (max(now.calendar.paid_aoe), now.premium) == (2022, {2022: 1200})
    assert list(now.triangles.reported_counts["2021"]) == [12, 24]
    assert roll_forward(set_values(prior, {"pool.paid_aoe": {2022: 4, 2023: 3}})).pool.paid_aoe == {2022: 4}


def test_prior_selections_stand_beside_the_new_averages_also_in_a_scenario():
    prior = save_scenario(set_values(count_case(), {"development.reported_counts.by_age.24": 1.25}), "Kept")
    review = counts_a_year_on(prior=prior)
    for results in (analyse(review), analyse(under_scenario(review, "Kept"))):
        for key, expected in {
            "reported_counts.selection": [1.5, 1.25, 1],
            "open_share.selection": [0.5, 0.2, 0.05],
            "closing_share.selection": [0.5, 0.8, 1],
            "transaction_count.unit_cost_selection": [10],
        }.items():
            [row] = results.table(key).filter(like="Prior review", axis=0).values
            assert row[: len(expected)].tolist() == pytest.approx(expected), key


def test_a_second_roll_holds_only_the_review_before_it(tmp_path):
    rolled = roll_forward(set_values(counts_a_year_on(), {"name": "Motor"}))
    assert (str(rolled.prior.valuation_date), rolled.prior.prior) == ("2025-12-31", None)
    assert rolled.segments[0].prior_name == "Motor"
    save_project(rolled, tmp_path / "next.aoe")
    assert load_project(tmp_path / "next.aoe") == rolled


def test_last_years_mapping_reads_the_new_diagonal(tmp_path):
    old, new = tmp_path / "2024.csv", tmp_path / "2025.csv"
    old.write_text("Origin,Age,Net,Gross\n2023,12,7,100\n2023,24,8,150\n2024,12,9,200\n")
    new.write_text("Origin,Age,Net,Gross\n2023,36,1,160\n2024,24,2,310\n2025,12,3,220\n")
    prior = import_file(project(2023), old, columns={"reported_counts": "Gross"})
    assert import_file(roll_forward(prior), new).segments[0].triangles.reported_counts == {
        "2023": {12: 100, 24: 150, 36: 160},
        "2024": {12: 200, 24: 310},
        "2025": {12: 220},
    }


def test_from_the_command_line(tmp_path, capsys):
    old, new, data = (str(tmp_path / name) for name in ("2024.aoe", "2025.aoe", "diagonal.csv"))
    save_project(count_case(), old)
    (tmp_path / "diagonal.csv").write_text(
        "Origin,Age,Reported counts,Open counts,Transaction counts\n"
        "2022,48,180,0,9\n2023,36,360,18,102\n2024,24,450,90,262.5\n2025,12,400,200,400\n"
    )
    for command in (["roll", old, new], ["import", new, data], ["set", new, "calendar.paid_aoe.2025=38235"]):
        assert main(command) == 0, capsys.readouterr().err
    assert steps(load_project(new)) == {"Prior reserve": 20715, "Expected payments": -14235, "New origin year": 21900}
    assert main(["run", new]) == 0
    assert ["New", "origin", "year", "21,900"] in [line.split() for line in capsys.readouterr().out.splitlines()]
    assert main(["roll", old, new]) == 1
    assert load_project(old) == count_case()
