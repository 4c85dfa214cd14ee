"""Tests a listing's reserves against its other figures: a closed claim has none, and paid + case = incurred."""

from __future__ import annotations

from itertools import product

import numpy as np

from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.amounts import CENTS, PARTS, first_amounts, role_of
from aoe_engine.importing.meaning.words import measure_of

_OFTEN = 0.2
"""The share of the rows above which a difference is the file's habit, and not a slip."""


def _fields_of(whole: str, columns: dict[str, int]) -> list[str]:
    """Return the fields that make up one amount."""
    return [name for name in columns if PARTS.get(name, (name,))[0] == whole]


def tie_out(records: Records, columns: dict[str, int], is_closed: np.ndarray, guesses: Guesses) -> None:
    """Take a "reserve" for the incurred amount where closed claims prove it, and ask where the figures disagree.

    Each row must have balances. `is_closed` marks those of the first rows that are of closed claims.
    """

    def amount(whole: str) -> np.ndarray:
        signs = {name: PARTS[name][1] if name in PARTS else 1 for name in _fields_of(whole, columns)}
        return np.asarray(sum(sign * first_amounts(records, columns[name]) for name, sign in signs.items()))

    def others(role: str) -> np.ndarray:
        places = [at for at, text in records.full.items() if role_of(text) == role and measure_of(text) != "incurred"]
        return np.asarray(sum(first_amounts(records, at) for at in places))

    def misfits(total: np.ndarray, parts: np.ndarray, among: np.ndarray | bool = True) -> np.ndarray:
        """Mark the rows in which a total is not its parts, with whichever expense and recoveries fit best."""
        extras = product((0, amount("paid_dcc"), others("dcc")), (0, others("aoe")), (0, 1, -1))
        sums = (parts + dcc + aoe + sign * recoveries for dcc, aoe, sign in extras)
        return np.asarray(min(((np.abs(total - each) > CENTS) & among for each in sums), key=np.count_nonzero))

    paid, case, recoveries = amount("paid"), amount("case_reserve"), others("recovery")
    reserves, heading = _fields_of("case_reserve", columns), records.name(columns["case_reserve"])
    if "incurred" in columns:
        wrong, incurred = misfits(amount("incurred"), paid + case), records.name(columns["incurred"])
        if wrong.sum() > _OFTEN * np.count_nonzero(paid + case):
            options = {"": "None: the reserves are taken as they stand"}
            if _fields_of("incurred", columns) == ["incurred"]:
                options[incurred] = f"{incurred}: the reserves are this less what is paid"
            doubt = f"paid and reserves do not add up to '{incurred}', as in row {records.rows[wrong.argmax()] + 1}."
            raise records.ask(guesses, "incurred", f"{doubt} Which column gives the incurred?", options)
    held = is_closed & (np.abs(case) > CENTS)
    if held.sum() <= max(1, _OFTEN * is_closed.sum()):
        return
    is_paid = is_closed & (paid != 0)
    is_settled = "incurred" in columns or "incurred" in guesses.choices.columns
    if not is_settled and misfits(case, paid, is_paid).sum() < 0.1 * is_paid.sum():
        guesses.note(f"'{heading}' equals what is paid on closed claims, so it is taken as the incurred amount.")
        columns |= {name.replace("case_reserve", "incurred"): columns.pop(name) for name in reserves}
        return
    doubt = (
        f"{held.sum():,} closed claims have an amount under '{heading}', as in row {records.rows[held.argmax()] + 1}."
    )
    if len(reserves) > 1:
        guesses.settle("as_is", None, f"{records.view.sheet.where()}: {doubt}")
    elif is_settled:
        options = {"": "None: it is left out", heading: heading}
        raise records.ask(guesses, "case_reserve", f"{doubt} Is it the case reserve?", options)
    else:
        options = {"": "No", heading: f"{heading}: it includes what is paid"}
        raise records.ask(guesses, "incurred", f"{doubt} Is it the incurred amount?", options)
