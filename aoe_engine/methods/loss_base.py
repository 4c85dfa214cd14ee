"""The amounts that a ratio is set against and applied to: losses, with DCC if chosen, and past years without their
catastrophes."""

from __future__ import annotations

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr, lift
from aoe_engine.exhibit.formats import FACTOR
from aoe_engine.exhibit.functions import first_known
from aoe_engine.exhibit.gaps import lacking
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Table
from aoe_engine.methods.method import Calibration, Work


def lacks_balance(*balances: Block) -> list[Need]:
    """Return a need for each of the balances that is unknown at the valuation date."""
    return [
        need for each in balances for need in lacking(each, f"{each.name} at the valuation date, typed or developed")
    ]


class Base:
    """The loss amounts that a ratio method works on, with DCC if the segment says so.

    Where the segment has any DCC, that choice is added to the table `settings`.
    """

    def __init__(self, work: Work, settings: Table) -> None:
        self.work, book, losses = work, work.book, work.book.losses
        self.with_dcc = book.segment.dcc_in_base
        if self.with_dcc or losses.unpaid_dcc.complete:
            settings.option("Take losses with DCC as the base, in every ratio method", "dcc_in_base")
        self.ultimate: Expr = losses.ultimate
        self.unpaid_by_origin: Expr = losses.unpaid_by_origin
        self.unpaid, self.known = losses.unpaid, losses.reported_claims_reserve
        self.pure, self.load = losses.pure_ibnr, lift(1.0)
        self.pure_by_origin: Expr = losses.pure_by_origin
        if self.with_dcc:
            self._add_dcc()

    def _add_dcc(self) -> None:
        book, losses = self.work.book, self.work.book.losses
        table = self.work.exhibit.figures("dcc", "Losses with DCC")
        self.work.exhibit.companions.append(book.paid_dcc.table)
        share = first_known(losses.ultimate_dcc.sum() / losses.ultimate.sum(), losses.unpaid_dcc / losses.unpaid)
        about = "Claims not yet reported are taken to bring as much DCC for each unit of loss as the others."
        self.load = table.add("factor_for_dcc", "Factor for DCC", 1 + share, FACTOR, about=about)
        self.unpaid = table.add(
            "unpaid_losses_and_dcc", "Unpaid losses and DCC", losses.unpaid + losses.unpaid_dcc, book.money
        )
        self.pure = table.add("pure_ibnr_with_dcc", "Pure IBNR with DCC", losses.pure_ibnr * self.load, book.money)
        self.known = table.add(
            "case_reserves_and_ibner_with_dcc", "Case reserves and IBNER with DCC", self.unpaid - self.pure, book.money
        )
        self.ultimate = losses.ultimate + losses.ultimate_dcc
        self.unpaid_by_origin = losses.unpaid_by_origin + losses.unpaid_dcc_by_origin
        self.pure_by_origin = losses.pure_by_origin * self.load

    def lacks_unpaid(self) -> list[Need]:
        losses = self.work.book.losses
        return lacks_balance(losses.unpaid) + self._lacks_dcc()

    def _lacks_dcc(self) -> list[Need]:
        return lacks_balance(self.work.book.losses.unpaid_dcc) if self.with_dcc else []

    def lacks_split(self) -> list[Need]:
        """Return what is missing to split the unpaid amounts between claims reported and not yet reported."""
        losses = self.work.book.losses
        if losses.pure_ibnr.complete and losses.reported_claims_reserve.complete:
            return self._lacks_dcc()
        return lacks_balance(losses.case, losses.ibnr) or lacks_balance(losses.pure_ibnr)

    def paid_aoe(self, calibration: Calibration) -> Block:
        return self.adjusted(calibration, calibration.paid_aoe(), "aoe")

    def paid(self, calibration: Calibration) -> Block:
        book = self.work.book
        paid = calibration.take(book.calendar["paid_losses"])
        return self.adjusted(calibration, paid, "paid", calibration.take(book.paid_dcc) if self.with_dcc else None)

    def adjusted(self, calibration: Calibration, column: Block, catastrophe: str, dcc: Expr | None = None) -> Block:
        """Adjust a column of the calibration: add `dcc` if the base includes DCC, and take out the catastrophes.

        `catastrophe` names the catastrophes' figure to take out: "aoe", "paid" or "incurred".
        """
        book, name = self.work.book, column.name
        result: Expr = column
        if self.with_dcc and dcc:
            result, name = result + dcc, f"{name} with DCC"
        typed = {key: getattr(book.segment.calendar, f"catastrophe_{key}") for key in ("aoe", "paid", "incurred")}
        # A year that has only one of a catastrophe's paid and incurred losses typed probably lacks the other.
        counterpart = {"paid": "incurred", "incurred": "paid"}.get(catastrophe, catastrophe)
        other = typed[counterpart]
        if other:
            lacks = [[year in other and year not in typed[catastrophe]] for year in calibration.years]
            column.flag(
                "catastrophe_stays",
                lacks,
                f"The year's catastrophe stays in this, until its losses {catastrophe} are typed.",
                True,
            )
        if typed[catastrophe]:
            left_out = book.catastrophes[catastrophe]
            if left_out.table not in self.work.exhibit.companions:
                self.work.exhibit.companions.append(left_out.table)
            result, name = result - first_known(left_out[calibration.rows, 0], 0.0), f"{name}, less catastrophes"
        return column if result is column else calibration.table.add(f"{column.key}_adjusted", name, result, book.money)

    def loaded(self, calibration: Calibration, column: Block, catastrophe: str) -> Block:
        """Adjust a column that holds the ultimate cost of some claims, taking their DCC to be in proportion."""
        return self.adjusted(calibration, column, catastrophe, column * (self.load - 1))
