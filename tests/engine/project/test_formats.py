"""A file saved by any version opens whole in this one."""

import json

import pytest

from aoe_engine import Project, analyse, load_project, new_project, set_values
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


RELEASED = {
    f"{folder}/{name}": figures
    for folder in ("version-1", "version-2")
    for name, figures in json.loads((FOLDER / folder / "figures.json").read_text()).items()
}


@pytest.mark.parametrize("name", RELEASED)
def test_a_file_keeps_the_figures_that_its_own_version_gave(name):
    segments = analyse(load_project(FOLDER / f"{name}.aoe")).summary()["segments"]
    for segment, then in zip(segments, RELEASED[name], strict=True):
        now = {key: segment[key] for key in ("selected", "low", "high")}
        now |= {f"year {year}": amount for year, amount in segment["by_year"].items()}
        now |= {key: each["reserve"] for key, each in segment["methods"].items() if each["reserve"] is not None}
        assert now == pytest.approx(then, abs=0.01)


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("version-1/policy-years", "policy_years"),
        ("version-1/report-years", "pure_ibnr"),
        ("version-1/off-cycle", "part_years"),
        ("version-1/pool", "pool_weights"),
        ("version-2/several-years", "range"),
        ("version-2/several-years", "past_trend"),
        ("version-2/no-transactions", "gives_way"),
        ("version-2/empty-ages", "empty_ages"),
    ],
)
def test_an_open_point_offers_the_new_default(name, id):
    project = load_project(FOLDER / f"{name}.aoe")
    before = analyse(project).summary()
    [point] = [each for each in before["open_points"] if each["id"] == id]
    after = analyse(set_values(project, point["fix"], point["segment"])).summary()
    assert id not in [each["id"] for each in after["open_points"]]
    assert after["selected"] - before["selected"] == pytest.approx(point["effect"])


def test_the_format_does_not_change_without_a_new_version():
    path = FOLDER / f"version-{storage.VERSION}.aoe"
    assert json.loads(storage.project_bytes(load_project(path))) == json.loads(path.read_bytes())


def test_a_migration_reaches_the_prior_review_too(monkeypatch):
    monkeypatch.setattr(storage, "MIGRATIONS", (*storage.MIGRATIONS, lambda fields: {**fields, "currency": "EUR"}))
    project = load_project(FOLDER / "version-1.aoe")
    assert (project.currency, project.prior.currency) == ("EUR", "EUR")


def test_the_defaults_that_are_not_validated_would_pass():
    """They are made without their validators, to keep those out of the launch."""
    project = new_project()
    assert Project.model_validate(project.model_dump()) == project
