"""A file saved by any version opens whole in this one."""

import json

import pytest

from aoe_engine import analyse, load_project
from aoe_engine.project import storage
from tests.support.programs import ROOT

FOLDER = ROOT / "tests" / "data" / "formats"


def leaves(node):
    if isinstance(node, dict | list):
        return [leaf for child in (node.values() if isinstance(node, dict) else node) for leaf in leaves(child)]
    return [node]


@pytest.mark.parametrize("version", range(1, storage.VERSION + 1))
def test_a_file_of_each_version_keeps_its_values_and_its_reserves(version):
    path = FOLDER / f"version-{version}.aoe"
    saved, project = json.loads(path.read_bytes()), load_project(path)
    assert saved["version"] == version
    assert set(leaves(saved["project"])) <= set(leaves(json.loads(storage.project_bytes(project))))
    assert [round(segment["selected"]) for segment in analyse(project).summary()["segments"]] == [7_244_807, 100]


def test_the_format_does_not_change_without_a_new_version():
    path = FOLDER / f"version-{storage.VERSION}.aoe"
    assert json.loads(storage.project_bytes(load_project(path))) == json.loads(path.read_bytes())


def test_a_migration_reaches_the_prior_review_too(monkeypatch):
    monkeypatch.setattr(storage, "MIGRATIONS", (*storage.MIGRATIONS, lambda fields: {**fields, "currency": "EUR"}))
    project = load_project(FOLDER / "version-1.aoe")
    assert (project.currency, project.prior.currency) == ("EUR", "EUR")
