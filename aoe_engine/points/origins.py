"""Points on the newest origins: those with too few claims to develop, and those that are part earned."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.formats import COUNT, FACTOR, PERCENT, listed
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.point import MATERIAL, NOTICEABLE, Fix, Level, Point, if_it_matters, key_of, moved_by, offer
from aoe_engine.results.study import Study

OUT_OF_LINE = {"counts": 1.3, "losses": 1.6}  # times what the earlier origins suggest, either way
FEW = 5  # claims, of which a year may by chance have none
IMMATURE = 0.75  # of the ultimate: with more in hand, a surprising origin is a fact and not a projection
LEVERAGED = 0.05  # of the reserve
FAR_OUT = 0.15  # of the reserve: so much is worth a check even if it is chance
CHANCE = {"counts": 4.0, "losses": 7.0}  # standard errors of a count; losses vary in size as well
SEASONAL = (1.25, 1.7)  # times an even share: what an ordinary season reaches, and a strong one
_AGREES = 1.25  # times one estimate, within which another agrees with it
_COMPARED = 7  # the latest three origin years, and the four before them
PART_YEAR = 0.75  # of the second origin's claims, below which the first may be a part of a year


class _OddOrigin(NamedTuple):
    """An origin whose ultimate count or losses (`kind`) are far from what the earlier origins suggest (`expected`)."""

    kind: str
    origin: str
    cell: Cell
    triangle: str
    expected: float
    done: float
    """The share of its ultimate that an origin has by this age."""
    is_overdue: bool = False
    """Whether it is empty, although it should have several claims by now."""

    @property
    def is_empty(self) -> bool:
        return self.cell.value == 0

    @property
    def key(self) -> str:
        return f"ultimates.{self.kind}.{self.origin}"

    @property
    def likely(self) -> float:
        """The ultimate to offer. What should have come by now and has not is left out, as in Bornhuetter-Ferguson."""
        left = self.expected * (1 - self.done if self.is_overdue else 1)
        if self.kind == "losses" and not self.is_empty:  # what has been reported is a fact
            left = self.cell.value * self.done + self.expected * (1 - self.done)
        return max(1, round(left)) if self.kind == "counts" else float(f"{left:.4g}")


def thin_origins(study: Study) -> Iterator[Point]:
    """Doubt the recent origins that are empty, or whose ultimates are out of line with the earlier ones."""
    found = [*_odd_counts(study.book), *_odd_losses(study.book)]
    overdue = {odd.origin[:4] for odd in found if odd.is_overdue}
    found = [odd._replace(is_overdue=odd.is_empty and odd.origin[:4] in overdue) for odd in found]
    for odd in found:
        if odd.is_empty:
            # Pure IBNR needs an origin's count as well as its losses.
            yield from _empty(study, odd, [each for each in found if each.origin[:4] == odd.origin and each.is_empty])
        elif odd.done < IMMATURE:
            yield from _leveraged(study, odd)
        elif odd.kind == "counts" and not _could_be_chance(study.book, odd):
            yield from _uneven(study, odd)


def _point(odd: _OddOrigin, name: str, level: Level, text: str, *fixes: Fix) -> Point:
    id, figures = f"{name}_{odd.kind}:{odd.origin}", (odd.cell.value, odd.expected)
    return Point(id, level, text, odd.cell, fixes, figures, (f"data.{odd.triangle}",))


def _empty(study: Study, odd: _OddOrigin, alike: list[_OddOrigin]) -> Iterator[Point]:
    """Doubt an origin that has nothing yet, and so no reserve. `alike` is what else is empty in the same year."""
    moved, format = abs(moved_by(study, {odd.key: odd.expected})), odd.cell.block.format
    if moved > NOTICEABLE:
        what = "no claims reported" if odd.kind == "counts" else "no losses"
        text = (
            f"Origin {odd.origin} has {what} yet, so development gives it no reserve. The earlier origins suggest "
            f"{format.text(odd.expected)}."
        )
        if odd.is_overdue:
            text += " Most of that should be in by now.\nCheck that its figures are not missing."
        label = "Take the {} still expected" if odd.is_overdue else "Take {} as its ultimate"
        expect = Fix(label.format(format.text(odd.likely)), {each.key: each.likely for each in (*alike, odd)})
        stopped = Fix("The book has stopped: take none", {each.key: 0 for each in (*alike, odd)}, "stopped")
        yield replace(_point(odd, "empty", "stop" if moved > MATERIAL else "note", text, expect, stopped), worth=moved)


def _leveraged(study: Study, odd: _OddOrigin) -> Iterator[Point]:
    """Doubt an immature origin whose odd ultimate is developed from few claims."""
    values, format = {odd.key: odd.likely}, odd.cell.block.format
    if (moved := abs(moved_by(study, values))) > LEVERAGED:
        what = "claims" if odd.kind == "counts" else "in losses"
        text = (
            f"Origin {odd.origin} develops to {format.text(odd.cell.value)} {what}, from few so far. The earlier "
            f"origins suggest {format.text(odd.expected)}."
        )
        fixes = []
        if _paid_bears_it_out(study.book, odd):
            text += " Its paid losses bear that out, so it may be real.\nAsk what happened in that year."
        elif odd.likely > odd.cell.value * odd.done:  # an ultimate cannot be less than what is already in
            fixes.append(Fix(f"Take {format.text(odd.likely)} as its ultimate", values))
        level: Level = "check" if moved > FAR_OUT or not _could_be_chance(study.book, odd) else "note"
        yield replace(_point(odd, "odd", level, text, *fixes), worth=moved)


def _paid_bears_it_out(book: Book, odd: _OddOrigin) -> bool:
    """Say whether paid development, too, puts an origin's losses far from what the earlier origins suggest."""
    paid = book.developed.get("paid_losses")
    if odd.triangle != "reported_losses" or not paid or paid.needs:
        return False
    by_paid = float(paid.ultimate_by_year.value[odd.cell.row, 0])
    if odd.cell.value > odd.expected:
        return by_paid > odd.cell.value / _AGREES
    return by_paid < odd.cell.value * _AGREES


def _uneven(study: Study, odd: _OddOrigin) -> Iterator[Point]:
    """Doubt a mature origin with far more or fewer claims than usual, as it seldom had them in the usual months."""
    if abs(moved_by(study, {odd.key: round(odd.cell.value * odd.done)})) > MATERIAL:
        cause = "a catastrophe, or a new book" if odd.cell.value > odd.expected else "a book that has stopped"
        text = (
            f"Origin {odd.origin} develops to {COUNT.text(odd.cell.value)} claims, where the earlier origins suggest "
            f"{COUNT.text(odd.expected)}. If that is {cause}, its claims are not of the age that the patterns assume.\n"
            "Type its ultimate count, or take quarterly origins."
        )
        yield _point(odd, "uneven", "check", text)


def strays(study: Study) -> Iterator[Point]:
    """Doubt a few claims that lie years before all the others, as a mistyped date would put them."""
    book, time = study.book, study.book.time
    counts, first = book.triangles["reported_counts"], time.first_year + book.years_before_the_book
    early = time.year_of_origin - time.prior_rows < book.years_before_the_book
    claims = np.where(early, np.nan_to_num(counts.value).max(1), 0)
    if claims.any():
        origins = [time.origins[row] for row in np.flatnonzero(claims)]
        text = (
            f"{COUNT.text(claims.sum())} of the claims {'is' if claims.sum() == 1 else 'are'} in {listed(origins)}, "
            f"long before the rest begin in {first}.\nCheck the dates in the client's file."
        )
        dropped = [time.origins[row] for row in np.flatnonzero(early)]
        held = ((name, getattr(book.segment.triangles, name)) for name in book.segment.filled_triangles)
        values: dict[str, int | None] = {
            f"triangles.{name}.{origin}": None for name, rows in held for origin in dropped if origin in rows
        }
        fix = Fix(f"Begin the triangles in {first}", {**values, "first_origin_year": first}, f"begin:{first}")
        yield Point("stray_origin", "check", text, Cell(counts, int(np.argmax(claims > 0))), (fix,), (claims.sum(),))


def first_origin(study: Study) -> Iterator[Point]:
    """Doubt a small first origin. If the book began in mid-year, its claims are younger than others at each age."""
    book, time = study.book, study.book.time
    if time.origin_months < 12 or len(time.origins) < 2 or not (reports := if_possible(lambda: book.reports)):
        return
    developed = book.developed["reported_counts"]
    first_row = time.prior_rows
    first, second = reports.ultimate.value[first_row:, 0][:2]
    ratios = developed.link_ratios
    if not (0 < first < PART_YEAR * second - CHANCE["counts"] * np.sqrt(second) and not ratios.struck[0, 0]):
        return
    text = (
        f"Origin {time.origins[0]} has {COUNT.text(first)} claims, and the next {COUNT.text(second)}. If the book "
        "began during that year, its claims were younger than usual, and its first link ratios overstate."
    )
    names = [f"development.{name}" for name in book.developed]
    fix = Fix("Strike them out", {f"{name}.excluded.{time.origins[0]}.{time.cycle_ages[0]}": True for name in names})
    moved, has_others = moved_by(study, fix.values), (ratios.known & ratios.extent)[1:, 0].any()
    fixes = [fix] if has_others else []
    yield from if_it_matters(moved, "first_origin", text, Cell(ratios), *fixes)


def _could_be_chance(book: Book, odd: _OddOrigin) -> bool:
    """Say whether chance could explain an odd origin, going by the number of claims that it has so far."""
    counts = book.developed.get("reported_counts")
    if not counts or odd.cell.value < 0:
        return False
    claims = (counts.latest if odd.kind == "counts" else counts.by_year(counts.latest)).value[odd.cell.row, 0]
    return bool(claims > 0 and abs(np.log(odd.cell.value / odd.expected)) < CHANCE[odd.kind] / np.sqrt(claims))


def _suggested(whole: np.ndarray, grows: bool) -> float:
    """Predict the next of some whole origins' ultimates from the latest four's trend. Medians pass over an odd year."""
    recent = whole[-4:]
    if len(recent) > 1 and recent[-1] == 0 and recent.max() > FEW:
        return 0.0  # the book is in run-off
    if len(recent) < 3 or not (recent > 0).all():
        return float(recent[-3:].mean()) if len(recent) else np.nan
    slope = np.clip(np.median(np.diff(np.log(recent))), -0.25, 0.25) if grows else 0.0
    return float(np.exp(np.median(np.log(recent) + slope * np.arange(len(recent), 0, -1))))


def _odd_ultimates(
    kind: str, ultimates: np.ndarray, earned: np.ndarray, done: np.ndarray, stride: int, grows: bool = True
) -> dict[int, float]:
    """Find the origins of the last three years that are empty or out of line.

    Returns, by row, the ultimate that the earlier origins suggest. `stride` is the number of origins in a year.
    `grows` is false where `earned` measures each origin's volume, so that no trend need be followed.
    """
    whole, found = ultimates / np.maximum(earned, 1e-9), {}
    for row in range(max(stride, len(whole) - 3 * stride), len(whole)):
        expected = _suggested(whole[row % stride : row : stride], grows) * earned[row]
        is_far = not expected / OUT_OF_LINE[kind] < ultimates[row] < expected * OUT_OF_LINE[kind]
        is_newest = row >= len(whole) - stride
        if expected > 0 and is_far and (is_newest or done[row] < IMMATURE):
            found[row] = expected
            whole[row] = expected / earned[row]  # so that it does not mislead the prediction for the next origin
    return found


def _odd_counts(book: Book) -> Iterator[_OddOrigin]:
    if not if_possible(lambda: book.reports):
        return
    developed, time = book.developed["reported_counts"], book.time
    ultimate, own = book.reports.ultimate_by_period, developed.occurred
    done = own.patterns.value[np.arange(len(time.origins)), np.searchsorted(time.valuation_ages, time.latest_ages)]
    found = _odd_ultimates("counts", ultimate.value[:, 0], own.earned.value[:, 0], done, 12 // time.origin_months)
    for row, expected in found.items():
        if not ultimate.typed[row, 0] and round(expected):
            cell, is_overdue = Cell(ultimate, row), bool(ultimate.value[row, 0] == 0 and expected * done[row] > FEW)
            yield _OddOrigin(
                "counts", time.origins[row], cell, "reported_counts", round(expected), done[row], is_overdue
            )


def _odd_losses(book: Book) -> Iterator[_OddOrigin]:
    ultimate, time = book.losses.ultimate, book.time
    lead = next((each for name in ("reported_losses", "paid_losses") if (each := book.developed.get(name))), None)
    if not lead or lead.needs or not ultimate.complete:
        return
    first_row = time.prior_rows
    years = slice(first_row, None)
    earned = lead.by_year(lead.occurred.earned).value[years, 0] * time.origin_months / 12
    if time.origin_months < 12 and len(time.origins) > 12 // time.origin_months and time.elapsed < 12:
        # The season shows in the share that the same months had of the year before.
        periods, is_last = np.nan_to_num(lead.ultimate.value[:, 0]), time.year_of_origin == time.year_of_origin[-1]
        same_months = periods[np.roll(is_last, -12 // time.origin_months)].sum()
        year_before = periods[time.year_of_origin == time.year_of_origin[-1] - 1].sum()
        earned[-1] = same_months / year_before if 0 < same_months < year_before else earned[-1]
    premium = np.array([book.segment.premium.get(year, 0.0) for year in time.years[years]])
    has_premium = bool((premium[-_COMPARED:] > 0).all())
    if has_premium:  # then it is the loss ratios that should be in line
        earned = np.where(premium > 0, premium, np.nan)
    done = lead.pattern_at(np.array([time.valuation])).value[years, 0]
    for row, expected in _odd_ultimates("losses", ultimate.value[years, 0], earned, done, 1, not has_premium).items():
        cell = Cell(ultimate, first_row + row)
        if not ultimate.typed[cell.row, 0]:
            origin = str(time.years[cell.row])
            yield _OddOrigin("losses", origin, cell, lead.exhibit.key, float(f"{expected:.4g}"), done[row])


def season(study: Study) -> Iterator[Point]:
    """Doubt the first factor on counts if origins at the latest one's time of year have developed differently.

    Where claims are on the rise within a quarter, its claims are younger than the average quarter's.
    """
    book, time = study.book, study.book.time
    if time.origin_months == 12 or time.off_cycle or len(time.ages) < 2 or not if_possible(lambda: book.reports):
        return
    stride, factor = 12 // time.origin_months, Cell(book.developed["reported_counts"].selected)
    counts = book.triangles["reported_counts"].value[-1 - stride :: -stride, :2]
    first, second = counts[np.isfinite(counts).all(1)].sum(0)
    if factor.block.typed[0, 0] or not 0 < first < second:
        return
    if abs(second - first * factor.value) > CHANCE["counts"] * np.sqrt(second - first):
        own = round(float(second / first), 4)
        text = (
            f"The first factor on counts is {FACTOR.text(factor.value)} over all origins, but {FACTOR.text(own)} for "
            f"those at the same time of year as {time.origins[-1]}."
        )
        yield from offer(study, "season", text, factor, Fix("Take that", {key_of(factor): own}))


def part_earned(study: Study) -> Iterator[Point]:
    """Doubt how origins that are still under way are earned, and a latest diagonal that is between the usual ages."""
    book, segment, time = study.book, study.book.segment, study.book.time
    if not any(not developed.needs for developed in book.developed.values()):
        return
    if book.origin_basis == "policy" and not segment.policy_months:
        text = "The policy years are taken as fully earned, so claims that have not yet occurred are reserved for."
        fix = Fix("Earn them as twelve-month policies", {"policy_months": None, "part_years": None})
        yield from offer(study, "policy_years", text, "data.earned", fix, "stop")
    elif not book.earning.by_claim_age:
        text = "A part year is projected like a whole one, although its claims are older and have less work left."
        fix = Fix("Follow its own claims' age", {"part_years": None})
        yield from offer(study, "part_years", text, "data.earned" if book.earning.rows else "project", fix)
    if time.off_cycle:
        text = (
            f"The latest diagonal is at {time.valuation_ages[0]} months past the others' ages, so every pattern is "
            "interpolated, and a season or a short tail can move the reserve widely.\nDiagonals at anniversaries of "
            "the valuation date avoid that: a loss run gives them."
        )
        yield Point("interpolated", "check", text, "project")
        return
    for row in book.earning.rows:
        yield from _earned_share(study, row)


def _earned_share(study: Study, row: int) -> Iterator[Point]:
    """Doubt the share of an origin's claims that is taken to have occurred."""
    book, time, assumed = study.book, study.book.time, study.book.earning.in_use(row)
    if not (share := assumed or book.earning.typed(row)):
        return
    id, said = f"earned_share:{time.origins[row]}", PERCENT.text(share.number)
    advice = "\nType the share, or import a loss run or quarterly triangles, which measure it."
    counts = book.developed["reported_counts"] if if_possible(lambda: book.reports) else None
    reported = counts.pattern.value[0, np.searchsorted(time.valuation_ages, time.latest_ages[row])] if counts else 0.0
    if counts and share.number < reported - 1e-9 and not book.reports.ultimate_by_period.typed[row, 0]:
        text = (
            f"{said} of the claims of {time.origins[row]} are taken to have occurred, but by the pattern "
            f"{PERCENT.text(reported)} are reported by now. So none is left to be reported."
        )
        if assumed:
            text += advice
        yield Point(id, "check", text, Cell(share), figures=(share.number,))
    elif assumed:
        text = (
            f"{said} of the claims of {time.origins[row]} are assumed to have occurred, as if they came evenly. A "
            "season or growth changes that."
        )
        # An ultimate is never below the latest figure, which can hide the effect of a small change.
        usual, strong = (moved_by(study, {key_of(Cell(share)): min(1.0, share.number * times)}) for times in SEASONAL)
        yield from if_it_matters(usual if abs(usual) > MATERIAL else strong, id, text + advice, Cell(share))


def report_years(study: Study) -> Iterator[Point]:
    """Doubt report years whose counts still develop."""
    book = study.book
    if book.origin_basis == "report" and (reports := if_possible(lambda: book.reports)):
        unreported, opened = reports.total_ibnr.number, book.calendar["open_claims"].value[-1, 0]
        if unreported > 1 and not unreported < MATERIAL * opened:
            text = (
                f"The counts develop by {COUNT.text(unreported)} claims, although a report year has no unreported "
                "claims.\nCheck that the origins are report years."
            )
            yield Point("report_years", "check", text, Cell(reports.total_ibnr), figures=(unreported,))
