"""From each earlier version of the file to the next. A file keeps its figures: where a default has changed, the old
behaviour is written in as a selection, and an open point offers the new one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

Fields = dict[str, Any]
_DEFAULT_WEIGHTS = {"report": 5, "payment": 1, "closing": 1}


def _to_version_2(project: Fields) -> Fields:
    by_policy = project.get("origin_basis") == "policy"
    mid_year = str(project.get("valuation_date"))[5:7] != f"{project.get('year_end_month', 12):0>2}"

    def held(selections: Fields, is_fine: bool) -> Fields:
        has_part_years = mid_year or by_policy or is_fine or selections.get("earned_share") is not None
        return {
            **selections,
            **({"policy_months": 0} if by_policy else {}),
            **({"part_years": "as_whole_years"} if has_part_years else {}),
            "complete_history": True,
            "payment_rate": {"where_no_closings": False},
            "payout_tail_years": 1,
            "ultimates": {"pure_ibnr_basis": "share", "pure_ibnr_share": 1.0, **selections.get("ultimates", {})},
            "selection": {**selections.get("selection", {}), "range": "all"},
        }

    def segment(fields: Fields) -> Fields:
        is_fine = fields.get("origin_months", 12) != 12
        scenarios = {name: held(each, is_fine) for name, each in fields.get("scenarios", {}).items()}
        return {**held(fields, is_fine), "scenarios": scenarios}

    pool = project.get("pool", {})
    if pool.get("paid_aoe") or pool.get("categories"):
        pool = {**pool, "scale_weights": False, "fill_years": False}
    return {**project, "pool": pool, "segments": [segment(each) for each in project.get("segments", [{}])]}


def _to_version_3(project: Fields) -> Fields:
    def held(selections: Fields) -> Fields:
        selection, weights = selections.get("selection", {}), selections.get("weights", {})
        return {
            **selections,
            "past_trend": "tied",
            "weights_chosen": any(weight != _DEFAULT_WEIGHTS.get(kind, 0) for kind, weight in weights.items()),
            "open_share": {**selections.get("open_share", {}), "empty_ages": "nearest"},
            "selection": {
                **selection,
                "range": selection.get("range") or "weighted_or_sensitivity",
                "gives_way": False,
            },
        }

    def segment(fields: Fields) -> Fields:
        return {**held(fields), "scenarios": {name: held(each) for name, each in fields.get("scenarios", {}).items()}}

    return {**project, "segments": [segment(each) for each in project.get("segments", [{}])]}


MIGRATIONS: tuple[Callable[[Fields], Fields], ...] = (_to_version_2, _to_version_3)
"""Step n takes a project of format version n to version n + 1, counting from 1. It is given the prior review and
the other estimate within a project as well."""
