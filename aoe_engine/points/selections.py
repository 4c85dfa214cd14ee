"""Points on the methods: those that give no reserve, defaults that may not fit, and conditions that bias them."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.formats import RATIO, WHOLE_PERCENT, Format, capitalised, listed, uncapitalised
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods import LESS_BIASED_BY_GROWTH, METHODS
from aoe_engine.methods.method import Method, Run
from aoe_engine.points.point import MATERIAL, NOTICEABLE, Fix, Level, Point, if_it_matters, moved_by, offer
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.comparison import short_of_whole
from aoe_engine.results.conditions import latest_shift
from aoe_engine.results.study import Study

BIASED = 0.035  # of the reserve. Ordinary inflation alone takes the paid-to-paid ratio past 2%.
MOSTLY = 0.5  # of IBNR
_BY_ID = {method.id: method for method in METHODS}
_HAVE_THEIR_OWN_POINT = {"no_trend", "growing", "shrinking"}


def no_reserve(study: Study) -> Iterator[Point]:
    """Point out a missing reserve, and weights, methods in use or a range that do not work as typed."""
    chosen = study.book.segment.selection
    if math.isnan(study.selected):
        need = study.needs[0]
        yield Point(
            "no_reserve", "stop", f"There is no reserve yet. Still needed: {need.text}", need.cell or "comparison"
        )
    elif study.left_out and chosen.amount is None:
        runs = [study.run(method) for method in study.left_out]
        needed = runs[0].needs[0].text
        text = (
            f"The weight on {listed([method.name for method in study.left_out])} is left out, as the data gives no "
            f"reserve for that.\nStill needed: {needed}"
        )
        fix = Fix("Remove that weight", {f"selection.weights.{run.method.id}": None for run in runs})
        yield Point("left_out", "check", text, runs[0].method.id, (fix,), (len(runs),), ("comparison",))
    if unknown := sorted(set(chosen.weights) - set(_BY_ID)):
        fix = Fix("Remove them", {f"selection.weights.{key}": None for key in unknown})
        text = f"Some weights name no method, and are not used: {', '.join(unknown)}."
        yield Point("unknown_methods", "check", text, "comparison.indications", (fix,), (len(unknown),))
    if (whole := short_of_whole(chosen.weights)) is not None and chosen.amount is None:
        scaled = {f"selection.weights.{key}": round(weight / whole, 12) for key, weight in chosen.weights.items()}
        text = f"The weights add up to {WHOLE_PERCENT.text(whole, extra=1)}, so each is scaled to make 100%."
        yield Point("weights", "check", text, "comparison.indications", (Fix("Keep them so", scaled),), (whole,))
    if unknown := sorted(set(study.book.chosen_methods) - set(_BY_ID)):
        fix = Fix("Use those proposed", {"methods": None})
        text = f"Some of the methods in use do not exist: {', '.join(unknown)}."
        yield Point("unknown_in_use", "check", text, "comparison.indications", (fix,), (len(unknown),))
    if chosen.range == "all" and None in (chosen.low, chosen.high) and study.relied_on:
        text = "The range spans every method that ran, also those that have no weight."
        yield Point(
            "range", "note", text, "comparison.selection", (Fix("Use the usual range", {"selection.range": None}),)
        )


def failed_developments(study: Study) -> Iterator[Point]:
    """Stop at a selection that gives no factor, since the reserve then falls back on whatever else can run."""
    book = study.book
    for name, developed in book.developed.items():
        if book.fails_to_develop(name):
            column = int(np.argmin(developed.selected.value[0] > 0))
            is_tail = column == developed.selected.shape[1] - 1
            fixes = (Fix("Take no tail", {f"development.{name}.tail": None}),) if is_tail else ()
            text = (
                f"The {uncapitalised(book.triangles[name].name)} give no ultimate, so the reserve does not use them. "
                f"{developed.needs[0].text}"
            )
            yield Point(f"no_ultimate:{name}", "stop", text, Cell(developed.selected, 0, column), fixes)


def trend(study: Study) -> Iterator[Point]:
    """Point out a trend that nobody has reviewed, and offer that of past unit costs where it is clear."""
    book = study.book
    runs = [run for run, _ in study.relied_on if run.method.prices_counts and not run.work.trend]
    if book.segment.trend is not None or not runs:
        return
    text, cell = "The trend has not been reviewed, so costs stay level.", Cell(book.trend)
    for each in runs[0].work.calibrations[-1:]:
        assert each.rate
        used = (each.rate.sample.exist & ~each.rate.sample.struck & (each.rate.sample.ratios.value > 0))[:, 0]
        if used.sum() >= 3:
            years, costs = -book.time.years_to_latest()[each.rows][used], np.log(each.rate.sample.ratios.value[used, 0])
            rate = round(math.expm1(np.polyfit(years, costs, 1)[0]), 3)
            if 0 < abs(rate) < 0.25 and abs(np.corrcoef(years, costs)[0, 1]) > 0.9:
                text += f" Past unit costs moved by {RATIO.text(rate)} a year."
                fix = Fix(f"Take {RATIO.text(rate)}", {"trend": rate})
                level: Level = "check" if abs(moved_by(study, fix.values)) > MATERIAL else "note"
                yield Point("trend", level, text, cell, (fix,), (rate,))
                return
    yield Point("trend", "note", text, cell)


def pure_ibnr(study: Study) -> Iterator[Point]:
    """Doubt a pure IBNR that is all of IBNR, or that is above 0 for report years."""
    book, chosen = study.book, study.book.segment.ultimates
    pure = next((run.work.pure_ibnr for run, _ in study.relied_on if run.work.pure_ibnr), None)
    if not pure or pure.typed.any() or not pure.number > 0:
        return
    usual = {f"ultimates.pure_ibnr_{field}": None for field in ("basis", "share", "of_ultimate")}
    if book.origin_basis == "report":
        text = f"Pure IBNR is {book.money.text(pure.number)}, although a report year has no unreported claims."
        yield from offer(study, "pure_ibnr", text, Cell(pure), Fix("Take none", usual), "stop")
    elif book.losses.pure_ibnr_basis == "share" and chosen.pure_ibnr_share in (None, 1):
        text = (
            f"All {book.money.text(pure.number)} of IBNR is taken to be for unreported claims. That overstates the "
            "reserve where part of it is growth on known claims."
        )
        if abs(moved := moved_by(study, usual)) > 1e-9:
            yield from if_it_matters(moved, "pure_ibnr", text, Cell(pure), Fix("Work it out from the claims", usual))
        elif chosen.pure_ibnr_share is None:
            yield from _share_of_ibnr(study, text, Cell(pure))


def _share_of_ibnr(study: Study, text: str, cell: Cell) -> Iterator[Point]:
    """Offer shares of IBNR to take as pure, where there are no counts to work it out from.

    All of it is the usual convention, and losses alone seldom tell against that. So the point is a note unless they do.
    """
    key = "ultimates.pure_ibnr_share"
    whole = Fix("It is all unreported", {key: 1.0}, "whole")
    half = Fix("Take half of it as unreported", {key: 0.5}, "half")
    advice = "\nChoose a share, type it, or enter the reported counts."
    # Kittel's ratio is to losses as they are reported, on known claims too, so all of IBNR suits it.
    suits = all(run.method.id == "kittel" for run, _ in study.relied_on if run.work.pure_ibnr)
    if not suits and (old := _share_on_old_origins(study.book)) > MOSTLY:
        text += (
            f" {WHOLE_PERCENT.text(old)} of it is on origins that ended at least two years ago, and few claims are "
            "reported so late."
        )
        recent = Fix("Take only that of the newer origins as unreported", {key: round(1 - old, 2)})
        yield from if_it_matters(moved_by(study, recent.values), "pure_ibnr", text + advice, cell, recent, whole)
    else:
        moved = moved_by(study, half.values)
        text += f" If half of it is, the reserve is {RATIO.text(-moved)} lower."
        yield from if_it_matters(moved, "pure_ibnr", text + advice, cell, whole, half, level="note")


def _share_on_old_origins(book: Book) -> float:
    """Return the share of IBNR on origins whose last claim occurred two years ago or more, or NaN if it is unknown."""
    ibnr = np.maximum(0, book.losses.ibnr_by_origin.value[:, 0])
    months_to_occur = 12 + book.segment.policy_months if book.origin_basis == "policy" else 12
    is_old = book.time.year_ages >= months_to_occur + 24
    return float(ibnr[is_old].sum() / ibnr.sum()) if ibnr.sum() > 0 else math.nan


def growth(study: Study) -> Iterator[Point]:
    """Estimate the bias of a ratio to paid losses in a book that grows or shrinks.

    Opening work follows the cost of the claims reported, which runs ahead of payments as their reserve grows.
    """
    book, losses = study.book, study.book.losses
    for run, weight in study.relied_on:
        is_kittel = run.method.id == "kittel" and not book.segment.kittel.with_ibnr
        if not (is_kittel or run.method.is_ratio_to_payments):
            continue
        [calibration] = run.work.calibrations
        assert calibration.rate
        sample, paid = calibration.rate.sample, book.calendar["paid_losses"].value[calibration.rows]
        change = book.calendar["incurred_losses"].value[calibration.rows] - paid
        used = sample.exist & ~sample.struck & ~np.isnan(change)
        shown = study.evidence(run.method)
        bias = math.nan
        if used.any() and paid[used].sum() > 0 and losses.case.number > 0:
            missed = losses.reported_claims_reserve.number / losses.case.number
            if is_kittel:  # its incurred losses already hold the change in case reserves
                missed -= 1
            opening = getattr(book.segment, run.method.id).opening_share
            bias = opening * missed * change[used].sum() / sample.denominator.value[used].sum()
        if abs(bias) > NOTICEABLE and calibration.rate.rule:
            way = "grows, so the ratio is too high" if bias > 0 else "shrinks, so the ratio is too low"
            text = (
                f"The reserve for reported claims {way}: the {run.method.name} method may "
                f"{'overstate' if bias > 0 else 'understate'} by about {Format(1, True).text(abs(bias))}."
            )
            level: Level = "check" if abs(bias * weight) > BIASED else "note"
            fixes = _instead(study, run, bias)
            yield Point(f"growth:{run.method.id}", level, text, run.method.id, fixes, (bias,), worth=bias * weight)
        elif math.isnan(bias) and (key := next((each for each in ("growing", "shrinking") if each in shown), "")):
            text = f"{run.method.name}: {run.method.misleads[key]} Here: {shown[key]}"
            yield Point(f"growth:{run.method.id}", "check" if calibration.rate.rule else "note", text, run.method.id)


def _instead(study: Study, run: Run, bias: float) -> tuple[Fix, ...]:
    """Offer a method that growth biases less, if one can run and would move the reserve against the bias.

    Weights on the methods say how the expense is spent, so the fix types none where the user has typed none.
    """
    assert run.indication
    weights, reserve = study.book.segment.selection.weights, run.indication.reserve.number
    for other in LESS_BIASED_BY_GROWTH:
        if other is run.method:
            break
        indication = study.run(other).indication
        if not (indication and (reserve - indication.reserve.number) * bias > 0):
            continue
        if not weights:
            return (Fix(f"Let {other.name} stand in for it", {"selection.stand_in": other.id}),)
        values = {
            f"selection.weights.{run.method.id}": None,
            f"selection.weights.{other.id}": weights[run.method.id] + weights.get(other.id, 0.0),
        }
        return (Fix(f"Give its weight to {other.name}", values),)
    return ()


def biases(study: Study) -> Iterator[Point]:
    """Raise one point for each condition that biases a method with weight. The others' pages name their own."""
    relied_on = [run.method for run, _ in study.relied_on]
    found: dict[str, list[Method]] = {}
    for method in (each for each in METHODS if each in relied_on):
        for key in study.evidence(method):
            if key not in _HAVE_THEIR_OWN_POINT:
                found.setdefault(key, []).append(method)
    for key, methods in found.items():
        method, names = methods[0], listed([each.name for each in methods])
        level, fixes, figure = _weighed(study, key)
        noun = "methods" if len(methods) > 1 else "method"
        text = f"{capitalised(study.evidence(method)[key])} That may bias the {names} {noun}. {method.misleads[key]}"
        # Counts of payments are not missed where payments carry no cost, and time open bears that work.
        is_moot = key == "no_transactions" and not (study.book.weights_by_kind["payment"] or study.lacks_open_work)
        worth = 0.0 if is_moot else math.nan
        yield Point(f"bias:{key}", level, text, method.id, fixes, (figure,), worth=worth)


def _weighed(study: Study, condition: str) -> tuple[Level, tuple[Fix, ...], float]:
    """Return the level, the fixes and the figure of a condition's point.

    Most conditions are a matter of judgment, and chance alone brings on some. Those are notes.
    """
    book, opened = study.book, np.nan_to_num(study.book.calendar["open_claims"].value[-1, 0])
    fixes: tuple[Fix, ...] = ()
    figure, is_serious = 0.0, False
    if condition in ("unexplained", "overexplained"):
        fixes = (Fix("Scale the study to paid AOE", {"work_study.scale_to_paid": True}),)
        figure = moved_by(study, fixes[0].values)
        is_serious = not abs(figure) <= MATERIAL
    elif condition == "no_transactions":
        is_serious = study.lacks_open_work and book.weights_by_kind["payment"] > 0
    elif condition == "closed_by_counts":
        [unclosed] = [
            each.unclosed_cost for run in study.runs.values() if (each := run.indication) and each.unclosed_cost
        ]
        figure = moved_by(study, {"balances.unclosed_claims_cost": 1.5 * unclosed.number})
        is_serious = abs(figure) > MATERIAL
    elif condition == "closing_speed":
        figure = latest_shift(book, "open_counts", "reported_counts")
        is_serious = abs(figure) > max(0.15, 6 / math.sqrt(max(opened, 1)))
    elif condition == "case_shift":
        figure = latest_shift(book, "case_reserves", "open_counts", book.past_trend.number)
        is_serious = abs(figure) > max(0.2, 10 / math.sqrt(max(opened, 1)))
    elif condition == "negative_ibnr":
        figure = book.losses.ibnr.number
        is_serious = -figure > 0.1 * book.losses.unpaid.number
    return "check" if is_serious else "note", fixes, figure


def of_the_project(analysis: Analysis) -> Iterator[tuple[str, str, str, Fix]]:
    """Yield the id, text, place and fix of each doubtful choice that bears on every segment.

    The caller sets each one's level by what its fix is worth.
    """
    project, studies = analysis.project, analysis.studies
    if analysis.pool.paid.has_values and project.pool.basis == "transactions" and not project.pool.scale_weights:
        text = "The pool is split by the weights as typed, so a segment with larger numbers for them takes more."
        yield "pool_weights", text, "pool.keys", Fix("Let only their proportions count", {"pool.scale_weights": None})
    if analysis.pool.paid.has_values and not project.pool.fill_years:
        text = "The years that lack the basis of the split are left out of the pool."
        yield "pool_years", text, "pool.keys", Fix("Split them as the nearest year", {"pool.fill_years": None})
    by_year = any(typed for each in project.segments for name, typed in each.calendar if name != "paid_aoe")
    if timeline_of(project).part_year and not by_year and not any(study.book.time.off_cycle for study in studies):
        text = "The latest period is a part year, which a season distorts. The triangles allow twelve-month periods."
        values = {"evaluations": "anniversary", "paid_aoe_span": project.paid_aoe_span or "year_to_date"}
        yield "part_period", text, "project", Fix("Work in twelve months to the valuation date", values)
