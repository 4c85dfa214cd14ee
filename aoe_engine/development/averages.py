"""Averages of ratios, and the selection made from them: by age for a triangle, or one for calendar years."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.arrays import Mask
from aoe_engine.exhibit.block import Action, Axis, Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, Operand, aggregate, lift
from aoe_engine.exhibit.formats import Format, uncapitalised
from aoe_engine.exhibit.functions import join, pick, when
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.assumptions import Calibrated, SelectionByAge
from aoe_engine.project.edits import Edit, value_at
from aoe_engine.project.fields import AVERAGE_NAMES, Average

STRIKE = "Strike out or restore"
_MEANINGS = {
    "weighted": "weighted = the sum of the ratios' numerators ÷ the sum of their divisors",
    "simple": "simple = their mean",
    "medial": "medial = their mean without the highest and the lowest",
    "geometric": "geometric = their geometric mean",
}


class Ratios(NamedTuple):
    """Ratios down the rows, oldest first, with what they are made of."""

    numerator: Expr
    denominator: Expr
    ratios: Expr
    exist: Mask
    struck: Mask

    def average(self, rule: Average) -> Expr:
        """Average each column's ratios by a rule.

        The latest N are counted before any is struck out, so striking one out pulls in no older one.
        """
        used = self.exist & ~self.struck
        if rule.latest:
            used = used & (np.cumsum(self.exist[::-1], axis=0)[::-1] <= rule.latest)
        if rule.kind == "weighted":
            quotient = self.numerator.sum(0, used) / self.denominator.sum(0, used)
            return quotient if quotient.complete else pick(used.any(0, keepdims=True), quotient, UNKNOWN)
        if rule.kind == "geometric":
            return aggregate("GEOMEAN", self.ratios, 0, used)
        simple = aggregate("AVERAGE", self.ratios, 0, used)
        if rule.kind == "simple":
            return simple
        count = used.sum(0, keepdims=True)
        highest, lowest = (aggregate(name, self.ratios, 0, used) for name in ("MAX", "MIN"))
        return pick(count > 2, (self.ratios.sum(0, used) - highest - lowest) / (count - 2), simple)


def _on_offer(kinds: Iterable[str], latest: int, most: int, in_use: Iterable[Average]) -> Sequence[Average]:
    """The averages to show: each kind over all years and over the `latest`, and any others that are in use.

    `most` is the greatest number of ratios in a column. With one or none, only the averages in use are shown.
    """
    return _offered(tuple(kinds), latest, most, tuple(dict.fromkeys(in_use)))


@lru_cache(maxsize=256)
def _offered(kinds: tuple[str, ...], latest: int, most: int, in_use: tuple[Average, ...]) -> tuple[Average, ...]:
    windows = (None, latest) if latest < most else (None,)
    kinds = kinds if most > 1 else ()
    return tuple(dict.fromkeys([*(Average(kind, window) for window in windows for kind in kinds), *in_use]))


def meanings_of(kinds: Collection[str]) -> str:
    """The footnote that says what some kinds of average are."""
    return "; ".join(text for kind, text in _MEANINGS.items() if kind in kinds)


@lru_cache(maxsize=256)
def _described(rules: tuple[Average, ...]) -> tuple[Axis, str]:
    """The row labels of a table of these averages, and the footnote that defines them."""
    footnote = meanings_of([rule.kind for rule in rules])
    return Axis(
        "Average", [rule.label for rule in rules], kind="averages", keys=[rule.kind for rule in rules]
    ), footnote


def _add_averages(table: Rows, name: str, sample: Ratios, rules: Sequence[Average], format: Format) -> Block:
    axis, footnote = _described(tuple(rules))
    return table.defer(
        "averages",
        f"Average {uncapitalised(name)}",
        lambda: join([sample.average(rule) for rule in rules], 0),
        format,
        axis,
        footnote=footnote,
    )


def _chosen(averages: Block, sample: Ratios, rules: Sequence[Average], rows: Sequence[int]) -> Expr:
    """Each column's chosen cell of the averages, without working out the others."""
    values = sample.average(rules[rows[0]]).value
    for row in set(rows) - {rows[0]}:
        values = np.where(np.equal(rows, row), sample.average(rules[row]).value, values)
    return Expr(values, lambda _, column: Cell(averages, rows[column], column))


class ByAge(NamedTuple):
    """A triangle's ratios, the table of their averages, and what is needed to add the selection by age to it."""

    ratios: Block
    table: Rows
    inputs: Inputs
    """The selections that are typed over the averages."""
    by_rule: Expr
    """The chosen average for each age; unknown where there are no ratios."""
    sample: Ratios
    rules: Sequence[Average]
    """The chosen way of averaging for each age."""

    def against(self, numerator: Expr, denominator: Expr) -> tuple[Expr, Expr]:
        """Average the ratios of a part of the claims, and of them all, by the chosen rules on the same origins."""
        ratios = numerator / denominator
        whole = self.sample._replace(exist=self.sample.exist & ratios.known)
        part = whole._replace(numerator=numerator, denominator=denominator, ratios=ratios)

        def averaged(sample: Ratios) -> Expr:
            found = UNKNOWN
            for rule in dict.fromkeys(self.rules):
                found = pick([[each == rule for each in self.rules]], sample.average(rule), found)
            return found

        return averaged(part), averaged(whole)

    def chart(self, title: str, selected: Block) -> None:
        """Add a chart of the selection among the past ratios that are not struck out."""
        history = pick(self.ratios.extent & ~self.ratios.struck, self.ratios, UNKNOWN)
        series = [Series("Past years", history, "dots"), Series("Selected", selected, "line")]
        assert self.table.columns
        self.table.charts.append(Chart(title, self.table.columns, series, selected.format))


def average_by_age(
    exhibit: Exhibit,
    name: str,
    path: tuple[str, ...],
    axes: tuple[Axis, Axis],
    ages: Sequence[int],
    quotient: tuple[Expr, Expr],
    extent: Mask,
    format: Format,
    kinds: Iterable[str] = AVERAGE_NAMES,
) -> ByAge:
    """Add a table of ratios that can be struck out, and one of their averages for the caller to select from."""
    settings: SelectionByAge = value_at(exhibit.owner, path)
    origins = axes[0].labels
    ratios = exhibit.grid("ratios", f"{name}s", axes, quotient[0] / quotient[1], format, name, extent=extent)
    ratios.heat = True
    exist = ratios.known & extent
    if settings.excluded:
        ratios.struck = exist & [[settings.excluded.get(each, {}).get(age, False) for age in ages] for each in origins]
    ratios.action = Action(
        STRIKE,
        lambda r, c: [((*path, "excluded", origins[r], ages[c]), None if ratios.struck[r, c] else True)],
        on_single_click=True,
    )
    ratios.table.hint = "Click a ratio to strike it out, and again to restore it. Warm is high for its age, cool low."
    sample = Ratios(*quotient, ratios, exist, ratios.struck)

    table = exhibit.rows("selection", f"{name} averages and selection", axes[1])
    table.hint = "Double-click an average to select it for that age, or its name for all ages. Or type over Selected."
    table.option("Average the latest", *path, "latest", choices=range(1, 1000), printed=False)
    choices = [settings.by_age.get(age, settings.rule) for age in ages]
    chosen = [Average.parse(choice if isinstance(choice, str) else settings.rule) for choice in choices]
    rules = _on_offer(kinds, settings.latest, int(sample.exist.sum(0).max()), chosen)
    averages = _add_averages(table, name, sample, rules, format)
    rows = [rules.index(rule) for rule in chosen]
    by_rule = _chosen(averages, sample, rules, rows)
    averages.chosen = (np.arange(len(rules))[:, None] == rows) & [isinstance(choice, str) for choice in choices]
    averages.chosen &= by_rule.known

    def for_all(row: int) -> list[Edit]:
        return [((*path, "rule"), rules[row].rule), ((*path, "by_age"), None)]

    averages.action = Action("Select this average", lambda r, c: [((*path, "by_age", ages[c]), rules[r].rule)], for_all)
    if idle := [str(age) for age in settings.by_age if age not in ages]:
        table.notes.append(f"Selections for ages {', '.join(idle)} are kept but not used: the data has no such ages.")
    if settings.prior or path[0] == "development":
        prior = Inputs.across(exhibit.owner, (*path, "prior"), ages)
        table.add("prior_review", "Prior review", None, format, inputs=prior).is_carried = True
    inputs = Inputs.across(exhibit.owner, (*path, "by_age"), ages)
    return ByAge(ratios, table, inputs, by_rule, sample, chosen)


class CalendarRate(NamedTuple):
    """One rate that is selected from the ratios of calendar years."""

    selected: Block
    sample: Ratios
    rule: Average | None
    """The average behind the selection; none if it is typed."""

    def unless_typed(self, by_rule: Callable[[Average], Operand], if_typed: Operand) -> Expr:
        """What follows from the selection's rule, or else `if_typed`: also where a workbook has it typed over later."""
        if self.rule is None:
            return lift(if_typed)
        return when(self.selected.is_typed_over, if_typed, by_rule(self.rule))


def select_rate(
    ratios: Block,
    quotient: tuple[Expr, Expr],
    years: Sequence[int],
    path: tuple[str, ...],
    key: str,
    name: str,
    left_out: Collection[int] = (),
) -> CalendarRate:
    """Let years be struck out of a column of ratios, and add a table that selects one figure from them.

    `path` ends at the selection itself, within a `Calibrated` group of settings. The years `left_out` are struck
    until the user restores them.
    """
    exhibit, group = ratios.table.exhibit, path[:-1]
    settings: Calibrated = value_at(exhibit.owner, group)
    known = ratios.known
    if settings.excluded or left_out:
        ratios.struck = np.array([[settings.excluded.get(year, year in left_out)] for year in years]) & known

    def toggle_strike(row: int, _column: int) -> list[Edit]:
        wanted = not ratios.struck[row, 0]
        return [((*group, "excluded", years[row]), None if wanted == (years[row] in left_out) else wanted)]

    ratios.action = Action(STRIKE, toggle_strike, None, True)
    sample = Ratios(*quotient, ratios, known, ratios.struck)
    most = int(np.count_nonzero(sample.exist))
    choice = value_at(exhibit.owner, path)
    rule = Average.parse(choice) if isinstance(choice, str) else None

    table = exhibit.figures(
        "_".join(part for part in path if part != exhibit.key) + "_selection", f"Selected {uncapitalised(name)}"
    )
    rules = _on_offer(
        AVERAGE_NAMES if most > 2 else ("weighted", "simple"), settings.latest, most, filter(None, [rule])
    )
    by_rule: Expr = sample.average(rule) if rule and most <= 1 else UNKNOWN
    if most > 1:
        ratios.table.hint = f"Click a year's {uncapitalised(ratios.name)} to strike it out of the averages."
        table.hint = "Double-click an average to select it, or type over the selection."
        table.option("Average the latest", *group, "latest", choices=range(1, 1000), printed=False)
        averages = _add_averages(table, name, sample, rules, ratios.format)
        averages.action = Action("Select this average", lambda r, _: [(path, rules[r].rule)])
        averages.chosen = np.array([each == rule for each in rules])[:, None]
        by_rule = _chosen(averages, sample, rules, [rules.index(rule)]) if rule else UNKNOWN
    if settings.prior is not None:
        prior = Inputs.at(exhibit.owner, *group, "prior")
        table.add("prior_review", "Prior review", None, ratios.format, inputs=prior).is_carried = True
    selected = table.add(
        f"selected_{key}",
        f"Selected {uncapitalised(name)}",
        by_rule,
        ratios.format,
        inputs=Inputs.at(exhibit.owner, *path),
        strong=True,
    )
    if most > 1:
        assert ratios.axes[0]
        history = pick(ratios.struck, UNKNOWN, ratios)
        series = [Series(ratios.name, history, "line"), Series("Selected", selected, "level")]
        table.charts.append(Chart(f"{name} by year", ratios.axes[0], series, ratios.format))
    return CalendarRate(selected, sample, rule)
