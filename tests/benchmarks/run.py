"""Times the whole `aoe run --json` of the example `all-methods` against release 4cdbf9c, by turns.

    python -m tests.benchmarks.run

That release has no confidence levels. Each side runs its own example.
"""

import tempfile
from pathlib import Path

from tests.benchmarks.processes import AOE, ROOT, fresh, release_in, summed_up

REPEATS = 7


def main(folder):
    sides = {"now": ROOT, "release": release_in(folder, "4cdbf9c")}
    runs = {side: [] for side in sides}
    for side, checkout in sides.items():
        fresh(*AOE, "example", "all-methods", folder / f"{side}.aoe", checkout=checkout)
    for _ in range(REPEATS):
        for side, checkout in sides.items():
            runs[side].append(fresh(*AOE, "run", folder / f"{side}.aoe", "--json", checkout=checkout))
    now, then = (summed_up(side, own) for side, own in runs.items())
    print(f"ratio {now / then:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="aoe-benchmark-") as scratch:
        main(Path(scratch))
