"""What the reader took each thing to be. The user can overrule any of it, and is asked where a guess would be blind."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.timeline import date_of, long_date

ALL = "all"
"""The choice that means "whatever the file says", and so undoes any other."""


class Topic(NamedTuple):
    """Something that the user can choose: its label in the window, its command-line flag, and its usual answers."""

    label: str
    flag: str
    options: Mapping[Any, str] = {}


TABLES = {name: kind.title for name, kind in TRIANGLES.items()} | {
    "calendar": "Calendar-year figures",
    "loss_run": "Loss run",
    "ledger": "Expense ledger",
}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "gbk": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}


UNITS = {1: "Whole units", 1000: "Thousands", 1000000: "Millions"}
RARE_UNITS = {100: "Hundreds", 100000: "Lakhs", 10000000: "Crores", 1000000000: "Billions"}


def _named(*values: str) -> dict[str, str]:
    return {value: value.replace("-", " ").capitalize() for value in values}


TOPICS = {
    "encoding": Topic("Encoding", "--encoding NAME", ENCODINGS),
    "separator": Topic("Separator", "--separator", _named("comma", "semicolon", "tab", "bar", "spaces")),
    "sheet": Topic("Sheet", "--sheet NAME"),
    "at": Topic("Part of the file", "--sheet NAME or --at CELL"),
    "measure": Topic("Measure", "--measure WORDS"),
    "table": Topic("Table", "--table TABLE", TABLES),
    "segment": Topic("Segment", "--segment NAME"),
    "valuation_date": Topic("Valuation date", "--valuation-date YYYY-MM-DD"),
    "rows": Topic("Each row is one of the", "--rows", _named("transactions", "evaluations", "claims")),
    "period": Topic("Origins and ages by", "--period", _named("year", "half-year", "quarter", "month")),
    "ages": Topic("Ages are", "--ages", _named("months", "lags-from-0", "lags-from-1")),
    "incremental": Topic("Figures are", "--incremental or --cumulative", {False: "To date", True: "For each period"}),
    "blanks": Topic("An empty increment is", "--blanks zero or --blanks unknown", _named("zero", "unknown")),
    "decimal": Topic(
        "Decimal mark", "--decimal point or --decimal comma", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
    ),
    "dates": Topic("Dates are", "--dates day-first or --dates month-first", _named("day-first", "month-first")),
    "units": Topic("Amounts are in", "--units", UNITS),
    "skip_formulas": Topic("A formula with no value is", "--skip-formulas", {True: "Unknown"}),
    "skip_rows": Topic("Rows that cannot be read are", "--skip-rows", {True: "Set aside"}),
    "take": Topic("This block is", "--block NUMBER:take=yes", {True: "Taken", False: "Left out"}),
    "first_year": Topic("The first year is", "--first-year YYYY"),
    "across": Topic(
        "Across the top are",
        "--across",
        {"ages": "Ages 12, 24, 36…", "year-ends": "Year-ends, to the last origin's", "origins": "Origins"},
    ),
    "years": Topic(
        "The years are", "--years origin or --years calendar", {"origin": "Origin years", "calendar": "Calendar years"}
    ),
    "list_of": Topic(
        "This list is",
        "--list-of",
        {"claims": "A loss run", "figures": "Figures by origin or year", "postings": "A ledger of AOE"},
    ),
    "as_is": Topic("Figures in doubt are", "--as-is", {True: "Taken as they are"}),
    "merge": Topic("Figures already there", "--merge", {False: "Are replaced", True: "Stay, if not in the file"}),
}


class Guess(NamedTuple):
    """What one topic was taken to be, with the other answers that the user could pick."""

    label: str
    value: Any
    """The answer, or `None` while the question is open."""
    options: Mapping[Any, str]

    @property
    def text(self) -> str:
        return str(self.options.get(self.value, self.value))


def first_few(names: Sequence[str], most: int) -> str:
    """List names for a message, and end with "and more" if there are over `most`."""
    listed = ", ".join(names[:most])
    return f"{listed} and more" if len(names) > most else listed


class Refusal(AoeError):
    """An error that has a remedy on the command line.

    `doubt` is the cause alone, for the window. The message goes on to the remedy.
    """

    def __init__(self, doubt: str, remedy: str) -> None:
        super().__init__(f"{doubt} {remedy}".rstrip())
        self.doubt = doubt


class Answer(NamedTuple):
    """One way to settle a question: a value for the choice `key`."""

    label: str
    key: str
    value: Any
    block: int = 0
    """The number of the block that the choice is for, if it is not the one that asks."""


class Question(Refusal):
    """Something that only the user can settle, by the choice with that `key`. The likeliest answer comes first."""

    def __init__(self, key: str, doubt: str, flag: str, answers: Iterable[Answer] = ()) -> None:
        super().__init__(doubt, f"Settle it with {flag}." if flag else "")
        self.key, self.answers = key, tuple(answers)


@dataclass
class Guesses:
    """The user's choices for one file or block, and a record of what was guessed and remarked on in reading it."""

    choices: Choices
    made: dict[str, Guess] = field(default_factory=dict)
    """The guesses, by the name of the choice. That for a column is named `columns.` and its field."""
    notes: list[str] = field(default_factory=list)

    def settle(self, key: str, guess: Any, doubt: str = "", options: Mapping[Any, str] | None = None) -> Any:
        """Return the user's choice, or else the guess. With neither, raise the `doubt` as a question."""
        topic, given = TOPICS[key], getattr(self.choices, key)
        value, offered = guess if given is None else given, topic.options if options is None else options
        if value is None:
            raise self.ask(key, doubt, offered)
        self.show(key, value, offered)
        return value

    def show(self, key: str, value: Any, options: Mapping[Any, str], label: str = "") -> None:
        """Record a matter that is settled already, so that the user sees it and can change it."""
        self.made[key] = Guess(label or TOPICS[key].label, value, options)

    def ask(self, key: str, doubt: str, options: Mapping[Any, str], flag: str = "") -> Question:
        """Record a matter as open, whatever the user chose, and return the question. `options` are its answers."""
        self.made[key] = Guess(self.made[key].label if key in self.made else TOPICS[key].label, None, options)
        answers = (Answer(label, key, value) for value, label in options.items())
        return Question(key, doubt, flag or TOPICS[key].flag, answers)

    def copy(self) -> Guesses:
        return Guesses(self.choices, dict(self.made), list(self.notes))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def overlaid(choices: Choices, changes: Mapping[str, Any]) -> Choices:
    """Return the choices with some changed. One within a table of choices is named like `columns.paid`."""
    fields = choices.model_dump()
    for key, value in changes.items():
        name, _, inner = key.partition(".")
        if inner or isinstance(value, dict):
            fields[name] = {**fields.get(name, {}), **({inner: value} if inner else value)}
        else:
            fields[name] = None if value in (ALL, "") else value
    return validated(Choices, fields)


def dates_offered(*months: int | None) -> dict[dt.date, str]:
    """Make the answers to a question about a date, from the likely month-ends."""
    return {date_of(month): long_date(date_of(month)) for month in months if month}
