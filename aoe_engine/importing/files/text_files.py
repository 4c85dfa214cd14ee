"""Reads text in any usual encoding, with any usual separator and line end."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from aoe_engine.errors import FileError
from aoe_engine.importing.files.cells import MOST_COLUMNS, DirectFile, Sheet, cleaned, first_rows, too_wide
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.values.cell_values import Value
from aoe_engine.importing.values.periods import is_data

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_HEAD = 4 * 2**20  # a longer text is sampled
_LONGEST_LINE = 2**20
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)
_STRAY_BYTES = "aoe-windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# A file that is UTF-8 but for a few letters has been edited on Windows.
codecs.register_error(_STRAY_BYTES, _as_windows_1252)


def text_sheet(name: str, open_bytes: Callable[[], BinaryIO], guesses: Guesses, path: Path | None) -> Sheet:
    with open_bytes() as stream:
        head = stream.read(_HEAD + 1)
    encoding = guesses.settle("encoding", _encoding(head)) if path else "utf-8"
    try:
        text = head.decode(_codec(encoding), _STRAY_BYTES)
        if _codec(encoding) == "utf-16" and not head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise FileError(f"{name} does not start as a text in UTF-16 does. Name another encoding.")
    except (LookupError, UnicodeError) as error:
        raise FileError(f"There is no text encoding named '{encoding}'.") from error
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:4000])) > 4 + len(text[:4000]) / 20:
        raise FileError(f"{name} is not text, a workbook or Parquet. Save it as CSV or .xlsx.")
    if re.match(r"(?is)\s*<.*<(table|workbook)\b", text[:100_000]):
        raise FileError(f"{name} is a web page or XML, whatever its name. Open it in Excel, and save it as .xlsx.")
    lines = re.split(r"\r\n|\r|\n", text[:200_000])[:300]
    separator = guesses.settle("separator", _separator(lines))

    def every_row() -> Iterator[list[Value]]:
        with decoded(open_bytes(), encoding) as stream:
            yield from _split(name, _lines(name, stream), separator)

    rows, is_sample = first_rows(every_row(), len(head) > _HEAD)
    if separator == "spaces" and len(head) <= _HEAD and (aligned := _by_position(re.split(r"\r\n|\r|\n", text))):
        return Sheet(name, "", aligned, lambda: iter(aligned), separator=separator)
    direct = DirectFile(path, DELIMITERS[separator]) if path and is_sample and separator in DELIMITERS else None
    return Sheet(name, "", rows, every_row, is_sample, separator, separator == "spaces", direct)


def decoded(stream: BinaryIO, encoding: str, newline: str | None = "") -> io.TextIOWrapper:
    return io.TextIOWrapper(stream, _codec(encoding), _STRAY_BYTES, newline=newline)


def _codec(encoding: str) -> str:
    return "utf-8-sig" if encoding == "utf-8" else encoding


def _encoding(head: bytes) -> str:
    """Guess a file's encoding from its first bytes."""
    for mark, encoding in _BOMS:
        if head.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset:2000:2].count(0) > len(head[:2000]) / 3:
            return encoding
    text = head.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if broken > 1 + len(re.findall(r"[^\x00-\x7f\ufffd]", text)):  # more broken letters than sound ones
        return "cp1252"
    return "cp1252" if broken and text.replace("\ufffd", "").isascii() else "utf-8"


def _separator(lines: list[str]) -> str:
    """Guess the separator: the one under which most of the cells that hold digits are numbers or dates."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        return next((name for name, mark in DELIMITERS.items() if mark == declared[1]), "comma")

    def score(separator: str) -> float:
        try:
            rows = [row for line in lines for row in _split("", [line], separator)]
        except FileError:  # too many columns, which the reading will report, or a stray quotation mark
            return 1 if any(line.count(DELIMITERS.get(separator, " ")) >= MOST_COLUMNS for line in lines) else -1
        with_digits = [(cell, len(row)) for row in rows for cell in row if re.search(r"\d", str(cell or ""))]
        share = sum(width > 1 and is_data(cell) for cell, width in with_digits) / max(len(with_digits), 1)
        # Spaces would split the numbers out of names and addresses, but headings over rows as wide outweigh that.
        headed = max((len(row) for row in rows[:10] if not re.search(r"\d", str(row))), default=0)
        steady = headed > 2 and sum(headed / 2 < len(row) <= headed for row in rows) > 0.8 * len(rows)
        if separator == "spaces":
            return share - 0.15
        return share + 0.5 if steady else share

    present = [name for name, mark in DELIMITERS.items() if any(mark in line for line in lines)]
    return max([*present, "spaces"], key=score)


def _lines(name: str, stream: io.TextIOWrapper) -> Iterator[str]:
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise FileError(f"{name} has a line of over {_LONGEST_LINE:,} characters, so it is not a table.")
        yield line


def _split(name: str, lines: Iterable[str], separator: str) -> Iterator[list[Value]]:
    if separator == "spaces":
        rows: Iterable[list[str]] = ([text for text, _, _ in _tokens(line)] for line in lines)
    else:
        rows = csv.reader(lines, delimiter=DELIMITERS[separator], skipinitialspace=True)
    number = 0
    try:
        for number, row in enumerate(map(cleaned, rows), 1):
            if len(row) > MOST_COLUMNS:
                raise too_wide(f"{name}, line {number}")
            yield row
    except csv.Error as error:
        raise FileError(f"{name}, line {number + 1}: a quotation mark is opened and never closed.") from error


_TOKEN = re.compile(
    # "AY 2024" is one cell, but not in the headings "AY 12 24" or "AY 2022 2023 2024".
    r"(?:(?i:[APURCF]Y) (?=\d{4}\b(?! +(?:19|20)\d\d +(?:19|20)\d\d\b))|(?i:lag|dev|age) (?=\d{1,3}\b)"
    r"|(?i:Q[1-4]|H[12]|[$€£]) )?"
    r"[^ \t\r\n]+(?: (?i:Q[1-4]|H[12]|M\d\d|mos?\.?|mths?|months?|€)(?!\S))?"
)


def _tokens(line: str) -> list[tuple[str, int, int]]:
    """Split a line at its spaces into cells, each with its start and end. Words one space apart are one cell."""
    found: list[tuple[str, int, int]] = []
    for match in _TOKEN.finditer(line):
        text, start, end = match[0], match.start(), match.end()
        if (
            found
            and start - found[-1][2] == 1
            and all(re.search(r"[^\W\d]{2}", each) and not is_data(each) for each in (found[-1][0], text))
        ):
            earlier, start, _ = found.pop()
            text = f"{earlier} {text}"
        found.append((text, start, end))
    return found


def _by_position(lines: list[str]) -> list[list[Value]]:
    """Split a table whose columns line up, so that an empty cell shows as a gap. If they do not, return nothing."""
    tokens = [_tokens(line.expandtabs()) for line in lines]
    in_table = [sum(is_data(text) for text, _, _ in row) > 1 for row in tokens]
    spans: list[list[int]] = []
    for start, end in sorted((start, end) for row, wanted in zip(tokens, in_table) if wanted for _, start, end in row):
        if spans and start < spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    if not spans or len(spans) > max(map(len, tokens)) + 1:
        return []
    rows = []
    for row, wanted in zip(tokens, in_table):
        placed = {max(at for at, span in enumerate(spans) if span[0] < end or not at): text for text, _, end in row}
        if len(placed) < len(row) and wanted:
            return []
        rows.append(
            cleaned(map(placed.get, range(len(spans))) if len(placed) == len(row) else (text for text, _, _ in row))
        )
    return rows
