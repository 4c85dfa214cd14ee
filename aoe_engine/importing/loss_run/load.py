"""A loss run's rows as arrays of numbers.

The database converts the spellings that a sample of the file shows. Whatever else it meets it keeps as text, and
those texts are read here, column by column, by the same rules as any other table's.
"""

from __future__ import annotations

import csv
import datetime as dt
import math
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from aoe_engine.errors import AoeError, FileError
from aoe_engine.importing.cells import Direct, Unsaved, Value, text_of
from aoe_engine.importing.database import only_this_file
from aoe_engine.importing.dates import date_order, read_date, settle_order
from aoe_engine.importing.figures import accept_unsaved, settle_mark
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.columns import AMOUNTS, DATES, NAMES
from aoe_engine.importing.numbers import decimal_marks, is_blank, is_dash, read_number, tidy
from aoe_engine.importing.records import Records

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

Rows = dict[str, np.ndarray]
"""By field. A date is a number of days from `EPOCH`, and a name its place in a list; an empty amount is NaN."""

EPOCH = dt.date(1900, 1, 1)
LAST_DAY = (dt.date(2199, 12, 31) - EPOCH).days
EMPTY, UNREADABLE = -1, -2
"""For dates and names. An unreadable amount is infinite."""
CHUNK = 4 * 122_880  # whole row groups of the database

_MOST_NAMES = 500
_MOST_ODD_TEXTS = 2_000_000
_NO_DATE = re.compile(r"(9999|2999|1899|1900|0001|0000)\D?\d\d\D?\d\d.*|\d\d?\D\d\d?\D(9999|1899|1900|0000).*|0")


class Table:
    def __init__(
        self,
        connection: DuckDBPyConnection,
        folder: Path,
        records: Records,
        columns: dict[str, int],
        guesses: Guesses,
        progress: Callable[[float], None],
    ) -> None:
        import duckdb

        self._connection, self._records, self._columns, self._guesses = connection, records, columns, guesses
        self._progress, self._sheet = progress, records.view.sheet
        self._parsed = [name for name in columns if name != "claim_id"]
        self.names = {
            name: list(dict.fromkeys(map(text_of, records.sample(columns[name]))))[:40]
            for name in NAMES
            if name in columns
        }
        self.as_written = False
        """Whether the database read the file itself, and so skipped its empty lines."""
        if self._sheet.direct and all(self._sheet.rows[: records.top + 1]):
            try:
                self._load(self._sheet.direct, records.top + 1, columns, max(records.headings) + 1, "false")
                self.as_written = True
            except duckdb.Error:
                pass  # ragged or oddly quoted lines: the forgiving reader takes over
        if not self.as_written:
            copy = self._plain_copy(folder / "rows.csv")
            self._load(
                copy, 0, {name: at for at, name in enumerate(columns)}, len(columns) + 1, f"c{len(columns)} IS NOT NULL"
            )
            copy.path.unlink()
        self.count: int = self._one("SELECT count(*) FROM rows")
        self._meanings = self._read_odd_texts()

    def latest_day(self, name: str) -> int:
        """Not counting days still to come, which are slips of the pen or stand-ins."""
        today = (dt.date.today() - EPOCH).days + 31
        odd = [int(day) for day in self._meanings.get(name, {}).values() if day <= today]
        return max([self._one(f"SELECT coalesce(max({name}), {EMPTY}) FROM rows WHERE {name} <= {today}"), *odd])

    def _one(self, query: str) -> Any:
        return self._connection.execute(query).fetchall()[0][0]

    def _plain_copy(self, path: Path) -> Direct:
        """The wanted columns as UTF-8, with a last one that marks a row longer than the headings."""
        width, places = max(self._records.headings) + 1, list(self._columns.values())
        has_overflow = bool(self._sheet.separator)
        with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
            writer = csv.writer(stream, lineterminator="\n")
            for number, row in enumerate(islice(self._sheet.every_row(), self._records.top + 1, None)):
                if number % 20_000 == 0:
                    self._progress(0.3 * number / (number + 500_000))
                cells = [row[at] if at < len(row) else None for at in places]
                for at, cell in zip(places, cells):
                    if isinstance(cell, Unsaved):
                        accept_unsaved(self._sheet, (self._records.top + 1 + number, at), cell, self._guesses)
                writer.writerow([*map(_plain, cells), "x" if has_overflow and len(row) > width else ""])
        return Direct(path, ",")

    def _load(self, source: Direct, skip: int, places: dict[str, int], width: int, overflows: str) -> None:
        parameters: dict[str, Any] = {"path": only_this_file(source.path), **self.names}
        if source.delimiter is None:
            texts = ", ".join(f"nullif(#{at + 1}::VARCHAR, '') AS c{at}" for at in set(places.values()))
            reader = f"(SELECT {texts} FROM read_parquet($path, hive_partitioning = false))"
        else:
            parameters["delimiter"] = source.delimiter
            names = ", ".join(f"'c{at}': 'VARCHAR'" for at in range(width))
            reader = (
                f"read_csv($path, auto_detect = false, header = false, skip = {skip}, delim = $delimiter, quote "
                "= '\"', "
                "escape = '\"', compression = 'none', hive_partitioning = false, buffer_size = 8000000, columns "
                f"= {{{names}}})"
            )
        texts_of = {name: f"c{places[name]}" for name in self._parsed}
        values = ", ".join(f"{self._conversion(name, text, source)} AS {name}" for name, text in texts_of.items())
        failed = {name: f"({name} IS NULL AND {text} IS NOT NULL)" for name, text in texts_of.items()}
        odd = ", ".join(f"if({failed[name]}, replace({text}, chr(31), ' '), '')" for name, text in texts_of.items())
        kept = [
            f"if({failed[name]}, 'inf'::DOUBLE, coalesce({name}, 'nan'::DOUBLE)) AS {name}"
            if name in AMOUNTS
            else f"if({failed[name]}, {UNREADABLE}, coalesce({name}, "
            f"{EMPTY}))::{'SMALLINT' if name in NAMES else 'INTEGER'} AS {name}"
            for name in self._parsed
        ]
        if "claim_id" in places:
            claim = f"c{places['claim_id']}"
            padded = f"starts_with({claim}, ' ') OR ends_with({claim}, ' ')"
            kept.append(f"if({claim} IS NULL, 0::UBIGINT, hash(if({padded}, trim({claim}), {claim}))) AS claim_id")
        self._run(
            f"CREATE OR REPLACE TABLE rows AS SELECT {', '.join(kept)}, {overflows} AS overflows, "
            f"CASE WHEN {' OR '.join(failed.values())} THEN concat_ws(chr(31), {odd}) END AS odd "
            f"FROM (SELECT *, {values} FROM {reader})",
            parameters,
        )

    def _run(self, query: str, parameters: dict[str, Any]) -> None:
        connection = self._connection
        with ThreadPoolExecutor(1) as worker:
            running = worker.submit(connection.execute, query, parameters)
            try:
                while not wait([running], 0.05).done:
                    self._progress(0.6 * max(connection.query_progress(), 0) / 100)
            except BaseException:
                connection.interrupt()
                raise
            running.result()

    def _sampled(self, kinds: tuple[str, ...]) -> list[str]:
        cells = (cell for name, at in self._columns.items() if name in kinds for cell in self._records.sample(at))
        return [cell for cell in cells if isinstance(cell, str)]

    def _conversion(self, name: str, text: str, source: Direct) -> str:
        """SQL that gives NULL for any text that it is not sure of."""
        if name in NAMES:
            return f"list_position(${name}::VARCHAR[], {text}) - 1"
        own = [cell for cell in self._records.sample(self._columns[name]) if isinstance(cell, str)]
        if name in DATES:
            order = self._guesses.choices.dates or self._order(self._sampled(DATES))
            shape = re.fullmatch(r"\d\d?([-/.])\d\d?\1\d{4}", own[0]) if own and order else None
            pattern = shape[1].join(("%d", "%m", "%Y") if order == "day-first" else ("%m", "%d", "%Y")) if shape else ""
            date = f"try_strptime({text}, '{pattern}')::DATE" if pattern else f"TRY_CAST({text} AS DATE)"
            return (
                f"nullif(nullif(least(greatest(coalesce({date} - DATE '{EPOCH}', 0), 366), {LAST_DAY}), 366), "
                f"{LAST_DAY})"
            )
        proofs = decimal_marks(self._sampled(AMOUNTS))
        mark = self._guesses.choices.decimal or next(iter(proofs), None)
        if (source.delimiter is None and not own) or (
            mark == "." and all(re.fullmatch(r"-?[\d.]+", cell) for cell in own)
        ):
            return f"TRY_CAST({text} AS DOUBLE)"
        if mark is None:
            return f"if(contains({text}, '.'), NULL, TRY_CAST({text} AS DOUBLE))"
        group = "," if mark == "." else "."
        usual = rf"[-(]?[$€£]?(\d+|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{mark}]\d+)?\)?"
        digits = f"translate({text}, '({mark}{group})$€£', '-.')"
        return f"if(regexp_full_match({text}, '{usual}'), TRY_CAST({digits} AS DOUBLE), NULL)"

    def _order(self, texts: list[str]) -> str | None:
        try:
            return date_order(texts)[0]
        except AoeError:
            return None  # reported once all the texts are known

    def _odd(self, name: str) -> str:
        unread = f"isinf({name})" if name in AMOUNTS else f"{name} = {UNREADABLE}"
        return f"coalesce(split_part(odd, chr(31), {self._parsed.index(name) + 1}), '') FROM rows WHERE {unread}"

    def _read_odd_texts(self) -> dict[str, dict[str, float]]:
        any_odd = self._one("SELECT count(odd) FROM rows")
        texts = {
            name: [
                text
                for (text,) in self._connection.execute(
                    f"SELECT DISTINCT {self._odd(name)} ORDER BY 1 LIMIT {_MOST_ODD_TEXTS}"
                ).fetchall()
            ]
            if any_odd
            else []
            for name in self._parsed
        }
        sheet, guesses, headings = self._sheet, self._guesses, self._records.headings
        for name, odd in texts.items():
            if len(odd) >= (_MOST_NAMES if name in NAMES else _MOST_ODD_TEXTS):
                raise FileError(
                    f"{sheet.where()}: the column '{headings[self._columns[name]]}' has too many different values "
                    f"to be the {name.replace('_', ' ')}."
                )
        dates = [tidy(text) for name in DATES for text in texts.get(name, ())]
        order = settle_order([*self._sampled(DATES), *dates], sheet.where(), guesses)
        amounts = {
            text: f"{sheet.where()}, column '{headings[at]}'"
            for name, at in self._columns.items()
            if name in AMOUNTS
            for text in (*self._records.sample(at), *texts[name])
            if isinstance(text, str)
        }
        mark = settle_mark(amounts, sheet, guesses)

        def meaning(name: str, text: str) -> float:
            if name in AMOUNTS:
                value = read_number(text).value(mark)
                return (
                    0.0
                    if is_dash(text)
                    else math.nan
                    if text and is_blank(text)
                    else math.inf
                    if value is None
                    else value
                )
            if is_blank(text) or is_dash(text) or (name in DATES and _NO_DATE.fullmatch(text)):
                return EMPTY
            if name in DATES:
                date = read_date(text).under(order)
                return (date - EPOCH).days if date else UNREADABLE
            if text not in self.names[name]:
                self.names[name].append(text)
            return self.names[name].index(text)

        return {
            name: {text: meaning(name, tidy(text) or (text[:1] and "n/a")) for text in odd}
            for name, odd in texts.items()
            if odd
        }

    def fetch(self, start: int) -> Rows:
        """A chunk of the rows. Any thread may call it."""
        within = f"rowid >= {start} AND rowid < {start + CHUNK}"
        with self._connection.cursor() as cursor:
            fetched = cursor.execute(f"SELECT * EXCLUDE (odd) FROM rows WHERE {within}").fetchnumpy()
            rows: Rows = {name: np.asarray(values) for name, values in fetched.items()}
            for name, meanings in self._meanings.items():
                texts = cursor.execute(f"SELECT {self._odd(name)} AND {within}").fetchall()
                rows[name] = values = rows[name].copy()
                values[np.isinf(values) if name in AMOUNTS else values == UNREADABLE] = [
                    meanings[text] for (text,) in texts
                ]
        return rows


def _plain(cell: Value) -> str:
    """A stored number is written with an exponent, so that it shows no decimal mark to be judged."""
    if isinstance(cell, float) and cell % 1:
        _, digits, exponent = Decimal(repr(cell)).as_tuple()
        return f"{'-' * (cell < 0)}{''.join(map(str, digits))}e{exponent}"
    return "" if isinstance(cell, Unsaved) else text_of(cell)
