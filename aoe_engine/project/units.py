"""Brings every amount of a project to other units."""

from __future__ import annotations

from collections.abc import Iterator

from aoe_engine.project.edits import Edit, Path, apply_edits
from aoe_engine.project.model import Project
from aoe_engine.project.nature import MONEY, values_in


def converted(project: Project, units: int) -> Project:
    """The same project in other units, with the prior review and the other estimate that it holds."""
    scale = project.units / units
    edits: list[Edit] = [
        (cell, float(f"{amount * scale:.15g}"))
        for path, declared, value in values_in(project)
        if declared.measure is MONEY
        for cell, amount in _numbers(value, path)
    ]
    edits += [((key,), converted(other, units)) for key in ("prior", "peer") if (other := getattr(project, key))]
    return apply_edits(project, [*edits, (("units",), units), (("units_before",), None)])


def _numbers(value: object, path: Path) -> Iterator[tuple[Path, float]]:
    """A typed number, or each one in a table. A rule such as "weighted" has none."""
    if isinstance(value, float):
        yield path, value
    elif isinstance(value, dict):
        for key, cell in value.items():
            yield from _numbers(cell, (*path, key))
