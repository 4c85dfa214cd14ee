"""Small made-up projects for hand calculations, and short ways to read their results."""

from decimal import ROUND_HALF_UP, Decimal

from aoe_engine import Project
from aoe_engine.exhibit.gaps import flagged
from aoe_engine.results.analysis import Analysis

COUNT_METHODS = ("transaction_count", "johnson", "brian", "work_study", "staffing")
AMOUNT_METHODS = ("paid_to_paid", "kittel", "expected_paid", "conger_nolibos", "new_york", "benchmark")
METHOD_IDS = (*COUNT_METHODS, *AMOUNT_METHODS, "loss_activity", "ohlsson")


def rows(*figures, first_age=12):
    """An annual triangle whose last row is origin 2024. `None` leaves a cell empty."""
    return {
        str(2025 - len(figures) + index): {
            first_age + 12 * step: value for step, value in enumerate(row) if value is not None
        }
        for index, row in enumerate(figures)
    }


def project(first_year=2022, valuation="2024-12-31", settings=None, **segment):
    return Project(valuation_date=valuation, first_origin_year=first_year, segments=[segment], **(settings or {}))


# Count factors are 1.5 and 1.2; open shares 50%, 20% and 5%; closing shares 50%, 80% and 100%.
#
#               new reports    open at end      closings     interim payments
#   origin      2025  2026     2025  2026    2025 2026 2027     2025
#   2022                                        9
#   2023          60             18           102   18
#   2024         150    90       90    27     210  153   27     52.5
#
# The year 2024 had 430 reports, 150 + 140 + 51 = 341 closings and 185 interim payments; 130 claims were open at its
# start and 219 at its end.
COUNTS = {
    "reported_counts": rows([100, 150, 180], [200, 300], [300]),
    "open_counts": rows([50, 30, 9], [100, 60], [150]),
    "transaction_counts": rows([100, 87.5, 51], [200, 175], [300]),
}

# Paid factors are 2 and 1.25, and reported ones 1.125 and 10 ÷ 9, so both give ultimates of 1,000, 2,000 and 3,000.
# The calendar years paid 400, 1,200 and 2,200, and incurred 800, 1,700 and 2,700. Case reserves are 1,400; IBNR is
# 0 + 200 + 600; unpaid losses are 0 + 400 + 1,800.
LOSSES = {
    "paid_losses": rows([400, 800, 1000], [800, 1600], [1200]),
    "reported_losses": rows([800, 900, 1000], [1600, 1800], [2400]),
}


def count_case(**segment):
    """At the default weights 2024 has 5 × 430 + 185 + 341 = 2,676 units of work, so a unit costs 10."""
    return project(**{"triangles": COUNTS, "calendar": {"paid_aoe": {2024: 26760}}, "trend": 0.0, **segment})


def loss_case(**segment):
    """Paid AOE is 10% of paid losses in every year."""
    return project(**{"triangles": LOSSES, "calendar": {"paid_aoe": {2022: 40, 2023: 120, 2024: 220}}, **segment})


def named(table, name):
    """The block that a reader knows by this name."""
    return {block.name: block for block in table.all_blocks}[name]


class Worked:
    """One segment of a project, worked out, with short ways to read its tables by their keys."""

    def __init__(self, project, index=0):
        self.analysis = Analysis(project)
        self.study, self.outcome = self.analysis.studies[index], self.analysis.outcome(index)
        exhibits = [*self.study.exhibits, self.outcome.exhibit, self.analysis.pool.exhibit]
        self.tables = {table.key: table for exhibit in exhibits for table in exhibit.tables}

    def block(self, key, name=None):
        table = self.tables[key]
        return named(table, name) if name else table.blocks[0]

    def grid(self, key, name=None):
        return self.block(key, name).value

    def line(self, key, name=None):
        """The values of a block that is one row or one column, as a list."""
        return self.grid(key, name).ravel().tolist()

    def number(self, key, name=None):
        return self.block(key, name).number

    def notes(self, key):
        return " ".join(self.tables[key].notes)

    def flags(self, key):
        return " ".join(need.text for need in flagged(self.tables[key]))

    def missing(self, method):
        return " ".join(need.text for need in self.study.runs[method].needs)

    def reserve(self, method="transaction_count"):
        indication = self.study.runs[method].indication
        assert indication, self.missing(method)
        return indication.reserve.number

    @property
    def reserves(self):
        return {key: run.indication.reserve.number for key, run in self.study.runs.items() if run.indication}


def as_printed(value, decimals=0):
    """Round as in print: halves go up, and the last digits of a float do not decide what is a half."""
    return float(Decimal(f"{value:.9f}").quantize(Decimal(10) ** -decimals, ROUND_HALF_UP))


def copies_of(one, count):
    """The project with `count` copies of its first segment in place of its segments."""
    segments = tuple(one.segments[0].model_copy(update={"name": f"Line {number}"}) for number in range(count))
    return one.model_copy(update={"segments": segments})
