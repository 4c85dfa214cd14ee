import pytest

from aoe_engine import set_values
from aoe_engine.methods import METHODS
from aoe_engine.project.changes import add_segment, remove_segment
from aoe_engine.project.differences import in_words
from tests.support.cases import count_case


def test_an_edit_leaves_the_old_project_as_it_was():
    case = count_case()
    changed = set_values(case, {"triangles.open_counts.2024.12": 0, "weights.report": 3})
    assert case == count_case()
    assert changed.segments[0].triangles.open_counts["2024"] == {12: 0}


def test_none_empties_a_cell_and_restores_a_default():
    changed = set_values(count_case(), {"triangles.paid_losses.2024.12": 0, "weights.report": 3})
    assert set_values(changed, {"triangles.paid_losses.2024.12": None, "weights.report": None}) == count_case()


def test_an_assumption_goes_to_every_segment_unless_one_is_named():
    case = add_segment(count_case(), "Marine", copy_of=0)
    assert [segment.trend for segment in set_values(case, {"trend": 0.1}).segments] == [0.1, 0.1]
    assert [segment.trend for segment in set_values(case, {"trend": 0.1}, "marine").segments] == [0, 0.1]
    assert case.segments[1].triangles == case.segments[0].triangles
    assert remove_segment(case, 1) == count_case()


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)
def test_the_log_spells_a_methods_name_as_its_exhibits_do(method):
    """The project lies below the methods, so it has to know the proper names itself."""
    said = in_words(("selection", "weights", method.id))
    is_proper = method.id in ("johnson", "brian", "kittel", "conger_nolibos", "new_york", "ohlsson")
    words = said.removeprefix("weight on the ").removesuffix(" method")
    assert words in method.name if is_proper else words == method.id.replace("_", " ")
