"""The causes of a change in the reserve, which are the steps of a waterfall."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.methods.method import Method
from aoe_engine.project.assumptions import Assumptions
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import Path
from aoe_engine.project.nature import Group, inputs_of
from aoe_engine.project.released import CAUSES_IN_JSON


class Cause(NamedTuple):
    key: str
    label: str


Steps = dict[Cause, float]
"""The change that each cause makes. The first entry is the reserve from which the waterfall starts."""


def cause_of(group: Group) -> Cause:
    return Cause(group.name.lower(), group.value)


PRIOR = Cause("prior", "Prior reserve")
PAYMENTS = Cause("payments", "Expected payments")
RELEASE = Cause("release", "Expected change in the base")
NEW_ORIGIN = Cause("new_origin", "New origin year")
NEW_CLAIMS = Cause("new_claims", "New claims")
NEW_AGES = Cause("new_ages", "Move to the new ages")
EXPERIENCE = Cause("experience", "Experience")
NOT_CARRIED_OVER = Cause("not_carried_over", "Typed figures not carried over")
UNIT_COST = Cause("unit_cost", "Unit costs and ratios")
METHOD = cause_of(Group.METHOD)
JUDGMENT = cause_of(Group.JUDGMENT)
ADDED = Cause("added", "Segments added")
REMOVED = Cause("removed", "Segments removed")


def selections_by_cause(groups: Iterable[Group], methods: Iterable[Method] = ()) -> dict[Cause, list[Path]]:
    """The paths of a segment's selections in some groups. Of the methods' own settings, only those of `methods`."""
    found: dict[Cause, list[Path]] = {}
    for group in groups:
        paths = [path for path, declared in inputs_of(Assumptions).items() if declared.group is group]
        for cause, path in _causes(group, paths, methods):
            found.setdefault(cause, []).append(path)
    return found


def _causes(group: Group, paths: list[Path], methods: Iterable[Method]) -> Iterator[tuple[Cause, Path]]:
    if group is Group.FACTORS:
        for path in paths:
            triangle = str(path[1])
            yield Cause(f"factors_{triangle}", f"{group.value}: {uncapitalised(TRIANGLES[triangle].title)}"), path
    elif group is Group.METHOD_SETTINGS:
        for method in methods:
            cause = Cause(f"settings_{method.id}", f"{group.value}: {method.name}")
            yield from ((cause, path) for path in paths if path[0] == method.id)
    else:
        yield from ((cause_of(group), path) for path in paths)


def for_scripts(steps: Steps) -> dict[str, float]:
    """The steps under the names that the JSON gives them."""
    return {CAUSES_IN_JSON.get(cause.key, cause.key): change for cause, change in steps.items()}
