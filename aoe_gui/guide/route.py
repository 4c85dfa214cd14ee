"""What the walkthrough's panel asks of a route through the project."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from html import escape

from aoe_engine.project.edits import Edit
from aoe_gui.document import Document
from aoe_gui.guide.steps import GuideStep
from aoe_gui.preferences.theme import colours
from aoe_gui.widgets.text import Links


class Route(ABC):
    """A list of steps, which follows the project as it changes."""

    name: str
    steps_in_sight = 13
    """The most steps that the list shows at once. The rest of the panel is for the text."""

    def __init__(self, document: Document) -> None:
        self.document = document

    @abstractmethod
    def steps(self) -> list[GuideStep]:
        """Return the steps that the project needs, in order."""

    @property
    @abstractmethod
    def segment(self) -> int:
        """The place of the segment that keeps the route's ticks."""

    @abstractmethod
    def is_settled(self, step: GuideStep) -> bool:
        """Whether what the step asks for has been done, so that Next may tick it off."""

    @abstractmethod
    def can_keep(self, step: GuideStep) -> bool:
        """Whether the step has a proposal, which the user can decide on by keeping it."""

    @abstractmethod
    def about(self, step: GuideStep, links: Links) -> str:
        """Return the step's text as HTML, with this project's figures."""

    def was_decided(self, step: GuideStep) -> bool:
        """Whether a decision was made at the step, which ticks it off however the user leaves it."""
        return False

    def arrive(self, step: GuideStep) -> None:  # noqa: B027 - a route need not take notice
        """Take notice that the step's page has been opened."""

    def prepare(self, step: GuideStep) -> Iterator[None]:
        """Work out, a little at a time, what the list of steps and this step's text are waiting for."""
        return iter(())

    def is_done(self, step: GuideStep) -> bool:
        return bool(self.document.project.segments[self.segment].steps_done.get(step.id))

    def ticking(self, step: GuideStep, is_done: bool) -> list[Edit]:
        return [(("segments", self.segment, "steps_done", step.id), is_done or None)]


def paragraphs(*texts: str) -> str:
    return "".join(
        f'<p style="margin: 6px 0">{escape(part)}</p>' for text in texts for part in text.split("\n\n") if part
    )


def heading(text: str) -> str:
    return f'<p style="color: {colours().quiet}; margin: 8px 0 0 0">{escape(text)}</p>'
