"""A binder's sections, gathered into those that stand on one worksheet."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from aoe_engine.export.binder import WORKING, Binder, NumberedExhibit
from aoe_engine.export.topics import Topic, is_wide, topic_of_exhibit, topic_of_working


class Group(NamedTuple):
    """The sections of one worksheet, which have consecutive numbers."""

    sections: list[NumberedExhibit]
    topic: Topic | None
    """What they have in common, if there are several."""

    @property
    def title(self) -> str:
        first, last = self.sections[0], self.sections[-1]
        if not self.topic:
            return first.title
        kind = WORKING if first.kind == WORKING else "Exhibits"
        word = "and" if len(self.sections) == 2 else "to"
        return f"{kind} {first.number} {word} {last.number}: {self.topic.title}"


def gathered(binder: Binder) -> list[Group]:
    """Gather the neighbouring sections of one segment and topic. Wide ones are kept apart from narrow ones."""
    found: list[Group] = []
    for (topic, *_), alike in groupby([*binder.sections, *binder.working], _what_is_shared):
        sections = list(alike)
        if topic and len(sections) > 1:
            found.append(Group(sections, topic))
        else:
            found += [Group([section], None) for section in sections]
    return found


def _what_is_shared(section: NumberedExhibit) -> tuple[Topic | None, str | None, bool]:
    exhibit = section.exhibit
    topic = topic_of_working(exhibit) if section.kind == WORKING else topic_of_exhibit(exhibit)
    return topic, exhibit.segment, is_wide(sheet.layout for sheet in section.sheets)
