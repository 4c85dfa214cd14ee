"""Points on the newest origins: those with too few claims to develop, and those that are part earned."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.formats import COUNT, PERCENT
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.point import MATERIAL, NOTICEABLE, Fix, Level, Point, if_it_matters, moved_by, offer
from aoe_engine.results.study import Study

OUT_OF_LINE = {"counts": 1.4, "losses": 1.6}  # times what the earlier origins suggest, either way
IMMATURE = 0.75  # of the ultimate: with more in hand, a surprising origin is a fact and not a projection
LEVERAGED = 0.05  # of the reserve
FAR_OUT = 0.15  # of the reserve: so much is worth a check even if it is chance
CHANCE = {"counts": 4.0, "losses": 7.0}  # standard errors of a count; losses vary in size as well
SEASONAL = 1.25  # times an even share, which an ordinary season can reach


class _Odd(NamedTuple):
    kind: str
    origin: str
    cell: Cell
    triangle: str
    is_empty: bool
    expected: float

    @property
    def values(self) -> dict[str, float]:
        return {f"ultimates.{self.kind}.{self.origin}": self.expected}


def thin_origins(study: Study) -> Iterator[Point]:
    found = [*_odd_counts(study.book), *_odd_losses(study.book)]
    for odd in found:
        # Pure IBNR needs an origin's count as well as its losses.
        alike = [each for each in found if each.origin[:4] == odd.origin and each.is_empty and odd.is_empty]
        values = {key: value for each in (*alike, odd) for key, value in each.values.items()}
        moved, format = abs(moved_by(study, odd.values)), odd.cell.block.format
        suggested = f"The earlier origins suggest {format.text(odd.expected)}."
        level: Level
        if odd.is_empty and moved > NOTICEABLE:
            what = "no claims reported" if odd.kind == "counts" else "no losses"
            level = "stop" if moved > MATERIAL else "note"
            text = f"Origin {odd.origin} has {what} yet, so development gives it no reserve. {suggested}"
        elif not odd.is_empty and moved > LEVERAGED:
            what = "claims" if odd.kind == "counts" else "in losses"
            level = "check" if moved > FAR_OUT or not _could_be_chance(study.book, odd) else "note"
            text = f"Origin {odd.origin} develops to {format.text(odd.cell.value)} {what}, from few so far. {suggested}"
        else:
            continue
        fix = Fix(f"Take {format.text(odd.expected)} as its ultimate", values)
        id = f"{'empty' if odd.is_empty else 'odd'}_{odd.kind}:{odd.origin}"
        yield Point(id, level, text, odd.cell, (fix,), (odd.cell.value, odd.expected), (f"data.{odd.triangle}",))


def _could_be_chance(book: Book, odd: _Odd) -> bool:
    """Going by the number of claims that the origin has so far."""
    counts = book.developed.get("reported_counts")
    if not counts or odd.cell.value < 0:
        return False
    claims = (counts.latest if odd.kind == "counts" else counts.by_year(counts.latest)).value[odd.cell.row, 0]
    return bool(claims > 0 and abs(np.log(odd.cell.value / odd.expected)) < CHANCE[odd.kind] / np.sqrt(claims))


def _suggested(whole: np.ndarray) -> float:
    """The next of some whole origins' ultimates, on the trend of the latest four."""
    recent = whole[-4:]
    if len(recent) < 3 or not (recent > 0).all():
        return float(recent[-3:].mean()) if len(recent) else np.nan
    slope, level = np.polyfit(np.arange(len(recent)), np.log(recent), 1)
    return float(np.exp(level + slope * (len(recent) - 1) + np.clip(slope, -0.25, 0.25)))


def _odd(kind: str, ultimates: np.ndarray, earned: np.ndarray, done: np.ndarray, stride: int) -> dict[int, float]:
    """By place, what is suggested for the origins of the last three years that are empty or out of line."""
    whole, found = ultimates / np.maximum(earned, 1e-9), {}
    for row in range(max(stride, len(whole) - 3 * stride), len(whole)):
        expected = _suggested(whole[row % stride : row : stride]) * earned[row]
        is_far = not expected / OUT_OF_LINE[kind] < ultimates[row] < expected * OUT_OF_LINE[kind]
        is_newest = row >= len(whole) - stride
        if expected > 0 and (done[row] < IMMATURE if ultimates[row] else is_newest or done[row] < IMMATURE) and is_far:
            found[row], whole[row] = expected, expected / earned[row]
    return found


def _odd_counts(book: Book) -> Iterator[_Odd]:
    if not if_possible(lambda: book.reports):
        return
    developed, time = book.developed["reported_counts"], book.time
    ultimate, own = developed.table["Ultimate count"], developed.occurred
    done = own.patterns.value[np.arange(len(time.origins)), np.searchsorted(time.valuation_ages, time.latest_ages)]
    found = _odd("counts", ultimate.value[:, 0], own.earned.value[:, 0], done, 12 // time.origin_months)
    for row, expected in found.items():
        if not ultimate.typed[row, 0] and round(expected):
            cell = Cell(ultimate, row)
            yield _Odd("counts", time.origins[row], cell, "reported_counts", cell.value == 0, round(expected))


def _odd_losses(book: Book) -> Iterator[_Odd]:
    ultimate, time = book.losses.ultimate, book.time
    lead = next((each for name in ("reported_losses", "paid_losses") if (each := book.developed.get(name))), None)
    if not lead or lead.needs or not ultimate.complete:
        return
    years = slice(time.has_prior, None)
    earned = lead.by_year(lead.occurred.earned).value[years, 0] * time.origin_months / 12
    if time.origin_months < 12 and len(time.origins) > 12 // time.origin_months and time.elapsed < 12:
        # The season shows in the share that the same months had of the year before.
        periods, is_last = np.nan_to_num(lead.ultimate.value[:, 0]), time.year_of_origin == time.year_of_origin[-1]
        same_months = periods[np.roll(is_last, -12 // time.origin_months)].sum()
        year_before = periods[time.year_of_origin == time.year_of_origin[-1] - 1].sum()
        earned[-1] = same_months / year_before if 0 < same_months < year_before else earned[-1]
    done = lead.pattern_at(np.array([time.valuation])).value[years, 0]
    for row, expected in _odd("losses", ultimate.value[years, 0], earned, done, 1).items():
        cell = Cell(ultimate, row + time.has_prior)
        if not ultimate.typed[cell.row, 0]:
            origin = str(time.years[cell.row])
            yield _Odd("losses", origin, cell, lead.exhibit.key, cell.value == 0, float(f"{expected:.4g}"))


def part_earned(study: Study) -> Iterator[Point]:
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
            "interpolated, and a season or a short tail can move the reserve widely. Diagonals at anniversaries of "
            "the valuation date avoid that: a loss run gives them."
        )
        yield Point("interpolated", "check", text, "project")
        return
    for row in book.earning.rows:
        if assumed := book.earning.in_use(row):
            path = ".".join(map(str, assumed.path(0, 0) or ()))
            text = (
                f"{PERCENT.text(assumed.number)} of the claims of {time.origins[row]} are assumed to have occurred, "
                "as if they came evenly. A season or growth changes that. Type the share, or import a loss run or "
                "quarterly triangles, which measure it."
            )
            moved = moved_by(study, {path: min(1.0, assumed.number * SEASONAL)})
            yield from if_it_matters(moved, f"earned_share:{time.origins[row]}", text, Cell(assumed))


def report_years(study: Study) -> Iterator[Point]:
    book = study.book
    if book.origin_basis == "report" and (reports := if_possible(lambda: book.reports)):
        unreported, opened = reports.total_ibnr.number, book.calendar["open_claims"].value[-1, 0]
        if unreported > 1 and not unreported < MATERIAL * opened:
            text = (
                f"The counts develop by {COUNT.text(unreported)} claims, although a report year has no unreported "
                "claims. Check that the origins are report years."
            )
            yield Point("report_years", "check", text, Cell(reports.total_ibnr), figures=(unreported,))
