"""From one year's review to the start of the next."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator

from aoe_engine.engagement.exposure import share_to_come
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.project.edits import Edit, apply_edits, value_at
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.review import LogEntry, Review
from aoe_engine.project.timeline import Timeline, date_of, long_date, month_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

OF_THE_DATE = (
    ("balances",),
    ("carried",),
    ("ultimates", "counts"),
    ("ultimates", "losses"),
    ("ultimates", "dcc"),
    ("selection", "amount"),
    ("selection", "low"),
    ("selection", "high"),
    ("selection", "margin"),
)
"""Typed figures that hold at one valuation date only, and would be silently wrong at another."""

_COSTS = (
    ("transaction_count", "unit_cost"),
    ("johnson", "unit_cost"),
    ("brian", "unit_cost"),
    ("staffing", "cost", "rate"),
    ("work_study", "hourly_cost"),
)

WHAT_ROLLS = (
    "The data, selections, notes, answers and import choices are kept. Typed unit costs rise by a year's trend. "
    "Typed balances, ultimates, reserves and ranges, and a part year's figures, belong to the old date and are cleared."
)


def roll_forward(project: Project) -> Project:
    """The review a year later, awaiting its new diagonal. It holds this one, to show what changed."""
    analysis = Analysis(project)
    segments = tuple(_rolled(study) for study in analysis.studies)
    date = date_of(month_of(project.valuation_date) + 12)
    entry = LogEntry(
        when=dt.datetime.now().astimezone().replace(microsecond=0),
        action=f"Roll forward from {long_date(project.valuation_date)}",
        reserve_before=None if math.isnan(analysis.selected) else analysis.selected_as_displayed,
    )
    bare = [(("segments", index, "scenarios"), None) for index in range(len(segments))]
    prior = apply_edits(
        project, [*bare, *(((key,), None) for key in ("prior", "scenarios", "imports")), (("review",), Review())]
    )
    edits: list[Edit] = [(("valuation_date",), date), (("segments",), segments), (("prior",), prior)]
    edits += [(("review", "status"), "draft"), (("review", "date"), None), (("review", "log"), (entry,))]
    time = analysis.studies[0].book.time
    edits += [(("accepted",), None), (("units_before",), None)]
    edits += [(("pool", "paid_aoe_by_period", quarter), None) for quarter in _under_way(time)]
    edits += [
        (("pool", "categories", name, "paid_by_period", quarter), None)
        for name in project.pool.categories
        for quarter in _under_way(time)
    ]
    if time.aoe_to_date:
        edits += [(("pool", "paid_aoe", time.last_year), None)]
        edits += [(("pool", "categories", name, "paid", time.last_year), None) for name in project.pool.categories]
    return apply_edits(project, edits)


def selected_blocks(study: Study) -> Iterator[Block]:
    """Every block of selections that may follow a rule."""
    book = study.book
    yield from (developed.selected for developed in book.developed.values())
    if shares := if_possible(lambda: book.open_shares):
        yield from (shares.selected, book.closing_shares.selected)
    for exhibit in study.exhibits:
        for table in exhibit.tables:
            if table.key.endswith("_selection"):
                yield table.blocks[-1]


def _rolled(study: Study) -> Segment:
    segment, time = study.book.segment, study.book.time
    edits: list[Edit] = [(("prior_name",), segment.name), (("steps_done",), None), (("accepted",), None)]
    edits += [(("paid_aoe_by_period", quarter), None) for quarter in _under_way(time)]
    edits += [(("calendar", "paid_aoe", time.last_year), None)] * time.aoe_to_date
    priors = list(_priors(study))
    for within in [(), *(("scenarios", name) for name in segment.scenarios)]:
        edits += [((*within, *path), value) for path, value in (*priors, *_for_next_year(study, within))]
    cleared = [".".join(path) + "." for path in OF_THE_DATE]
    if share_to_come(study.book):
        # What the newest origin has earned so far would pass for the whole year's premium.
        edits.append((("premium", time.last_year), None))
        cleared.append(f"premium.{time.last_year}.")
    edits += [(("notes", key), None) for key in segment.notes if f"{key}.".startswith(tuple(cleared))]
    if time.part_year:
        # The part year's figures would pass for the whole year's, and its diagonal lies off next year's cycle.
        edits += [(("calendar", field, time.last_year), None) for field, _ in segment.calendar if field != "paid_aoe"]
        edits += [(("prior_origins", name, time.last_year), None) for name, _ in segment.prior_origins]
        for name in segment.filled_triangles if time.off_cycle else ():
            edits += [
                (("triangles", name, origin, int(age)), None) for origin, age in zip(time.origins, time.latest_ages)
            ]
    return apply_edits(segment, edits)


def _under_way(time: Timeline) -> list[str]:
    """The quarter whose paid AOE is only to date, if there is one."""
    return [f"{time.last_year} Q{time.elapsed // 3 + 1}"] * bool(time.elapsed % 3)


def _for_next_year(study: Study, within: tuple[str, ...]) -> Iterator[Edit]:
    """For the segment's own selections, or those of one of its scenarios."""
    owner = value_at(study.book.segment, within)
    yield from ((path, None) for path in OF_THE_DATE if path[0] in type(owner).model_fields)
    if owner.selection.low is not None or owner.selection.high is not None:
        yield ("selection", "range_basis"), None
    for path in _COSTS:
        if isinstance(cost := value_at(owner, path), float):
            trend = owner.johnson.trend if path[0] == "johnson" else "segment"
            if trend == "fitted" and (fitted := study.runs["johnson"].work.trend) and fitted.complete:
                trend = fitted.number
            yield path, cost * (1 + (trend if isinstance(trend, float) else owner.trend or 0.0))


def _priors(study: Study) -> Iterator[Edit]:
    """This year's selections, to stand beside next year's averages."""
    book = study.book
    for block in selected_blocks(study):
        path = block.path(0, 0) or ()
        values = block.value[0].tolist()
        if block.axes[1] is None:
            yield (*path[:-1], "prior"), None if math.isnan(values[0]) or values[0] < 0 else values[0]
            continue
        is_factor = path[0] == "development"
        ages = book.time.cycle_ages.tolist() if is_factor else [int(label) for label in block.axes[1].labels]
        yield (
            (*path[: 1 + is_factor], "prior"),
            {age: value for age, value in zip(ages, values) if value > 0 or (value == 0 and not is_factor)},
        )
