"""Points on how the expense is spent, and on the levels and the range that rest on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from aoe_engine.exhibit.formats import PERCENT, listed
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points import findings
from aoe_engine.points.point import MATERIAL, Fix, Point, offer, prices_counts
from aoe_engine.results.analysis import Analysis, total_span
from aoe_engine.results.study import Study

_ADVICE = "Ask the claim manager, and type the shares; or pick a published pattern."
_WITHOUT_COUNTS = "Ask the claim manager how much of the work is done at opening, and type that share or keep it."
_QUICK = 0.5  # of a year's claims still open at its end: with fewer, the mean of open counts overstates time open
_MUCH = 0.05  # of the cost


def undecided(analysis: Analysis) -> Iterator[Point]:
    """Say what the choice of pattern is worth: once for the company if no segment has one, or else for each."""
    studies = [study for study in analysis.studies if study.is_provisional]
    if len(studies) == len(analysis.studies) > 1:
        yield _undecided(analysis, studies, None)
    else:
        yield from (_undecided(analysis, [study], study.book.segment.name) for study in studies)


def _undecided(analysis: Analysis, studies: Sequence[Study], segment: str | None) -> Point:
    money, selected = studies[0].book.money, sum(study.selected for study in studies)
    low, high = total_span(studies)
    text = "How the expense is spent has not been decided, so the reserve is provisional."
    if len(studies) == 1 and (assumed := studies[0].drivers.in_words()):
        text += f" It assumes that {assumed}"
    if low < high:
        has_counts = all(study.drivers.main for study in studies)
        patterns = "published patterns" if has_counts else "patterns that the data allows"
        text += f" The {patterns} and the selection span {money.text(low)} to {money.text(high)}."
        if analysis.pool_follows_pattern:
            text += " That is approximate, since a pattern also changes how the pool is split."
    most = sum(study.drivers.reserves.value.max() if study.drivers.reserves else study.selected for study in studies)
    if most > high * (1 + MATERIAL):
        text += f" The client's own pattern could give more: up to {money.text(most)}."
    figures = (low / selected, high / selected) if selected > 0 else ()
    advice = _ADVICE if any(study.drivers.main for study in studies) else _WITHOUT_COUNTS
    return Point("cost_pattern", "check", f"{text}\n{advice}", "cost_pattern", figures=figures, segment=segment)


def unused(study: Study) -> Iterator[Point]:
    """Doubt weights or shares that were typed, where no method that is relied on takes them."""
    segment, main = study.book.segment, study.drivers.main
    is_meant = segment.cost_shares.typed or (segment.weights_chosen and not segment.selection.weights)
    if not is_meant or study.takes_weights or all(run.method.is_by_contract for run, _ in study.relied_on):
        return
    names = listed([run.method.name for run, _ in study.relied_on])
    text = f"The {'shares' if segment.cost_shares.typed else 'weights'} of claim work are not used by {names}."
    if not main:
        yield Point("weights_unused", "note", text, "comparison.indications")
        return
    if study.lacks_open_work:
        text += (
            " With no transaction counts and no weight on time open, they leave out all the work between opening a "
            "claim and closing it.\nType a weight or a share for time open."
        )
    values = {
        **{f"selection.weights.{key}": None for key in segment.selection.weights},
        f"selection.weights.{main.method.id}": 1,
    }
    yield Point("weights_unused", "check", text, "cost_pattern", (Fix(f"Rely on {main.method.name}", values),))


def time_open(study: Study) -> Iterator[Point]:
    """Say where the mean of open counts may overstate the time that claims are open."""
    book, drivers = study.book, study.drivers
    if not (prices_counts(study) and drivers.shares and "maintenance" in drivers.keys):
        return
    share = drivers.shares.value[drivers.keys.index("maintenance"), 0]
    shares = if_possible(lambda: book.open_shares.selected)
    if share > _MUCH and shares and shares.value[0, 0] < _QUICK and not book.history.time_open.is_measured:
        text = (
            f"{PERCENT.text(share)} of the selected reserve's cost is on time open, which is taken as the mean of each "
            "year's opening and closing counts. Most of these claims close within months, so that may overstate the "
            "reserve.\nImport a loss run, which measures the time."
        )
        yield Point("time_open", "note", text, "activity", figures=(share,))


def levels(study: Study) -> Iterator[Point]:
    """Point out a level that is chosen for the margin and does not set it."""
    segment = study.book.segment
    if segment.confidence.level is None:
        return
    chosen = f"The {PERCENT.text(segment.confidence.level)} level is chosen as the margin"
    if study.is_provisional:
        yield Point("level_unused", "check", f"{chosen}, but a provisional reserve has no levels.", "cost_pattern")
    elif segment.selection.margin is not None:
        fix = Fix("Clear the typed margin", {"selection.margin": None})
        yield Point(
            "level_unused", "check", f"{chosen}, but a typed margin overrides it.", "comparison.selection", (fix,)
        )
    else:
        yield from findings.marked_cells([study.doubts.at_level.table], ())


def earlier_ways(study: Study) -> Iterator[Point]:
    """Offer the usual ways to a segment that keeps those of the format that it was first saved in."""
    book, segment = study.book, study.book.segment
    if segment.selection.range == "weighted_or_sensitivity":
        text = "The range does not come from the sources of doubt, and may be far too narrow."
        fix = Fix("Use the usual range", {"selection.range": None})
        yield Point("range", "note", text, "comparison.selection", (fix,))
    if segment.past_trend == "tied" and prices_counts(study) and any(len(each.years) > 1 for each in study.averaged):
        text = "A what-if on the trend also restates past costs, which overstates its effect."
        yield Point("past_trend", "note", text, Cell(book.past_trend), (Fix("Part the two", {"past_trend": None}),))
    if segment.open_share.empty_ages == "nearest" and book.years_before_the_book and prices_counts(study):
        text = "Claims are kept open through ages at which the triangle has no claims."
        yield from offer(
            study,
            "empty_ages",
            text,
            "open_share",
            Fix("Stop at the last age with claims", {"open_share.empty_ages": None}),
        )
    if (
        not segment.selection.gives_way
        and not segment.selection.weights
        and study.lead is study.drivers.main
        and study.lacks_open_work
    ):
        text = "With no transaction counts and no weight on time open, no work is counted while a claim is open."
        yield from offer(
            study,
            "gives_way",
            text,
            "comparison.indications",
            Fix("Rely on a method on amounts", {"selection.gives_way": None}),
        )
