"""Decides what a loss run's rows are, and how their amounts and states are meant."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.columns import CLOSED, OPEN
from aoe_engine.importing.loss_run.history import CENT, ClaimHistories, ClosedBy, Rules
from aoe_engine.importing.loss_run.ordering import SortedRows, starts
from aoe_engine.importing.meaning.vocabulary import said as meanings_of
from aoe_engine.importing.meaning.words import says_incremental

_ENOUGH_STEPS = 20


@dataclass
class RuleFinder:
    """Works out a loss run's `Rules` from its headings and a sample of whole claims."""

    records: Records
    headings: Mapping[str, str]
    """The heading of each field's column."""
    guesses: Guesses
    sample: SortedRows
    at_month_ends: bool
    evaluated: bool
    """Whether the rows' date is headed as that of an evaluation."""

    def __post_init__(self) -> None:
        self.has_reserves = bool({"case_reserve", "case_change"} & self.sample.fields)
        self.from_incurred = not self.has_reserves and {"incurred", "paid"} <= self.sample.fields

    def rules(self, last_day: int) -> Rules:
        headings, guesses, sample = self.headings, self.guesses, self.sample
        of_claim = bool({"status", "close_date"} & set(headings)) and len(sample.firsts) == len(sample.claim)
        one_row = "transaction_date" not in headings or (of_claim and not self.evaluated)
        are_claims = guesses.choices.rows == "claims" if guesses.choices.rows else one_row
        balances = set() if are_claims else self._to_date(["paid", "paid_dcc"])
        kind = self._kind(one_row, bool(balances))
        if "incurred" in headings and not self.from_incurred and kind != "claims":
            balances |= self._to_date(["incurred"])
        if "case_reserve" in headings and (kind == "claims" or self._reserves_are_balances()):
            balances.add("case_reserve")
        if kind != "claims" and "case_change" in sample.fields and self._share_negative("case_change") == 0:
            guesses.note(
                "The changes of reserve are never negative. If they are balances, or if payments are to be taken off "
                "them, the case reserves are too high."
            )
        rules = Rules(kind, frozenset(balances), self._closed_by(kind), last_day)
        return self._with_incurred(rules) if self.from_incurred else rules

    def _kind(self, one_row: bool, has_totals: bool) -> str:
        """Decide whether the rows are claims, evaluations or transactions."""
        where, kind = self.records.view.sheet.where(), "claims" if one_row else "transactions"
        if "transaction_date" not in self.headings and self.guesses.choices.rows not in (None, "claims"):
            doubt = f"{where}: rows that are {self.guesses.choices.rows} need a date, and no column is plainly that."
            raise self.guesses.ask("rows", doubt, {"claims": "Claims"}, "--column transaction_date=HEADER, or --rows")
        if not one_row and (self.evaluated or (has_totals and self.at_month_ends)):
            kind = "evaluations"
            shares_days = (self.sample.dated & ~starts(self.sample.key)).any() and "part" not in self.headings
            if shares_days and not (self.evaluated or self.guesses.choices.rows):
                doubt = f"{where}: a claim has several rows at one month's end, each with amounts to date."
                options = {"evaluations": "Claimants, which add up", "transactions": "Transactions: the last counts"}
                raise self.guesses.ask("rows", doubt, options)
        return str(self.guesses.settle("rows", kind))

    def _to_date(self, fields: list[str]) -> set[str]:
        """Return those of some fields that hold running totals. The first that the file has is the one asked about."""
        names = [name for name in fields if name in self.headings]
        with_paid = {"paid_dcc"} if "part" in self.headings else set()
        if not names:
            return set()
        heading = self.headings[names[0]]
        doubt = (
            f"{self.records.view.sheet.where()}: from the way that '{heading}' moves from one row of a claim to the "
            "next, it may be the amount to date, or the amount for each period or payment."
        )
        incremental = self.guesses.settle("incremental", self._is_incremental(names[0]), doubt)
        said = {name: says_incremental(self.headings[name]) for name in names[1:]}
        differs = {name for name in said if said[name] is not None and self._is_incremental(name) == (not incremental)}
        return differs if incremental else set(names) - differs | with_paid

    def _is_incremental(self, name: str) -> bool | None:
        """Whether a column of payments holds movements; `None` where heading and figures disagree, or neither is
        plain."""
        readings = [self._steps(name)]
        if self.evaluated or self.at_month_ends:  # the rows of one day may be several claimants'
            readings.append(self._steps(name, by_day=True))
        falls, stays, rises = steps = min(readings)
        total, said = sum(steps), says_incremental(self.headings[name])
        often_falls, seldom_falls = falls > 0.15 * total, falls <= 0.02 * total
        if said is not None:
            return None if not said and often_falls and total > _ENOUGH_STEPS else said
        if often_falls:
            return True
        if self.evaluated:
            return False if falls <= 0.05 * total else None
        if total > _ENOUGH_STEPS:
            # Level weekly benefits seldom fall either, but they also seldom rise.
            is_one_payment = "payment" in meanings_of(self.headings[name]).meanings
            return False if seldom_falls and stays and rises > 0.2 * total and not is_one_payment else None
        return None if stays + rises > (2 if self.at_month_ends else 5) else True

    def _steps(self, name: str, by_day: bool = False) -> tuple[int, int, int]:
        """Count how often an amount, once positive, falls, stays and rises from one of a claim's rows to the next.

        `by_day` steps from the sum of one day's rows to that of the next.
        """
        rows = self.sample
        paid, claim = rows.column(name), rows.claim
        known = rows.dated & ~np.isnan(paid)
        if by_day:
            paid, known = rows.of_day(np.nan_to_num(paid)), (rows.of_day(known) > 0) & starts(rows.key)
        elif "category" in rows.fields:
            claim = claim * 2**16 + rows.column("category")
        order = np.flatnonzero(known)[np.argsort(claim[known], kind="stable")]
        steps = np.diff(paid[order])[(np.diff(claim[order]) == 0) & (paid[order][:-1] > 0)]
        return int((steps < 0).sum()), int((steps == 0).sum()), int((steps > 0).sum())

    def _share_negative(self, name: str) -> float | None:
        """Return the share of the amounts other than zero that are negative; `None` if they are too few to tell."""
        amounts = np.nan_to_num(self.sample.column(name))
        negative, positive = int((amounts < -CENT).sum()), int((amounts > CENT).sum())
        return negative / (negative + positive) if negative > 1 or positive > 20 else None

    def _reserves_are_balances(self) -> bool:
        if (self._share_negative("case_reserve") or 0) < 0.1:
            return True
        self.guesses.note(f"'{self.headings['case_reserve']}' is often negative, so it is taken as changes of reserve.")
        return False

    def _with_incurred(self, rules: Rules) -> Rules:
        """Add to the rules the reading of incurred losses that leaves the likeliest case reserves.

        Incurred may be a balance where paid is not, and may include expense.
        """
        heading = self.headings["incurred"]
        said = says_incremental(heading)
        usual = "paid" in rules.balances if said is None else not said
        readings = [
            rules._replace(balances=rules.balances | ({"incurred"} if to_date else set()), incurred_has_dcc=has_dcc)
            for has_dcc in ([False, True] if "paid_dcc" in self.headings else [False])
            for to_date in (usual, not usual)
        ]
        best = max(readings, key=self._fit_of_reserves)
        meant = "to date" if rules.one_row or "incurred" in best.balances else "as changes"
        paid = "paid losses and DCC" if best.incurred_has_dcc else "paid losses"
        self.guesses.note(f"Case reserves are '{heading}', taken {meant}, less {paid}.")
        return best

    def _fit_of_reserves(self, rules: Rules) -> int:
        """Score one reading of the case reserves. Rightly read, they come to rest at zero, and are never below it."""
        case, firsts = ClaimHistories(self.sample, rules).case, self.sample.firsts
        last = np.append(firsts[1:], len(case)) - 1
        return int((np.abs(case[last]) < CENT).sum() - np.logical_or.reduceat(case < -CENT, firsts).sum())

    def _closed_by(self, kind: str) -> ClosedBy:
        """Choose what shows that a claim is closed, from the best evidence that the file has."""
        headings, sample, note = self.headings, self.sample, self.guesses.note
        if kind != "claims" and "status" in headings:
            # A status that never changes is today's, repeated on every row.
            seen = (np.logical_or.reduceat(sample.column("status") == each, sample.firsts) for each in (OPEN, CLOSED))
            if np.logical_and(*seen).any():
                return "status"
        if kind == "evaluations" and "close_date" in headings and sample.varies("close_date"):
            return "each date"
        if "close_date" in headings:
            return "date"
        if "status" in headings:
            if kind == "transactions":
                note(
                    "The status is the same on all of a claim's rows, so a closed claim is taken to close with its "
                    "last transaction."
                )
            return "status" if kind == "evaluations" else "date"
        if self.has_reserves or self.from_incurred:
            note("With no status and no close date, a claim is closed while its case reserve is zero.")
            return "reserve"
        note("With no status and no close date, open counts cannot be told.")
        return "nothing"
