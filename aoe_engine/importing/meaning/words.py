"""Tells what a title or a heading names: a table, a figure by year, a segment, the units."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

from aoe_engine.importing.meaning.units import units_named
from aoe_engine.importing.meaning.vocabulary import field_named, has_wording, said, vocabulary, words
from aoe_engine.project.data import TRIANGLES, Calendar

NOT_DATA = "not data"
"""The name given to a table of ratios, averages or projections, which is never imported unasked."""

_MEASURES = ("paid", "open", "closed", "reported", "incurred", "case", "reopened", "revision", "transaction", "ibnr")
_SUBJECTS = ("count", "dcc", "aoe", "loss", "amount", "lae")
_OF_A_TABLE = {
    *_MEASURES,
    *_SUBJECTS,
    "claims",
    "gross",
    "net",
    "derived",
    "ultimate",
    "premium",
    "statement",
    "planned",
}
_BETWEEN = re.compile(r"\s+[-–—]+\s+|[–—:|;,()\[\]]|\.\s|_")


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{pattern})(?!\w)", text))


def _meanings(text: str) -> set[str]:
    """Return a title's meanings. A lone word of the trade among several others, as in a note, is no evidence."""
    whole, pieces = said(text), [each for each in map(said, _BETWEEN.split(text)) if each.any(*_MEASURES)]
    if whole.any("company") or text.endswith("Inc."):
        strangers = 1
    elif whole.any("open", "closed"):
        strangers = 2
    else:
        strangers = 3
    unknown = set(pieces[0].unknown if pieces else ()) - set(vocabulary()["harmless"])
    is_stray = len(whole.meanings & _OF_A_TABLE) == 1 and len(unknown) >= strangers
    found = set() if is_stray else set(whole.meanings)
    if "pd" in found and not found & {*_MEASURES, "line"} and not segment_named(text):
        found.add("paid")
    return found | ({"ibnr"} & whole.included)


def _by_the_rules(meanings: set[str]) -> str | None:
    """Return the table of the first rule in the vocabulary that the meanings satisfy."""
    for rule in vocabulary()["tables"]:
        if any(meanings >= set(each.split()) for each in rule["when"]) and meanings.isdisjoint(rule.get("unless", ())):
            return None if rule["is"] == "unknown" else str(rule["is"])
    return None


def table_named(text: str, claims_are_amounts: bool = False, around: Sequence[str] = ()) -> str | None:
    """The triangle that a title names, if it names one. "Reported claims" are counts to some, and amounts to others.

    The titles `around` it supply what it leaves unsaid, as "Claim counts" does for "Reported".
    """
    if (exact := words(text).replace(" ", "_")) in TRIANGLES:
        return exact
    meanings = _meanings(text)
    if meanings & set(_MEASURES) and meanings.isdisjoint(_SUBJECTS):
        subjects = (said(title).meanings for title in around if not said(title).any(*_MEASURES, "ledger"))
        nearest = next((each for each in subjects if each & set(_SUBJECTS)), frozenset())
        if len(nearest & {"count", "dcc", "aoe", "loss"}) == 1 and ("count" in nearest or "claims" not in meanings):
            meanings |= nearest & set(_SUBJECTS)
    table = _by_the_rules(meanings | ({"claims_are_amounts"} if claims_are_amounts else set()))
    is_statement = any(said(title).any("statement") for title in (text, *around))
    is_bare = meanings.isdisjoint({"case_basis", "reported"}) and "ibnr" not in said(text).excluded
    return "incurred_with_ibnr" if table == "reported_losses" and is_statement and is_bare else table


def measures_in(text: str) -> set[str]:
    """Return the measures that a text names, such as paid, incurred or open."""
    return _meanings(text) & set(_MEASURES)


def is_kind_of_amount(text: str) -> bool:
    """Whether a text names a kind of amount but no measure.

    "Medical" and "Total loss" do: they need a title to say whether they are paid or incurred.
    """
    meant = said(text)
    is_other = len(meant.unknown) > 1 or meant.any(*_MEASURES, "line", "count", "company")
    return meant.any("part", "loss", "dcc", "recovery") and not is_other


def are_kinds_of_amount(names: Collection[str]) -> bool:
    """Whether some names divide an amount into its kinds. BI and PD alone are lines of business instead."""
    own = [name for name in names if words(name) != "total"]
    return all(map(is_kind_of_amount, own)) and any(said(name).any("loss", "dcc") for name in own)


def could_name(text: str, table: str) -> bool:
    """Whether a title that names no table for certain could be this table's.

    "Reported claims" could be counts or amounts, but not closed ones.
    """
    return table_named(text, claims_are_amounts=True) is None or table.startswith("reported_")


def claims_are_amounts(titles: Iterable[str]) -> bool:
    """Whether "claims" means money in a file, as it does beside "paid claims" or "claim counts"."""
    return any(_has(r"paid claims|claims paid|claims? counts?", words(title)) for title in titles)


def is_count_or_amount(text: str) -> bool:
    """Whether a title is like "Claims outstanding", which is a count in the US and an amount in the UK."""
    return said(text).meanings - {"line", "total"} == {"claims", "case", "outstanding"}


def says_incremental(*texts: str) -> bool | None:
    """Whether the first text to speak of it says that figures are for each period, or to date; `None` if none does."""
    for text in texts:
        if has_wording("incremental", text) or has_wording("cumulative", text):
            return has_wording("incremental", text)
    return None


def segment_named(text: str) -> str | None:
    """Return the name in a title such as "Segment: Auto"."""
    match = re.fullmatch(r"(?i:segment|line|line of business|lob|class|coverage|sparte) ?: ?(.+)", text)
    return match[1] if match else None


def names_in(title: str) -> list[str]:
    """Return the parts of a title that could name a segment: those that do not speak of the table."""
    found = []
    for piece in filter(None, map(str.strip, _BETWEEN.split(title))):
        parts = piece.split()
        # "Auto Liability Paid Losses" has both, with nothing between them.
        runs = (
            parts[start:end]
            for end in range(len(parts), 0, -1)
            for start in range(end)
            if 0 in (start, len(parts) - end)
        )
        names = [" ".join(run) for run in runs if _is_a_name(run)] if len(parts) < 14 else []
        if (name := max(names, key=len, default="")) and (name == piece or said(name).any("line")):
            found.append(name)
    return found


def _is_a_name(parts: list[str]) -> bool:
    whole, ends = said(" ".join(parts)), (said(parts[0]), said(parts[-1]))
    of_table = whole.meanings & _OF_A_TABLE or whole.included or whole.excluded or units_named(" ".join(parts))
    has_ends = all(each.unknown or each.meanings or len(part) == 1 for each, part in zip(ends, (parts[0], parts[-1])))
    return not of_table and has_ends and bool(whole.unknown or whole.any("line", "part", "whole", "total"))


def unexplained_words(title: str, names: Iterable[str]) -> list[str]:
    """Return the words of a title that are not the vocabulary's, and are no part of a client's or a segment's name.

    A name is one of `names`, or has a word such as "Marine" or "Mutual", or stands apart with capital letters.
    """
    named = [*names]
    for name in names_in(title):
        if said(name).any("line", "company") or not any(word.islower() and len(word) > 3 for word in name.split()):
            named.append(name)
    if company := re.match(r"(?i).*\b(insurance|mutual|company|group|inc)\b", title):
        named.append(company[0])
    explained = {*vocabulary()["harmless"], *(word for name in named for word in words(name).split())}
    return [word for word in said(title).unknown if len(word) > 1 and word not in explained]


def is_total(text: str) -> bool:
    return has_wording("total", text)


BY_YEAR = {
    **dict.fromkeys(Calendar.model_fields, "calendar"),
    **dict.fromkeys(("ibnr", "unpaid_losses", "unpaid_dcc", "unreported_dcc"), "balances"),
    "premium": "premium",
    "ultimate_losses": "ultimates",
}
"""What a table by year can hold, and the part of a segment that each goes to."""
_SYMBOLS = {f"a{n}": f"group{n}_claims" for n in "1234"} | {f"c{n}": f"group{n}_paid" for n in "1234"}
_SYMBOLS |= {"ai": "ibnr_claims", "r": "reported_claims_reserve", "i": "pure_ibnr"}
_OF_TRIANGLE = {
    "reported_counts": "reported_claims",
    "closed_counts": "closed_claims",
    "open_counts": "open_claims",
    "transaction_counts": "transactions",
    "reopened_counts": "reopened_claims",
    "revision_counts": "revisions",
    "paid_losses": "paid_losses",
    "case_reserves": "case_reserves",
    "reported_losses": "incurred_losses",
    "paid_dcc": "dcc_payments",
    "paid_aoe": "paid_aoe",
}


def yearly_named(heading: str) -> str | None:
    """Return the field of a table by year that a column's heading names, if it names one."""
    bare = re.sub(r"\(.*\)", "", heading)
    if (exact := _SYMBOLS.get(words(bare), words(bare).replace(" ", "_"))) in BY_YEAR:
        return exact
    meant = said(bare)
    if _has(r"without|excluding|shocks?|cat|catastrophes?|to", words(bare)) or said(heading).any("planned", "ceded"):
        return None
    rules = (
        (
            "staff",
            (meant.any("staff") and not meant.any("account", "expense", "paid", "amount", "aoe"))
            or meant.meanings >= {"staff", "ledger"},
        ),
        ("premium", meant.any("premium") and not meant.any("written")),
        ("ultimate_losses", meant.any("ultimate") and not meant.any("count", "dcc", "aoe")),
        ("reported_claims", words(bare) in ("claims reported", "new claims", "claims opened")),
    )
    named = next((field for field, holds in rules if holds), _OF_TRIANGLE.get(table_named(bare) or ""))
    return None if meant.any("derived") else named


NOT_AN_AMOUNT = ("count", "premium", "other", "derived", "ceded", "planned", "ultimate", "ibnr")
"""The meanings that show a column of a loss run to hold none of the claims' amounts."""


def measure_of(heading: str) -> str | None:
    """Return the measure that a loss run's heading names: paid, incurred, the case reserve or its change."""
    meant = said(heading)
    if meant.any(*NOT_AN_AMOUNT) or field_named(heading):
        return None
    if meant.any("incurred", "inc"):
        return "incurred"
    if meant.any("case", "unpaid"):
        return "case_change" if meant.any("change") else "case_reserve"
    is_paid = meant.any("paid") or (meant.any("pd") and len(words(heading)) > 2)
    return "paid" if is_paid or words(heading) in ("dcc", "alae") else None
