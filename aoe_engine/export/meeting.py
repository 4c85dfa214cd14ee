"""The interview as a sheet to take to the meeting, with room for what is not yet answered."""

from __future__ import annotations

from pathlib import Path

from aoe_engine.engagement.interview import TASKS
from aoe_engine.errors import AoeError
from aoe_engine.export.front_matter import cover, interview
from aoe_engine.export.typesetting import pdf
from aoe_engine.files import write_file
from aoe_engine.project.model import Project

_MOST_SEGMENTS = 4  # columns of the worksheet


def write_meeting_sheet(project: Project, path: Path, paper: str = "letter") -> None:
    if path.suffix.lower() != ".pdf":
        raise AoeError(f"Cannot write the meeting sheet to {path}: the name must end in .pdf.")
    segments = project.segments
    worksheets = [
        [
            ["Task", *(segment.name for segment in group)],
            *(
                [label, *(f"{each.minutes[task]:g}" if task in each.minutes else "" for each in group)]
                for task, (_, label) in TASKS.items()
            ),
        ]
        for group in (segments[start : start + _MOST_SEGMENTS] for start in range(0, len(segments), _MOST_SEGMENTS))
    ]
    questions = interview(project, answered_only=False)
    write_file(
        path, pdf("meeting.typ", {**cover(project), "paper": paper, "interview": questions, "worksheets": worksheets})
    )
