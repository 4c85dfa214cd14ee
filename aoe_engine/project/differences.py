"""How two projects differ, in words."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from typing import Any

from pydantic import BaseModel

from aoe_engine.project.edits import Path
from aoe_engine.project.review import Change

_SHARES = {
    "trend",
    "rate",
    "ratio",
    "curve",
    "q",
    "s",
    "r",
    "u1",
    "u2",
    "u3",
    "payout",
    "exposure_growth",
    "fixed_by_year",
}
_UNSAID = {"triangles", "calendar", "by_age", "text"}
_LONGEST = 80
_NAMES = {
    **{word: word.upper() for word in ("aoe", "dcc", "ibnr", "bf", "u1", "u2", "u3")},
    **{word: word.title() for word in ("johnson", "brian", "kittel", "ohlsson")},
    "conger nolibos": "Conger-Nolibos",
    "new york": "New York",
    "run off": "run-off",
}
_NAME = re.compile(rf"\b({'|'.join(_NAMES)})\b")
_SETTINGS = {
    "origin_months": "months in an origin",
    "age_months": "months between ages",
    "months_skipped": "months before the first origin",
    "year_end_month": "month in which the year ends",
    "evaluations": "dates of the earlier diagonals",
    "paid_aoe_span": "what a year's paid AOE is for",
    "complete_history": "the book began with the first origin",
    "units_before": "units in which the amounts were entered",
    "methods": "methods in use",
    "job": "what the client has",
    "name": "name of the segment",
    "carried": "carried reserve",
    "dcc_in_base": "DCC in the base",
    "review.author": "actuary",
    "review.date": "review date",
    "review.reviewer": "reviewer",
    "schedule_p.wanted": "Schedule P in the exports",
    "schedule_p.rule": "rule for Schedule P",
    "schedule_p.unpaid": "unpaid AOE in Schedule P",
    "fees.report": "fee for a new claim",
    "fees.annual": "annual fee",
    "fees.covered_years": "years that the first fee covers",
    "fees.takeover": "takeover fee",
    "fees.prepaid": "fees prepaid",
    "fees.deduct_prepaid": "deduct the fees prepaid",
}
_WORK = {"payment": "interim payment", "maintenance": "year open", "revision": "reserve revision"}


def name_of(path: Path) -> str:
    """For a list, such as "Closing weight" or "Reported counts, 2024, 12"."""
    said = _SETTINGS.get(str(path[-1])) or _SETTINGS.get(".".join(map(str, path)))
    is_selection = path[0] in ("development", "weights", "open_share", "closing_share", "payment_rate", "discount")
    words = said or (in_words(path) if is_selection or path[:1] == ("selection",) else "")
    words = words or _spelled(", ".join(str(key) for key in path if key not in _UNSAID))
    return words[:1].upper() + words[1:]


def in_words(path: Path) -> str:
    """For a sentence, such as "closing weight" or "tail factor for paid losses"."""
    match tuple(map(str, path)):
        case ("weights", kind):
            words = f"{_WORK.get(kind, kind)} weight"
        case ("selection", "weights", method):
            words = f"weight on the {method} method"
        case ("selection", "amount"):
            words = "selected reserve"
        case ("selection", "low" | "high" as end):
            words = f"{end} estimate"
        case ("prior_origins", table, year):
            words = f"{table} of the prior years for {year}"
        case ("carried",):
            words = "carried reserve"
        case ("discount", "curve", year):
            words = f"spot rate for year {year}"
        case ("development", triangle, "by_age", age):
            words = f"factor for {triangle} from {age} months"
        case ("development", triangle, "tail"):
            words = f"tail factor for {triangle}"
        case ("development", triangle, "rule"):
            words = f"average for {triangle}"
        case ("development", triangle, "excluded", origin, age):
            words = f"exclusion of the {origin} link ratio of {triangle} from {age} months"
        case (share, "by_age", age):
            words = f"{share} at {age} months"
        case (share, "excluded", origin, age):
            words = f"exclusion of the {origin} {share} at {age} months"
        case (*rate, "excluded", year):
            words = f"exclusion of {year} from the {' '.join(rate)} average"
        case keys:
            words = " ".join(key for key in keys if key not in ("selection", "balances"))
    return _spelled(words)


def _spelled(words: str) -> str:
    return _NAME.sub(lambda found: _NAMES[found[0]], words.replace("_", " "))


def differences(
    before: Any, after: Any, skip: Collection[str] = (), path: Path = (), name: Callable[[Path], str] = name_of
) -> Iterator[Change]:
    """Of two models of one kind, leaving out the fields named. What they share is not looked into."""
    if before is after:
        return
    if isinstance(before, BaseModel | dict) or isinstance(after, BaseModel | dict):
        old, new = (dict(each or {}) for each in (before, after))
        for key in {**old, **new}:
            if isinstance(before or after, dict) or key not in skip:
                yield from differences(old.get(key), new.get(key), skip, (*path, key), name)
    elif before != after:
        yield Change(what=name(path), before=_shown(before, path), after=_shown(after, path))


def _shown(value: object, path: Path) -> str:
    if value is None and path[-2:-1] == ("by_age",):
        return "as for all ages"
    if value is None or value == "":
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        named = [key for key in map(str, path) if "staffing" not in path and "development" not in path]
        is_share = any(key in _SHARES or key.endswith(("_share", "_rate", "_ratio", "_pattern")) for key in named)
        return f"{value * 100:.10g}%" if is_share else f"{round(value, 6) or value:,.12g}"
    if isinstance(value, tuple) or (isinstance(value, str) and re.fullmatch(r"[a-z]+(_[a-z]+)+", value)):
        value = _spelled(", ".join(map(str, value)) if isinstance(value, tuple) else value) or "none"
    text = "a picture" if path[-1] == "logo" else " ".join(str(value).split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
