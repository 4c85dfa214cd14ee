"""Times the import of a large made-up loss run against pandas with chainladder.

    python -m tests.benchmarks.loss_run --chainladder PYTHON [--tenfold]

PYTHON is an interpreter that has chainladder, which is no dependency of this project. Each side runs in a fresh
process, by turns, and the medians are reported. Ours is the whole `aoe import` command, which builds every table and
the reconciliation, hashes the file and saves the project; theirs builds the triangles of the two amounts. The two must
agree. Then a run of eight segments is imported by month and by year, and their processor times are compared. It runs on
Linux and macOS.
"""

import argparse
import json
import math
import resource
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.processes import AOE, fresh, summed_up

ROWS_A_CLAIM = 5
VALUATION = "2024-12-31"
AMOUNTS = ("paid_losses", "case_reserves")


def make(path, rows, segments):
    """Twenty accident years, in the order of booking. Both amounts are changes, and a claim ends with no reserve."""
    import duckdb

    segment = f"'Line ' || chr(65 + (claim % {segments})::INT) AS segment," if segments > 1 else ""
    with duckdb.connect(config={"memory_limit": "2GB", "temp_directory": str(path.parent)}) as connection:
        connection.execute(
            f"""
            SET enable_progress_bar = false;
            CREATE MACRO reserve(claim, step) AS
                if(step IN (-1, {ROWS_A_CLAIM - 1}), 0, hash(claim * 13 + step) % 900000)::BIGINT;
            COPY (
                WITH claims AS (
                    SELECT claim, DATE '2005-01-01' + (hash(claim) % 7300)::INT AS accident
                    FROM range({rows // ROWS_A_CLAIM}) AS each(claim)
                )
                SELECT
                    printf('C%09d', claim) AS claim_id,
                    {segment}
                    accident AS accident_date,
                    accident + (hash(claim + 1) % 90)::INT AS report_date,
                    accident + (90 + 100 * step + hash(claim * 7 + step) % 100)::INT AS transaction_date,
                    hash(claim * 11 + step) % 500000 / 100 AS paid,
                    (reserve(claim, step) - reserve(claim, step - 1)) / 100 AS case_change
                FROM claims, range({ROWS_A_CLAIM}) AS each(step)
                ORDER BY transaction_date
            ) TO $path
            """,
            {"path": str(path)},
        )


def theirs(path):
    """Prints the triangles, cell by cell."""
    import chainladder
    import pandas

    dates, amounts = ["accident_date", "transaction_date"], ["paid", "case_change"]
    rows = pandas.read_csv(path, usecols=[*dates, *amounts], parse_dates=dates, date_format="%Y-%m-%d")
    rows = rows[rows["transaction_date"] <= VALUATION]
    triangle = chainladder.Triangle(
        rows, origin="accident_date", development="transaction_date", columns=amounts, cumulative=False
    )
    tables = triangle.grain("OYDY").incr_to_cum().set_backend("numpy").values[0].tolist()
    known = (value for table in tables for at, row in enumerate(table) for value in row[: len(table) - at])
    # It holds a zero as NaN, just as it does the future.
    print(json.dumps([0.0 if math.isnan(value) else value for value in known]))


def agree(project, cells):
    tables = json.loads(project.read_text(encoding="utf-8"))["project"]["segments"][0]["triangles"]
    rows = (ages for name in AMOUNTS for _, ages in sorted(tables[name].items()))
    ours = [ages[age] for ages in rows for age in sorted(ages, key=int)]
    return all(math.isclose(one, other, rel_tol=1e-9, abs_tol=0.01) for one, other in zip(ours, cells, strict=True))


def measure(peer, folder, rows, repeats):
    """Even the file is made in another process, since a child's peak memory starts from its parent's."""
    path, project = folder / "made_up_loss_run.csv", folder / "review.aoe"
    fresh(sys.executable, "-m", __spec__.name, "--side", "make", "--file", path, "--rows", rows)
    print(f"\n{rows:,} rows, {path.stat().st_size / 2**20:,.0f} MB")
    runs = {"ours": [], "theirs": []}
    for _ in range(repeats):
        project.unlink(missing_ok=True)
        runs["ours"].append(fresh(*AOE, "import", project, path, "--valuation-date", VALUATION))
        if peer:
            runs["theirs"].append(fresh(peer, "-m", __spec__.name, "--side", "theirs", "--file", path))
            if not agree(project, json.loads(runs["theirs"][-1].printed)):
                sys.exit("The two sides' triangles differ.")
    path.unlink()
    return {side: summed_up(side, own) for side, own in runs.items() if own}


def processor_seconds():
    """Of the finished commands so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def by_month_and_year(folder, rows, repeats):
    """Prints the median processor time of each, and returns their ratio."""
    path, project = folder / "made_up_segments.csv", folder / "segments.aoe"
    fresh(sys.executable, "-m", __spec__.name, "--side", "make", "--file", path, "--rows", rows, "--segments", 8)
    print(f"\n{rows:,} rows in eight segments")
    runs = {"month": [], "year": []}
    for _ in range(repeats):
        for period, own in runs.items():
            project.unlink(missing_ok=True)
            before = processor_seconds()
            run = fresh(*AOE, "import", project, path, "--valuation-date", VALUATION, "--period", period)
            own.append(run._replace(seconds=processor_seconds() - before))
    by_month, by_year = (summed_up(f"by {period}, processor time", own) for period, own in runs.items())
    return by_month / by_year


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--chainladder", metavar="PYTHON", help="without it, only our side runs")
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="also run our side, once, on ten times the rows")
    parser.add_argument("--segment-rows", type=int, default=1_000_000, help="the rows of the run of eight segments")
    parser.add_argument("--segments", type=int, default=1, help=argparse.SUPPRESS)
    parser.add_argument("--side", help=argparse.SUPPRESS)
    parser.add_argument("--file", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.side == "make":
        return make(options.file, options.rows, options.segments)
    if options.side:
        return theirs(options.file)
    with tempfile.TemporaryDirectory(prefix="aoe-benchmark-") as folder:
        seconds = measure(options.chainladder, Path(folder), options.rows, options.repeats)
        if options.chainladder:
            print(f"ratio {seconds['ours'] / seconds['theirs']:.2f}")
        if options.tenfold:
            print(f"growth {measure(None, Path(folder), 10 * options.rows, 1)['ours'] / seconds['ours']:.1f}")
        print(f"month to year {by_month_and_year(Path(folder), options.segment_rows, options.repeats):.2f}")


if __name__ == "__main__":
    main()
