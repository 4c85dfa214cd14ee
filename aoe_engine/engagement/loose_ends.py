"""What an actuary would want to be reminded of before a review is locked."""

from __future__ import annotations

from collections.abc import Iterator

from aoe_engine.engagement.sentences import methods_named, weighted
from aoe_engine.results.analysis import Analysis


def loose_ends(analysis: Analysis) -> Iterator[str]:
    for study in analysis.studies:
        name, relied_on = study.book.segment.name, [run.method for run, _ in weighted(study)]
        if not study.comparison.selected.complete:
            yield f"{name} has no selected reserve."
            continue
        if study.left_out:
            yield f"{name}: the weight on {methods_named(study.left_out)} is left out, for want of a reserve."
        if study.book.segment.trend is None and any("no_trend" in method.misleads for method in relied_on):
            yield f"{name}: the trend has not been reviewed."
        if study.paid_aoe.has_values and not study.paid_aoe.known[-1, 0]:
            yield f"{name}: the latest year's paid AOE is empty."
