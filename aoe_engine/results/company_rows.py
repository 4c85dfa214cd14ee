"""Inputs with a row for the whole company, and below it a row for each segment, which may depart from that."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.exhibit.block import Axis, Inputs
from aoe_engine.exhibit.expression import Expr, lift
from aoe_engine.exhibit.functions import join
from aoe_engine.project.assumptions import Assumptions
from aoe_engine.project.company import COMPANY, departing, source_of
from aoe_engine.project.edits import Path
from aoe_engine.project.model import Project


class CompanyRows:
    """The rows for one of the shared selections. A project of one segment has that segment's row alone."""

    def __init__(self, project: Project, key: str) -> None:
        names = [segment.name for segment in project.segments]
        self.has_company = len(names) > 1
        self.axis = Axis("Segment", ["Whole company", *names] if self.has_company else names, kind="list")
        self.owners: list[Assumptions] = list(project.segments)
        """What holds each row's selection."""
        self.starts: list[Path] = [("segments", at) for at in range(len(names))]
        """Where each row's paths start."""
        self.is_own = [True]
        """Whether each row has a selection of its own. The others repeat the company's."""
        if self.has_company:
            own = set(departing(project, key))
            self.owners.insert(0, source_of(project, key))
            self.starts.insert(0, (COMPANY,))
            self.is_own += [at in own for at in range(len(names))]

    def inputs(self, section: Path, fields: Sequence[str]) -> Inputs:
        """Read some fields of a section as a grid, in which only the rows with a selection of their own are typed."""
        values = np.vstack([Inputs.across(owner, section, fields).values for owner in self.owners])
        values[np.logical_not(self.is_own)] = np.nan
        return Inputs(values, lambda row, column: (*self.starts[row], *section, fields[column]))

    def below_the_company(self, of_segments: Expr) -> Expr:
        """Put the segments' figures in their rows. The company's row has only what is typed in it."""
        empty = lift(np.full((1, of_segments.shape[1]), np.nan))
        return join([empty, of_segments], 0) if self.has_company else of_segments
