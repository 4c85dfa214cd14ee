"""Runs the engine with every label, title and warning reworded, and prints what must not depend on them.

    python -m tests.support.rewording FOLDER [--reword]

Each piece of text in the engine's source gets its own mark in front and behind, so that no two are equal any more.
The readers of users' files are left alone, since the words that they know are their data.
"""

import ast
import functools
import json
import re
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

ENGINE = Path(__file__).parents[2] / "aoe_engine"
MARK = "Zq"
_LEFT_ALONE = ("importing", "released.py", "files.py", "locks.py", "examples.py")
_WORDS = re.compile(r"[A-Z][a-z]+\b(?<!AllInteger)|[a-zA-Z]{2,},? [a-zA-Z]{2,}|^(IBNR|IBNER)$")


class _Rewording(ast.NodeTransformer):
    def __init__(self, file):
        self._file = sum(file.encode())

    def visit_Constant(self, node):
        if not (isinstance(node.value, str) and _WORDS.search(node.value)):
            return node
        mark = "".join(chr(ord("a") + int(digit)) for digit in f"{self._file}{node.lineno}{node.col_offset}")
        return ast.copy_location(ast.Constant(f"{MARK}{mark} {node.value} {mark}"), node)

    def visit_AnnAssign(self, node):
        """A type's own text, such as a forward reference, is no label."""
        node.value = node.value and self.visit(node.value)
        return node

    def visit_Assign(self, node):
        return node if getattr(node.targets[0], "id", "") in ("__all__", "__slots__") else self.generic_visit(node)

    def visit_Call(self, node):
        is_pattern = getattr(getattr(node.func, "value", None), "id", "") == "re"
        return node if is_pattern else self.generic_visit(node)


def reword_on_import():
    usual = SourceFileLoader.get_code

    def get_code(loader, name):
        path = Path(loader.path)
        if not path.is_relative_to(ENGINE) or set(path.parts) & set(_LEFT_ALONE):
            return usual(loader, name)
        return compile(_Rewording(name).visit(ast.parse(path.read_text(encoding="utf-8"))), path, "exec")

    SourceFileLoader.get_code = get_code


@functools.cache
def projects():
    """Between them these have every method, a waterfall, a pool, part years, and cells that are flagged."""
    from aoe_engine import example, roll_forward, set_values
    from aoe_engine.engagement.hindsight import cut_back
    from aoe_engine.methods import METHODS
    from aoe_engine.project.changes import remove_segment

    whole = remove_segment(remove_segment(example("all-methods"), 0), 0)
    weights = {f"selection.weights.{method.id}": 1 for method in METHODS}
    whole = set_values(whole, weights | {"work_study.scale_to_paid": True, "fees.report": 300.0, "fees.annual": 90.0})
    year, earlier = whole.valuation_date.year, cut_back(whole, 1)
    earlier = set_values(earlier, {"transaction_count.unit_cost": 40.0})
    rolled = set_values(roll_forward(earlier), {"weights.report": 4.0, "trend": 0.05, "review.hindsight_years": 1})
    bases = {"accounting_date": f"{year + 1}-03-31", "schedule_p.wanted": True, "run_off.fixed_share": 0.3}
    slips = {
        "weights.revision": 1.0,
        "late_claims.closing_share": 0.2,
        "ultimates.counts.2008": 10.0,
        "calendar.catastrophe_aoe.2008": 5.0,
        "calendar.reported_claims.2008": 9000.0,
        "development.reported_counts.by_age.12": 4.0,
        "selection.low": 9e9,
        "age_relativity.36": 1.5,
        "schedule_p.wanted": True,
    }
    pooled = {"pool.categories.Pay.paid.2008": 9e6, "pool.categories.Rent.paid.2007": 1e5, "discount.rate": 0.03}
    return {
        "all-methods": set_values(whole, bases),
        "rolled": rolled,
        "flagged": set_values(example("transaction-count"), slips | pooled),
        "mid-year": set_values(whole, {"valuation_date": f"{year}-06-30", "evaluations": "year_end"}),
        "self-insured": example("self-insured"),
    }


def _without_words(node):
    """Of the JSON, the names of its fields and its figures."""
    if isinstance(node, dict):
        by_label = ("by_origin", "by_year")
        return {
            key: [*each.values()] if key in by_label and each else _without_words(each) for key, each in node.items()
        }
    if isinstance(node, list):
        return [_without_words(each) for each in node]
    return "text" if isinstance(node, str) else node


def _facts(project):
    from aoe_engine import analyse, compare_projects, roll_forward
    from aoe_engine.engagement.catalogue import Catalogue
    from aoe_engine.export.binder import Binder
    from aoe_engine.export.options import ExportOptions
    from aoe_engine.results.analysis import Analysis

    summary, points = analyse(project).summary(), Catalogue(Analysis(project)).points
    rolled = roll_forward(project)
    facts = {
        "summary": _without_words(summary),
        "ids": [(point["id"], point["level"]) for point in summary["open_points"]],
        "accepted": [point.id for point in points.accepted],
        "compared": compare_projects(project.prior or rolled.prior, project)["steps"],
        "rolled": rolled.model_dump(mode="json", exclude={"review": {"log"}}),
        "words": " ".join(point.text for point in (*points.open, *points.accepted)),
    }
    for size in ("standard", "full"):
        binder = Binder(project, lambda _: None, ExportOptions(size=size))
        for sheet in (sheet for section in (*binder.sections, *binder.working) for sheet in section.sheets):
            cells = [(cell.address, repr(cell.value)) for cell in sheet.layout.places()]
            notes = [bool(each.note) for each in getattr(sheet.table, "excerpts", ())]
            facts.setdefault(size, []).append((sheet.table.key, cells, notes))
    return facts


if __name__ == "__main__":
    if "--reword" in sys.argv:
        reword_on_import()
    from aoe_engine import load_project

    print(json.dumps({path.stem: _facts(load_project(path)) for path in sorted(Path(sys.argv[1]).glob("*.aoe"))}))
