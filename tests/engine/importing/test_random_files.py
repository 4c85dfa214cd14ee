"""Seeded: random triangles in random layouts come back the same, and damaged files give only the engine's errors."""

import csv
import datetime as dt
import io
import itertools
import random
import zipfile

import pytest

from aoe_engine import AoeError, analyse
from tests.support.client_files import SAMPLES, triangles

TITLES = {"reported_counts": "Reported claim counts", "paid_losses": "Paid losses", "open_counts": "Open claims"}


def month_end(months):
    """The last day before month number `months`, counted from January of the year 0."""
    return dt.date(months // 12, months % 12 + 1, 1) - dt.timedelta(days=1)


class RandomFile:
    def __init__(self, seed):
        self.dice = dice = random.Random(seed)
        self.table, self.length = dice.choice(list(TITLES)), dice.choice([12, 12, 6, 3])
        count, first = dice.randint(3, 9), dice.randint(1990, 2015) * 12
        self.starts = [first + at * self.length for at in range(count)]
        self.valuation = first + count * self.length
        self.incremental = self.table != "open_counts" and dice.random() < 0.3
        diagonals = count if self.incremental else dice.choice([count, count, 2, 3])
        if count > 4 and dice.random() < 0.2:
            self.starts.pop(dice.randrange(1, count - 1))
        self.cells, self.written = {}, {}
        scale = dice.choice([10, 2000, 10**6])
        cents = self.table == "paid_losses" and dice.random() < 0.5
        for start in self.starts:
            total = 0
            for end in range(start + self.length, self.valuation + 1, self.length):
                step = dice.randint(1, scale) + cents * dice.choice([0.25, 0.5, 0.75])
                total = step if self.table == "open_counts" else total + step
                if end > self.valuation - diagonals * self.length:
                    self.cells[start, end] = total
                    self.written[start, end] = step if self.incremental else total
        self.kind = dice.choice(["csv", "csv", "csv", "xlsx", "ods"])
        self.marks = dice.choice([("", "."), (",", "."), (".", ","), (" ", ","), ("'", ".")])
        self.decimals = 2 * (self.table == "paid_losses")

    @property
    def expected(self):
        found = {}
        for (start, end), value in self.cells.items():
            found.setdefault(self.origin(start, 0), {})[end - start] = value
        return found

    def origin(self, start, style):
        year, number, letter = start // 12, start % 12 // self.length + 1, "Q" if self.length == 3 else "H"
        first, last = month_end(start) + dt.timedelta(days=1), month_end(start + self.length)
        named = (
            [f"{year} {letter}{number}", f"{letter}{number} {year}"] if self.length < 12 else [f"{year}", f"AY {year}"]
        )
        return [*named, str(first), f"{first:%d/%m/%Y} - {last:%d/%m/%Y}"][style]

    def time(self, months, by_age, style):
        if by_age:
            return [months, f"{months} months", months // self.length, months // self.length - 1][style]
        date = month_end(months)
        return [str(date), f"{date:%d.%m.%Y}", f"{date:%Y%m}", (date - dt.date(1899, 12, 30)).days][style]

    def number(self, value, as_text):
        return f"{value:,.{self.decimals}f}".translate(dict(zip(b",.", self.marks))) if as_text else value

    def rows(self):
        dice = self.dice
        by_age, origin_style, time_style = dice.random() < 0.6, dice.randrange(4), dice.randrange(4)
        as_text = self.kind == "csv" or dice.random() < 0.3
        figures = {
            (start, end - start * by_age): self.number(value, as_text) for (start, end), value in self.written.items()
        }
        if dice.random() < 0.3:
            order = dice.sample(range(3), 3)
            rows = [[self.origin(s, origin_style), self.time(t, by_age, time_style), figures[s, t]] for s, t in figures]
            dice.shuffle(rows)
            rows = [[row[at] for at in order] for row in [["Origin", "Age" if by_age else "Valuation", "Value"], *rows]]
        else:
            times, future = sorted({time for _, time in figures}), dice.choice([None, None, 0, "-"])
            rows = [["Origin", *(self.time(time, by_age, time_style) for time in times)]]
            for start in self.starts[:: dice.choice([1, -1])]:
                empty = [future if time + start * by_age > self.valuation else None for time in times]
                cells = [figures.get((start, time), instead) for time, instead in zip(times, empty)]
                rows.append([self.origin(start, origin_style), *cells])
            if dice.random() < 0.3:
                rows.append(["Total", *[99] * len(times)])
            if dice.random() < 0.3:
                rows = [list(row) for row in zip(*rows)]
                rows[0][0] = None
        if dice.random() < 0.2:
            rows.insert(dice.randrange(1, len(rows)), [])
        above = [
            ["Made-up Mutual"],
            [TITLES[self.table] + ", incremental" * self.incremental],
            *[[]] * dice.randrange(3),
        ]
        margin = [None] * dice.choice([0, 0, 1, 3])
        return [[*margin, *row] for row in [*above, *rows, *[[], ["Source: made up"]] * dice.randrange(2)]]

    def content(self):
        if self.kind != "csv":
            return {"Sheet1": self.rows()}
        stream, dice = io.StringIO(), self.dice
        csv.writer(
            stream,
            delimiter=dice.choice(";\t|" + "," * (self.marks[1] == ".")),
            lineterminator=dice.choice(["\n", "\r\n"]),
        ).writerows(self.rows())
        return stream.getvalue().encode(dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("batch", range(4))
def test_random_triangles_in_random_layouts(client, batch):
    for seed in range(100 * batch, 100 * batch + 100):
        file = RandomFile(seed)
        project = client.send(file.content(), name=f"data.{file.kind}")
        assert triangles(project) == {file.table: file.expected}, seed
        assert project.valuation_date == month_end(file.valuation), seed


JUNK = [
    *b'\x00 \xff " , ; \t - . 0 1e999 9999 2199 1901 1200 ( % Total Q4 2024-02-30 13/13/2020 0-12 AY'.split(b" "),
    b"\n",
    b"",
]


def damaged(content, dice):
    for _ in range(dice.randint(1, 4)):
        start, other = dice.randrange(len(content) + 1), dice.randrange(len(content) + 1)
        inserted = dice.choice([dice.choice(JUNK), dice.choice(JUNK), content[other : other + dice.randrange(40)]])
        content = content[:start] + inserted + content[start + dice.choice([0, 1, 4, 30]) :]
    return content


def damaged_inside(content, dice):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        victim = dice.choice([name for name in source.namelist() if "sheet" in name or "content" in name])
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), dice) if name == victim else source.read(name))
    return stream.getvalue()


def test_damaged_files_give_a_project_or_a_message(client):
    dice, outcomes = random.Random(1), []
    samples = [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.stem not in ("README", "gap_loss_run")]
    samples += [
        b"year,paid_aoe,ibnr\n12/31/2023,5,6\n12/31/2024,7,8\n",
        (SAMPLES.parent / "saved-as" / "working_workbook.ods").read_bytes(),
    ]
    samples += [file.content() for file in map(RandomFile, range(30)) if file.kind == "csv"]
    for content in itertools.islice(itertools.cycle(samples), 600):
        damage = damaged_inside if content.startswith(b"PK") and dice.random() < 0.7 else damaged
        choices = dice.choice(
            [{}, {"incremental": True, "blanks": "zero"}, {"incremental": False}, {"valuation_date": "2022-06-30"}]
        )
        try:
            project = client.send(
                damage(content, dice), table=dice.choice([None, "paid_losses", "transaction_counts"]), **choices
            )
        except AoeError as error:
            outcomes.append(False)
            assert "\n" not in str(error)
        else:
            outcomes.append(True)
            assert len(outcomes) % 10 or analyse(project).summary()["segments"]
    assert 60 < sum(outcomes) < 540
