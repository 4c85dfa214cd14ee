"""Times the import of a large made-up loss run against pandas with chainladder.

    python -m tests.benchmarks.loss_run --chainladder PYTHON [--tenfold]

PYTHON is an interpreter that has chainladder, which is no dependency of this project. Each side runs in a fresh
process, by turns, and the medians are reported. Ours builds every table and the reconciliation, hashes the file and
saves the project; theirs builds the paid, case and reported triangles. The two must agree. It runs on Linux and macOS.
"""

import argparse
import json
import math
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS_A_CLAIM = 5
VALUATION = "2024-12-31"
AMOUNTS = ("paid_losses", "case_reserves", "reported_losses")


def make(path, rows):
    """Twenty accident years, in the order of booking. Payments are incremental and reserves are balances."""
    import duckdb

    with duckdb.connect(config={"memory_limit": "2GB", "temp_directory": str(path.parent)}) as connection:
        connection.execute(
            f"""
            SET enable_progress_bar = false;
            COPY (
                WITH claims AS (
                    SELECT claim, DATE '2005-01-01' + (hash(claim) % 7300)::INT AS accident
                    FROM range({rows // ROWS_A_CLAIM}) AS each(claim)
                )
                SELECT
                    printf('C%09d', claim) AS claim_id,
                    accident AS accident_date,
                    accident + (hash(claim + 1) % 90)::INT AS report_date,
                    accident + (90 + 100 * step + hash(claim * 7 + step) % 100)::INT AS transaction_date,
                    hash(claim * 11 + step) % 500000 / 100 AS paid,
                    if(step = {ROWS_A_CLAIM - 1}, 0, hash(claim * 13 + step) % 900000 / 100) AS case_reserve
                FROM claims, range({ROWS_A_CLAIM}) AS each(step)
                ORDER BY transaction_date
            ) TO $path
            """,
            {"path": str(path)},
        )


def ours(path):
    """Yields once when the libraries are loaded, and then the triangles, cell by cell."""
    import duckdb  # noqa: F401

    import aoe_engine as aoe
    import aoe_engine.importing.plan.plan

    yield None
    project = aoe.import_file(aoe.new_project(), path, valuation_date=VALUATION)
    aoe.save_project(project, path.with_suffix(".aoe"))
    tables = dict(project.segments[0].triangles)
    yield [value for name in AMOUNTS for _, ages in sorted(tables[name].items()) for _, value in sorted(ages.items())]


def theirs(path):
    import chainladder
    import pandas

    yield None
    dates = ["accident_date", "transaction_date"]
    rows = pandas.read_csv(
        path, usecols=["claim_id", *dates, "paid", "case_reserve"], parse_dates=dates, date_format="%Y-%m-%d"
    )
    rows = rows[rows["transaction_date"] <= VALUATION]
    # The file is in order of date, so this side is spared the sorting that ours does.
    rows["case"] = rows["case_reserve"] - rows.groupby("claim_id", sort=False)["case_reserve"].shift(fill_value=0)
    triangle = chainladder.Triangle(
        rows, origin="accident_date", development="transaction_date", columns=["paid", "case"], cumulative=False
    )
    triangle = triangle.grain("OYDY").incr_to_cum()
    triangle["reported"] = triangle["paid"] + triangle["case"]
    # It holds a zero as NaN, just as it does the future.
    tables = triangle.set_backend("numpy").values[0].tolist()
    known = (value for table in tables for at, row in enumerate(table) for value in row[: len(table) - at])
    yield [0.0 if math.isnan(value) else value for value in known]


def run_side(side, path):
    """In the fresh process."""
    steps, start = {"ours": ours, "theirs": theirs}[side](path), time.perf_counter()
    next(steps)
    loaded, processor = time.perf_counter(), time.process_time()
    cells = next(steps)
    end = time.perf_counter()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    figures = {"whole": end - start, "work": end - loaded, "processor": time.process_time() - processor, "peak": peak}
    print(json.dumps([figures, cells]))


def fresh(python, *arguments):
    command = [python, "-m", "tests.benchmarks.loss_run", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, cwd=Path(__file__).parents[2]).stdout


def measure(pythons, folder, rows, repeats):
    """By side. Even the file is made in another process, since a child's peak memory starts from its parent's."""
    path = folder / "made_up_loss_run.csv"
    fresh(sys.executable, "--side", "make", "--file", path, "--rows", rows)
    print(f"\n{rows:,} rows, {path.stat().st_size / 2**20:,.0f} MB; load {os.getloadavg()[0]:.2f}")
    runs, cells = {side: [] for side in pythons}, {}
    for _ in range(repeats):
        for side, python in pythons.items():
            figures, cells[side] = json.loads(fresh(python, "--side", side, "--file", path))
            runs[side].append(figures)
    path.unlink()
    pairs = zip(cells["ours"], cells.get("theirs", cells["ours"]), strict=True)
    if not all(math.isclose(one, other, rel_tol=1e-9, abs_tol=0.01) for one, other in pairs):
        sys.exit("The two sides' triangles differ.")
    print(f"{'':8}{'with imports':>14}{'without':>10}{'processor':>12}{'peak memory':>14}")
    results = {}
    for side, own in runs.items():
        result = {key: statistics.median(run[key] for run in own) for key in ("whole", "work", "processor")}
        results[side] = result | {"peak": max(run["peak"] for run in own)}
        print("{:8}{whole:12.2f} s{work:8.2f} s{processor:10.2f} s{peak:11,.0f} MB".format(side, **results[side]))
    return results


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--chainladder", metavar="PYTHON", help="without it, only our side runs")
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="also run our side, once, on ten times the rows")
    parser.add_argument("--side", help=argparse.SUPPRESS)
    parser.add_argument("--file", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.side == "make":
        return make(options.file, options.rows)
    if options.side:
        return run_side(options.side, options.file)
    alone = {"ours": sys.executable}
    both = alone | ({"theirs": options.chainladder} if options.chainladder else {})
    with tempfile.TemporaryDirectory(prefix="aoe-benchmark-") as folder:
        results = measure(both, Path(folder), options.rows, options.repeats)
        if options.chainladder:
            whole, work = (results["ours"][key] / results["theirs"][key] for key in ("whole", "work"))
            print(f"{'ratio':8}{whole:12.2f}{work:10.2f}")
        if options.tenfold:
            large = measure(alone, Path(folder), 10 * options.rows, 1)["ours"]
            whole, work = (large[key] / results["ours"][key] for key in ("whole", "work"))
            print(f"{'growth':8}{whole:12.1f}{work:10.1f}")


if __name__ == "__main__":
    main()
