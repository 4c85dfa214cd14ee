"""What each command does and prints."""

from __future__ import annotations

import argparse
import csv
import json
import math
import re
import shlex
import sys
from collections.abc import Sequence
from typing import Any

import aoe_engine as aoe
from aoe_engine.engagement.record import LOG_HEADINGS, log_rows, with_entry
from aoe_engine.engagement.roll import what_rolls
from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.exhibit.formats import listed, money_format, round_half_away, signed, units_text
from aoe_engine.export.options import ExportOptions
from aoe_engine.files import backup_of, read_file
from aoe_engine.importing import plan_for
from aoe_engine.importing.values.numbers import as_csv_text, read_number
from aoe_engine.methods import METHODS
from aoe_engine.points.accepting import action_of, with_acceptance
from aoe_engine.points.joining import joined
from aoe_engine.points.listing import OpenPoints
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import segment_index
from aoe_engine.project.redating import harm_of
from aoe_engine.project.storage import LARGEST_FILE, project_bytes
from aoe_engine.results.analysis import Analysis


def _pairs(texts: Sequence[str], form: str) -> dict[str, str]:
    """Read arguments such as KEY=VALUE. `form` is how the error message spells that."""
    for text in texts:
        if "=" not in text:
            raise AoeError(f"'{text}' is not of the form {form}.")
    return {key.strip(): value for key, _, value in (text.partition("=") for text in texts)}


def write_example(options: argparse.Namespace) -> None:
    project, path = aoe.example(options.name), options.project
    is_replaced = path.is_file() and read_file(path, LARGEST_FILE) != project_bytes(project)
    aoe.save_project(project, path)
    if is_replaced:
        print(f"{path} was there already, and is replaced. The earlier project is in {backup_of(path)}.")


def choices_given(options: argparse.Namespace) -> Choices:
    """Gather the flags of an import that hold for all its files."""
    given = {key: value for key, value in vars(options).items() if key in Choices.model_fields}
    given |= {
        "columns": _pairs(options.column, "FIELD=HEADER"),
        "amounts": {name.strip(): role for name, _, role in (text.rpartition("=") for text in options.amount)},
        "labels": _pairs(options.label, "ROW=LABEL or COLUMN=LABEL"),
        "where": _pairs(options.where, "HEADER=VALUE"),
        "decimal": {"point": ".", "comma": ","}.get(options.decimal),
    }
    return validated(Choices, given)


def import_files(options: argparse.Namespace) -> None:
    from aoe_engine.importing.loss_run.run import save_set_aside
    from aoe_engine.importing.plan.description import describe_plan, plan_as_json
    from aoe_engine.importing.plan.questions import result_of

    blocks: dict[int, dict[str, Any]] = {}
    for text in options.block:
        if not (match := re.fullmatch(r"(\d+):([^=]+)=(.*)", text)):
            raise AoeError(f"'{text}' is not of the form NUMBER:CHOICE=VALUE, such as 3:table=paid_losses.")
        number, key, value = match.groups()
        if "." not in key:
            key = key.strip().replace("-", "_")
        is_text = key in ("segment", "measure", "sheet", "decimal", "valuation_date") or "." in key
        blocks.setdefault(int(number), {})[key] = value if is_text else _parsed(value)
    if options.set_aside and options.set_aside.resolve() in (
        each.resolve() for each in (*options.files, options.project)
    ):
        raise AoeError(f"The rows set aside would overwrite {options.set_aside}. Name another file for them.")
    project = aoe.load_project(options.project) if options.project.exists() else aoe.new_project()
    plan = plan_for(project, options.files, choices_given(options), blocks, remembers=not options.fresh)
    if not options.plan:
        project = with_entry(project, result_of(plan), f"Import {plan.name}")
        if options.set_aside and (runs := [row.run for row in plan.rows if row.run]):
            save_set_aside(options.set_aside, runs)
        aoe.save_project(project, options.project)
    print(json.dumps(plan_as_json(plan), indent=1) if options.json else describe_plan(plan))


def set_keys(options: argparse.Namespace) -> None:
    """Set values by key. A number that its field refuses is tried again as text."""
    project, texts = aoe.load_project(options.project), _pairs(options.pairs, "KEY=VALUE")
    values = {key: _parsed(text) for key, text in texts.items()}
    ids = [method.id for method in METHODS]
    for key in values:
        if key.startswith("selection.weights.") and values[key] is not None and key.split(".")[2] not in ids:
            raise AoeError(f"{key}: there is no such method. Choose one of: {', '.join(ids)}.")
    first_error = None
    while True:
        try:
            changed = aoe.set_values(project, values, options.segment)
            aoe.save_project(with_entry(project, changed, "Set from the command line"), options.project)
            _warn_of_harm(project, changed)
            return
        except InvalidInputError as error:
            # What looks like a number may be meant as text, as a client named 1752 is.
            key = ".".join(map(str, error.path))
            if not isinstance(values.get(key), float | int):
                if first_error and first_error.path == error.path:
                    raise first_error from None  # it failed as text too, and the error for the number says more
                raise error from None
            values[key], first_error = texts[key], error


def _warn_of_harm(before: aoe.Project, after: aoe.Project) -> None:
    if harm := harm_of(before, after):
        files = listed(list(dict.fromkeys(record.file for record in after.imports)))
        remedy = f"Import {files} again" if files else "Enter the figures again"
        print(
            f"aoe: warning: the change is saved, but does not fit the data. {' '.join(harm)} {remedy}, or set the old "
            "value back: no figure was erased.",
            file=sys.stderr,
        )


def _parsed(text: str) -> object:
    """Read a value from the command line as a number, a yes or no, `None` if it is empty, or else as text."""
    flags = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False, "": None}
    number = read_number(text).with_point
    if number is None or text != text.strip():
        return flags.get(text.lower(), text)
    return int(number) if text.isdigit() else number


def show(options: argparse.Namespace) -> None:
    frame = aoe.analyse(aoe.load_project(options.project)).table(options.table, options.segment)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(as_csv_text(str(label)) for label in (frame.index.name, *frame.columns))
    for label, values in zip(frame.index, frame.to_numpy(dtype=float)):
        figures = ["" if math.isnan(value) else f"{value + 0.0:.15g}" for value in values]  # adding 0.0 turns -0 into 0
        writer.writerow([as_csv_text(str(label)), *figures])


def run(options: argparse.Namespace) -> None:
    project = aoe.load_project(options.project)
    summary = aoe.analyse(project).summary()
    if options.json:
        print(json.dumps(summary, indent=1, allow_nan=False))
        return
    money = money_format(project.units)

    def line(label: str, amount: float | None, instead: str = "none") -> None:
        print(f"  {label:<30}" + (instead if amount is None else f"{money.text(amount):>16}"))

    print(
        f"{project.client or options.project.name}, at {project.valuation_date}, in "
        f"{units_text(project.currency, project.units)}"
    )
    for segment in summary["segments"]:
        print(f"\n{segment['name']}")
        for method in METHODS:
            result = segment["methods"][method.id]
            line(method.name, result["reserve"], f"needs: {' '.join(result['missing'][:1])}")
        line("Selected", segment["selected"])
        line("Discounted", segment["discounted"])
        for label, key in ((f"At {project.accounting_date}", "at_accounting_date"), ("On a run-off basis", "run_off")):
            if segment[key] is not None:
                line(label, segment[key])
    print()
    for step, amount in (summary.get("change") or {}).items():
        if amount:
            line(step, amount)
    selected = [segment["selected"] for segment in summary["segments"]]
    line("Selected, all segments", None if None in selected else float(round_half_away(selected, money.decimals).sum()))
    if summary["provisional"]:
        print("  It is provisional, until you say how the expense is spent.")
    line("Low estimate", summary["low"])
    line("High estimate", summary["high"])
    for percent in ("50", "75", "90") if summary["levels"] else ():
        line(f"At {percent}% confidence", summary["levels"][percent])
    _print_points(project, summary["open_points"], options.notes)


def _print_points(project: aoe.Project, points: list[dict[str, Any]], with_notes: bool) -> None:
    money, shown = money_format(project.units), [each for each in points if with_notes or each["level"] != "note"]
    print(f"\nOpen points: {len(shown) or 'none'}")
    for point in shown:
        segment = point["segment"] if len(project.segments) > 1 else None
        where = f"{segment}: " if segment else ""
        print(f"  {point['level']:<6}{where}{point['text']} [{point['id']}]")
        if point["fix"]:
            pairs = [f"{key}={'' if value is None else value}" for key, value in point["fix"].items()]
            worth = "" if point["effect"] is None else f" ({signed(money, point['effect'])})"
            flags = ["--segment", segment] if segment else []
            print(f"        Fix{worth}: {shlex.join([*pairs, *flags])}")
    if hidden := len(points) - len(shown):
        print(f"  And {hidden} {'notes' if hidden > 1 else 'note'}, which --notes prints.")


def accept(options: argparse.Namespace) -> None:
    project = aoe.load_project(options.project)
    points = OpenPoints(Analysis(project))
    named = None if options.segment is None else project.segments[segment_index(project, options.segment)].name
    offered = [each for each in (*points.open, *points.accepted) if named in (None, each.segment)]
    found = [point for point in offered if point.id == options.id]
    if not found:
        ids = ", ".join(dict.fromkeys(point.id for point in offered)) or "none"
        raise AoeError(f"There is no open point '{options.id}'. There are: {ids}.")
    if len(found) > 1:
        raise AoeError(f"Several segments have that point. Name one of: {', '.join(str(p.segment) for p in found)}.")
    [doubt], reason = joined(found), options.reason or None
    changed = with_acceptance(project, doubt, reason)
    aoe.save_project(with_entry(project, changed, action_of(project, doubt, reason)), options.project)


def export(options: argparse.Namespace) -> None:
    chosen = {key: value for key, value in vars(options).items() if key in ExportOptions.model_fields}
    aoe.export_project(aoe.load_project(options.project), options.out, **chosen)


def roll(options: argparse.Namespace) -> None:
    if options.out.exists():
        raise AoeError(f"{options.out} exists already. Name a new file for the new review.")
    project = aoe.load_project(options.project)
    rolled = aoe.roll_forward(project, options.to)
    aoe.save_project(rolled, options.out)
    print(f"{options.out} is valued at {rolled.valuation_date}. {' '.join(what_rolls(project, rolled.valuation_date))}")


def compare(options: argparse.Namespace) -> None:
    first, second = aoe.load_project(options.first), aoe.load_project(options.second)
    found, money = aoe.compare_projects(first, second), money_format(second.units)
    if options.json:
        print(json.dumps(found, indent=1, allow_nan=False))
        return
    print(f"From {options.first} to {options.second}, in {units_text(second.currency, second.units)}\n")
    if found["first"] is not None:
        steps = [("First reserve", found["first"]), *found["steps"].items(), ("Second reserve", found["second"])]
        print(*(f"  {label:<36}{money.text(amount):>16}" for label, amount in steps), "", sep="\n")
    print(*found["notes"], f"Differences: {len(found['differences']) or 'none'}", sep="\n")
    for each in found["differences"]:
        print(f"  {each['what']}: {each['first']} -> {each['second']}")


def log(options: argparse.Namespace) -> None:
    rows = log_rows(aoe.load_project(options.project))
    csv.writer(sys.stdout, lineterminator="\n").writerows(map(as_csv_text, row) for row in [LOG_HEADINGS, *rows])


def interview(options: argparse.Namespace) -> None:
    from aoe_engine.export.meeting import write_meeting_sheet

    write_meeting_sheet(aoe.load_project(options.project), options.out, options.paper)


def request(options: argparse.Namespace) -> None:
    from aoe_engine.importing.request import write_request

    write_request(aoe.load_project(options.project), options.method or [METHODS[0].id], options.out)
