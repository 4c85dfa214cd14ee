"""The register of exhibits, and the keys by which exhibits, tables and blocks are known."""

from collections import Counter

import pytest

from aoe_engine import analyse, example
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.entries import ExhibitEntry
from aoe_engine.engagement.register import REGISTER
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.export.binder import Binder
from aoe_engine.export.options import ExportOptions
from aoe_engine.results.analysis import Analysis
from tests.support.rewording import projects


@pytest.mark.parametrize("name", ["all-methods", "rolled", "flagged", "mid-year"])
def test_each_exhibit_is_what_its_entry_says_and_no_key_stands_twice(name):
    catalogue = Catalogue(Analysis(projects()[name]))
    for key, entry in REGISTER.items():
        if exhibit := catalogue.exhibit(key):
            assert (exhibit.key, exhibit.segment is None) == (key, entry.scope == "project")
            keys = Counter((table.key, block.key) for table in exhibit.tables for block in table.all_blocks)
            assert [each for each, count in keys.items() if count > 1] == []
    assert set(catalogue.analysis.studies[0].book.exhibits) <= set(REGISTER)


def doubled(subject):
    exhibit = Exhibit("doubled", "Twice the reserve", subject.segment, subject.segment.name)
    reserve = subject.study.comparison.selected
    exhibit.figures("reserve", "Twice the reserve").add("doubled", "Doubled", 2 * reserve, subject.book.money)
    return exhibit


@pytest.mark.parametrize(("wanted", "sizes"), [(True, ["standard", "full"]), (False, [])])
def test_one_entry_brings_an_exhibit_to_scripts_and_to_the_exports_of_a_job_that_wants_it(monkeypatch, wanted, sizes):
    monkeypatch.setitem(REGISTER, "doubled", ExhibitEntry("doubled", "segment", doubled, wanted=lambda _: wanted))
    project = example("transaction-count")
    assert analyse(project).table("doubled.reserve").iloc[0, 0] == pytest.approx(2 * 7_244_807, abs=1)

    def exported(size):
        return [section.exhibit.key for section in Binder(project, lambda _: None, ExportOptions(size=size)).sections]

    assert [size for size in ("brief", "standard", "full") if "doubled" in exported(size)] == sizes
