"""Two projects compared: what differs, and what each kind of difference is worth."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from aoe_engine.engagement.causes import (
    ADDED,
    JUDGMENT,
    METHOD,
    Cause,
    Steps,
    cause_of,
    for_scripts,
    selections_by_cause,
)
from aoe_engine.engagement.waterfall_table import add_waterfall
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.formats import listed, money_format
from aoe_engine.exhibit.lazy import Staged, finished, stage
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods import METHODS
from aoe_engine.project.assumptions import Assumptions
from aoe_engine.project.differences import COMPARED, differences
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.nature import Group, inputs_of
from aoe_engine.project.review import Change
from aoe_engine.project.units import converted
from aoe_engine.results.analysis import Analysis

_SELECTIONS = selections_by_cause(
    [group for group in Group if group not in (Group.DATA, Group.JUDGMENT, Group.NONE)], METHODS
)
_CHOICE_OF_METHODS = [path for path, declared in inputs_of(Project).items() if declared.group is Group.METHOD]
_LEFT_OUT = Cause("left_out", "Segments left out")
_DATE_AND_DATA = Cause("date_and_data", "Valuation date and data")


class Peer:
    """The way from the `first` project's reserve to the `second`'s, in the second's units."""

    def __init__(
        self, first: Project, second: Project, names: tuple[str, str] = ("First reserve", "Second reserve")
    ) -> None:
        currencies = [each.currency.strip() for each in (first, second)]
        if all(currencies) and currencies[0].casefold() != currencies[1].casefold():
            raise AoeError(
                f"The projects cannot be compared: one is in {currencies[0]}, and the other in {currencies[1]}."
            )
        self.first, self.second, self.notes = first, second, list[str]()
        if first.units != second.units:
            self.first = converted(first, second.units)
            self.notes.append("The amounts were brought to the same units.")
        self.start, self._end = Cause("first", names[0]), names[1]
        places = {segment.name.casefold(): segment for segment in self.first.segments}
        lone = self.first.segments[0] if len(first.segments) == len(second.segments) == 1 else None
        self._pairs = [(was, now) for now in second.segments if (was := places.get(now.name.casefold(), lone))]
        if not self._pairs:
            own = (listed([segment.name for segment in each.segments]) for each in (first, second))
            raise AoeError(
                f"The projects cannot be compared: one has {next(own)}, and the other {next(own)}. Give the segments "
                "that match the same name."
            )
        self._steps: Steps | None = None

    @stage
    def differences(self) -> list[Change]:
        found = list(differences(self.first, self.second, COMPARED))
        for side, project in enumerate((self.first, self.second)):
            paired = {pair[side].name for pair in self._pairs}
            before, after = ("present", "none") if side == 0 else ("none", "present")
            names = (each.name for each in project.segments if each.name not in paired)
            found += [Change(what=f"Segment {name}", before=before, after=after) for name in names]
        for was, now in self._pairs:
            where = f"{now.name}: " if len(self.second.segments) > 1 else ""
            found += [each.model_copy(update={"what": where + each.what}) for each in differences(was, now, COMPARED)]
        return found

    def steps(self) -> Staged[Steps]:
        """The waterfall. It has no steps if either project has no reserve."""
        if self._steps is None:
            notes, levels, analysis, unshown = list(self.notes), Steps(), None, []
            for cause, project in self._stages():
                yield
                analysis = Analysis(project, analysis)
                if not math.isnan(analysis.selected):
                    levels[cause] = analysis.selected_as_displayed
                elif levels:
                    unshown.append(cause.label)
                else:
                    break
            if not analysis or math.isnan(analysis.selected):
                levels, unshown = {}, []
                notes.append("One of the projects has no selected reserve, so there is no waterfall.")
            if unshown:
                notes.append(f"These steps gave no reserve, and their effect is in the next: {listed(unshown)}.")
            moves = zip(levels.items(), [0.0, *levels.values()])
            self._steps = {cause: round(level - last, 9) for (cause, level), last in moves}
            self.notes = notes
        return self._steps

    def _stages(self) -> Iterator[tuple[Cause, Project]]:
        """The first project, and then the second's data and selections in its place, one cause after another."""
        first, second = self.first, self.second
        yield self.start, first
        if len(self._pairs) < len(first.segments):
            yield _LEFT_OUT, apply_edits(first, [(("segments",), tuple(was for was, _ in self._pairs))])
        held = [_with(now, was, [(field,) for field in Assumptions.model_fields]) for was, now in self._pairs]
        in_use: list[Edit] = [(path, value_at(first, path)) for path in _CHOICE_OF_METHODS]

        def stage() -> Project:
            return apply_edits(second, [(("segments",), tuple(held)), *in_use])

        yield cause_of(Group.DATA) if first.valuation_date == second.valuation_date else _DATE_AND_DATA, stage()
        for cause, paths in _SELECTIONS.items():
            changed = [_with(each, now, paths) for each, (_, now) in zip(held, self._pairs)]
            if cause == METHOD or any(new is not old for new, old in zip(changed, held)):
                held, in_use = changed, [] if cause == METHOD else in_use
                yield cause, stage()
        held = [now for _, now in self._pairs]
        yield JUDGMENT, stage()
        if len(held) < len(second.segments):
            yield ADDED, second

    def exhibit(self) -> Staged[Exhibit]:
        exhibit = Exhibit("peer", "Comparison with another estimate", self.second, None)
        if steps := (yield from self.steps()):
            money, title = money_format(self.second.units), "From the other estimate to this one"
            add_waterfall(exhibit, steps, money, self.notes, title, self._end)
        return exhibit


def _with(segment: Segment, source: Segment, paths: Sequence[Path]) -> Segment:
    """The segment with another's values at some paths. It is the same object if none of them differs."""
    edits = [(path, value_at(source, path)) for path in paths if value_at(source, path) != value_at(segment, path)]
    return apply_edits(segment, edits) if edits else segment


def compare_projects(first: Project, second: Project) -> dict[str, Any]:
    """Every input and selection that differs, and the waterfall from the first reserve to the second."""
    peer = Peer(first, second)
    steps = finished(peer.steps())
    return {
        "first": steps.get(peer.start),
        "second": round(sum(steps.values()), 9) if steps else None,
        "steps": for_scripts({cause: change for cause, change in steps.items() if change and cause != peer.start}),
        "differences": [{"what": each.what, "first": each.before, "second": each.after} for each in peer.differences],
        "notes": peer.notes,
    }
