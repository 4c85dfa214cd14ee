"""The commands' names, arguments and flags."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any, NoReturn

import aoe_engine as aoe
from aoe_engine.cli import commands
from aoe_engine.examples import EXAMPLES
from aoe_engine.export.options import SIZES
from aoe_engine.importing.guesses import RARE_UNITS, TABLES, TOPICS, UNITS
from aoe_engine.methods import METHODS

_PAPERS = ("letter", "a4")


class _Parser(argparse.ArgumentParser):
    """A parser that reports an error in one line, without the usage text."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="aoe", description="Estimate the reserve for adjusting and other expense.")
    parser.add_argument("--version", action="version", version=aoe.__version__)
    names = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, about: str, *places: str, segment: bool = False) -> argparse.ArgumentParser:
        """Add a command. `places` are its positional arguments, and `segment` gives it the flag --segment."""
        each = names.add_parser(name, help=about, description=about)
        each.set_defaults(run=run)
        for place in places:
            each.add_argument(place, metavar=place.upper(), type=Path if place in ("project", "out") else str)
        if segment:
            each.add_argument("--segment", metavar="NAME")
        return each

    command("example", commands.write_example, f"write an example project: {', '.join(EXAMPLES)}", "name", "project")
    _import_options(
        command(
            "import",
            commands.import_files,
            "read files into a project, creating it if need be",
            "project",
            segment=True,
        )
    )
    setter = command(
        "set", commands.set_keys, "set values by key; an empty value restores the default", "project", segment=True
    )
    setter.add_argument("pairs", nargs="+", metavar="KEY=VALUE")
    command("show", commands.show, "print a table as CSV", "project", "table", segment=True)
    run = command("run", commands.run, "print the reserves and the open points", "project")
    run.add_argument("--json", action="store_true")
    run.add_argument("--notes", action="store_true", help="print the open points that are only notes as well")
    about = "accept an open point for a reason; an empty reason opens it again"
    command("accept", commands.accept, about, "project", "id", "reason", segment=True)
    _export_options(
        command("export", commands.export, "write the report to OUT.pdf, or the workbook to OUT.xlsx", "project", "out")
    )
    roll = command("roll", commands.roll, "start a later review, as the new project OUT", "project", "out")
    roll.add_argument("--to", metavar="YYYY-MM-DD", help="a month-end; by default a year later")
    about = "print what differs between two projects, and a waterfall between their reserves"
    command("compare", commands.compare, about, "first", "second").add_argument("--json", action="store_true")
    command("log", commands.log, "print the log of changes as CSV", "project")
    meeting = command(
        "interview", commands.interview, "write the questions for the client to OUT.pdf", "project", "out"
    )
    meeting.add_argument("--paper", choices=_PAPERS, default=_PAPERS[0])
    request = command("request", commands.request, "write a blank workbook for the client to fill in", "project", "out")
    request.add_argument(
        "--method", action="append", choices=[method.id for method in METHODS], metavar="ID", help="repeat for several"
    )
    return parser


def _import_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    add("--plan", action="store_true", help="print what would be done, and change nothing")
    add("--json", action="store_true", help="print the plan as JSON, with its questions and their answers")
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
    add("--label", action="append", default=[], metavar="5=2021", help="what a row or a column of that range is")
    add("--list", action="append", default=[], dest="lists", metavar="A1:H9", help="a list that was not recognised")
    add("--first-year", type=int, metavar="YYYY", help="for a range, or for origins that are numbered")
    add("--as-is", action="store_const", const=True, help="take figures that are in doubt as they are")
    nature = parser.add_mutually_exclusive_group()
    nature.add_argument("--incremental", action="store_const", const=True)
    nature.add_argument("--cumulative", action="store_const", const=False, dest="incremental")
    add("--decimal", choices=("point", "comma"))
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--units", type=int, choices=UNITS | RARE_UNITS, help="what the file's amounts are in")
    for key in ("dates", "separator", "ages", "blanks", "rows", "period", "across", "years", "list_of"):
        add(f"--{key.replace('_', '-')}", choices=TOPICS[key].options, help=TOPICS[key].label.lower())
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
    add("--units", type=int, choices=UNITS, help="what to show amounts in")
    add("--values-only", action="store_false", dest="formulas", help="write the workbook without formulas")
    add("--no-narrative", action="store_false", dest="narrative", help="write the report's exhibits alone")
