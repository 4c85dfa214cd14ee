"""A file's totals over its segments are not counted twice, and a line that only sounds like one is kept.

All figures are made up.
"""

import pytest

from aoe_engine import new_project
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.project.imports import Choices

LAYOUTS = {
    "long": ("Line,AY,Age,Paid\n", "{0},2023,12,{1}\n{0},2023,24,{1}\n{0},2024,12,{1}\n"),
    "named in each row": ("Line,AY,12,24\n", "{0},2023,{1},{1}\n{0},2024,{1}\n"),
    "named once": ("Line,AY,12,24\n", "{0},2023,{1},{1}\n,2024,{1}\n"),
    "under titles": ("", "Segment: {0}\nAY,12,24\n2023,{1},{1}\n2024,{1}\n\n"),
}


@pytest.fixture
def read(client):
    def read(layout, amounts, **choices):
        head, rows = LAYOUTS[layout]
        file = client.file(head + "".join(rows.format(*each) for each in amounts.items()))
        plan = Plan([Source(file)], new_project(), Choices(table="paid_losses", **choices)).make()
        found = {each.name: each.triangles.paid_losses["2024"][12] for each in plan.applied().segments}
        return found, " ".join(plan.notes)

    return read


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("total", ["Total", "Grand Total", "All", "All lines", "Gesamt", "Auto total"])
def test_a_total_is_left_out_and_said_to_be_unless_it_is_named(read, layout, total):
    amounts = {"Auto BI": 5, "Auto PD": 4, total: 9}
    found, notes = read(layout, amounts)
    assert found == {"Auto BI": 5, "Auto PD": 4}
    assert f"total of other segments: {total}." in notes
    assert read(layout, amounts, segment=total)[0] == {total: 9}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_lines_that_sound_like_totals_are_kept(read, layout):
    amounts = {"Permanent partial": 5, "Permanent total": 4, "All risks": 3, "All other": 2, "Other": 1}
    found, notes = read(layout, amounts)
    assert found == amounts
    assert notes.count("If it is a total") == 1


def test_adding_the_segments_up_does_not_add_their_total(read):
    assert read("long", {"Auto": 5, "Home": 4, "Total": 9}, columns={"segment": ""})[0] == {"All lines": 9}


def test_a_total_that_is_named_once_lends_no_row_to_the_segment_above(client):
    text = "Line,Measure,AY,12,24\nA,Paid,2023,1,2\nTotal,Paid,2023,8,9\n,,2024,9\n,Incurred,2023,9,9\n,,2024,9\n"
    [segment] = client.send(text, valuation_date="2024-12-31").segments
    assert segment.triangles.model_dump(exclude_defaults=True) == {"paid_losses": {"2023": {12: 1, 24: 2}}}


def test_total_incurred_is_a_measure(client):
    text = "Measure,AY,12,24\nPaid,2023,1,2\nPaid,2024,3\nTotal incurred,2023,4,5\nTotal incurred,2024,6\n"
    assert client.send(text).segments[0].triangles.reported_losses == {"2023": {12: 4, 24: 5}, "2024": {12: 6}}


def test_nor_does_it_add_a_total_within_a_segment(client):
    keys = ["A,NY,5", "A,NJ,4", "A,Total,9", "B,All,2", "Total,All,11"]
    rows = "".join(f"{cell},{key}\n" for key in keys for cell in ("2023,12", "2023,24", "2024,12"))
    found = client.triangle("AY,Age,Line,State,Paid\n" + rows, "paid_losses", columns={"segment": ""})
    assert found == {"2023": {12: 11, 24: 11}, "2024": {12: 11}}
