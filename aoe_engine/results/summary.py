"""The headline figures as plain data, for scripts."""

from __future__ import annotations

import math
from typing import Any

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.gaps import flagged
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.confidence import LEVELS


def summarise(analysis: Analysis) -> dict[str, Any]:
    """Return the project's headline figures as data that can be written as JSON. What cannot be computed is None."""
    project = analysis.project
    segments = [_segment(analysis, index) for index in range(len(project.segments))]

    def in_all(key: str) -> float | None:
        parts = [segment[key] for segment in segments]
        return None if None in parts else sum(parts)

    return {
        "client": project.client,
        "valuation_date": project.valuation_date.isoformat(),
        "currency": project.currency,
        "units": project.units,
        "status": project.review.status,
        "selected": _number(analysis.selected),
        "provisional": analysis.is_provisional,
        "low": in_all("low"),
        "high": in_all("high"),
        "levels": _levels(analysis.confidence),
        "discounted": in_all("discounted"),
        "accounting_date": project.accounting_date.isoformat() if project.accounting_date else None,
        "at_accounting_date": in_all("at_accounting_date"),
        "run_off": in_all("run_off"),
        "segments": segments,
        "warnings": _flags([*analysis.pool.exhibit.tables, *analysis.discount.table.exhibit.tables]),
    }


def _segment(analysis: Analysis, index: int) -> dict[str, Any]:
    study, outcome = analysis.studies[index], analysis.outcome(index)
    book, comparison = study.book, study.comparison
    ultimates = {
        name: None if developed.needs else _number(developed.ultimate.sum().number)
        for name, developed in book.developed.items()
    }
    if ultimates.get("reported_counts") is not None:
        first_row = book.time.prior_rows
        ultimates["reported_counts"] = book.reports.ultimate[first_row:, 0].sum().number
    methods = {
        key: {
            "reserve": _number(comparison.reserves.value[row, 0]),
            "factor": _number(comparison.factors.value[row, 0]),
            "weight": _number(comparison.weights.value[row, 0]) or 0.0,
            "missing": [need.text for need in run.needs],
            "warnings": study.warnings(run.method) if run.indication else [],
        }
        for row, (key, run) in enumerate(study.runs.items())
    }
    tables = [table for exhibit in book.exhibits.values() for table in exhibit.tables]
    tables += [table for run in study.runs.values() if run.indication for table in run.work.exhibit.own_tables]
    return {
        "name": book.segment.name,
        **dict.fromkeys(("at_accounting_date", "run_off")),
        **{key: _number(block.number) for key, block in outcome.figures.items()},
        "provisional": study.is_provisional,
        "levels": _levels(study.confidence.exhibit if study.confidence else None),
        "by_origin": _labelled(outcome.by_origin),
        "by_year": _labelled(outcome.by_year),
        "ultimates": ultimates,
        "methods": methods,
        "checks": [finding.text for finding in study.checks.findings],
        "warnings": [need.text for need in book.unused] + _flags([*tables, *comparison.exhibit.tables]),
    }


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _levels(exhibit: Exhibit | None) -> dict[str, float] | None:
    return dict(zip(map(str, LEVELS), exhibit.table("levels")["reserve"].value[:, 0].tolist())) if exhibit else None


def _labelled(column: Block | None) -> dict[str, float] | None:
    return dict(zip(column.axes[0].labels, column.value[:, 0].tolist())) if column and column.axes[0] else None


def _flags(tables: list[Table]) -> list[str]:
    return [each.text for table in tables for each in flagged(table)]
