"""A cell's value is computed on whole tables and its formula is spelled out apart. The two must agree."""

import math
import operator
import statistics
from graphlib import TopologicalSorter

import numpy as np
import pytest

from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.explain import explain, plain
from aoe_engine.exhibit.expression import UNKNOWN
from aoe_engine.exhibit.formats import NUMBER
from aoe_engine.exhibit.functions import exp, first_known, join
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Branch, Call, Cell, Number, Operation, cells_in
from tests.support.cases import Worked, as_printed, count_case
from tests.support.thin_data import random_project

OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow}
OPERATIONS |= {"=": operator.eq, "<=": operator.le}
FUNCTIONS = {
    "SUM": sum,
    "PRODUCT": math.prod,
    "AVERAGE": statistics.fmean,
    "GEOMEAN": statistics.geometric_mean,
    "MIN": min,
    "MAX": max,
    "LN": lambda values: math.log(*values),
    "EXP": lambda values: math.exp(*values),
    "SQRT": lambda values: math.sqrt(*values),
    "NORMSINV": lambda values: statistics.NormalDist().inv_cdf(*values),
    "ROUND": lambda values: as_printed(values[0], int(values[1])),
}


def evaluate(term):
    match term:
        case Cell() | Number():
            return term.value
        case Operation(symbol, left, right):
            return OPERATIONS[symbol](evaluate(left), evaluate(right))
        case Call(name, arguments):
            return FUNCTIONS[name]([evaluate(argument) for argument in arguments])
        case Branch(condition, exception, usual, _):
            return evaluate(exception if evaluate(condition) else usual)


@pytest.mark.parametrize("seed", range(200, 206))
def test_each_formula_gives_its_cells_value_and_none_is_circular(seed):
    operands = {}
    for table in Worked(random_project(seed, sound=seed % 5 == 0)).tables.values():
        for cell in Layout(table).places():
            if cell.known and not cell.block.typed[cell.row, cell.column]:
                formula = cell.block.formula(cell.row, cell.column)
                assert math.isclose(evaluate(formula), cell.value, rel_tol=1e-9, abs_tol=1e-7), cell.address
                operands[cell] = set(cells_in(formula))
    assert operands
    TopologicalSorter(operands).prepare()


def test_an_explanation_in_words_and_in_numbers():
    explanation = explain(Cell(Worked(count_case()).block("run_off.transactions"), 2, 0))
    assert plain(explanation.words) == "Closings ÷ Selected closing share"
    assert plain(explanation.numbers) == "210 ÷ 80.0%"


def test_the_trail_from_the_reserve_leads_back_to_the_inputs():
    trail = [Cell(Worked(count_case()).study.comparison.selected)]
    for cell in trail:
        trail += [operand for operand in explain(cell).operands if operand not in trail]
    typed = {cell.block.name for cell in trail if cell.block.typed[cell.row, cell.column]}
    assert typed >= {"Reported counts", "Open counts", "Transaction counts", "Paid AOE", "Weight", "Trend"}


@pytest.mark.parametrize("seed", [200, 205])
def test_no_values_are_changed_in_place_since_blocks_share_them(seed, monkeypatch):
    made, make = [], Block.__init__

    def make_and_remember(block, *arguments, **traits):
        make(block, *arguments, **traits)
        made.append((block.name, block.value, block.value.copy()))

    monkeypatch.setattr(Block, "__init__", make_and_remember)
    assert Worked(random_project(seed, sound=True)).tables
    assert len(made) > 300
    assert [name for name, now, then in made if not np.array_equal(now, then, equal_nan=True)] == []


def test_a_formula_keeps_the_values_that_it_was_made_from():
    table = Exhibit("test", "Test", None, None).columns("table", "Table", Axis("Year", ["2024", "2025"]))
    first = table.add("first", "First", np.array([[3.0], [np.nan]]), NUMBER)
    copy, part = table.add("copy", "Copy", first, NUMBER), first[:, 0]
    first.fill(5.0)
    assert first.value.tolist() == [[3], [5]]
    assert copy.known.tolist() == part.known.tolist() == [[True], [False]]


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize(
    "make",
    [
        lambda huge: huge * 10,
        lambda huge: huge + huge,
        lambda huge: huge / 0,
        lambda huge: huge**2,
        lambda huge: exp(huge),
        lambda huge: (huge * 10)[:, 0],
        lambda huge: first_known(UNKNOWN, huge * 10),
        lambda huge: join([huge, huge], 1).sum(1),
    ],
)
def test_what_is_too_large_to_hold_is_unknown(make, size):
    table = Exhibit("test", "Test", None, None).columns("table", "Table", Axis("Year", ["2025"] * size))
    huge = table.add("huge", "Huge", 1e308, NUMBER)
    added, filled = table.add("added", "Added", make(huge), NUMBER), table.add("filled", "Filled", None, NUMBER)
    filled.fill(make(huge))
    assert np.isnan(added.value).all()
    assert np.isnan(filled.value).all()
