"""The rules that decide an import, in their order. Each sees the rows as the rules before it left them."""

from __future__ import annotations

from collections.abc import Iterable

from aoe_engine.importing.plan import (
    combining,
    cross_checks,
    destinations,
    naming,
    reading,
    rivals,
    runs,
    segments,
    selecting,
)
from aoe_engine.importing.plan.rows import Job, Row, Rows, Rule, by_file

WHAT_EACH_IS: tuple[Rule, ...] = (
    by_file(naming.by_their_titles),
    by_file(naming.reported_claims_beside_open_ones),
    by_file(naming.by_the_table_above),
    by_file(naming.by_their_neighbours),
    naming.results_are_not_data,
    naming.unexplained_words_only_suggest,
    naming.as_the_user_says,
    by_file(selecting.not_wanted_or_empty),
    by_file(selecting.hidden_sheets),
    by_file(selecting.the_table_asked_for),
    by_file(selecting.lists_of_events),
    by_file(selecting.summaries),
    runs.claims_named_once,
    runs.lines_from_titles,
    runs.transactions_with_their_claims,
    runs.parts_series_or_rivals,
)
WHICH_ARE_TAKEN: tuple[Rule, ...] = (
    runs.off_the_cycle,
    segments.as_chosen_or_titled,
    segments.by_lines_and_names,
    by_file(segments.totals_by_name),
    by_file(segments.the_segment_asked_for),
    segments.within_the_limit,
    segments.nearly_the_same_name,
    *rivals.BY_TITLES,
    selecting.lone_parts,
    reading.units_named_elsewhere,
    reading.blocks,
    selecting.ratios,
    segments.totals_by_figures,
    rivals.by_figures,
    selecting.faults_in_what_is_not_needed,
    selecting.suggestions,
    by_file(selecting.what_is_not_known),
)
WHERE_EACH_GOES: tuple[Rule, ...] = (
    runs.loss_runs,
    destinations.as_chosen,
    destinations.renamed_since,
    destinations.for_those_that_name_none,
    destinations.fees_to_their_claims,
    combining.merged_or_replacing,
    combining.into_tables,
    cross_checks.against_each_other,
)


def decided(rows: Rows, rules: Iterable[Rule], job: Job) -> tuple[Row, ...]:
    for rule in rules:
        changed = {row.number: row for row in rule(rows, job)}
        rows = [changed.get(row.number, row) for row in rows]
    return tuple(rows)
