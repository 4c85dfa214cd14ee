"""Two projects compared: what differs, and what each kind of difference is worth."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from aoe_engine.engagement.waterfall import JUDGMENT, METHOD, SELECTIONS, Steps, add_waterfall
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.formats import listed, money_format
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods import METHODS
from aoe_engine.project.assumptions import Assumptions
from aoe_engine.project.differences import differences
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.review import Change
from aoe_engine.project.units import converted
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.stages import Staged, finished

_NOT_INPUTS = {
    *("segments", "review", "imports", "prior", "peer", "history", "past_reserves", "scenarios", "notes", "accepted"),
    *("prior_name", "steps_done", "units_before", "description", "minutes"),
}
_GROUPS: dict[str, Sequence[Path]] = {
    **SELECTIONS,
    "Payout": [("payout",), ("payout_tail_years",)],
    "Split of the pool": [("pool_share",), ("pool_relativity",)],
    **{f"Settings: {method.name}": [(method.id,)] for method in METHODS},
    METHOD: [("selection", "weights")],
}


class Peer:
    """From the `first` project to the `second`, in the second's units."""

    def __init__(
        self, first: Project, second: Project, names: tuple[str, str] = ("First reserve", "Second reserve")
    ) -> None:
        currencies = [each.currency.strip() for each in (first, second)]
        if all(currencies) and currencies[0].casefold() != currencies[1].casefold():
            raise AoeError(
                f"The projects cannot be compared: one is in {currencies[0]}, and the other in {currencies[1]}."
            )
        self.notes = ["The amounts were brought to the same units."] * (first.units != second.units)
        self.first, self.second, self.names = converted(first, second.units) if self.notes else first, second, names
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

    @cached_property
    def differences(self) -> list[Change]:
        found = list(differences(self.first, self.second, _NOT_INPUTS))
        for side, project in enumerate((self.first, self.second)):
            paired, states = {pair[side].name for pair in self._pairs}, ("present", "none")[:: -1 if side else 1]
            names = (each.name for each in project.segments if each.name not in paired)
            found += [Change(what=f"Segment {name}", before=states[0], after=states[1]) for name in names]
        for was, now in self._pairs:
            where = f"{now.name}: " * (len(self.second.segments) > 1)
            found += [
                each.model_copy(update={"what": where + each.what}) for each in differences(was, now, _NOT_INPUTS)
            ]
        return found

    def steps(self) -> Staged[Steps]:
        """None if either project has no reserve."""
        if self._steps is None:
            notes, levels, analysis, unshown = list(self.notes), Steps(), None, []
            for label, project in self._stages():
                yield
                analysis = Analysis(project, analysis)
                if not math.isnan(analysis.selected):
                    levels[label] = analysis.selected_as_displayed
                elif levels:
                    unshown.append(label)
                else:
                    break
            if not analysis or math.isnan(analysis.selected):
                levels, unshown = {}, []
                notes.append("One of the projects has no selected reserve, so there is no waterfall.")
            notes += [f"These steps gave no reserve, and their effect is in the next: {listed(unshown)}."] * bool(
                unshown
            )
            moves = zip(levels.items(), [0.0, *levels.values()])
            self._steps = {label: round(level - last, 9) for (label, level), last in moves}
            self.notes = notes
        return self._steps

    def _stages(self) -> Iterator[tuple[str, Project]]:
        first, second = self.first, self.second
        yield self.names[0], first
        if len(self._pairs) < len(first.segments):
            yield "Segments left out", apply_edits(first, [(("segments",), tuple(was for was, _ in self._pairs))])
        held = [_with(now, was, [(field,) for field in Assumptions.model_fields]) for was, now in self._pairs]
        in_use: list[Edit] = [((key,), getattr(first, key)) for key in ("methods", "job")]

        def stage() -> Project:
            return apply_edits(second, [(("segments",), tuple(held)), *in_use])

        yield "Data" if first.valuation_date == second.valuation_date else "Valuation date and data", stage()
        for label, paths in _GROUPS.items():
            changed = [_with(each, now, paths) for each, (_, now) in zip(held, self._pairs)]
            if label == METHOD or any(new is not old for new, old in zip(changed, held)):
                held, in_use = changed, [] if label == METHOD else in_use
                yield label, stage()
        held = [now for _, now in self._pairs]
        yield JUDGMENT, stage()
        if len(held) < len(second.segments):
            yield "Segments added", second

    def exhibit(self) -> Staged[Exhibit]:
        exhibit = Exhibit("peer", "Comparison with another estimate", self.second, None)
        if steps := (yield from self.steps()):
            money, title = money_format(self.second.units), "From the other estimate to this one"
            add_waterfall(exhibit, steps, money, self.notes, title, self.names[1])
        return exhibit


def _with(segment: Segment, source: Segment, paths: Sequence[Path]) -> Segment:
    edits = [(path, value_at(source, path)) for path in paths if value_at(source, path) != value_at(segment, path)]
    return apply_edits(segment, edits) if edits else segment


def compare_projects(first: Project, second: Project) -> dict[str, Any]:
    """Every input and selection that differs, and the waterfall from the first reserve to the second."""
    peer = Peer(first, second)
    steps = finished(peer.steps())
    return {
        "first": steps.get(peer.names[0]),
        "second": round(sum(steps.values()), 9) if steps else None,
        "steps": {label: change for label, change in steps.items() if change and label != peer.names[0]},
        "differences": [{"what": each.what, "first": each.before, "second": each.after} for each in peer.differences],
        "notes": peer.notes,
    }
