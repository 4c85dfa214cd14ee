"""Words for people are never identity."""

import json

from aoe_engine import load_project, save_project
from aoe_engine.points.accepting import with_acceptance
from aoe_engine.points.joining import joined
from aoe_engine.points.listing import OpenPoints
from aoe_engine.results.analysis import Analysis
from tests.support.programs import ROOT, python
from tests.support.rewording import MARK, projects


def test_rewording_every_label_and_warning_changes_no_figure_saved_key_or_acceptance(tmp_path):
    for name, project in projects().items():
        for doubt in joined(OpenPoints(Analysis(project)).open[::2]):
            project = with_acceptance(project, doubt, "Seen.")
        save_project(project, tmp_path / f"{name}.aoe")

    def facts(*flags):
        done = python("-m", "tests.support.rewording", str(tmp_path), *flags, folder=ROOT)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    usual, reworded = facts(), facts("--reword")
    assert any(id.startswith("cell:") for id in usual["flagged"]["accepted"])
    assert usual["rolled"]["summary"]["change"]["Weights"] != 0
    for name in usual:
        assert MARK in reworded[name].pop("words") and MARK not in usual[name].pop("words")
        for part in usual[name]:
            assert reworded[name][part] == usual[name][part], (name, part)


def test_what_was_accepted_in_a_released_file_stays_accepted():
    """Version 2 of the program saved this file with every point accepted, under ids made of its own words."""
    project = load_project(ROOT / "tests/data/accepted-in-version-2.aoe")
    accepted = {point.id for point in OpenPoints(Analysis(project)).accepted}
    assert accepted == {*project.accepted, *project.segments[0].accepted}
    assert sum(id.startswith("cell:") for id in accepted) >= 10
