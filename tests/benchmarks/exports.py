"""Times the whole `aoe export` of the example `all-methods` against the first release, by turns.

    python -m tests.benchmarks.exports [--large]

The release is taken from this repository's history. Each side exports its own example.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.processes import AOE, ROOT, fresh, release_in, summed_up

RELEASE = "615a037"
MAKE = """
import sys, aoe_engine as aoe
from tests.benchmarks.interaction import made_up
aoe.save_project(made_up(int(sys.argv[2]), int(sys.argv[3])), sys.argv[1])
"""


def against_the_release(folder, repeats):
    sides = {"now": ROOT, "release": release_in(folder, RELEASE)}
    for side, checkout in sides.items():
        fresh(*AOE, "example", "all-methods", folder / f"{side}.aoe", checkout=checkout)
    for kind in ("pdf", "xlsx"):
        runs = {side: [] for side in sides}
        for _ in range(repeats):
            for side, checkout in sides.items():
                runs[side].append(
                    fresh(*AOE, "export", folder / f"{side}.aoe", folder / f"out.{kind}", checkout=checkout)
                )
        now, then = (summed_up(f"{kind}, {side}", own) for side, own in runs.items())
        print(f"ratio {now / then:.2f}")


def large(folder):
    from pypdf import PdfReader

    for years, segments in ((40, 1), (40, 5), (100, 1)):
        fresh(sys.executable, "-c", MAKE, folder / "large.aoe", years, segments)
        run = fresh(*AOE, "export", folder / "large.aoe", folder / "large.pdf")
        summed_up(f"{segments} × {years} years, {len(PdfReader(folder / 'large.pdf').pages):,} pages", [run])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--large", action="store_true", help="instead, the memory that the largest reports take")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="aoe-benchmark-") as folder:
        large(Path(folder)) if options.large else against_the_release(Path(folder), options.repeats)


if __name__ == "__main__":
    main()
