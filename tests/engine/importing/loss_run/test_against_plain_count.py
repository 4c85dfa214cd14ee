"""Made-up claims, written as every kind of loss run, must give what a plain claim-by-claim count gives."""

import datetime as dt
import random
from dataclasses import dataclass

import pytest

import aoe_engine as aoe
from tests.support.claims import Line, count_between, groups_between, month_end, simulate
from tests.support.loss_runs import FORMS, write

PERIODS = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}
CLOSINGS = {
    "transactions": ("status", "reserve", "date", "final status"),
    "evaluations": ("status", "reserve", "date"),
    "claims": ("date",),
}
STATES = {"reported_counts", "open_counts", "closed_counts"}
EVENTS = {"transaction_counts", "revision_counts"}
AMOUNTS = {"paid_losses", "case_reserves", "reported_losses", "closed_losses", "paid_dcc"}


@dataclass
class Case:
    """Months are counted from the start of year 0."""

    seed: int

    def __post_init__(self):
        self.random = random.Random(self.seed)
        pick = self.random.choice
        self.form = FORMS[self.seed % len(FORMS)]
        self.large = self.seed // len(FORMS) % 3 > 0
        self.kind = pick(["transactions"] * 3 + ["evaluations"] * 2 + ["claims"])
        self.closing = pick(CLOSINGS[self.kind])
        self.typed = self.kind == "transactions" and pick([True, False, False, False])
        self.to_date = self.kind == "claims" or (not self.typed and pick([True, False]))
        self.reserves = "movement" if self.typed else pick(["balance", "movement", "incurred", "incurred movement"])
        if self.kind == "claims":
            self.reserves = pick(["balance", "incurred"])
        self.order = pick(["by claim", "by date", "newest first", "shuffled"])
        self.segments = pick([[None], ["Motor", "Bâtiment"]])
        self.basis = pick(["accident", "accident", "report", "policy"])
        self.year_end = pick([12, 12, 6, 3])
        self.grain = pick([12, 12, 12, 6, 3, 3] + [1] * (self.kind == "claims"))
        self.cycle = pick(["anniversary", "year_end"])
        self.valuation = 2020 * 12 + pick([self.year_end, self.random.randint(1, 24)])
        in_step = self.valuation if self.cycle == "anniversary" else self.year_end
        months = range(2015 * 12, self.valuation)
        self.ends = [month for month in months if (month - in_step) % self.grain == 0] + [self.valuation]
        reopens = self.closing in ("status", "reserve") or self.kind == "evaluations"
        line = Line(claims=12, days_to_close=300, payments_a_year=3, reopening=0.3 * reopens)
        self.claims = {segment: simulate(self.random, line, 2018, 2020) for segment in self.segments}

    def origin_date(self, claim):
        policy = claim.accident - dt.timedelta(days=claim.report.toordinal() % 365)
        return {"accident": claim.accident, "report": claim.report, "policy": policy}[self.basis]

    def rows(self):
        rows = []
        for segment, claims in self.claims.items():
            for number, claim in enumerate(claims):
                fixed = {"Claim No": f"CLM-{number:012}", "Loss Date": claim.accident, "Date Reported": claim.report}
                fixed |= {"Policy Date": self.origin_date(claim)} if self.basis == "policy" else {}
                fixed |= {"Line of Business": segment} if segment else {}
                rows += [(date, fixed | row) for date, row in self._rows_of(claim)]
        if self.order == "shuffled":
            self.random.shuffle(rows)
        elif self.order != "by claim":
            rows.sort(key=lambda each: each[0])
        return [row for _, row in (reversed(rows) if self.order == "newest first" else rows)]

    def _rows_of(self, claim):
        dates = {
            "transactions": [entry.date for entry in claim.entries],
            "evaluations": [month_end(0, end) for end in (*self.ends, self.valuation + 12)],
            "claims": [month_end(0, self.valuation)],
        }[self.kind]
        before = (0, 0, 0)
        for date in dates:
            if not (entries := [entry for entry in claim.entries if entry.date <= date]):
                continue
            now = (sum(entry.paid for entry in entries), sum(entry.dcc for entry in entries), entries[-1].case)
            fixed = {"transactions": {"Transaction Date": date}, "evaluations": {"As of Date": date}, "claims": {}}
            last = claim.entries[-1] if self.kind == "transactions" else entries[-1]
            state = {
                "status": {"Status": "Closed" if entries[-1].closed else "Open"},
                "final status": {"Status": "Closed"},
                "date": {"Date Closed": last.date if last.closed else None},
                "reserve": {},
            }
            # Half of the claims have the day's payment and its change of reserve on separate rows.
            apart = self.kind == "transactions" and self.order != "shuffled" and claim.accident.day % 2
            for step in [(*now[:2], before[2])] * bool(apart and before != (0, 0, 0)) + [now]:
                for amounts in self._amounts(before, step):
                    yield date, fixed[self.kind] | state[self.closing] | amounts
                before = step

    def _amounts(self, before, now):
        """The claims are simulated in cents."""
        paid, dcc, case = (each / 100 for each in now)
        payment, expense, change = ((new - old) / 100 for old, new in zip(before, now))
        if self.typed:
            kinds = {"Loss payment": payment, "Expense payment": expense, "Reserve change": change}
            return [{"Type": kind, "Amount": amount} for kind, amount in kinds.items() if amount] or [
                {"Type": "Diary", "Amount": None}
            ]
        reserves = {
            "balance": {"Case Reserve": case},
            "movement": {"Reserve Change": change},
            "incurred": {"Incurred": paid + case},
            "incurred movement": {"Incurred": payment + change},
        }
        payments = {"Paid": paid, "Paid ALAE": dcc} if self.to_date else {"Paid": payment, "Paid ALAE": expense}
        return [payments | reserves[self.reserves]]

    def _first_start(self, segment):
        dates = [self.origin_date(each) for each in self.claims[segment] if each.report <= month_end(0, self.valuation)]
        month = min(dates).year * 12 + min(dates).month - 1
        return month - (month - self.year_end) % 12

    def triangles(self, segment):
        wanted = STATES | AMOUNTS
        if self.kind == "transactions":
            wanted |= EVENTS | ({"reopened_counts"} if self.closing in ("status", "reserve") else set())
        cells = {}
        for start in range(self._first_start(segment), self.valuation, self.grain):
            year, into = divmod(start - self.year_end + 12, 12)
            origin = (
                f"{year}"
                + {12: "", 6: f" H{into // 6 + 1}", 3: f" Q{into // 3 + 1}", 1: f" M{into + 1:02}"}[self.grain]
            )
            first, last = month_end(0, start), month_end(0, start + self.grain)
            own = [claim for claim in self.claims[segment] if first < self.origin_date(claim) <= last]
            ends = [end for end in self.ends if end > start]
            for earlier, end in zip([start, *ends], ends):
                for table, value in count_between(own, month_end(0, earlier), month_end(0, end)).items():
                    if table in wanted and (self.kind != "claims" or table in STATES or end == self.valuation):
                        cells[table, origin, end - start] = value / 100 if table in AMOUNTS else value
        return cells

    def groups(self, segment):
        into = 12 if self.cycle == "year_end" else (self.valuation - self.year_end - 1) % 12 + 1
        cells = {}
        for start in range(self._first_start(segment), self.valuation, 12):
            ends = [min(month, self.valuation) for month in (start + into - 12, start + into)]
            for field, value in groups_between(self.claims[segment], *(month_end(0, end) for end in ends)).items():
                if field.endswith("claims") or self.kind != "claims":
                    cells[field, (start + 12 - self.year_end) // 12] = value / (100 if field.endswith("paid") else 1)
        return cells


@pytest.mark.parametrize("seed", range(60))
def test_any_loss_run_gives_the_plain_count(seed, tmp_path, read, as_large):
    case = Case(seed)
    if case.large:
        as_large()
    settings = {"origin_basis": case.basis, "year_end_month": case.year_end, "evaluations": case.cycle}
    rows = case.rows()
    reading = read(
        write(tmp_path, rows, case.form),
        aoe.set_values(aoe.new_project(), settings),
        valuation_date=month_end(0, case.valuation),
        period=PERIODS[case.grain],
    )
    assert reading.guesses["rows"].value == case.kind
    assert len(reading.result.segments) == len(case.segments)
    for name in case.segments:
        segment = next(each for each in reading.result.segments if name in (None, each.name))
        cells = {
            (table, origin, age): value
            for table, origins in segment.triangles
            for origin, ages in origins.items()
            for age, value in ages.items()
        }
        assert cells == case.triangles(name)
        groups = {(field, year): value for field, years in segment.calendar for year, value in years.items()}
        assert groups == case.groups(name)
    whole, *parts = reading.loss_run.tallies
    assert whole.rows == len(rows) == sum(part.rows for part in parts)
    for heading, total in whole.amounts.items():
        assert total == pytest.approx(sum(row[heading] or 0 for row in rows), abs=0.005)
        assert total == pytest.approx(sum(part.amounts[heading] for part in parts), abs=0.005)
