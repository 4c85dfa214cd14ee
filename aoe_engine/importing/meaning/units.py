"""Tells what units a text says that amounts are in."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from aoe_engine.importing.meaning.vocabulary import vocabulary, without_foreign_words
from aoe_engine.importing.values.dates import plain_letters

_AN_AMOUNT = re.compile(
    r"(?<!x )(?<!x)(?<!x \$)(?<!in \$)\b\d{1,3}([.,]\d+)? ?(billion|million|thousand|mio|mn|bn|lakh)\b"
)
"""As in "limited to $1 million", which gives no unit."""
_IN_SOMETHING = re.compile(r"\b(?:amounts?|figures|values|dollars|expressed|stated)(?: are)? in (\w+)")


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    given = vocabulary()["units"]

    def written_out(pattern: str) -> str:
        for part in ("times", "whole", "currency"):
            pattern = pattern.replace(f"{{{part}}}", given[part])
        return pattern

    return {key: re.compile(written_out("|".join(each))) for key, each in given.items() if isinstance(each, list)}


@lru_cache(maxsize=8192)
def units_named(text: str) -> int | None:
    """Return the units that a text names, such as 1,000."""
    plain = _AN_AMOUNT.sub("", plain_letters(text))
    return next((int(key) for key, pattern in _patterns().items() if key.isdigit() and pattern.search(plain)), None)


def has_unclear_units(text: str) -> bool:
    """Whether a text speaks of a scale in words that are not known."""
    plain = plain_letters(text)
    is_in_something = any(not without_foreign_words(word) for word in _IN_SOMETHING.findall(plain))
    is_of_scale = is_in_something or bool(_patterns()["unclear"].search(plain))
    return is_of_scale and units_named(text) is None and not re.search(r"dollars|usd|eur|gbp|currency|[$€£]\W*$", plain)
