"""The narrative's passages: each is today's draft, or the actuary's own text, watched for figures that have aged."""

from __future__ import annotations

import re
from typing import NamedTuple

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.drafts import Drafts
from aoe_engine.exhibit.formats import listed
from aoe_engine.project.digest import digest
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
    "allocation": "Allocation to accident years",
    "peer": "Peer review",
}
_FIGURE = re.compile(r"\d(?:[\d,.]*\d)?%?")
_MOST_LISTED = 8


class Shown(NamedTuple):
    """A passage as the report shows it. Its `text` is the actuary's own if it was edited, and otherwise the draft."""

    key: str
    title: str
    text: str
    draft: str
    is_edited: bool
    warning: str
    """Why the text has to be read again, if it has."""


def _basis(project: Project) -> str:
    """A digest of the project, saved with an edited passage to tell later whether anything has changed."""
    return digest(project.model_dump(mode="json"))


def passage(drafts: Drafts, key: str) -> Shown:
    """The passage with this key, with a warning if it was edited and its figures may be out of date."""
    draft = "\n".join(getattr(drafts, key)())
    edited = drafts.project.review.narrative.get(key)
    if edited is None:
        return Shown(key, TITLES[key], draft, draft, False, "")
    doubtful = _aged(edited.text, edited.draft, draft)
    if edited.basis != _basis(drafts.project):
        # A figure that no draft gave is the actuary's own, and any change to the project may have aged it.
        drafted = set(_FIGURE.findall(f"{edited.draft} {draft}"))
        doubtful += [figure for figure in dict.fromkeys(_FIGURE.findall(edited.text)) if figure not in drafted]
    if len(doubtful) > _MOST_LISTED:
        doubtful = [*doubtful[:_MOST_LISTED], "the other figures"]
    warning = f"This text was edited before the figures changed. Check {listed(doubtful)}." if doubtful else ""
    return Shown(key, TITLES[key], edited.text, draft, True, warning)


def _aged(text: str, then: str, now: str) -> list[str]:
    """The figures of a text that the draft gave then, and no longer gives in the same place of the same sentence."""
    changed = {figure for _, _, figure in _placed(then) - _placed(now)}
    return [figure for figure in dict.fromkeys(_FIGURE.findall(text)) if figure in changed]


def _placed(draft: str) -> set[tuple[str, int, str]]:
    """Each figure of a draft, with the words of its sentence and its place among that sentence's figures.

    In a list, the words include the item's name.
    """
    placed = set()
    for line in draft.splitlines():
        sentences = line.split(". ")
        item = sentences[0] if line.startswith("- ") else ""
        for sentence in sentences:
            words = _FIGURE.sub("", item + sentence.rstrip("."))
            placed |= {(words, place, figure) for place, figure in enumerate(_FIGURE.findall(sentence))}
    return placed


def stale_passages(catalogue: Catalogue) -> list[Shown]:
    """The edited passages whose figures may be out of date."""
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
        edited = project.review.narrative[shown.key]
        own = set(_FIGURE.findall(text)) - set(_FIGURE.findall(shown.draft))
        if own or _aged(text, edited.draft, shown.draft):
            # With figures of two dates in it, the text fits no one state of the project.
            return path, edited.model_copy(update={"text": text, "basis": ""})
    return path, {"text": text, "draft": shown.draft, "basis": _basis(project)}
