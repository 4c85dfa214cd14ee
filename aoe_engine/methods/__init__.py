"""The methods. `METHODS` is the one list of them, in the order in which they are shown and preferred."""

from aoe_engine.methods import (
    benchmark,
    brian,
    conger_nolibos,
    expected_paid,
    fees,
    johnson,
    kittel,
    loss_activity,
    new_york,
    ohlsson,
    paid_to_paid,
    staffing,
    transaction_count,
    work_study,
)

METHODS = (
    transaction_count.METHOD,
    johnson.METHOD,
    brian.METHOD,
    work_study.METHOD,
    staffing.METHOD,
    paid_to_paid.METHOD,
    kittel.METHOD,
    expected_paid.METHOD,
    conger_nolibos.METHOD,
    new_york.METHOD,
    benchmark.METHOD,
    loss_activity.METHOD,
    ohlsson.METHOD,
    fees.METHOD,
)

LESS_BIASED_BY_GROWTH = (conger_nolibos.METHOD, kittel.METHOD)
"""The methods that can stand in for a ratio to payments, the least biased first."""
