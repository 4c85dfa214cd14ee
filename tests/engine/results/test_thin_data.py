"""On any data that the model accepts, each method gives a finite reserve or a reason, and nothing raises or warns."""

import json
import math
from random import Random

import numpy as np
import pytest

from aoe_engine import new_project, set_values
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.exhibit.explain import explain
from aoe_engine.exhibit.layout import Layout, cell_text
from aoe_engine.exhibit.lazy import finished
from aoe_engine.points.listing import OpenPoints
from aoe_engine.project.model import segment_index
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.summary import summarise
from aoe_engine.results.tornado import tornado
from tests.support.thin_data import random_edit, random_project

pytestmark = pytest.mark.filterwarnings("error")


def every_table(analysis):
    exhibits = [analysis.pool.exhibit, analysis.discount.table.exhibit, analysis.totals]
    for index, study in enumerate(analysis.studies):
        exhibits += [*study.exhibits, analysis.outcome(index).exhibit]
    return [table for exhibit in exhibits for table in exhibit.tables]


def check_points(analysis):
    """Each has a place, an id of its own, and a fix that can be applied."""
    points, catalogue = json.loads(json.dumps(OpenPoints(analysis).summary(), allow_nan=False)), Catalogue(analysis)
    assert len({(point["segment"], point["id"]) for point in points}) == len(points)
    for point in points:
        assert "nan" not in point["text"].split() and "  " not in point["text"], point
        assert not point["fix"] or set_values(analysis.project, point["fix"], point["segment"]) != analysis.project, (
            point
        )
    for point in catalogue.points.open:
        index = segment_index(analysis.project, point.segment) if point.segment else 0
        assert point.view in ("project", "report") or catalogue.exhibit(point.view.partition(".")[0], index), point


def check_reserves(analysis):
    check_points(analysis)
    summary = json.loads(json.dumps(summarise(analysis), allow_nan=False))
    for index, segment in enumerate(summary["segments"]):
        for method in segment["methods"].values():
            assert (method["reserve"] is None) == bool(method["missing"])
            assert method["reserve"] is None or method["reserve"] >= 0
        study = analysis.studies[index]
        assert (segment["selected"] is None) == bool(study.comparison.needs)
        for run in study.runs.values():
            if found := run.indication:
                assert all(ratio.number >= 0 for ratio in run.work.ratios)
                for split in filter(None, (found.by_origin, found.by_year)):
                    assert split.value.sum() == pytest.approx(found.reserve.number, rel=1e-7, abs=1e-6)
        assert not study.book.losses.pure_ibnr.number < 0
        assert all(table.has_values for table in finished(tornado(analysis.studies[index])).tables)


@pytest.mark.parametrize("seed", range(10, 26))
def test_each_method_gives_a_reserve_or_a_reason(seed):
    check_reserves(Analysis(random_project(seed)))


def test_an_empty_project_gives_only_reasons():
    analysis = Analysis(new_project())
    check_reserves(analysis)
    assert all(run.needs for run in analysis.studies[0].runs.values())


@pytest.mark.parametrize("seed", range(100, 104))
def test_every_cell_can_be_laid_out_and_explained(seed):
    for table in every_table(Analysis(random_project(seed))):
        assert len(Layout(table, reader="print").cells) <= len(Layout(table).cells)
        for cell in Layout(table).places():
            explanation = explain(cell)
            assert not math.isinf(cell.value)
            assert bool(cell_text(cell)) == cell.known
            assert explanation.numbers or explanation.remarks, cell.title


@pytest.mark.parametrize("seed", range(3))
def test_an_analysis_built_on_the_previous_one_equals_a_fresh_one(seed):
    random, project = Random(seed), random_project(seed, sound=True)
    analysis = Analysis(project)
    for _ in range(4):
        every_table(analysis)
        project = random_edit(random, project)
        analysis, fresh = Analysis(project, analysis), Analysis(project)
        assert summarise(analysis) == summarise(fresh)
        ours, theirs = ({(t.exhibit.segment, t.key): t for t in every_table(each)} for each in (analysis, fresh))
        assert ours.keys() == theirs.keys()
        for key, table in ours.items():
            assert table.notes == theirs[key].notes
            for block, other in zip(table.all_blocks, theirs[key].all_blocks, strict=True):
                assert np.array_equal(block.value, other.value, equal_nan=True), block.address
                assert block.flags == other.flags, block.address


@pytest.mark.parametrize("seed", range(200, 212))
def test_a_decided_reserve_has_levels_in_order_and_a_range_that_holds_it(seed):
    decided = {"weights.maintenance": 2, "confidence.level": 0.8, "fees.covered_from": "report", "fees.flat": 1000}
    analysis = Analysis(set_values(random_project(seed, sound=bool(seed % 2)), decided))
    check_reserves(analysis)
    for segment, study in zip(summarise(analysis)["segments"], analysis.studies):
        if study.relied_on:
            levels = list(segment["levels"].values())
            assert levels == sorted(levels)
            assert segment["low"] <= segment["selected"] <= segment["high"] or study.book.segment.selection.low
        for table in (*study.doubts.exhibit.tables, *study.published.table.exhibit.tables):
            for cell in Layout(table).places():
                assert explain(cell)
