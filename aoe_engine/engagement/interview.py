"""The questions to put to the client, and a worksheet that turns their minutes per task into weights."""

from __future__ import annotations

import functools
import tomllib
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.activity import KIND_AXIS, KINDS
from aoe_engine.errors import InvalidInputError
from aoe_engine.exhibit.block import Axis, Inputs
from aoe_engine.exhibit.expression import UNKNOWN
from aoe_engine.exhibit.formats import NUMBER, TENTHS
from aoe_engine.exhibit.functions import first_known, pick
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.files import resource
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.model import Segment


class InterviewQuestion(NamedTuple):
    """A question for the client. `bears_on` names the assumption that its answer informs."""

    id: str
    text: str
    bears_on: str
    view: str
    """The key of the table that holds that assumption."""


class Role(NamedTuple):
    """A person to interview at the client, with the questions for them."""

    id: str
    title: str
    questions: list[InterviewQuestion]


@functools.cache
def roles() -> list[Role]:
    text = tomllib.loads(resource("interview.toml").read_text(encoding="utf-8"))
    return [
        Role(key, role["title"], [InterviewQuestion(**each) for each in role["questions"]])
        for key, role in text.items()
    ]


TASKS = {
    "notice": ("report", "Take the notice and open the file"),
    "coverage": ("report", "Confirm the coverage"),
    "investigation": ("report", "Investigate, and set the first reserve"),
    "bill": ("payment", "Check a bill"),
    "payment": ("payment", "Approve and issue a payment"),
    "negotiation": ("closing", "Agree the settlement"),
    "closing": ("closing", "Pay it and close the file"),
    "diary": ("maintenance", "A year's diary reviews of an open file"),
    "reopening": ("reopening", "Reopen a file"),
    "revision": ("revision", "Revise a case reserve"),
}


def time_worksheet(segment: Segment) -> Exhibit:
    """The exhibit in which minutes per task are entered, with the weights that follow from them."""
    exhibit = Exhibit("minutes", "From minutes per task to weights", segment, segment.name)
    tasks = exhibit.columns("tasks", "Minutes for each task", Axis("Task", [label for _, label in TASKS.values()]))
    tasks.hint = (
        "What the claim department says that each task takes, on an average claim. Leave out what it does not do."
    )
    minutes = tasks.add("minutes", "Minutes", None, TENTHS, inputs=Inputs.down(segment, ("minutes",), list(TASKS)))
    if not minutes.has_values:
        return exhibit
    table = exhibit.columns("weights", "The weights that follow", KIND_AXIS)
    belongs = np.equal.outer(list(KINDS), [kind for kind, _ in TASKS.values()]) & minutes.known.T
    summed = first_known(pick(belongs.any(1, keepdims=True), minutes.T.sum(1, belongs), UNKNOWN), 0.0)
    by_kind = table.add("minutes", "Minutes", summed, TENTHS, footnote="the sum of its tasks")
    # A weight of 1 is an interim payment, as in the defaults; failing that, the first kind that takes any time.
    unit = next((row for row in (1, 2, 0, 3, 4, 5) if by_kind.value[row, 0] > 0), 1)
    table.add(
        "weight",
        "Weight",
        by_kind / by_kind[unit, 0],
        NUMBER,
        strong=True,
        footnote=f"(1) ÷ the minutes for one {KIND_AXIS.labels[unit].lower()}",
    )
    return exhibit


def weights_from_minutes(segment: Segment) -> list[Edit]:
    """The edits that make the worksheet's weights the segment's, and its minutes the work study's hours."""
    if not has_minutes(segment):
        raise InvalidInputError((), "enter the minutes for at least one task")
    table = time_worksheet(segment).table("weights")
    weights, minutes = (dict(zip(KINDS, table[key].value[:, 0].tolist())) for key in ("weight", "minutes"))
    hours = {kind: each / 60 for kind, each in minutes.items()}
    return [(("weights",), weights), (("cost_evidence",), "interview"), (("work_study", "hours"), hours)]


def is_in_use(segment: Segment) -> bool:
    """Whether the segment's weights are those that its minutes per task give."""
    if segment.cost_shares.typed:
        return False
    return has_minutes(segment) and apply_edits(segment, weights_from_minutes(segment)).weights == segment.weights


def has_minutes(segment: Segment) -> bool:
    return any(segment.minutes.get(task) for task in TASKS)
