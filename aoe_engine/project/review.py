"""What a project holds about the engagement itself: who did it, what they were told, and what they changed."""

import base64
import binascii
import datetime as dt
import getpass
import os
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from aoe_engine.project.fields import Flag, Line, Model, Text, whole
from aoe_engine.project.nature import CLEARED, KEPT, MONEY, NO_FIGURE, NUMBER, Input, Section

LARGEST_LOGO = 2**20
LOGO_KINDS = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg"}


def _picture(text: str) -> str:
    try:
        content = base64.b64decode(text, validate=True)
    except binascii.Error:
        content = b"?"
    if content and (len(content) > LARGEST_LOGO or not content.startswith(tuple(LOGO_KINDS))):
        raise ValueError("a logo must be a PNG or JPEG picture of at most 1 MB")
    return text


class Passage(Model):
    """A part of the narrative as the actuary rewrote it."""

    text: Annotated[str, Field(strict=True, max_length=50_000)] = ""
    draft: str = ""
    """The draft that the project's figures gave when the text was last read."""
    basis: Line = ""
    """A digest of the project at that time."""


class Acceptance(Model):
    """The actuary's reason for letting an open point stand, and the point as it then was."""

    reason: Text
    level: Literal["stop", "check", "note"]
    figures: tuple[float, ...] = ()
    row: int | None = None
    """The row of the cell that the point was about, so that a like finding on another origin is not taken for it."""
    carried_from: dt.date | None = None
    """The valuation date of the earlier review in which it was accepted, once a roll forward has carried it over."""


class Change(Model):
    what: str
    before: str
    after: str


_RECORD = Input(NO_FIGURE, KEPT)


class LogEntry(Model):
    when: Annotated[dt.datetime, _RECORD]
    action: Annotated[str, _RECORD]
    who: Annotated[str, _RECORD] = ""
    changes: Annotated[tuple[Change, ...], _RECORD] = ()
    more: Annotated[int, Input(NUMBER, KEPT)] = 0
    """The number of further changes, which are not listed."""
    reserve_before: Annotated[float | None, Input(MONEY, KEPT)] = None
    reserve_after: Annotated[float | None, Input(MONEY, KEPT)] = None


def user_name() -> str:
    """Who is at the keyboard: the variable AOE_USER, or else the login name."""
    try:
        name = os.environ.get("AOE_USER", "").strip() or getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name
        return ""
    return " ".join(name.split())[:120]


def log_entry(action: str, **fields: Any) -> LogEntry:
    when = dt.datetime.now().astimezone().replace(microsecond=0)
    return LogEntry(when=when, action=action, who=user_name(), **fields)


class Review(Model):
    firm: Annotated[Line, Input(NO_FIGURE, KEPT)] = ""
    author: Annotated[Line, Input(NO_FIGURE, KEPT, label="actuary")] = ""
    reviewer: Annotated[Line, Input(NO_FIGURE, KEPT, label="reviewer")] = ""
    logo: Annotated[str, Field(strict=True), AfterValidator(_picture), Input(NO_FIGURE, KEPT)] = ""
    """The firm's logo, in Base64."""
    date: Annotated[dt.date | None, Input(NO_FIGURE, CLEARED, label="review date")] = None
    """The last day on which information was taken into account."""
    status: Annotated[Literal["draft", "final"], Input(NO_FIGURE, CLEARED)] = "draft"
    answers: Annotated[dict[Line, Text], Input(NO_FIGURE, KEPT)] = {}
    answers_in_report: Annotated[Flag, Input(NO_FIGURE, KEPT)] = False
    narrative: Annotated[dict[Line, Passage], Input(NO_FIGURE, KEPT, logged=False)] = {}
    hindsight_years: Annotated[int, whole(0, 10, "the number of years"), Input(NUMBER, KEPT)] = 0
    log: Annotated[tuple[LogEntry, ...], Section(logged=False)] = ()
