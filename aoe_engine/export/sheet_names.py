"""Worksheets' names: the numbers, the segment and the subject, in whole words and at most 31 characters."""

from __future__ import annotations

import re
from collections.abc import Sequence

from aoe_engine.export.binder import WORKING
from aoe_engine.export.groups import Group

# Excel refuses the first six. Quotes, "!" and "#" upset links, and XlsxWriter takes "SORT(" for a function anywhere.
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\"!#%()\x00-\x1f\U00010000-\U0010ffff]")
_LONGEST, _LONGEST_TAG = 31, 8
_SUBJECTS = {
    "comparison": "Comparison",
    "weight_grid": "Weight and trend",
    "tornado": "Tornado",
    "assumptions": "Weights",
    "run_off": "Projected counts",
    "activity": "Past work",
    "coverage": "Work covered",
    "payout": "Payout",
    "counts": "Counts and IBNR",
    "open_shares": "Open shares",
    "transactions": "Transactions",
    "costs": "Future costs",
    "change": "Change",
    "total_change": "Change in all",
}


def sheet_names(groups: Sequence[Group], segments: Sequence[str]) -> list[str]:
    tags = _tags(segments) if len(segments) > 1 else {}
    names = []
    for group in groups:
        first, last = group.sections[0], group.sections[-1]
        exhibit, number = first.exhibit, f"W{first.number}" if first.kind == WORKING else str(first.number)
        if group.topic:
            number, subject = f"{number}-{last.number}", group.topic.in_short
        else:
            subject = re.sub(r"^Development of | ?\(.*\)| method$", "", _SUBJECTS.get(exhibit.key, exhibit.title))
        words = [number, *_words(tags.get(exhibit.segment or "", ""))]
        words += _words(subject[:1].upper() + subject[1:])
        while len(" ".join(words)) > _LONGEST or words[-1] in ("and", "of", "the", "for", "in"):
            words.pop()
        names.append(" ".join(words))
    return names


def _words(text: str) -> list[str]:
    return _NOT_IN_NAMES.sub(" ", text).split()


def _tags(segments: Sequence[str]) -> dict[str, str]:
    """A short tag for each segment: its name if that is short, or else its initials.

    Segments whose tags would be empty or alike go by their place in the project, as "Line 2".
    """

    def tag(name: str) -> str:
        words = _words(name)
        if len(whole := " ".join(words)) <= _LONGEST_TAG + 2:
            return whole
        initials = "".join(word[0] for word in words if word[0].isalnum() and len(word) > 1).upper()
        return initials[:_LONGEST_TAG] if len(words) > 1 else ""

    tags = [tag(name) for name in segments]
    return {
        name: own if own and [each.casefold() for each in tags].count(own.casefold()) == 1 else f"Line {number}"
        for number, (name, own) in enumerate(zip(segments, tags), 1)
    }
