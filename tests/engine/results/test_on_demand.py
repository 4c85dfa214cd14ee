"""What is worked out on demand must not depend on what was asked for before."""

import math

import numpy as np
import pytest

from aoe_engine import example, set_values
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.register import REGISTER
from aoe_engine.results.analysis import Analysis
from tests.support.thin_data import random_project

WEIGHTS = [{}, {"kittel": 1, "johnson": 3}, {"staffing": 1}, {"brian": 0}, {"no_such_method": 1}]


def content(exhibit):
    return {
        table.key: (table.notes, [(block.name, block.value.tobytes(), block.flags) for block in table.all_blocks])
        for table in (exhibit.tables if exhibit else ())
    }


@pytest.mark.parametrize("seed", range(30))
def test_the_selected_reserve_and_its_needs_are_those_of_the_whole_comparison(seed):
    project = set_values(random_project(seed), {"selection.weights": WEIGHTS[seed % len(WEIGHTS)]})
    for quick, whole in zip(Analysis(project).studies, Analysis(project).studies):
        np.testing.assert_equal(quick.selected, whole.comparison.selected.number)
        assert [need.text for need in quick.needs] == [need.text for need in whole.comparison.needs]


@pytest.mark.parametrize("name", ["all-methods", "transaction-count", "loss-activity", *range(12)])
def test_an_exhibit_asked_for_first_is_the_same_as_when_all_are(name):
    project = example(name) if isinstance(name, str) else random_project(name)
    project = project.model_copy(update={"segments": project.segments[:1]})
    whole = Catalogue(Analysis(project))
    exhibits = {key: whole.exhibit(key) for key in REGISTER}
    for key in ("data", "reported_counts", "run_off", "payout", "ultimates", "age_relativity", "kittel", "weight_grid"):
        first = Catalogue(Analysis(project))
        assert math.isnan(first.analysis.selected) == math.isnan(whole.analysis.selected)
        assert content(first.exhibit(key)) == content(exhibits[key]), key


def test_running_the_review_again_adds_no_table_to_its_exhibits():
    catalogue = Catalogue(Analysis(set_values(example("transaction-count"), {"age_relativity.36": 1.5})))
    catalogue.exhibit("tornado")
    keys = [table.key for table in catalogue.exhibit("age_relativity").tables]
    assert keys == ["age_relativity.by_age", "age_relativity.means"]
