"""What the narrative says of one segment. Where there is nothing to say, a function returns an empty text."""

from __future__ import annotations

import math
from collections.abc import Sequence

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import (
    COUNT,
    NUMBER,
    PERCENT,
    RATIO,
    WHOLE_PERCENT,
    capitalised,
    listed,
    uncapitalised,
)
from aoe_engine.project.data import TRIANGLES, Balances
from aoe_engine.project.model import Project
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

_MOST_SHIFTS = 3
_GROUNDS = {
    "judgment": "That is our judgment.",
    "interview": "That rests on an interview with the claim staff.",
    "study": "That rests on a time study.",
}
_RANGES = {
    "patterns": (
        "The range spans the reserves under the published patterns of how the expense is spent, and holds the "
        "indication of every method that we rely on."
    ),
    "doubt": (
        "The range runs from the 10% to the 90% confidence level, leaving out chance in the claims themselves, and "
        "holds the indication of every method that we rely on."
    ),
    "weighted": "The range spans the indications of the methods that we rely on.",
    "sensitivity": "The range spans the indications that come of shifting one assumption at a time.",
    "all": "The range spans the indications of all the methods run, whether or not we rely on them.",
}


def in_currency(project: Project, figure: str) -> str:
    """A formatted amount with the project's currency and units, such as "USD 1,250 thousand"."""
    units = {1: "", 1000: " thousand", 1000000: " million"}[project.units]
    return f"{project.currency} {figure}{units}".strip()


def methods_named(names: Sequence[str]) -> str:
    return f"the {listed(names)} method{'s' if len(names) > 1 else ''}"


def _years(years: Sequence[int]) -> str:
    is_run = len(years) > 2 and years[-1] - years[0] == len(years) - 1
    return f"{years[0]} to {years[-1]}" if is_run else listed([*map(str, years)])


def data_held(project: Project, study: Study) -> str:
    """Say what data the client gave."""
    book, segment, held = study.book, study.book.segment, []
    titles = {name: uncapitalised(TRIANGLES[name].title) for name in segment.filled_triangles}
    if titles:
        origins = _years(range(book.time.first_year, book.time.last_year + 1))
        held.append(f"{'triangles' if len(titles) > 1 else 'a triangle'} of {listed([*titles.values()])} for {origins}")
    if any(by_year for name, by_year in segment.calendar if name != "paid_aoe"):
        held.append("totals by calendar year")
    if segment.balances != Balances():
        held.append("balances at the valuation date")
    years = book.time.calendar_years
    own = [year for year, known in zip(years, book.paid_aoe.known[:, 0]) if known]
    pooled = [year for year, known in zip(years, study.paid_aoe.known[:, 0]) if known and year not in own]
    if len(project.segments) <= 1:
        own, pooled = sorted(own + pooled), []
    if own:
        held.append(f"paid AOE for {_years(own)}")
    if pooled:
        held.append(f"the whole company's paid AOE for {_years(pooled)}")
    if not held:
        return ""
    text = f"We had {'; '.join(held[:-1])}; and {held[-1]}." if len(held) > 1 else f"We had {held[0]}."
    if partial := [title for name, title in titles.items() if (book.time.holds & ~book.triangles[name].known).any()]:
        text += f" We had only a part of that history for {listed(partial)}."
    return text


def checks_made(study: Study) -> str:
    """Say how many queries the data checks raised."""
    if not study.book.segment.filled_triangles:
        return ""
    count = len(study.checks.findings)
    found = f"raised {COUNT.text(count)} {'queries' if count > 1 else 'query'}"
    return f"Our checks of the triangles' consistency {found if count else 'raised no queries'}."


def selection(analysis: Analysis, said_for_all: str, study: Study) -> str:
    """Say how the reserve was selected, and why, unless that is `said_for_all`; and which methods were considered."""
    chosen, shares = study.book.segment.selection, study.relied_on
    parts = [f"{WHOLE_PERCENT.text(share, extra=1)} to {run.method.name}" for run, share in shares]
    source = f"that of {methods_named([shares[0][0].method.name])}" if len(shares) == 1 else ""
    source = source or (f"a weighted mean, which gives {listed(parts)}" if shares else "")
    if chosen.amount is None:
        text = f"The reserve is {source}." if source else ""
    else:
        indicated = in_currency(analysis.project, analysis.money.text(study.indicated))
        text = "The reserve is selected by judgment."
        if source:
            text += f" The indication, {indicated}, is {source}."
    weighted = [run.method for run, _ in shares]
    if others := [each.name for each in analysis.methods_in_use if each not in weighted and study.run(each).indication]:
        text += f" We also considered {methods_named(others)}."
    if names := [method.name for method in study.left_out]:
        text += f" We meant to rely on {methods_named(names)} too, but the data gives no reserve for that."
    return text if chosen.rationale == said_for_all else f"{text} {' '.join(chosen.rationale.split())}".strip()


def assumed(project: Project, study: Study) -> str:
    """State the main assumptions of the methods relied on."""
    book, runs = study.book, {run.method.id: run for run, _ in study.relied_on}
    segment, said = book.segment, []
    if any(run.method.prices_counts for run in runs.values()):
        trend = book.trend.number
        moves = f"{'rises' if trend > 0 else 'falls'} by {RATIO.text(abs(trend))} a year" if trend else "stays level"
        said.append(f"The cost of claim work {moves}.")
        if (past := book.past_trend.number) != trend:
            said.append(f"Past years' costs are brought to the latest level at {RATIO.text(past)} a year.")
        opened, unreported = book.run_off.open_now.sum().number, book.reports.total_ibnr.number
        is_estimated = any(key.startswith("prior_origins.open_counts") for key in segment.notes)
        older = ""
        if is_estimated and book.time.has_prior:
            count = COUNT.text(book.run_off.open_now.value[0, 0])
            older = f", with {count} from before {book.time.first_year} as noted below"
        said.append(
            f"There are {COUNT.text(opened)} claims open{older}, and we "
            f"expect {COUNT.text(unreported)} more claims to be reported."
        )
    if "transaction_count" in runs:
        labels = book.weights.axes[0].labels if book.weights.axes[0] else []
        weights = [
            f"{weight:g} for each {label.lower()}"
            for label, weight in zip(labels, book.weights.value[:, 0].round(2))
            if weight
        ]
        said.append(f"The relative weights of claim work are {listed(weights)}.")
        if by_age := [f"{each:g} from {age} months" for age, each in sorted(segment.age_relativity.items())]:
            said.append(
                f"By the age of its {project.origin_basis} year, the cost of work is multiplied by {listed(by_age)}."
            )
    for run in runs.values():
        if ratios := [f"the {uncapitalised(each.name)} is {_rate(project, each)}" for each in run.work.ratios]:
            said.append(f"In {methods_named([run.method.name])} {listed(ratios)}.")
    if "fees" in runs and segment.fees.annual:
        years = segment.fees.covered_years
        unit = "year" if years == 1 else "years"
        start = "each claim's report" if segment.fees.covered_from == "report" else "the start of the origin year"
        said.append(f"The first fee covers {years:g} {unit}, counted from {start}.")
    if "fees" in runs and study.fee_loading:
        flat = in_currency(project, book.money.text(project.fees.flat or 0.0))
        loading = PERCENT.text(study.fee_loading.number)
        said.append(f"The flat yearly fee of {flat}, for all the segments, adds {loading} to the fees by claim.")
    if "work_study" in runs and (hourly := segment.work_study.hourly_cost):
        cost = f"{project.currency} {NUMBER.text(hourly)}".strip()
        scaled = ", before the study is scaled to paid AOE" if segment.work_study.scale_to_paid else ""
        said.append(f"An hour of claim work costs {cost}{scaled}.")
    if "benchmark" in runs and segment.benchmark.ratio is not None:
        said.append(f"The benchmark is {RATIO.text(segment.benchmark.ratio)} of unpaid losses.")
    if "ohlsson" in runs:
        q, s, r = (PERCENT.text(getattr(segment.ohlsson, key)) for key in "qsr")
        said.append(f"In Ohlsson's model, q is {q}, s is {s} and r is {r}.")
    return " ".join(said)


def _rate(project: Project, rate: Block) -> str:
    """A method's selected ratio as text, with the currency if it is an amount."""
    figure = rate.format.text(rate.number)
    return figure if rate.format.percent else in_currency(project, figure)


def cost_pattern(study: Study) -> str:
    """Say how the expense is taken to be spent."""
    return f"We take it that {shares}" if (shares := study.drivers.in_words()) else ""


def grounds_of_the_pattern(study: Study) -> str:
    """Say on what evidence the pattern rests, and for which method it is if others have weight too."""
    if not study.drivers.in_words():
        return ""
    if study.is_provisional:
        return "That is a default, which has not been confirmed for this client."
    if not study.takes_weights:
        return "That follows from the methods that we rely on."
    grounds = _GROUNDS[study.book.segment.cost_evidence]
    if study.drivers.main and study.drivers.is_mixed:
        grounds += f" It is for the {study.drivers.main.method.name} method; the others have their own."
    return grounds


def margin_level(study: Study) -> str:
    """Say which confidence level sets the margin, if one does."""
    segment = study.book.segment
    if segment.confidence.level is None or segment.selection.margin is not None or not study.confidence:
        return ""
    level = WHOLE_PERCENT.text(segment.confidence.level, extra=1)
    return f"The margin is what it takes to reach the {level} confidence level."


def judged_doubts(study: Study) -> str:
    """Say which of the figures behind the confidence levels are judgment."""
    return study.confidence.judgment if study.confidence else ""


def range_basis(study: Study) -> str:
    """Say where the low and high estimates come from."""
    chosen, figures = study.book.segment.selection, study.with_range.result.figures
    if basis := chosen.range_basis.strip():
        return f"Basis of the range: {basis.rstrip('.')}."
    if not figures["low"].number < figures["high"].number:
        return ""
    if chosen.low is None and chosen.high is None:
        return _RANGES[study.range_kind]
    return "The range is set by judgment."


def largest_effects(project: Project, study: Study) -> str:
    """Say which shifts of an assumption move the indication most."""
    base = study.comparison.weighted.number
    clauses: list[str] = []
    for assumption, down, up in study.shifts.result[:_MOST_SHIFTS]:
        effect = max(abs(down - base), abs(up - base))
        if math.isnan(effect):
            continue
        shift = f"{assumption.size} in the {uncapitalised(assumption.what)}"
        if assumption.method:
            shift += f" of {methods_named([assumption.method])}"
        by = f"by up to {in_currency(project, study.book.money.text(effect))}"
        clauses.append(f"one of {shift}, {by}" if clauses else f"A shift of {shift} moves the indication {by}")
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    return f"{'; '.join(clauses)}." if clauses else ""


def biases(study: Study) -> str:
    """Name the conditions in the data that may bias the methods relied on."""
    biased: dict[str, list[str]] = {}
    for run, _ in study.relied_on:
        for text in study.evidence(run.method).values():
            biased.setdefault(text.rstrip("."), []).append(run.method.name)
    return " ".join(f"{capitalised(text)}, which may bias {methods_named(names)}." for text, names in biased.items())


def exposure(study: Study) -> str:
    """Say how many claims are taken to occur between the valuation date and the accounting date."""
    growth = study.book.segment.exposure_growth or 0.0
    if growth == -1:
        return "The book is closed, so no claims occur."
    more = (
        f"{RATIO.text(abs(growth))} {'more' if growth > 0 else 'fewer'} claims than" if growth else "as many claims as"
    )
    return f"Each month is taken to have {more} the same month a year before."


def run_off(project: Project, study: Study) -> str:
    """State the assumptions of the run-off basis."""
    basis, said = study.book.segment.run_off, []
    if basis.fixed_share:
        years = max((year for year, part in basis.fixed_by_year.items() if part), default=0)
        lasts = f", and some of it remains for {years} {'years' if years > 1 else 'year'}" if years else ""
        said.append(f"In run-off, {PERCENT.text(basis.fixed_share)} of the expense does not fall with the work{lasts}.")
    if basis.closing_cost:
        said.append(f"Closing costs {in_currency(project, study.book.money.text(basis.closing_cost))}.")
    return " ".join(said)
