"""The prior review's selections as typed values, so that they hold still when the new data comes in."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.roll import selected_blocks
from aoe_engine.project.edits import Edit
from aoe_engine.project.timeline import Timeline
from aoe_engine.results.study import Study


def held_factors(prior: Book, now: Timeline) -> Iterator[Edit]:
    """For triangles of the same periods. They have grown by a year, unless their oldest origin has been dropped."""
    for name, developed in prior.developed.items():
        if not developed.needs:
            factors = dict(zip(prior.time.cycle_ages.tolist(), developed.selected.value[0].tolist()))
            *ages, last = now.cycle_ages.tolist()
            yield ("development", name, "by_age"), {age: factors.get(age, 1.0) for age in ages}
            yield ("development", name, "tail"), float(np.prod([factors[age] for age in factors if age >= last]))


def held_shares(prior: Study, now: Timeline) -> Iterator[Edit]:
    """Past the prior review's last age nothing is open, and every transaction is a closing."""
    oldest = 12 * (len(now.years) + prior.book.segment.open_share.extra_years)
    for block in selected_blocks(prior):
        group = (block.path(0, 0) or ("",))[0]
        if group in ("open_share", "closing_share") and block.axes[1]:
            ages = [int(label) for label in block.axes[1].labels]
            later = dict.fromkeys(range(ages[-1] + 12, oldest + 1, 12), float(group == "closing_share"))
            yield (group, "by_age"), dict(zip(ages, np.clip(block.value[0], 0, 1).tolist())) | later


def held_rates(prior: Study) -> Iterator[Edit]:
    """The prior unit costs after a year's trend, and the prior ratios."""
    book = prior.book
    for block in selected_blocks(prior):
        path = block.path(0, 0)
        if path and block.axes[1] is None and block.number >= 0:
            is_cost = path[-1] == "unit_cost" or path[1] == "cost"
            trend = (prior.runs["johnson"].work.trend if path[0] == "johnson" else None) or book.trend
            yield path, block.number * (1 + trend.number if is_cost else 1)
            if path[0] == "johnson" and book.segment.johnson.trend == "fitted":
                yield ("johnson", "trend"), trend.number
    run = prior.runs["work_study"]
    if run.indication:
        figures = {block.name: block.number for block in run.work.exhibit.table("settings").blocks}
        hourly = figures["Loaded hourly cost"] * figures.get("Scale", 1.0)
        yield ("work_study", "hourly_cost"), hourly * (1 + book.trend.number)
        yield ("work_study", "scale_to_paid"), False
