"""Looks up a text's meanings among the phrases of `resources/vocabulary.toml`."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from aoe_engine.files import resource
from aoe_engine.importing.values.dates import plain_letters

_SIGNS = {"A&O": "AOE", "a&o": "aoe", "A & O": "AOE", "O/S": "OS", "#": " number ", "&": " and ", "G/L": "ledger"}

_LACKING = re.compile(r"(?i)\((no|without|w/o) (?!of|pay|loss pay)")


class Said(NamedTuple):
    """What a text says, as the vocabulary's meanings, such as "paid", "loss" or "count"."""

    meanings: frozenset[str]
    included: frozenset[str]
    """The meanings that follow "including" and the like."""
    excluded: frozenset[str]
    """The meanings that follow "excluding", "net of" and the like."""
    unknown: tuple[str, ...]
    """The words that the vocabulary lacks, other than numbers."""

    def any(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)


@cache
def vocabulary() -> dict[str, Any]:
    """Return the two files of wordings as one."""
    general, of_runs = (
        tomllib.loads(resource(name).read_text(encoding="utf-8"))
        for name in ("vocabulary.toml", "loss_run_vocabulary.toml")
    )
    return general | of_runs | {"fields": of_runs["fields"] | general["fields"]}


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Put a text in lower case, without accents or punctuation, and with CamelCase taken apart."""
    text = text[:300]
    for sign, meant in _SIGNS.items():
        text = text.replace(sign, meant)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return " ".join(re.findall(r"[^\W_]+|%", plain_letters(spaced)))


@cache
def _phrases() -> tuple[dict[tuple[str, ...], str], list[tuple[re.Pattern[str], str]]]:
    """Return the meaning of each whole phrase, and that of each pattern for a part of a word."""
    groups = {**vocabulary()["means"], **{key: vocabulary()[key] for key in ("including", "excluding")}}
    pairs = [(phrase, meaning) for meaning, phrases in groups.items() for phrase in phrases]
    whole = {tuple(phrase.split()): meaning for phrase, meaning in pairs if "*" not in phrase}
    return whole, [(re.compile(phrase.replace("*", r"\w*")), meaning) for phrase, meaning in pairs if "*" in phrase]


@cache
def _words_of_phrases() -> frozenset[str]:
    return frozenset(word for phrase in (*_phrases()[0], vocabulary()["harmless"]) for word in phrase)


def _phrase_at(parts: tuple[str, ...]) -> tuple[str, int]:
    """Return the meaning of the longest phrase that the words start with, and how many words it has."""
    whole, partial = _phrases()
    length = next((count for count in range(min(len(parts), 12), 0, -1) if parts[:count] in whole), 0)
    if length:
        return whole[parts[:length]], length
    return next((meaning for pattern, meaning in partial if pattern.fullmatch(parts[0])), ""), 1


def _is_foreign(word: str) -> bool:
    """Whether a word is in no phrase of the vocabulary. A lone letter or a number only numbers something."""
    return word.isalpha() and len(word) > 1 and word not in _words_of_phrases() and not _phrase_at((word,))[0]


def without_foreign_words(text: str) -> str:
    return " ".join(word for word in words(text).split() if not _is_foreign(word))


@lru_cache(maxsize=8192)
def said(text: str) -> Said:
    """Read a text's meanings from the left, each time taking the longest phrase that fits.

    A foreign word does not break a phrase up, so it makes a reading doubtful and never makes it another.
    """
    parts = words(_LACKING.sub("(excluding ", text)).split()
    places = [at for at, word in enumerate(parts) if not _is_foreign(word)]
    found: dict[str, set[str]] = {"": set(), "including": set(), "excluding": set()}
    unknown, clause, clause_start = set(range(len(parts))) - set(places), "", len(parts)
    while places:
        meaning, length = _phrase_at(tuple(parts[at] for at in places[:12]))
        if meaning in ("including", "excluding"):
            clause, clause_start = meaning, min(clause_start, places[0])
        elif meaning:
            found[clause].update(meaning.split())
        elif not re.search(r"\d", parts[places[0]]):
            unknown.add(places[0])
        places = places[length:]
    own, included, excluded = (frozenset(each - {"nothing"}) for each in found.values())
    return Said(own, included, excluded, tuple(parts[at] for at in sorted(unknown) if at < clause_start))


def has_wording(name: str, text: str) -> bool:
    """Whether one of the vocabulary's `patterns` is in a text, with or without its foreign words."""
    pattern = rf"(?<!\w)(?:{vocabulary()['patterns'][name]})(?!\w)"
    return bool(re.search(pattern, words(text)) or re.search(pattern, without_foreign_words(text)))


@cache
def _patterns(group: str) -> dict[str, re.Pattern[str]]:
    """Compile, for each field of a group in the vocabulary, the pattern of the headings that name it."""
    date, period = (f"(?:{vocabulary()['patterns'][key]})" for key in ("date", "period"))

    def dated(match: re.Match[str]) -> str:
        event = f"(?:{match[1]})"
        return f"(?:claim )?{event} ?{date}|{date} (?:of |de |du )?(?:the )?(?:claim )?{event}|{event} (?:on|at)"

    return {
        field: re.compile(re.sub(r"\{dated:(.*?)\}", dated, "|".join(patterns)).replace("{period}", period))
        for field, patterns in vocabulary()[group].items()
    }


@lru_cache(maxsize=8192)
def field_named(heading: str, group: str = "fields") -> str | None:
    """Return the field that a column's heading names, such as "origin" or "claim_id", if it names one."""
    text, patterns = re.sub(r" (yyyy|mm|dd)( ?(yyyy|mm|dd))*$", "", words(heading)), _patterns(group)
    exact = text.replace(" ", "_")
    return exact if exact in patterns else next((field for field in patterns if patterns[field].fullmatch(text)), None)


@lru_cache(maxsize=8192)
def field_suggested(heading: str, group: str = "fields") -> str | None:
    """Return the field that a heading names, or would name without one or two words that the vocabulary lacks.

    "Final close date" suggests the close date, and "Birth date" a transaction's, so this only justifies a question.
    """
    parts = words(heading).split()[:10]
    unknown = [at for at, word in enumerate(parts) if said(word).unknown]
    shortened = (
        " ".join(word for at, word in enumerate(parts) if at not in dropped)
        for count in (1, 2)
        for dropped in combinations(unknown, count)
    )
    return field_named(heading, group) or next(filter(None, (field_named(text, group) for text in shortened)), None)
