"""One-off expense: what it leaves, what it stays in, and how a posting that calls for one is found."""

import datetime as dt

import numpy as np
import pytest

import aoe_engine as aoe
from aoe_engine.cli import main
from aoe_engine.data.postings import odd_postings
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.drafts import Drafts
from aoe_engine.engagement.expense_accounts import has_expense_to_decide
from aoe_engine.errors import InvalidInputError
from aoe_engine.project.changes import add_segment
from aoe_engine.project.units import converted
from aoe_engine.results.analysis import Analysis
from tests.support.engagements import county, mutual

QUARTERS = [f"{year} Q{quarter}" for year in range(2019, 2025) for quarter in range(1, 5)]


def ledger(date=dt.date(2024, 12, 31), **accounts):
    values = {
        f"pool.categories.{name}.paid_by_period": dict(zip(QUARTERS, map(float, paid)))
        for name, paid in accounts.items()
    }
    return aoe.set_values(aoe.new_project(date, 2019), values)


def two_lines():
    """A pool of 1,000 and 1,200, of which the first line takes three quarters."""
    project = add_segment(aoe.new_project(dt.date(2024, 12, 31), 2023), "Second")
    project = aoe.set_values(project, {"pool.paid_aoe": {2023: 1000, 2024: 1200}, "pool.basis": "shares"})
    return aoe.set_values(aoe.set_values(project, {"pool_share": 1}), {"pool_share": 3}, "All lines")


def used(project, index=0):
    return Analysis(project).studies[index].paid_aoe.value[:, 0].tolist()


def points(project):
    return [point for point in Catalogue(Analysis(project)).points.open if "one_off" in point.id]


def test_a_one_off_leaves_the_pool_before_the_split_and_stays_in_what_was_paid():
    project = aoe.set_values(two_lines(), {"pool.one_offs.2024 Q3.Severance for J. Doe": 200})
    assert project.pool.one_offs == {"2024 Q3": {"Severance for J. Doe": 200}}
    assert (used(project), used(project, 1)) == ([750, 750], [250, 250])
    assert Analysis(project).really_paid(0).value[:, 0].tolist() == [750, 900]


def test_a_segment_s_own_one_off_lowers_its_reserve_and_stays_in_schedule_p():
    published = aoe.example("transaction-count")
    paid = published.segments[0].calendar.paid_aoe[2008]
    swollen = aoe.set_values(published, {"calendar.paid_aoe.2008": paid + 500_000})
    adjusted = aoe.set_values(swollen, {"one_offs.2008.New system": 500_000})
    assert Analysis(swollen).selected > Analysis(adjusted).selected == pytest.approx(Analysis(published).selected)
    assert aoe.analyse(adjusted).table("schedule_p")["paid_aoe_in_year"].sum() == pytest.approx(paid + 500_000)


def test_the_mutual_s_severance_is_found_and_its_fix_takes_it_out():
    [point] = points(mutual())
    assert point.level == "check"
    assert point.text.startswith("Salaries - Claims is 634,824 in 2024 Q3")
    fixed = aoe.set_values(mutual(), point.fixes[0].values, point.segment)
    # The quarters around it are between 394,000 and 428,000.
    assert (
        634_824 - 428_000 < fixed.pool.one_offs["2024 Q3"]["Unusual posting to Salaries - Claims"] < 634_824 - 394_000
    )
    assert points(fixed) == []
    analysis = Analysis(fixed)
    assert analysis.selected < Analysis(mutual()).selected
    assert sum(analysis.really_paid(at).value[-2, 0] for at in range(3)) == pytest.approx(3_051_477, abs=1)
    assert analysis.schedule_total.table["paid_aoe"].value.sum() == pytest.approx(
        Analysis(mutual()).schedule_total.table["paid_aoe"].value.sum()
    )


def test_only_the_share_that_is_aoe_is_taken_out():
    project = ledger(Pay=[100] * 10 + [300] + [100] * 13, Rent=[50] * 24)
    [posting] = odd_postings(aoe.set_values(project, {"pool.categories.Pay.aoe_share": 0.5}))
    assert (posting.period, posting.usual, posting.excess) == ("2021 Q3", 100, 100)
    assert odd_postings(aoe.set_values(project, {"pool.categories.Pay.aoe_share": 0})) == []


@pytest.mark.parametrize(
    ("paid", "periods"),
    [
        ([100, 100, 100, 180] * 6, []),
        ([400, 0, 0, 0] * 6, []),
        ([100] * 12 + [170] * 12, []),
        ([100 * 1.12**at for at in range(24)], []),
        ([100] * 9 + [0, 200] + [100] * 13, []),
        ([100] * 9 + [200, 0] + [100] * 13, []),
        ([0, 90, 0, 0, 0, 0, 150, 0, 60, 0, 0, 0, 0, 0, 0, 220, 0, 0, 70, 0, 0, 0, 0, 0], []),
        ([0] * 14 + [250] + [0] * 9, ["2022 Q3"]),
        ([100, 100, 100, 180] * 3 + [100, 260, 100, 180] + [100, 100, 100, 180] * 2, ["2022 Q2"]),
        ([100] * 23 + [200], ["2024 Q4"]),
        ([100] * 5 + [300] + [100] * 10 + [250] + [100] * 7, ["2020 Q2", "2023 Q1"]),
    ],
    ids=["bonus", "yearly bill", "rise", "growth", "late", "reversed", "lumpy", "lone", "in season", "latest", "two"],
)
def test_what_is_out_of_line(paid, periods):
    assert [each.period for each in odd_postings(ledger(Tried=paid, Rent=[100] * 24))] == periods


@pytest.mark.parametrize("noise", [0.05, 0.15, 0.4])
def test_noisy_seasonal_ledgers_raise_nothing(noise):
    random = np.random.default_rng(1)
    usual = 100 * 1.01 ** np.arange(24) * np.tile([0.9, 1.0, 0.95, 1.3], 6)
    for _ in range(40):
        assert odd_postings(ledger(**{name: usual * random.lognormal(0, noise, 24) for name in "ABC"})) == []


def test_in_mid_year_a_quarter_falls_in_its_twelve_months():
    project = aoe.set_values(ledger(dt.date(2024, 6, 30), Pay=[100] * 22), {"pool.one_offs.2023 Q3.Move": 30})
    assert used(project)[-2:] == pytest.approx([400, 370])


@pytest.mark.parametrize(("period", "amount", "words"), [("2015", 5, "Not used"), ("2024", 5000, "more than all")])
def test_an_adjustment_that_cannot_be_made_is_a_point(period, amount, words):
    for key, segment in (("pool.one_offs", None), ("one_offs", "Second")):
        [point] = points(aoe.set_values(two_lines(), {f"{key}.{period}.Slip": amount}, segment))
        assert (words in point.text, point.segment, point.level) == (True, segment, "check")


@pytest.mark.parametrize(
    "key", ["pool.one_offs.2024 H1.Move", "pool.one_offs.soon.Move", "pool.one_offs.2024. ", "pool.one_offs.2024"]
)
def test_an_adjustment_needs_a_period_and_a_reason(key):
    with pytest.raises(InvalidInputError):
        aoe.set_values(two_lines(), {key: 5})


def test_it_is_converted_compared_rolled_and_named_in_the_narrative():
    project = aoe.set_values(two_lines(), {"pool.one_offs.2024.A new system.": 200})
    assert converted(project, 1000).pool.one_offs == {"2024": {"A new system.": 0.2}}
    assert aoe.roll_forward(project).pool.one_offs == {"2024": {"A new system.": 200}}
    [difference] = aoe.compare_projects(two_lines(), project)["differences"]
    assert difference == {"what": "One-off expense, 2024, A new system.", "first": "none", "second": "200"}
    [line] = [each for each in Drafts(Catalogue(Analysis(project))).assumptions() if "2024" in each]
    assert line.endswith("200 paid in 2024: A new system.")


def test_a_roll_to_another_month_keeps_a_one_off_with_its_twelve_months():
    june = aoe.new_project(dt.date(2024, 6, 30), 2023)
    june = aoe.set_values(june, {"calendar.paid_aoe.2024": 1200, "one_offs.2024.Move": 120})
    [segment] = aoe.roll_forward(june, "2024-12-31").segments
    months = [f"2023 M{month:02}" for month in range(7, 13)] + [f"2024 M{month:02}" for month in range(1, 7)]
    assert segment.one_offs == {month: {"Move": 10} for month in months}


def test_the_command_line_adds_logs_and_removes_one(tmp_path, capsys):
    aoe.save_project(two_lines(), path := tmp_path / "p.aoe")
    for text, held in (("200", {"2024 Q3": {"Severance": 200}}), ("", {})):
        main(["set", str(path), f"pool.one_offs.2024 Q3.Severance={text}"])
        assert aoe.load_project(path).pool.one_offs == held
    main(["log", str(path)])
    assert '"One-off expense, 2024 Q3, Severance",none,200' in capsys.readouterr().out


def test_whether_there_is_anything_to_decide():
    assert has_expense_to_decide(Analysis(mutual()))
    assert not has_expense_to_decide(Analysis(county()))
    assert not has_expense_to_decide(Analysis(two_lines()))
    assert has_expense_to_decide(Analysis(aoe.set_values(two_lines(), {"pool.one_offs.2024.Move": 1})))
