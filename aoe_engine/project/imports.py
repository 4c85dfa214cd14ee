"""What a project remembers of the files that it took in: never their rows, only how they were read."""

import datetime as dt
from typing import Literal

from aoe_engine.project.fields import Model, Text, Year

Role = Literal["loss", "dcc", "aoe", "recovery", "total", "nothing"]


class Choices(Model):
    """How to read a file. What is left as `None` is judged from the file itself."""

    table: Text | None = None
    segment: Text | None = None
    sheet: Text | None = None
    at: Text | None = None
    measure: Text | None = None
    valuation_date: dt.date | None = None
    columns: dict[Text, Text] = {}
    incremental: bool | None = None
    decimal: Literal[".", ","] | None = None
    dates: Literal["day-first", "month-first"] | None = None
    encoding: Text | None = None
    separator: Literal["comma", "semicolon", "tab", "bar", "spaces"] | None = None
    units: Literal[1, 100, 1000, 100000, 1000000, 10000000, 1000000000] | None = None
    ages: Literal["months", "lags-from-0", "lags-from-1"] | None = None
    blanks: Literal["zero", "unknown"] | None = None
    rows: Literal["transactions", "evaluations", "claims"] | None = None
    period: Literal["year", "half-year", "quarter", "month"] | None = None
    skip_formulas: Literal[True] | None = None
    skip_rows: Literal[True] | None = None
    merge: bool | None = None
    take: bool | None = None
    where: dict[Text, Text] = {}
    """By a column's heading, the value that a row must have."""
    amounts: dict[Text, Role] = {}
    """What each column of amounts in a loss run holds, by its heading."""
    marked: tuple[Text, ...] = ()
    """Ranges of figures, such as Counts!B5:F9."""
    first_year: Year | None = None
    across: Literal["ages", "year-ends", "origins"] | None = None
    labels: dict[Text, Text] = {}
    """What single rows and columns of a marked range are, such as 2021 for row 5. An empty label leaves one out."""
    lists: tuple[Text, ...] = ()
    """Ranges that are lists, each with its line of headings if it has one."""
    list_of: Literal["claims", "figures", "postings"] | None = None
    years: Literal["origin", "calendar"] | None = None
    as_is: Literal[True] | None = None


class Tally(Model):
    """A line of a loss run's reconciliation."""

    what: Text
    rows: int
    amounts: dict[Text, float] = {}

    @property
    def label(self) -> str:
        return self.what if self.what in ("Read", "Used") else f"Set aside: {self.what[:1].lower()}{self.what[1:]}"


class ImportRecord(Model):
    file: Text
    sha256: Text
    layout: Text
    """A digest of the file's headings, by which next year's file is known."""
    wording: int = 2
    """The format version whose vocabulary went into the digest."""
    choices: Choices = Choices.usual()
    blocks: dict[Text, Choices] | None = None
    """What was chosen for single blocks, by their keys. `None` in a record of format version 1."""
    valuation_date: dt.date | None = None
    """The valuation date that the import gave the project, if it changed it."""
    tables: tuple[Text, ...] = ()
    reconciliation: tuple[Tally, ...] = ()
