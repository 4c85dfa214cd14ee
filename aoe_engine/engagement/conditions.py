"""The conditions under which an exhibit of the register is wanted, applies, or is slow to build."""

from __future__ import annotations

from aoe_engine.engagement.engagement import Subject
from aoe_engine.engagement.entries import Condition
from aoe_engine.project.job import is_totals_only

_AT_ONCE = 3  # segments whose methods can run without a pause being felt


def many_methods_to_run(subject: Subject) -> bool:
    return subject.analysis.unprepared > _AT_ONCE


def has_segments(subject: Subject) -> bool:
    return len(subject.project.segments) > 1


def many_segments(subject: Subject) -> bool:
    return len(subject.project.segments) > _AT_ONCE


def has_a_cost_pattern(subject: Subject) -> bool:
    return not all(method.is_by_contract for method in subject.analysis.methods_in_use)


def is_by_contract(subject: Subject) -> bool:
    return any(method.is_by_contract for method in subject.analysis.methods_in_use)


def is_discounted(subject: Subject) -> bool:
    return bool(subject.project.discount.rate or subject.project.discount.curve)


def prices_counts(subject: Subject) -> bool:
    return any(method.prices_counts for method in subject.analysis.methods_in_use)


def uses(triangle: str) -> Condition:
    def condition(subject: Subject) -> bool:
        methods = subject.analysis.methods_in_use
        return not is_totals_only(subject.project) and any(triangle in method.triangles for method in methods)

    return condition
