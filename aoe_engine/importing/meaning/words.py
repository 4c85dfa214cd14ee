"""What titles and headings say: which table, which field, which units."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from aoe_engine.importing.values.dates import plain_letters
from aoe_engine.project.data import TRIANGLES, Calendar

NOT_DATA = "not data"
"""Stands for a table of ratios, averages or projections, which is never imported unasked."""


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """In lower case, without accents or punctuation, and with CamelCase taken apart."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:300]).replace("#", " number ")
    return " ".join(re.findall(r"[^\W_]+|%", plain_letters(spaced.replace("A&O", "AOE").replace("O/S", "OS"))))


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{pattern})(?!\w)", text))


_COUNT = r"counts?|cnt|numbers?|num|nbr|no of|n|anzahl|\w+anzahl|nombre|numero"
_DERIVED = (
    r"ratios?|factors?|faktor\w*|severit\w+|averages?|avg|frequency|percent\w*|%|ldfs?|cdfs?|link|age to age|per claim"
    r"|ultimates?|projected|completed|expected|ibnr|premiums?|exposures?|aoe|ulae|salvage|recover\w+|ceded"
    r"|with(out)? pay\w*|cw[on]?p"
)
_DCC = r"dcce?|alae|defen[sc]e|allocated|expenses?"
_PAID = r"paid|payments?|pd|\w*zahlung\w*|bezahlt|gezahlt|payes?|paiements?|pagos?|pagados?"
_OPEN = r"open|pending|offene?|ouverts?|abiertos?"
_CLOSED = r"closed|closings|closures|settled|geschlossene?|erledigte?|clos|cerrados?"
_REPORTED = r"reported|rptd|notified|new|gemeldete?|declares?"
_INCURRED = r"incurred|incur|inc|\w*aufwand|charge"
_CASE = r"case|outstanding|os|\w*reserves?|\w*reserven|\w*ruckstellung\w*"


def table_named(text: str, claims_are_amounts: bool = False) -> str | None:
    """The triangle that a title names, if it names one. "Reported claims" are counts to some, and amounts to others."""
    said = words(text)
    if (exact := said.replace(" ", "_")) in TRIANGLES:
        return exact
    said = re.sub(r"\b(gross|net) of .*|\b(excl\w*|incl\w*|before|after) .*", "", said)
    # In the name of a line, PD is property damage.
    said = re.sub(r"\bpd\b" if segment_named(text) else r"\b(auto|motor|liability|liab|bi) pd\b", "", said)
    counted, of_loss = _has(_COUNT, said), _has(r"loss(es)?|amounts?|indemnity|dollars|usd|eur", said)
    dcc = _has(_DCC, said) and not _has(r"loss(es)?|indemnity", said)
    rules = (
        (NOT_DATA, _has(_DERIVED, said)),
        ("reopened_counts", _has(r"re ?open(ed|ings?|s)", said) and not of_loss),
        ("revision_counts", _has("revisions?", said)),
        (
            "transaction_counts",
            _has("transactions?|payments and closings", said)
            and (counted or not _has(f"{_PAID}|amount", said) or "closings" in said),
        ),
        ("open_counts", not of_loss and (_has(_OPEN, said) or (counted and _has(_CASE, said)))),
        ("closed_counts", not of_loss and _has(_CLOSED, said)),
        (NOT_DATA, counted and _has(_PAID, said)),
        ("reported_counts", counted and _has(f"{_REPORTED}|{_INCURRED}|claims?|schadenanzahl", said)),
        (None, counted or (_has(_PAID, said) and _has(f"{_REPORTED}|{_INCURRED}", said))),
        ("paid_dcc" if dcc else "paid_losses", _has(_PAID, said)),
        (
            "reported_dcc" if dcc else "reported_losses",
            _has(_INCURRED.replace("|inc|", "|"), said)
            or (_has(_REPORTED, said) and (of_loss or dcc or claims_are_amounts)),
        ),
        (NOT_DATA if dcc else "case_reserves", _has(_CASE, said)),
    )
    return next((table for table, holds in rules if holds), None)


def could_name(text: str, table: str) -> bool:
    """For a title that names no table for certain: "Reported claims" are counts or amounts, but not closed ones."""
    return table_named(text, claims_are_amounts=True) is None or table.startswith("reported_")


def claims_are_amounts(titles: Iterable[str]) -> bool:
    """Whether "claims" means money in a file, as it does beside "paid claims" or "claim counts"."""
    return any(_has(r"paid claims|claims paid|claims? counts?", words(title)) for title in titles)


def says_incremental(text: str) -> bool | None:
    said = words(text)
    if _has(
        r"increment\w*|incr|inkrement\w*|non cumulative|not cumulative|movements?|zuwachs\w*|in (the )?(year|period)",
        said,
    ):
        return True
    return False if _has(r"cumul\w*|cum|kumul\w*|acumulad\w+|to date|itd|ltd|ptd|total paid|paid total", said) else None


def units_named(text: str) -> int | None:
    # "Limited to $1 million" gives an amount, not a unit.
    plain = re.sub(r"\b\d{1,3}([.,]\d+)? ?(million|thousand|mio|mn)\b", "", plain_letters(text))
    code = "(eur|usd|chf|gbp|cad|aud|sek|nok|dkk)"
    if re.search(rf"\b(millions?|millionen|mio|mn|m{code}|{code} ?mm?)\b|[$€£] ?mm?\b|\(mm?\)", plain):
        return 1000000
    thousands = (
        rf"\b(thousands?|tausend|tsd|milliers|[kt] ?{code}|{code} ?k|in k)\b|(?<![\d,.])'?000'?s?(?![\d,])|\bt€"
        r"|\bk ?[$€£]|[$€£] ?k\b|\(k\)|\bin 1[,.' ]?000"
    )
    return (
        1000
        if re.search(thousands, plain)
        else 1
        if re.search(r"\bwhole (dollars|units|euros|pounds)", plain)
        else None
    )


def segment_named(text: str) -> str | None:
    match = re.fullmatch(r"(?i:segment|line|line of business|lob|class|sparte) ?: ?(.+)", text)
    return match[1] if match else None


def is_total(text: str) -> bool:
    return _has(
        r"(sub|grand ?)?totals?|totaux|sum|summe|gesamt\w*|all( years)?|averages?|avg|mean|weighted|selected|check",
        words(text),
    )


_DATE = r"(?:date|dt|dte|day|datum)"
_PERIOD = r"(?:years?|yr|half year|half|quarter|qtr|month|period)"


def _dated(event: str) -> str:
    return (
        rf"(?:claim )?(?:{event}) ?{_DATE}|{_DATE} (?:of |de |du )?(?:the )?(?:claim )?(?:{event})"
        rf"|(?:{event}) (?:on|at)"
    )


FIELDS = {
    "claim_id": r"(claim|clm|file|case|loss|schaden|sinistre) ?(id|no|nr|num|nbr|number|nummer|ref|reference|key)"
    r"|claim|id"
    r"|(numero|no) (de )?sinistre",
    "accident_date": _dated("accident|acc|loss|occurrence|occ|injury|incident|event|origin|schaden|survenance|sinistre")
    + "|dol|doa|doi|schadentag",
    "report_date": _dated(
        "report|reported|rpt|rep|notification|notified|notice|open|opened|received|melde|declaration|fnol"
    )
    + "|dor",
    "policy_date": _dated("policy|policy effective|effective|inception|policy inception"),
    "reopen_date": _dated("re ?open|re ?opened"),
    "close_date": _dated(
        "close|closed|closing|closure|settlement|settled|finali[sz]ed|abschluss|schliess|erledigungs|cloture"
    ),
    "transaction_date": _dated(
        "transaction|trans|txn|trx|tran|payment|paid|pay|check|accounting|booking|posting|posted|entry|"
        "activity|movement|buchungs|zahlungs|paiement"
    )
    + "|date|datum",
    "status": r"(claim |current )?status( code)?|open closed|open or closed|statut",
    "valuation": _dated("valuation|val|evaluation|eval|as of|as at|snapshot|extract|development")
    + rf"|(calendar|cal|valuation|evaluation|eval|transaction|payment) {_PERIOD}|valuation|evaluation|as (of|at)|cy"
    r"|year end|stichtag|kalenderjahr",
    "origin": rf"(accident|acc|origin|policy|underwriting|uw|loss|report|occurrence|injury|fiscal) ?{_PERIOD}"
    r"|origin|[apur]y"
    r"|uwy|aq|(schaden|anfall|ursprungs|zeichnungs)jahr|annee de survenance|survenance",
    "age": rf"(development|dev)( {_PERIOD})?( lag| age)?|(age|lag|maturity|delay)( in)?( months| years| quarters)?"
    r"|months?( of development)?|months of maturity|d[yq]|(entwicklungs|abwicklungs)jahr|monate",
    "year": r"year|yr|period|fy|jahr|geschaftsjahr|annee|exercice|ano|twelve months",
    "segment": r"segment( name)?|line( of business)?|lob|class( of business)?|product( line)?|coverage|portfolio"
    r"|reserving (class|segment)|sparte|branche|ramo",
    "measure": r"table|measure|metric|variable|triangle|data type|item",
    "value": r"value|values|amount|wert|betrag|montant",
    "type": r"(transaction|trans|txn|payment) (type|kind|code)|type|kind",
}


def field_named(heading: str) -> str | None:
    said = re.sub(r" (yyyy|mm|dd)( ?(yyyy|mm|dd))*$", "", words(heading))
    exact = said.replace(" ", "_")
    return (
        exact
        if exact in FIELDS
        else next((field for field, pattern in FIELDS.items() if re.fullmatch(pattern, said)), None)
    )


def amount_named(heading: str) -> str | None:
    """The field of a loss run that a column of amounts holds."""
    said = re.sub(r"\bto date\b", "", words(heading))
    if _has(r"recover\w+|salvage|subrogation|ceded|premium|deductible|limit|aoe|ulae|" + _COUNT + "|" + _DATE, said):
        return None
    dcc = _has(_DCC, said) and not _has(r"loss(es)?|indemnity", said)
    if _has(_CASE, said) and not _has(_INCURRED, said):
        return (
            None
            if dcc
            else "case_change"
            if _has(r"changes?|chg|movements?|mvt|delta|adjustment|\w*anderung", said)
            else "case_reserve"
        )
    if _has(_PAID, said) or said in ("dcc", "alae"):
        return "paid_dcc" if dcc else "paid"
    return "incurred" if _has(_INCURRED, said) and not dcc else None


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
}


def yearly_named(heading: str) -> str | None:
    """The field of a table by year that a column holds."""
    said = words(re.sub(r"\(.*\)", "", heading))
    if (exact := _SYMBOLS.get(said, said.replace(" ", "_"))) in BY_YEAR:
        return exact
    if _has(r"ratio|%|percent\w*|per|without|excluding|shocks?|to", said):
        return None
    rules = (
        (
            "paid_aoe",
            _has(r"aoe?|ulae|unallocated|adjusting|claims? handling", said)
            and not _has(f"{_CASE}|unpaid|{_INCURRED}", said),
        ),
        ("staff", _has("staff|ftes?|headcount|adjusters", said)),
        ("premium", _has(r"premiums?|\w*pramien?", said) and not _has("written", said)),
        ("ultimate_losses", _has("ultimates?", said) and not _has(f"{_COUNT}|{_DCC}", said)),
        ("reported_claims", said in ("claims reported", "new claims")),
    )
    return next((field for field, holds in rules if holds), _OF_TRIANGLE.get(table_named(heading) or ""))
