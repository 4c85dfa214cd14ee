"""A loss run's rows as a table of numbers in the database.

The database converts the spellings that a sample of the file shows. Whatever else it meets it keeps as text, and
those odd texts are then read one by one.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from aoe_engine.errors import FileError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import DirectFile
from aoe_engine.importing.files.database import only_this_file
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.codes import EMPTY, Rows, date_on, day_of
from aoe_engine.importing.loss_run.columns import AMOUNTS, NAMES
from aoe_engine.importing.loss_run.copies import plain_copy, recoded_copy, width_of
from aoe_engine.importing.loss_run.odd_texts import read_odd_texts, says_nothing
from aoe_engine.importing.loss_run.spellings import Spellings, claim_key, coded, is_unread, trimmed
from aoe_engine.importing.values.numbers import tidy

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

CHUNK = 2 * 122_880  # whole row groups of the database

_MOST_NAMES = 500
_MOST_ODD_TEXTS = 2_000_000
_WORTH_RELOADING = 100_000
"""With more odd texts than this, the file is loaded again with their spellings."""


@dataclass(frozen=True)
class _Attempt:
    """One way to read the rows."""

    source: DirectFile
    skip: int
    places: dict[str, int]
    width: int
    typed: bool = False
    padded: bool = False
    """Whether short lines, such as a footnote, are let through. That rules out line breaks inside cells."""
    is_plain_copy: bool = False


class LoadedRows:
    """A loss run's rows in the database, loaded in the quickest way that works for the file."""

    def __init__(
        self,
        connection: DuckDBPyConnection,
        folder: Path,
        records: Records,
        columns: dict[str, int],
        year_end: int,
        guesses: Guesses,
        progress: Callable[[float], None],
    ) -> None:
        self._connection, self._records, self._columns, self._guesses = connection, records, columns, guesses
        self._progress, self._sheet = progress, records.view.sheet
        self._samples = {name: records.sample(at) for name, at in columns.items() if name != "claim_id"}
        self._spellings = Spellings(self._samples, guesses.choices)
        self._from_text: list[str] = []
        copy = folder / "rows.csv"
        attempt = next(each for each in self._attempts(copy) if self._loads(each))
        texts = self._odd_texts()
        if sum(map(len, texts.values())) > _WORTH_RELOADING:
            texts = self._reload(attempt, texts)
        copy.unlink(missing_ok=True)
        self._refuse_too_many(texts)
        self.count: int = self._one("SELECT count(*) FROM rows")
        self.names = self._spellings.names
        self._meanings = read_odd_texts(texts, records, columns, self.names, year_end, guesses)
        for name, values in self._meanings.items():
            connection.execute(
                f"CREATE TABLE odd_{name} AS SELECT unnest($1::VARCHAR[]) AS text, unnest(range($2)) AS place",
                [texts[name], len(values)],
            )

    def span(self, names: Iterable[str]) -> tuple[dt.date, dt.date]:
        """Return the first and last day in some columns, but for days still to come, which are slips or stand-ins."""
        today, days = day_of(dt.date.today()) + 31, list[int]()
        for name in (name for name in names if name in self._columns):
            days += self._one(f"SELECT [min({name}), max({name})] FROM rows WHERE {name} BETWEEN 0 AND {today}")
            days += [int(day) for day in self._meanings.get(name, ()) if 0 <= day <= today]
        known = list(filter(None, days)) or [today]
        return date_on(min(known)), date_on(max(known))

    def is_empty(self, name: str) -> bool:
        if self._samples[name]:
            return False
        odd = self._meanings.get(name, np.array([]))
        if (~np.isnan(odd) if name in AMOUNTS else odd != EMPTY).any():
            return False
        has_value = f"isfinite({name})" if name in AMOUNTS else f"{name} >= 0"
        return not self._one(f"SELECT count(*) FROM rows WHERE {has_value}")

    def drop(self, name: str) -> None:
        self._connection.execute(f"ALTER TABLE rows DROP {name}")
        self._meanings.pop(name, None)
        self.names.pop(name, None)

    def fetch(self, start: int) -> Rows:
        """Fetch one chunk of the rows. Any thread may call this."""
        within = f"rows.rowid >= {start} AND rows.rowid < {start + CHUNK}"
        with self._connection.cursor() as cursor:
            wanted = "* EXCLUDE (odd)" if self._from_text else "*"
            fetched = cursor.execute(f"SELECT {wanted} FROM rows WHERE {within}").fetchnumpy()
            rows: Rows = {name: np.asarray(values) for name, values in fetched.items()}
            for name, meanings in self._meanings.items():
                odd = cursor.execute(
                    f"SELECT rows.rowid - {start} AS number, place FROM rows JOIN odd_{name} ON text = "
                    f"{self._odd(name)} "
                    f"WHERE {within} AND {is_unread(name)}"
                ).fetchnumpy()
                rows[name] = rows[name].copy()
                rows[name][np.asarray(odd["number"])] = meanings[np.asarray(odd["place"])]
        return rows

    def _one(self, query: str) -> Any:
        return self._connection.execute(query).fetchall()[0][0]

    def _attempts(self, copy: Path) -> Iterator[_Attempt]:
        """Yield the ways to read the file, from the quickest to the most forgiving."""
        records, columns, direct = self._records, self._columns, self._sheet.direct
        above = records.top + 1

        def progress(share: float) -> None:
            self._progress(0.3 * share)

        def ways(source: DirectFile, skip: int) -> Iterator[_Attempt]:
            attempt = _Attempt(source, skip, columns, width_of(records), typed=True, padded=True)
            yield attempt
            yield replace(attempt, typed=False)
            yield replace(attempt, typed=False, padded=False)

        if direct:
            encoding = self._guesses.made["encoding"].value if direct.delimiter else "utf-8"
            # The database does not promise to count an empty line among those that it skips.
            if encoding == "utf-8" and all(self._sheet.rows[:above]):
                yield from ways(direct, above)
            if direct.delimiter:
                yield from ways(recoded_copy(direct, encoding, above, copy, progress), 0)
        source = plain_copy(records, columns, copy, self._guesses, progress)
        yield _Attempt(source, 0, {name: at for at, name in enumerate(columns)}, len(columns) + 1, is_plain_copy=True)

    def _loads(self, attempt: _Attempt) -> bool:
        import duckdb

        try:
            self._run(*self._query(attempt))
        except duckdb.Error:
            if attempt.is_plain_copy:
                raise
            return False
        return True

    def _query(self, attempt: _Attempt) -> tuple[str, dict[str, Any]]:
        """Return the SQL that loads the rows, and its parameters.

        Texts that it cannot convert go in the column `odd`.
        """
        spellings, places = self._spellings, attempt.places
        cells = {name: f"c{at}" for name, at in places.items()}
        types = {name: spellings.sure_type(name, attempt.source) for name in self._samples if attempt.typed}
        # A column that serves two fields is left as text.
        sure = {name: kind for name, kind in types.items() if kind and [*places.values()].count(places[name]) == 1}
        self._from_text = [name for name in self._samples if name not in sure]
        values = [f"{spellings.parsed(name, cells[name])} AS value_{name}" for name in self._from_text]
        kept = [f"{coded(name, cells[name], cells[name], is_sure=True)} AS {name}" for name in sure]
        kept += [f"{coded(name, cells[name], f'value_{name}')} AS {name}" for name in self._from_text]
        made = [*self._samples]
        if "claim_id" in cells:
            values.append(f"{trimmed(cells['claim_id'])} AS claim")
            made.append(f"{claim_key('claim')} AS claim_id")
        if attempt.is_plain_copy:
            made.append(f"c{attempt.width - 1} IS NOT NULL AS shifted")
        if self._from_text:
            odd = (f"if({is_unread(name)}, replace({cells[name]}, chr(31), ' '), '')" for name in self._from_text)
            any_odd = " OR ".join(map(is_unread, self._from_text))
            made.append(f"CASE WHEN {any_odd} THEN concat_ws(chr(31), {', '.join(odd)}) END AS odd")
        reader, parameters = self._reader(attempt, {places[name]: kind for name, kind in sure.items()})
        query = (
            f"CREATE OR REPLACE TABLE rows AS SELECT {', '.join(made)} FROM "
            f"(SELECT *, {', '.join(kept)} FROM (SELECT {', '.join(['*', *values])} FROM {reader}))"
        )
        return query, parameters | spellings.names

    def _reader(self, attempt: _Attempt, types: dict[int, str]) -> tuple[str, dict[str, Any]]:
        """Return the SQL that reads the file.

        It names the columns c0, c1 and so on, so that no heading enters a query.
        """
        source = attempt.source
        parameters: dict[str, Any] = {"path": only_this_file(source.path)}
        if source.delimiter is None:
            cells = (
                f"#{at + 1}::{types[at]} AS c{at}" if at in types else f"nullif(#{at + 1}::VARCHAR, '') AS c{at}"
                for at in set(attempt.places.values())
            )
            return f"(SELECT {', '.join(cells)} FROM read_parquet($path, hive_partitioning = false))", parameters
        options = {
            "columns": {f"c{at}": types.get(at, "VARCHAR") for at in range(attempt.width)},
            "skip": attempt.skip,
            "null_padding": attempt.padded,
            "delim": "$delimiter",
            "quote": "'\"'",
            "escape": "'\"'",
            "auto_detect": False,
            "header": False,
            "hive_partitioning": False,
            "compression": "'none'",
            "buffer_size": 8_000_000,
        }
        if self._spellings.date_format:
            options["dateformat"] = f"'{self._spellings.date_format}'"
        listed = ", ".join(f"{option} = {value}" for option, value in options.items())
        return f"read_csv($path, {listed})", parameters | {"delimiter": source.delimiter}

    def _run(self, query: str, parameters: dict[str, Any]) -> None:
        """Run a query on another thread, so that it can report its progress and be cancelled."""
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

    def _odd(self, name: str) -> str:
        """Return the SQL for one field's text within the column `odd`."""
        return f"split_part(odd, chr(31), {self._from_text.index(name) + 1})"

    def _odd_texts(self) -> dict[str, list[str]]:
        def distinct(name: str) -> list[str]:
            query = f"SELECT DISTINCT {self._odd(name)} FROM rows WHERE {is_unread(name)} ORDER BY 1"
            return [text for (text,) in self._connection.execute(f"{query} LIMIT {_MOST_ODD_TEXTS}").fetchall()]

        if not (self._from_text and self._one("SELECT count(odd) FROM rows")):
            return {}
        return {name: texts for name in self._from_text if (texts := distinct(name))}

    def _reload(self, attempt: _Attempt, texts: dict[str, list[str]]) -> dict[str, list[str]]:
        """Load the rows again with the spellings that the odd texts show, and return those that are still odd.

        The head of the file was no fair sample: it had only whole amounts, say.
        """
        before = self._query(attempt)
        for name, odd in texts.items():
            more = map(tidy, odd[:: 1 + len(odd) // 500])
            self._samples[name] = [*self._samples[name], *(text for text in more if not says_nothing(name, text))]
        self._spellings = Spellings(self._samples, self._guesses.choices)
        if self._query(attempt)[0] == before[0]:
            return texts
        self._run(*self._query(replace(attempt, typed=False)))
        return self._odd_texts()

    def _refuse_too_many(self, texts: dict[str, list[str]]) -> None:
        for name, odd in texts.items():
            if len(odd) >= (_MOST_NAMES if name in NAMES else _MOST_ODD_TEXTS):
                limit = f" The limit is {_MOST_NAMES}." if name in NAMES else ""
                raise FileError(
                    f"{self._sheet.where()}: the column '{self._records.headings[self._columns[name]]}' has too many "
                    f"different values to be the {name.replace('_', ' ')}.{limit}"
                )
