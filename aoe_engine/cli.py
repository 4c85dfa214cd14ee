"""The `aoe` command: a thin layer over the engine, for repeat reviews and scripts."""

from __future__ import annotations

import argparse
import csv
import errno
import io
import json
import math
import os
import re
import shlex
import sys
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout, suppress
from pathlib import Path
from typing import Any, NoReturn

import aoe_engine as aoe
from aoe_engine.collector import collecting_seldom
from aoe_engine.engagement.record import LOG_HEADINGS, log_rows, with_entry
from aoe_engine.engagement.roll import what_rolls
from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.examples import EXAMPLES
from aoe_engine.exhibit.formats import money_format, round_half_away, signed, units_text
from aoe_engine.export.options import SIZES, ExportOptions
from aoe_engine.files import backup_of, read_file
from aoe_engine.importing import plan_for
from aoe_engine.importing.guesses import TABLES, TOPICS
from aoe_engine.importing.values.numbers import as_csv_text, read_number
from aoe_engine.locks import writing
from aoe_engine.methods import METHODS
from aoe_engine.points.listing import OpenPoints, action_of, with_acceptance
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import segment_index
from aoe_engine.project.storage import LARGEST_FILE, project_bytes
from aoe_engine.results.analysis import Analysis

_PAPERS = ("letter", "a4")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit status. An error is one message on stderr, and changes no file."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows a pipe or a file would get the machine's code page, which lacks most of the world's letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        with redirect_stdout(printed := io.StringIO()):
            _carry_out(arguments)
    except AoeError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return 130
    except SystemExit:
        _show_output(printed.getvalue())
        raise
    return _show_output(printed.getvalue())


def _carry_out(arguments: Sequence[str] | None) -> None:
    options = _parser().parse_args(arguments)
    edits = options.run in (_example, _set, _accept) or (options.run is _import and not options.plan)
    written = options.project if edits else options.out if options.run is _roll else None
    with collecting_seldom(), writing(written) if written else nullcontext():
        options.run(options)


def _show_output(text: str) -> int:
    """A reader that has gone away is no error."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        with suppress(OSError, ValueError):  # or Python would try again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for it
            return _fail(f"The command was carried out, but its output cannot be written: {error.strerror or error}.")
    return 0


def _fail(message: str) -> int:
    with suppress(OSError):
        if sys.stderr:
            print(f"aoe: {message}", file=sys.stderr, flush=True)
    return 1


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="aoe", description="Estimate the reserve for adjusting and other expense.")
    parser.add_argument("--version", action="version", version=aoe.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, about: str, *places: str, segment: bool = False) -> argparse.ArgumentParser:
        each = commands.add_parser(name, help=about, description=about)
        each.set_defaults(run=run)
        for place in places:
            each.add_argument(place, metavar=place.upper(), type=Path if place in ("project", "out") else str)
        if segment:
            each.add_argument("--segment", metavar="NAME")
        return each

    command("example", _example, f"write an example project: {', '.join(EXAMPLES)}", "name", "project")
    _import_options(
        command("import", _import, "read files into a project, creating it if need be", "project", segment=True)
    )
    setter = command("set", _set, "set values by key; an empty value restores the default", "project", segment=True)
    setter.add_argument("pairs", nargs="+", metavar="KEY=VALUE")
    command("show", _show, "print a table as CSV", "project", "table", segment=True)
    run = command("run", _run, "print the reserves and the open points", "project")
    run.add_argument("--json", action="store_true")
    run.add_argument("--notes", action="store_true", help="print the open points that are only notes as well")
    about = "accept an open point for a reason; an empty reason opens it again"
    command("accept", _accept, about, "project", "id", "reason", segment=True)
    _export_options(
        command("export", _export, "write the report to OUT.pdf, or the workbook to OUT.xlsx", "project", "out")
    )
    roll = command("roll", _roll, "start a later review, as the new project OUT", "project", "out")
    roll.add_argument("--to", metavar="YYYY-MM-DD", help="a month-end; by default a year later")
    about = "print what differs between two projects, and a waterfall between their reserves"
    command("compare", _compare, about, "first", "second").add_argument("--json", action="store_true")
    command("log", _log, "print the log of changes as CSV", "project")
    meeting = command("interview", _interview, "write the questions for the client to OUT.pdf", "project", "out")
    meeting.add_argument("--paper", choices=_PAPERS, default=_PAPERS[0])
    request = command("request", _request, "write a blank workbook for the client to fill in", "project", "out")
    request.add_argument(
        "--method", action="append", choices=[method.id for method in METHODS], metavar="ID", help="repeat for several"
    )
    return parser


def _import_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    add("--plan", action="store_true", help="print what would be done, and change nothing")
    add("--block", action="append", default=[], metavar="NUMBER:CHOICE=VALUE", help="a choice for one row of the plan")
    add("--table", metavar="TABLE", help=", ".join(TABLES))
    add("--sheet", metavar="NAME")
    add(
        "--at",
        metavar="CELL",
        help="the table that holds this cell, such as B5 or Counts!B5; or sheets-are-segments, or titles-are-segments",
    )
    add("--measure", metavar="WORDS", help="of several measures that could be one table, the one with these words")
    add("--valuation-date", metavar="YYYY-MM-DD")
    add("--column", action="append", default=[], metavar="FIELD=HEADER", help="with no header, use no column")
    add(
        "--amount",
        action="append",
        default=[],
        metavar="HEADER=ROLE",
        help="loss, dcc, aoe, recovery, total or nothing",
    )
    add("--where", action="append", default=[], metavar="HEADER=VALUE", help="take only the rows that have this value")
    add("--range", action="append", default=[], dest="marked", metavar="B5:F9", help="figures that were not recognised")
    add("--first-year", type=int, metavar="YYYY", help="for a range, or for origins that are numbered")
    add("--as-is", action="store_const", const=True, help="take figures that are in doubt as they are")
    nature = parser.add_mutually_exclusive_group()
    nature.add_argument("--incremental", action="store_const", const=True)
    nature.add_argument("--cumulative", action="store_const", const=False, dest="incremental")
    add("--decimal", choices=("point", "comma"))
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--units", type=int, choices=TOPICS["units"].options, help="what the file's amounts are in")
    for key in ("dates", "separator", "ages", "blanks", "rows", "period", "across"):
        add(f"--{key}", choices=TOPICS[key].options, help=TOPICS[key].label.lower())
    add("--skip-formulas", action="store_const", const=True, help="take a formula with no stored value as unknown")
    add("--skip-rows", action="store_const", const=True, help="go on although many of a loss run's rows cannot be read")
    add("--merge", action="store_const", const=True, help="keep the figures that the file does not have")
    add("--fresh", action="store_true", help="do not use the choices made for a file like this one")
    add("--set-aside", type=Path, metavar="OUT.csv", help="save a loss run's rows that are not used")


def _export_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--size", choices=SIZES, default="full", help="by default full: every working table")
    add("--exhibit", action="append", dest="exhibits", metavar="KEY", help="repeat for several; by default all")
    add("--segment", action="append", dest="segments", metavar="NAME", help="repeat for several; by default all")
    add("--paper", choices=_PAPERS, default=_PAPERS[0])
    add("--units", type=int, choices=TOPICS["units"].options, help="what to show amounts in")
    add("--values-only", action="store_false", dest="formulas", help="write the workbook without formulas")
    add("--no-narrative", action="store_false", dest="narrative", help="write the report's exhibits alone")


def _pairs(texts: Sequence[str], form: str) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise AoeError(f"'{text}' is not of the form {form}.")
    return {key.strip(): value for key, _, value in (text.partition("=") for text in texts)}


def _example(options: argparse.Namespace) -> None:
    project, path = aoe.example(options.name), options.project
    is_replaced = path.is_file() and read_file(path, LARGEST_FILE) != project_bytes(project)
    aoe.save_project(project, path)
    if is_replaced:
        print(f"{path} was there already, and is replaced. The earlier project is in {backup_of(path)}.")


def _import(options: argparse.Namespace) -> None:
    from aoe_engine.importing.loss_run.run import save_set_aside
    from aoe_engine.importing.plan.account import account

    given = {key: value for key, value in vars(options).items() if key in Choices.model_fields}
    given |= {
        "columns": _pairs(options.column, "FIELD=HEADER"),
        "amounts": {name.strip(): role for name, _, role in (text.rpartition("=") for text in options.amount)},
        "where": _pairs(options.where, "HEADER=VALUE"),
        "decimal": {"point": ".", "comma": ","}.get(options.decimal),
    }
    blocks: dict[int, dict[str, Any]] = {}
    for text in options.block:
        if not (match := re.fullmatch(r"(\d+):([^=]+)=(.*)", text)):
            raise AoeError(f"'{text}' is not of the form NUMBER:CHOICE=VALUE, such as 3:table=paid_losses.")
        key, value = match[2].strip().replace("-", "_") if "." not in match[2] else match[2], match[3]
        blocks.setdefault(int(match[1]), {})[key] = value if key == "segment" or "." in key else _parsed(value)
    if options.set_aside and options.set_aside.resolve() in (
        each.resolve() for each in (*options.files, options.project)
    ):
        raise AoeError(f"The rows set aside would overwrite {options.set_aside}. Name another file for them.")
    project = aoe.load_project(options.project) if options.project.exists() else aoe.new_project()
    plan = plan_for(project, options.files, validated(Choices, given), blocks, remembers=not options.fresh)
    if not options.plan:
        project = with_entry(project, plan.applied(), f"Import {plan.name}")
        if options.set_aside and (runs := [row.run for row in plan.rows if row.run]):
            save_set_aside(options.set_aside, runs)
        aoe.save_project(project, options.project)
    print(account(plan))


def _set(options: argparse.Namespace) -> None:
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
            return aoe.save_project(with_entry(project, changed, "Set from the command line"), options.project)
        except InvalidInputError as error:
            # What looks like a number may be meant as text, as a client named 1752 is.
            key = ".".join(map(str, error.path))
            if not isinstance(values.get(key), float | int):
                raise first_error if first_error and first_error.path == error.path else error from None
            values[key], first_error = texts[key], error


def _parsed(text: str) -> object:
    flags = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False, "": None}
    number = read_number(text).with_point
    if number is None or text != text.strip():
        return flags.get(text.lower(), text)
    return int(number) if text.isdigit() else number


def _show(options: argparse.Namespace) -> None:
    frame = aoe.analyse(aoe.load_project(options.project)).table(options.table, options.segment)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(as_csv_text(str(label)) for label in (frame.index.name, *frame.columns))
    for label, values in zip(frame.index, frame.to_numpy(dtype=float)):
        writer.writerow(
            [as_csv_text(str(label)), *("" if math.isnan(value) else f"{value + 0.0:.15g}" for value in values)]
        )


def _run(options: argparse.Namespace) -> None:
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
    _print_points(project, summary["open_points"], options.notes)


def _print_points(project: aoe.Project, points: list[dict[str, Any]], with_notes: bool) -> None:
    money, shown = money_format(project.units), [each for each in points if with_notes or each["level"] != "note"]
    print(f"\nOpen points: {len(shown) or 'none'}")
    for point in shown:
        segment = point["segment"] if len(project.segments) > 1 else None
        print(f"  {point['level']:<6}{f'{segment}: ' if segment else ''}{point['text']} [{point['id']}]")
        if point["fix"]:
            pairs = [f"{key}={'' if value is None else value}" for key, value in point["fix"].items()]
            worth = "" if point["effect"] is None else f" ({signed(money, point['effect'])})"
            print(f"        Fix{worth}: {shlex.join([*pairs, *(['--segment', segment] if segment else [])])}")
    if hidden := len(points) - len(shown):
        print(f"  And {hidden} {'notes' if hidden > 1 else 'note'}, which --notes prints.")


def _accept(options: argparse.Namespace) -> None:
    project = aoe.load_project(options.project)
    points = OpenPoints(Analysis(project))
    named = None if options.segment is None else project.segments[segment_index(project, options.segment)].name
    listed = [each for each in (*points.open, *points.accepted) if named in (None, each.segment)]
    found = [point for point in listed if point.id == options.id]
    if not found:
        ids = ", ".join(dict.fromkeys(point.id for point in listed)) or "none"
        raise AoeError(f"There is no open point '{options.id}'. There are: {ids}.")
    if len(found) > 1:
        raise AoeError(f"Several segments have that point. Name one of: {', '.join(str(p.segment) for p in found)}.")
    changed = with_acceptance(project, found[0], options.reason or None)
    aoe.save_project(with_entry(project, changed, action_of(found[0], options.reason or None)), options.project)


def _export(options: argparse.Namespace) -> None:
    chosen = {key: value for key, value in vars(options).items() if key in ExportOptions.model_fields}
    aoe.export_project(aoe.load_project(options.project), options.out, **chosen)


def _roll(options: argparse.Namespace) -> None:
    if options.out.exists():
        raise AoeError(f"{options.out} exists already. Name a new file for the new review.")
    project = aoe.load_project(options.project)
    rolled = aoe.roll_forward(project, options.to)
    aoe.save_project(rolled, options.out)
    print(f"{options.out} is valued at {rolled.valuation_date}. {' '.join(what_rolls(project, rolled.valuation_date))}")


def _compare(options: argparse.Namespace) -> None:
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


def _log(options: argparse.Namespace) -> None:
    rows = log_rows(aoe.load_project(options.project))
    csv.writer(sys.stdout, lineterminator="\n").writerows(map(as_csv_text, row) for row in [LOG_HEADINGS, *rows])


def _interview(options: argparse.Namespace) -> None:
    from aoe_engine.export.meeting import write_meeting_sheet

    write_meeting_sheet(aoe.load_project(options.project), options.out, options.paper)


def _request(options: argparse.Namespace) -> None:
    from aoe_engine.importing.request import write_request

    write_request(aoe.load_project(options.project), options.method or [METHODS[0].id], options.out)


if __name__ == "__main__":
    sys.exit(main())
