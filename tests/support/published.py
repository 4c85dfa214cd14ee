"""The printed figures in tests/data/published, read with nothing but the csv module."""

import csv
from pathlib import Path

DATA = Path(__file__).parent.parent / "data"
PUBLISHED = DATA / "published"


def records(name):
    with (PUBLISHED / name).open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def printed(name):
    """By row label and column heading, the text of every cell that is not empty."""
    rows = [list(record.items()) for record in records(f"transaction-count/{name}.csv")]
    return {row[0][1]: {heading: text for heading, text in row[1:] if text} for row in rows}


def triangle(name):
    return {origin: {int(age): float(text) for age, text in row.items()} for origin, row in printed(name).items()}
