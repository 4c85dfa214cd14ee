"""Brings every amount of a project to other units."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from aoe_engine.project.data import TRIANGLES, Calendar
from aoe_engine.project.edits import Edit, Path, apply_edits
from aoe_engine.project.model import Project

_OF_LOSSES = [name for name, kind in TRIANGLES.items() if not kind.is_count]
_COUNTS = ("claims", "transactions", "revisions", "staff")
_OF_SELECTIONS = (
    *("ultimates.losses", "ultimates.dcc", "staffing.cost.rate", "staffing.cost.prior"),
    *(f"{method}.{key}" for method in ("transaction_count", "johnson", "brian") for key in ("unit_cost", "prior")),
    *(f"fees.{key}" for key in ("report", "annual", "takeover", "prepaid")),
    "run_off.closing_cost",
    *(f"selection.{key}" for key in ("amount", "low", "high", "margin")),
)
_OF_A_SEGMENT = (
    *(f"{table}.{name}" for table in ("triangles", "prior_origins", "occurred.*") for name in _OF_LOSSES),
    *(f"calendar.{name}" for name in Calendar.model_fields if not name.endswith(_COUNTS)),
    *("paid_aoe_by_period", "premium", "balances", "carried", "opening_aoe", "past_reserves"),
    *(f"{within}{key}" for within in ("", "scenarios.*.") for key in _OF_SELECTIONS),
)
_AMOUNTS = (
    *(f"segments.*.{key}" for key in _OF_A_SEGMENT),
    *("pool.paid_aoe", "pool.paid_aoe_by_period", "pool.categories.*.paid", "pool.categories.*.paid_by_period"),
    *("review.log.*.reserve_before", "review.log.*.reserve_after", "history"),
)
"""Every number at these keys, or below them, is one. The cost of an hour is always in whole units."""


def converted(project: Project, units: int) -> Project:
    scale = project.units / units
    edits: list[Edit] = [
        (path, float(f"{amount * scale:.15g}"))
        for key in _AMOUNTS
        for path, amount in _numbers(project, key.split("."), ())
    ]
    edits += [((key,), converted(other, units)) for key in ("prior", "peer") if (other := getattr(project, key))]
    return apply_edits(project, [*edits, (("units",), units), (("units_before",), None)])


def _numbers(node: Any, keys: list[str], path: Path) -> Iterator[tuple[Path, float]]:
    if isinstance(node, float):
        yield path, node
    elif isinstance(node, BaseModel | dict | tuple):
        for key, child in enumerate(node) if isinstance(node, tuple) else dict(node).items():
            if not keys or keys[0] in ("*", key):
                yield from _numbers(child, keys[1:], (*path, key))
