"""The narrative's passages: each is today's draft, or the actuary's own text, watched for figures that have aged."""

from __future__ import annotations

import hashlib
import re
from typing import Any, NamedTuple

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.drafts import Drafts, listed
from aoe_engine.project.edits import Edit
from aoe_engine.project.model import Project

TITLES = {
    "summary": "Summary",
    "purpose": "Purpose and scope",
    "measure": "Intended measure",
    "accounting": "Accounting basis",
    "dates": "Dates",
    "data": "Data relied on",
    "methods": "Methods",
    "assumptions": "Assumptions",
    "uncertainty": "Uncertainty",
    "changes": "Changes since the last review",
}
_FIGURE = re.compile(r"\d(?:[\d,.]*\d)?%?")
_WORDS_ONLY = {"steps_done", "notes", "scenarios"}


class Shown(NamedTuple):
    key: str
    title: str
    text: str
    draft: str
    is_edited: bool
    warning: str
    """Why the text has to be read again, if it has."""


def _basis(project: Project) -> str:
    """A digest of all that a figure can depend on."""
    exclude: dict[str, Any] = {
        "review": True,
        "imports": True,
        "notes": True,
        "scenarios": True,
        "segments": {"__all__": _WORDS_ONLY},
    }
    return hashlib.sha256(project.model_dump_json(exclude=exclude).encode()).hexdigest()[:24]


def passage(drafts: Drafts, key: str) -> Shown:
    draft = "\n".join(getattr(drafts, key)())
    edited = drafts.project.review.narrative.get(key)
    if edited is None:
        return Shown(key, TITLES[key], draft, draft, False, "")
    own, then, now = (dict.fromkeys(_FIGURE.findall(text)) for text in (edited.text, edited.draft, draft))
    gone = [figure for figure in own if figure in then and figure not in now]
    # A figure that the draft never gave is the actuary's own, and any change to the project may have aged it.
    unknown = [figure for figure in own if figure not in then and figure not in now]
    moved = (
        [figure for figure in own if figure in then] if _FIGURE.findall(edited.draft) != _FIGURE.findall(draft) else []
    )
    doubtful = (gone or moved) + (unknown if edited.basis != _basis(drafts.project) else [])
    warning = f"This text was edited before the figures changed. Check {listed(doubtful[:8])}." if doubtful else ""
    return Shown(key, TITLES[key], edited.text, draft, True, warning)


def stale_passages(catalogue: Catalogue) -> list[Shown]:
    drafts = Drafts(catalogue)
    edited = (passage(drafts, key) for key in TITLES if key in drafts.project.review.narrative)
    return [shown for shown in edited if shown.warning]


def rewrite(project: Project, shown: Shown, text: str | None, checked: bool = False) -> Edit:
    """The edit that gives a passage the actuary's text, or with `None` its draft again.

    Editing a text that is in doubt does not clear the doubt while the old figures stand in it; `checked` does.
    """
    path = ("review", "narrative", shown.key)
    if text is None or text.strip() == shown.draft:
        return path, None
    if shown.warning and not checked:
        return path, project.review.narrative[shown.key].model_copy(update={"text": text})
    return path, {"text": text, "draft": shown.draft, "basis": _basis(project)}
