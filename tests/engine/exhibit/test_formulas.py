"""A cell's value is computed on whole tables and its formula is spelled out apart. The two must agree."""

import math
import operator
import statistics
from graphlib import TopologicalSorter

import pytest

from aoe_engine.exhibit.explain import explain, plain
from aoe_engine.exhibit.layout import Layout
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
