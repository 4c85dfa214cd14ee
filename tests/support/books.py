"""Made-up books of claims, claim by claim, whose true handling cost is known. `Book` uses nothing of the engine.

Time is in years: 2025.0 is 31 December 2024, and 2025.25 is 31 March 2025. With no seed the draws are evenly spread,
so that an error against the truth is bias and not noise.
"""

import math
import tempfile
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd

import aoe_engine as aoe

SHORT_TAIL = {"report_lag": 0.06, "duration": 0.35, "payments_a_year": 2, "per_month": 300}
SUMMER = (0.6, 0.6, 0.7, 0.9, 1.2, 1.5, 1.6, 1.5, 1.2, 0.9, 0.7, 0.6)
WINTER = SUMMER[6:] + SUMMER[:6]
COMPENSATION = {
    "first_year": 2015,
    "per_month": 600,
    "report_lag": 0.06,
    "duration": 0.5,
    "slow_share": 0.05,
    "payments_a_year": 3,
    "inflation": 0.02,
}
"""Workers' compensation: one claim in twenty stays open for ten years on average."""


def dates(times):
    """Times in years as dates. Only the first 28 days of a month are used."""
    months = np.floor(np.asarray(times) * 12)
    days = np.floor((np.asarray(times) * 12 - months) * 28).astype(int)
    return (months.astype(int) - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]") + days


def month_end(time):
    """The date of a valuation at this time in years."""
    return (pd.Timestamp(dates([time + 1e-6])[0]) - pd.Timedelta(days=1)).date()


def origin_label(start, months):
    """The label of a year, quarter or month of origin. Its `start` is in months since the year 0."""
    year, month = divmod(start, 12)
    return {12: f"{year}", 3: f"{year} Q{month // 3 + 1}", 1: f"{year} M{month + 1:02}"}[months]


@dataclass(frozen=True)
class Book:
    """A book of claims, with the triangles, loss runs and handling costs that follow from it."""

    first_year: int = 2011
    last_year: int = 2026
    per_month: int = 120
    growth: float = 0.0
    season: tuple = (1,) * 12
    inflation: float = 0.04
    report_lag: float = 0.35
    """Mean years from accident to report."""
    duration: float = 1.2
    """Mean years from report to close."""
    slow_share: float = 0.0
    slow_duration: float = 10.0
    """Mean years from report to close for the `slow_share` of claims that are slow."""
    payments_a_year: float = 1.5
    case_adequacy: float = 0.8
    by_policy: bool = False
    """Whether the months are those in which policies start, each claim occurring in the twelve months after."""
    seed: int | None = None

    @cached_property
    def claims(self):
        """A row for each claim: its times, its number of interim payments, and the size of each payment."""
        months = np.arange((self.last_year + 1 - self.first_year) * 12)
        counts = self.per_month * (1 + self.growth) ** (months / 12) * np.take(self.season, months % 12)
        if self.seed is None:
            month = np.repeat(months, counts.round().astype(int))
            u = [(np.arange(1, len(month) + 1) * np.sqrt(prime)) % 1 for prime in (2, 3, 5, 7, 11, 13)]
            severity = 1.0
        else:
            random = np.random.RandomState(self.seed)  # the one generator whose stream never changes
            month = np.repeat(months, random.poisson(counts))
            u, severity = random.random_sample((6, len(month))), random.lognormal(-0.25, 0.5**0.5, len(month))
        policy = self.first_year + (month + u[0]) / 12
        accident = policy + u[1] if self.by_policy else policy
        report = accident - self.report_lag * np.log1p(-u[2])
        life = 0.02 - np.where(u[3] < self.slow_share, self.slow_duration, self.duration) * np.log1p(-u[4])
        payments = np.floor(life * self.payments_a_year + u[5]).astype(int)
        size = 1500 * severity * (1 + self.inflation) ** (accident - 2024)
        columns = {"policy": policy, "accident": accident, "report": report, "close": report + life}
        return pd.DataFrame(
            {**columns, "payments": payments, "phase": 1 - u[5], "size": size, "ultimate": size * (payments + 1)}
        )

    @cached_property
    def events(self):
        """A row for each report, interim payment and closing, with its claim's columns."""
        claims = self.claims.rename_axis("claim").reset_index()
        paid = claims.loc[claims.index.repeat(claims.payments)]
        paid = paid.assign(time=paid.report + (paid.groupby("claim").cumcount() + paid.phase) / self.payments_a_year)
        parts = [
            claims.assign(kind="report", time=claims.report, amount=0.0),
            paid.assign(kind="payment", amount=paid["size"]),
            claims.assign(kind="closing", time=claims.close, amount=claims["size"]),
        ]
        events = pd.concat(parts).sort_values(["claim", "time"], kind="stable", ignore_index=True)
        case = (events.ultimate - events.groupby("claim").amount.cumsum()).clip(lower=0) * self.case_adequacy
        return events.assign(case=case, kind=events.kind.astype("category"))

    def write_loss_run(self, path, valuation, from_year=0):
        rows = self.events[(self.events.time < valuation) & (self.events.accident >= from_year)]
        columns = {
            "Claim number": rows.claim,
            "Policy effective date": dates(rows.policy),
            "Accident date": dates(rows.accident),
            "Report date": dates(rows.report),
            "Transaction date": dates(rows.time),
            "Status": np.where(rows.kind == "closing", "Closed", "Open"),
            "Payment": rows.amount.round(2),
            "Case reserve": rows.case.round(2),
        }
        pd.DataFrame(columns).to_csv(path, index=False)

    def movements(self):
        """By table, what each event adds to it."""
        events, kind = self.events, self.events.kind
        return {
            "reported_counts": (kind == "report") * 1.0,
            "open_counts": (kind == "report") * 1.0 - (kind == "closing"),
            "transaction_counts": (kind != "report") * 1.0,
            "paid_losses": events.amount,
            "case_reserves": events.case - events.groupby("claim").case.shift(fill_value=0.0),
        }

    def triangles(self, valuation, basis="accident", from_year=0, months=12, at_year_ends=False):
        """The triangles at a valuation, by table, origin and age. Origins and ages are `months` long."""
        end, first = round(valuation * 12), 12 * (from_year or self.first_year)
        starts = np.arange(first, end, months)
        ends = np.array(
            [*range(first + months, end, months), end] if at_year_ends else range(end, first, -months)[::-1]
        )
        origin = (np.floor(self.events[basis] * 12).astype(int) - first) // months
        column = np.searchsorted(ends, np.floor(self.events.time * 12), side="right")
        inside, tables = (origin >= 0) & (column < len(ends)), {}
        for name, moved in self.movements().items():
            cells = np.bincount((origin * len(ends) + column)[inside], moved[inside], len(starts) * len(ends))
            cells = cells.reshape(len(starts), -1)
            cells = cells if name == "transaction_counts" else cells.cumsum(1)
            tables[name] = {
                origin_label(start, months): {
                    int(at - start): round(float(value), 2) + 0.0 for at, value in zip(ends, row) if at > start
                }
                for start, row in zip(starts.tolist(), cells)
            }
        return tables

    def cost(self, model):
        """The cost of handling each event, on one of three models of how the expense is spent.

        "counts": 500 a report and 100 otherwise, at mid-2024 prices.
        "amounts": 10% of the loss, half when it is reported and half as it is paid.
        "closing": 4% of the loss when it is reported, 3% as it is paid, and 3% on closing.
        """
        events, is_report = self.events, self.events.kind == "report"
        if model == "counts":
            return np.where(is_report, 500, 100) * (1 + self.inflation) ** (events.time - 2024.5)
        if model == "closing":
            return 0.03 * events.amount + events.ultimate * (0.04 * is_report + 0.03 * (events.kind == "closing"))
        return 0.05 * events.ultimate.where(is_report, events.amount)

    def paid_aoe(self, model, start, end):
        return float(self.cost(model)[self.events.time.between(start, end, inclusive="left")].sum())

    def true_reserve(self, model, valuation, claims_made=False):
        covered = self.events["report" if claims_made else "accident"] < valuation
        return float(self.cost(model)[covered & (self.events.time >= valuation)].sum())


@dataclass(frozen=True)
class Case:
    """A book as a client would hand it over, and the review of it on one method."""

    book: Book = field(default_factory=Book)
    method: str = "transaction_count"
    valuation: float = 2025.0
    basis: str = "accident"
    source: str = "loss run"
    """The data is a "loss run", or triangles: "quarterly", "monthly", or annual at "anniversaries" or "year-ends"."""
    from_year: int = 0
    years_of_aoe: int = 3
    year_to_date: bool = False
    """Whether paid AOE is typed by calendar year, the last one to date, or by twelve months to the valuation date."""
    settings: dict = field(default_factory=dict)

    @property
    def model(self):
        """The model of `Book.cost` in which the expense is spent just as the case's method assumes."""
        if self.settings.get("conger_nolibos.u3"):
            return "closing"
        return "counts" if self.method == "transaction_count" else "amounts"

    @property
    def truth(self):
        return self.book.true_reserve(self.model, self.valuation, self.basis == "report")

    def with_claims(self):
        """The project with its claim data, but with no paid AOE and no selections."""
        book, date = self.book, month_end(self.valuation)
        project = aoe.new_project(date, self.from_year or book.first_year)
        project = aoe.set_values(project, {"origin_basis": self.basis})
        if self.source == "loss run":
            with tempfile.TemporaryDirectory() as folder:
                book.write_loss_run(path := Path(folder) / "claims.csv", self.valuation, self.from_year)
                return aoe.import_file(project, path, valuation_date=date, incremental=True)
        months, at_year_ends = {"quarterly": 3, "monthly": 1}.get(self.source, 12), self.source == "year-ends"
        triangles = book.triangles(self.valuation, self.basis, self.from_year, months, at_year_ends)
        values = {"triangles": triangles, "origin_months": months, "age_months": months}
        return aoe.set_values(project, values | {"evaluations": "year_end" if at_year_ends else "anniversary"})

    def project(self):
        """The whole project: the claims, paid AOE, the true trend and weights, and all weight on the method."""
        book, last = self.book, math.ceil(self.valuation) - 1
        values = {"trend": book.inflation, f"selection.weights.{self.method}": 1}
        values |= {"weights_chosen": True, **self.settings}
        for year in range(last + 1 - self.years_of_aoe, last + 1):
            end = self.valuation - (last - year)
            by_year = self.year_to_date or self.source == "year-ends"
            span = (year, min(year + 1, self.valuation)) if by_year else (end - 1, end)
            values[f"calendar.paid_aoe.{year}"] = round(book.paid_aoe(self.model, *span))
        return aoe.set_values(self.with_claims(), values)


@cache
def ordinary():
    """A small project with nothing to doubt, valued at the end of 2024. Its paid AOE is about 490,000 a year."""
    book = Book(2018, 2024, per_month=57, report_lag=0.15, duration=0.5, payments_a_year=2)
    return aoe.set_values(Case(book, source="anniversaries").project(), {"review.firm": "Made-up Actuaries"})


def quarters_files(book, valuation, folder, model="counts"):
    """The loss run at a date, and the ledger of the three months up to it."""
    book.write_loss_run(folder / "claims.csv", valuation)
    ends = [valuation - back / 12 for back in (2, 1, 0)]
    rows = [f"{month_end(end)},{book.paid_aoe(model, end - 1 / 12, end):.0f}\n" for end in ends]
    (folder / "ledger.csv").write_text("".join(["Month,Paid AOE\n", *rows]))
    return folder / "claims.csv", folder / "ledger.csv"


def next_quarter(project, book, valuation, folder, model="counts"):
    """The project rolled forward to a valuation a quarter later, with that quarter's files imported."""
    project = aoe.roll_forward(project, to=month_end(valuation))
    for path in quarters_files(book, valuation, folder, model):
        project = aoe.import_file(project, path)
    return project


def serious(summary):
    """The open points that are more than notes."""
    return [point for point in summary["open_points"] if point["level"] != "note"]


def with_fixes(project, points):
    for point in points:
        project = aoe.set_values(project, point["fix"] or {}, point["segment"])
    return project
