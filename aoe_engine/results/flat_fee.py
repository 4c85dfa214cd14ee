"""A contract's flat yearly fee, as a loading on the fees by claim of all the segments."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.formats import PERCENT, money_format
from aoe_engine.exhibit.functions import total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.fees import latest_fees
from aoe_engine.project.model import Project


def load_flat_fee(project: Project, books: Sequence[Book]) -> tuple[Exhibit, Block | None]:
    """Return the exhibit in which the flat fee is typed, and the loading if there is such a fee."""
    exhibit, money = Exhibit("flat_fee", "The flat yearly fee", project, None), money_format(project.units)
    table = exhibit.figures("fee", "A flat yearly fee, for all the segments")
    table.hint = "It is spread over the claims in proportion to their own fees, so it runs off as they do."
    flat = table.add("flat", "Flat yearly fee", None, money, inputs=Inputs.at(project, "fees", "flat"))
    if not project.fees.flat:
        flat.rests_on("it is still 0", lambda: flat <= 0)
        return exhibit, None
    about = "The fees for the latest year's new claims and the annual fees due in it, in all the segments."
    fees = total(map(latest_fees, books))
    by_claim = table.add("by_claim", "Latest year's fees by claim", fees.number, money, about=about)
    by_claim.snapshot = True
    by_claim.rests_on("the claim counts still give this figure", lambda: (fees - by_claim) ** 2 <= 1e-6)
    loading = table.add("loading", "Loading for the flat fee", flat / by_claim, PERCENT, strong=True)
    reason = "Left out: the latest year has no fees by claim to spread it over."
    flat.flag("flat_fee_left_out", not loading.complete, reason, serious=True)
    return exhibit, loading if loading.complete else None
