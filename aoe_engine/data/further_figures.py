"""Figures by calendar year that only some methods use."""

from __future__ import annotations

from aoe_engine.data.tables import Data
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import COUNT
from aoe_engine.exhibit.table import Exhibit


def claim_groups(data: Data, exhibit: Exhibit) -> dict[str, list[Block]]:
    """The counts ("claims") and payments ("paid") of each calendar year, in Ohlsson's four groups."""
    table = exhibit.columns("groups", "Claims by when they opened and closed", data.periods)
    table.notes.append(
        "Group 1 opened and closed in the year; 2 was open at its start, and closed; 3 opened in it and is still "
        "open; 4 was open throughout."
    )
    return {
        kind: [data.calendar_column(table, f"group{n}_{kind}", f"Group {n} {name}", None, format) for n in (1, 2, 3, 4)]
        for kind, name, format in (("claims", "claims", COUNT), ("paid", "payments", data.money))
    }


def catastrophes(data: Data, exhibit: Exhibit) -> dict[str, Block]:
    """The catastrophes' part of paid AOE ("aoe"), of paid losses and of incurred losses, by calendar period."""
    table = exhibit.columns("catastrophes", "Catastrophes", data.periods)
    table.hint = "Optional. The methods on amounts leave these out of each year's ratio."
    table.notes.append("What is still unpaid of a catastrophe stays in the base, at the ratio of other claims.")
    names = {"aoe": "Catastrophe AOE", "paid": "Catastrophe losses paid", "incurred": "Catastrophe losses incurred"}
    found = {
        key: data.calendar_column(table, f"catastrophe_{key}", name, None, data.money) for key, name in names.items()
    }
    lopsided = found["aoe"].known != (found["paid"].known | found["incurred"].known)
    for block in found.values():
        block.flag(
            "one_sided", lopsided & block.known, "Only one side of the year's ratio is left out. Type the other.", True
        )
    for key, whole in (("aoe", "paid_aoe"), ("paid", "paid_losses")):
        found[key].flag(
            "above_the_total",
            found[key].value > data.calendar[whole].value,
            "This is more than the year's total.",
            True,
        )
    return found


def paid_dcc(data: Data, exhibit: Exhibit) -> Block:
    """The DCC paid in each calendar period."""
    table = exhibit.columns("calendar_dcc", "Calendar-year DCC", data.periods)
    return data.calendar_column(table, "dcc_payments", "Paid DCC", data.in_period("paid_dcc"), data.money)
