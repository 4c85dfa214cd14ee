import csv
from pathlib import Path

import pytest

DATA = Path(__file__).parents[3] / "data"
DEVELOPMENT = DATA / "published" / "development"


@pytest.mark.parametrize("valuation", ["2024-12-31", None])
def test_origins_with_no_claims_are_zero(read, valuation):
    tables = read(DATA / "client-files" / "gap_loss_run.csv", valuation_date=valuation).tables
    none = {"2021": [0, 0, 0, 0], "2023": [0, 0], "2024": [0]}
    assert tables["reported_counts"] == {"2020": [1, 2, 2, 2, 2], "2022": [1, 2, 2], **none}
    assert tables["open_counts"] == {"2020": [1, 1, 1, 1, 1], "2022": [0, 1, 1], **none}
    assert set(tables) == {"reported_counts", "open_counts", "closed_counts"}


def test_friedlands_fifteen_claims(read):
    tables = read(DEVELOPMENT / "fifteen_claims.csv", valuation_date="2008-12-31").tables
    _, *expected = csv.reader((DEVELOPMENT / "fifteen_claims_expected.csv").read_text().splitlines())
    assert [tables[table][origin] for table, origin, *_ in expected] == [
        [float(cell) for cell in row[2:] if cell] for row in expected
    ]


def test_friedlands_reopened_claim(read):
    tables = read(DEVELOPMENT / "reopened_claim.csv", valuation_date="2012-12-31").tables
    assert tables["paid_losses"]["2008"] == [0, 2000, 26000, 43000, 49000]
    assert tables["reported_losses"]["2008"] == [0, 32000, 26000, 48000, 49000]
    assert tables["open_counts"]["2008"] == [0, 1, 0, 1, 0]
    assert tables["reopened_counts"]["2008"] == [0, 0, 0, 1, 0]


@pytest.mark.parametrize("line", [",,,,-,-", "----,----,----,----,----,----", ",(date),yyyy-mm-dd,date,USD,$"])
def test_a_line_of_units_or_dashes_under_the_headings_changes_nothing(read, tmp_path, line):
    headings, rows = (DEVELOPMENT / "fifteen_claims.csv").read_text().split("\n", 1)
    (tmp_path / "claims.csv").write_text(f"{headings}\n{line}\n{rows}")
    plain, ruled = (
        read(path, valuation_date="2008-12-31").tables
        for path in (DEVELOPMENT / "fifteen_claims.csv", tmp_path / "claims.csv")
    )
    assert ruled == plain
