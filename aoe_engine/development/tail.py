"""The tail factor, where it is not typed: a fitted curve, or reported over paid losses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.data.tables import Data, age_axis
from aoe_engine.development.fitting import fit_line
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, aggregate, lift
from aoe_engine.exhibit.formats import FINE, Format
from aoe_engine.exhibit.functions import exp, ln, pick, rounded
from aoe_engine.project.assumptions import Development

_SMALL_FACTOR = Format(5)
_BASES = {"exponential": "Exponential decay", "inverse_power": "Inverse power"}


class Tail(NamedTuple):
    """A tail factor, with the key and the text of the flag that it gets if it is unknown."""

    factor: Expr
    failure: str
    reason: str


def tail_factor(data: Data, name: str, selected: Block) -> Tail:
    """Offer the choice of tail. Returns the factor, and the reason if there is none."""
    settings: Development = getattr(data.segment.development, name)
    typed = 1.0 if isinstance(settings.tail, str) else settings.tail
    from_reported = {"reported_to_paid": "Reported ÷ paid"} if name == "paid_losses" else {}
    selected.table.option(
        "Tail",
        "development",
        name,
        "tail",
        choices={typed: "None" if typed == 1 else "Typed", **_BASES, **from_reported},
    )
    if settings.tail in _BASES:
        return _fitted(data, name, settings, selected)
    if settings.tail == "reported_to_paid" and from_reported:
        last = data.time.ages.tolist().index(data.time.latest_ages[0])
        ratio = data.triangles["reported_losses"][0, last] / data.triangles[name][0, last]
        reason = "The tail needs paid and reported losses above zero at the last age."
        return Tail(pick(ratio.value > 0, ratio, UNKNOWN), "tail_lacks_losses", reason)
    return Tail(UNKNOWN, "tail_not_for_this", "Reported ÷ paid is a tail for paid losses only.")


def _fitted(data: Data, name: str, settings: Development, selected: Block) -> Tail:
    """Fit a curve to the selected factors and extend it. Returns the tail, and the reason if there is none."""
    exhibit, ages, step = selected.table.exhibit, data.time.cycle_ages, data.time.age_months
    power = settings.tail == "inverse_power"
    points = exhibit.rows("tail_points", f"Tail: {_BASES[str(settings.tail)].lower()} fit", age_axis(ages))
    points.notes.append("Selected factors of 1 or less have no logarithm, and are left out of the fit.")
    every_age = {age: str(age) for age in ages[:-1].tolist()}
    points.option("Fit from age", "development", name, "fit_from", choices={None: "First", **every_age})
    points.option("to age", "development", name, "fit_to", choices={None: "Last", **every_age})
    points.option("Years to extend", "development", name, "fit_years", choices=range(1, 101))
    chosen = (ages >= (settings.fit_from or 0)) & (ages <= (settings.fit_to or ages[-1])) & (ages < ages[-1])
    # Off the cycle, no origin has yet completed the step before the tail.
    unreached = ~selected.known & (ages < ages[-1]) & (ages + step > data.time.latest_ages[0])
    chosen = chosen & ~unreached
    x = points.add("x", "x: ln(age)" if power else "x: age", pick(chosen, ln(ages) if power else ages, UNKNOWN), FINE)
    y = points.add("y", "y: ln(factor − 1)", pick(chosen, ln(selected - 1), UNKNOWN), FINE)
    if y.known.sum() < 2:
        return Tail(
            UNKNOWN,
            "tail_lacks_factors",
            "A fitted tail needs two or more selected factors above 1 among the chosen ages.",
        )
    figures = exhibit.figures("tail_fit", "Tail: fitted line")
    intercept, slope = fit_line(figures, x, y)
    selected.rests_on("the fitted curve falls with age, or does not, as it did", lambda: slope >= 0)
    if slope.number >= 0:
        return Tail(
            UNKNOWN,
            "tail_does_not_fall",
            "The factors at the chosen ages do not fall with age, so no tail can be fitted to them.",
        )

    def curve(at: np.ndarray) -> Expr:
        return 1 + exp(intercept + slope * (ln(at) if power else lift(at)))

    if unreached.any():
        selected.table.notes.append("No origin has completed the step before the tail, so it takes the fitted factor.")
        selected.fill(pick(unreached, rounded(curve(ages), 3) if settings.round_factors else curve(ages), UNKNOWN))
    later = ages[-1] + step * np.arange(settings.fit_years * 12 // step)
    table = exhibit.columns("tail_factors", "Tail: fitted factors past the triangle", age_axis(later))
    factors = table.add(
        "fitted_factor", "Fitted factor", curve(later).T, _SMALL_FACTOR, footnote="1 + exp(intercept + slope × x)"
    )
    series = [Series("Selected", selected[:, :-1], "dots"), Series("Fitted", curve(ages[:-1]), "line")]
    figures.charts.append(Chart("Fitted curve", age_axis(ages[:-1]), series, selected.format))
    return Tail(
        figures.add("fitted_tail", "Fitted tail", aggregate("PRODUCT", factors, None), FINE, strong=True),
        "tail_diverges",
        "The fit diverges.",
    )
