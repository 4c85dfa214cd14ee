"""Each data check, on made-up figures with one thing wrong."""

import pytest

from tests.support.cases import COUNTS, LOSSES, Worked, named, project, rows


def findings(first_year=2022, **segment):
    return Worked(project(first_year, **segment)).study.checks.findings


def texts(first_year=2022, **segment):
    return [finding.text for finding in findings(first_year, **segment)]


def test_sound_data_has_no_findings():
    closed, case = rows([50, 120, 171], [100, 240], [150]), rows([400, 100, 0], [800, 200], [1200])
    assert texts(triangles={**COUNTS, **LOSSES, "closed_counts": closed, "case_reserves": case}) == []


def test_an_empty_segment_has_no_findings():
    assert texts() == []


def test_reported_counts_are_open_plus_closed():
    [finding] = findings(triangles={**COUNTS, "closed_counts": rows([50, 120, 171], [100, 230], [150])})
    assert "is 300, against 290 for open counts plus closed counts" in finding.text
    assert (finding.cell.block.name, finding.cell.row, finding.cell.column) == ("Reported counts", 1, 1)


def test_more_open_than_reported():
    found = texts(2024, triangles={"reported_counts": rows([10]), "open_counts": rows([12])})
    assert len(found) == 1 and "is 12, against 10 reported" in found[0]


@pytest.mark.parametrize(("case", "count"), [(1201, 0), (1202, 1)])
def test_reported_losses_are_paid_plus_case_but_for_rounding(case, count):
    found = texts(triangles={**LOSSES, "case_reserves": rows([400, 100, 0], [800, 200], [case])})
    assert ["is 2,400, against 2,402" in text for text in found] == [True] * count


def test_a_fall_is_found_across_an_empty_cell():
    [finding] = findings(triangles={"paid_losses": rows([400, None, 390], [800, 900], [100])})
    assert "is 390, against 400 at the age before" in finding.text
    assert (finding.cell.row, finding.cell.column) == (0, 2)


def test_reported_losses_and_balances_may_fall():
    falling = rows([400, 300, 200], [400, 300], [400])
    assert texts(triangles={"reported_losses": falling}) == texts(triangles={"open_counts": falling}) == []


def with_ratios(*ratios):
    """Paid losses that move only between 12 and 24 months."""
    count = len(ratios)
    return {"paid_losses": rows(*([1000, *[1000 * r] * (count - at)] for at, r in enumerate(ratios)), [1000])}


def test_an_outlying_link_ratio():
    """The median is 1.51 and the median gap from it 0.01, so the limit is 5% of the median."""
    [finding] = findings(2019, triangles=with_ratios(1.5, 1.51, 1.6, 1.49, 1.52))
    assert "is 1.600, against 1.510" in finding.text
    assert (finding.cell.row, finding.cell.column) == (2, 0)
    assert texts(2019, triangles=with_ratios(1.5, 1.51, 1.58, 1.49, 1.52)) == []


def test_no_ratio_is_outlying_among_few_or_scattered_ones_or_once_struck_out():
    assert texts(2021, triangles=with_ratios(1.5, 1.5, 3)) == []
    assert texts(2019, triangles=with_ratios(1.2, 1.5, 2.4, 1.8, 1.3)) == []
    struck = {"paid_losses": {"excluded": {"2021": {12: True}}}}
    assert texts(2019, triangles=with_ratios(1.5, 1.51, 3, 1.49, 1.52), development=struck) == []


@pytest.mark.parametrize(("claims", "share", "count"), [(10000, 0.4, 1), (10000, 0.46, 0), (20, 0.4, 0)])
def test_a_change_in_closing_speed_must_be_large_and_more_than_chance(claims, share, count):
    reported = rows([claims] * 3, [claims] * 2, [claims])
    opened = rows([claims / 2, claims / 5, 0], [claims / 2, claims / 5], [claims * share])
    found = texts(triangles={"reported_counts": reported, "open_counts": opened})
    assert ["is 40.0%, against 50.0%" in text for text in found] == [True] * count


def test_a_triangle_that_ends_before_the_others():
    [text] = texts(triangles={"reported_counts": COUNTS["reported_counts"], "paid_losses": rows([1, 2], [3], [])})
    assert text.startswith("Paid losses") and "ends at 31 Dec 2023" in text


def test_typed_totals_against_derived_ones():
    found = texts(
        triangles=LOSSES, calendar={"paid_losses": {2023: 1200, 2024: 2300}}, balances={"case_reserves": 1500}
    )
    assert len(found) == 2
    assert "is 2,300, against 2,200" in found[0] and "is 1,500, against 1,400" in found[1]


def test_the_exhibit_counts_all_findings_and_lists_the_first():
    """Nine origins that fall at every age make 36 steps."""
    worked = Worked(
        project(2016, triangles={"closed_counts": rows(*([*range(90, 90 - n, -1)] for n in range(9, 0, -1)))})
    )
    checks = worked.study.checks
    assert len(checks.findings) == 36
    summary, listed = checks.exhibit.table("summary"), checks.exhibit.table("check3")
    assert named(summary, "Findings").value.ravel().tolist() == [0, 0, 36, 0, 0, 0, 0]
    assert named(listed, "Difference").value.ravel().tolist() == [-1] * 25
    assert listed.notes == ["These are the first 25 of 36."]
