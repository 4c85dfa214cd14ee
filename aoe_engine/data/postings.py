"""Postings of the ledger that are far above their account's other periods, and so may be one-off expense."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from aoe_engine.exhibit.formats import money_format
from aoe_engine.project.edits import Path
from aoe_engine.project.model import OneOffs, Project
from aoe_engine.project.timeline import timeline_of

TIMES_USUAL = 1.3
MATERIAL = 0.03  # of a year's paid AOE
ERRORS = 5.5  # standard errors
_FOR_FEW_PERIODS = 25.0  # further standard errors, ÷ the degrees of freedom: few periods can look steady by chance
_TIMES_ANY_OTHER = 1.6  # past this, no further standard errors are asked for
_A_SLIP = 4.0  # times the usual: past this, paid AOE that has no accounts is doubted as a misread figure
_NEIGHBOURS = 3  # periods on each side
_FEWEST = 5  # periods
_LONG = 12  # periods, among which two may be one-offs
_LONGEST_REASON = 120


class Posting(NamedTuple):
    """A period's amount that is far out of line. An `account` of "" is paid AOE that is not kept by account."""

    segment: str | None
    account: str
    period: str
    amount: float
    usual: float
    excess: float
    """The AOE in it that is above the usual, and that no adjustment takes out yet."""
    path: Path
    """Where the amount is held, in its segment or else in the project."""

    @property
    def reason(self) -> str:
        """The reason that its adjustment is given, until the actuary knows a better one."""
        return f"Unusual posting to {self.account}"[:_LONGEST_REASON].strip() if self.account else "Unusual expense"

    def in_words(self, project: Project) -> str:
        money = money_format(project.units)
        return (
            f"{self.account or 'Paid AOE'} is {money.text(self.amount)} in {self.period}, where the other periods "
            f"suggest about {money.text(_roughly(self.usual))}."
        )

    def adjustment(self, project: Project) -> dict[str, float]:
        """The value that takes it out, for `set_values` with the posting's segment."""
        owner = next((each for each in project.segments if each.name == self.segment), project.pool)
        so_far = owner.one_offs.get(self.period, {}).get(self.reason, 0.0)
        within = "pool." if self.segment is None else ""
        return {f"{within}one_offs.{self.period}.{self.reason}": so_far + self.excess}


def _roughly(amount: float) -> float:
    return float(f"{amount:.3g}")


def odd_postings(project: Project) -> list[Posting]:
    """Find the postings that look like one-off expense, and that no adjustment has taken out. The largest is first."""
    pool, time = project.pool, timeline_of(project)
    parts: list[tuple[float, Mapping[Any, float]]] = [(1.0, pool.paid_aoe), (1.0, pool.paid_aoe_by_period)]
    for account in pool.categories.values():
        parts += [(account.aoe_share, account.paid), (account.aoe_share, account.paid_by_period)]
    least = MATERIAL * _a_year_of(parts)
    pooled = list(_without_accounts(None, ("pool", "paid_aoe_by_period"), pool.paid_aoe_by_period, least))
    for name, account in pool.categories.items():
        whole_years = {
            year: paid for year, paid in account.paid.items() if year < time.last_year or not time.aoe_to_date
        }
        for field, amounts in (("paid", whole_years), ("paid_by_period", account.paid_by_period)):
            for key, usual in _far_above(amounts, least / account.aoe_share) if account.aoe_share else ():
                excess, path = (amounts[key] - usual) * account.aoe_share, ("pool", "categories", name, field, key)
                pooled.append(Posting(None, name, str(key), amounts[key], usual, excess, path))
    found = list(_not_taken_out(pooled, pool.one_offs, least))
    for segment in project.segments:
        amounts = segment.paid_aoe_by_period
        least = MATERIAL * _a_year_of([(1.0, amounts)])
        own = list(_without_accounts(segment.name, ("paid_aoe_by_period",), amounts, least))
        found += _not_taken_out(own, segment.one_offs, least)
    return sorted(found, key=lambda posting: -posting.excess)


def _a_year_of(parts: list[tuple[float, Mapping[Any, float]]]) -> float:
    """The paid AOE of a middling year, from amounts by period and the share of each that is AOE."""
    years: dict[str, float] = {}
    for share, amounts in parts:
        for key, amount in amounts.items():
            years[str(key)[:4]] = years.get(str(key)[:4], 0.0) + share * amount
    return max(median(years.values()), 0.0) if years else 0.0


def _without_accounts(segment: str | None, path: Path, amounts: Mapping[str, float], least: float) -> Iterator[Posting]:
    for key, usual in _far_above(amounts, least):
        if amounts[key] <= _A_SLIP * usual:
            yield Posting(segment, "", key, amounts[key], usual, amounts[key] - usual, (*path, key))


def _not_taken_out(postings: list[Posting], one_offs: OneOffs, least: float) -> Iterator[Posting]:
    """Set each period's adjustments against its postings, and yield those of which much is left.

    An adjustment for a whole year counts for any of that year's quarters and months, and the other way round.
    """
    left = {period: sum(amounts.values()) for period, amounts in one_offs.items()}
    for posting in sorted(postings, key=lambda each: -each.excess):
        excess = posting.excess
        for period in (period for period in left if _overlap(period, posting.period)):
            taken = min(excess, max(left[period], 0.0))
            excess, left[period] = excess - taken, left[period] - taken
        if excess > max(least, posting.excess / 2):
            yield posting._replace(excess=_roughly(excess))


def _overlap(first: str, second: str) -> bool:
    def months(label: str) -> set[int]:
        if label[5:6] == "Q":
            return {3 * int(label[6:]) - back for back in range(3)}
        return {int(label[6:])} if label[5:] else set(range(1, 13))

    return first[:4] == second[:4] and not months(first).isdisjoint(months(second))


def _far_above(amounts: Mapping[Any, float], least: float) -> Iterator[tuple[Any, float]]:
    """Yield each period that is far above the others of its length, by at least `least`, with its usual amount."""
    for kind, a_year in (("", 1), ("Q", 4), ("M", 12)):
        keys = sorted(key for key in amounts if str(key)[5:6] == kind)
        values = [amounts[key] for key in keys]
        if len(keys) >= _FEWEST and max(values) - min(values) > least:
            places = [int(str(key)[:4]) * a_year + int(str(key)[6:] or 0) for key in keys]
            yield from ((keys[at], usual) for at, usual in _spikes(values, places, a_year, least))


def _spikes(values: list[float], places: list[int], a_year: int, least: float) -> Iterator[tuple[int, float]]:
    """Find the values that neither the level around them, the season, nor the account's usual swings explain."""
    levels = [_level_at(values, at) for at in range(len(values))]
    above = {place: value - level for place, value, level in zip(places, values, levels)}
    for at, (place, value, level) in enumerate(zip(places, values, levels)):
        if above[place] <= least:
            continue
        season = [above[other] for other in (place - a_year, place + a_year) if other in above] if a_year > 1 else [0.0]
        if not season or max(season) > above[place] / 2:
            continue  # a bonus or a yearly bill, or no other year to tell by
        if any(above.get(other, 0.0) < -above[place] / 2 for other in (place - 1, place + 1)):
            continue  # it was booked late, or reversed
        usual = max(level + max(0.0, *season), 0.0)
        if value - usual > least and value > TIMES_USUAL * usual and _is_no_chance(values, places, a_year, at):
            yield at, usual


def _level_at(values: list[float], at: int) -> float:
    """The higher of the levels before and after a period, so that a lasting rise or fall is no spike."""
    sides = (values[max(at - _NEIGHBOURS, 0) : at], values[at + 1 : at + 1 + _NEIGHBOURS])
    whole = [side for side in sides if len(side) == _NEIGHBOURS]
    return max(median(side) for side in whole) if whole else median([*sides[0], *sides[1]])


def _is_no_chance(values: list[float], places: list[int], a_year: int, at: int) -> bool:
    """Whether a value is far above a trend and a season fitted to the others, for how closely they follow those.

    This is the externally studentised residual, in logarithms where the amounts allow.
    """
    is_positive, when = min(values) > 0, np.array(places) - places[0]
    figures = np.log(values) if is_positive else np.array(values)
    terms = np.column_stack([when, when[:, None] % a_year == np.arange(a_year)]).astype(float)
    others = np.arange(len(values)) != at
    if is_positive and len(values) >= _LONG:  # a second one-off, at another time, must not hide this one
        residuals = figures - terms @ np.linalg.lstsq(terms[others], figures[others])[0]
        others[np.where(np.abs(when - when[at]) > 1, residuals, -np.inf).argmax()] = False
    inverse = np.linalg.pinv(terms[others])
    residuals = figures - terms @ inverse @ figures[others]
    freedom = int(others.sum() - np.linalg.matrix_rank(terms[others]))
    if freedom < 1:
        return False
    variance = (residuals[others] ** 2).sum() / freedom * (1 + ((terms[at] @ inverse) ** 2).sum())
    stands_alone = values[at] > _TIMES_ANY_OTHER * max(values[:at] + values[at + 1 :])
    errors = ERRORS if stands_alone and freedom > 1 else ERRORS + _FOR_FEW_PERIODS / freedom
    return bool(residuals[at] > errors * np.sqrt(variance))
