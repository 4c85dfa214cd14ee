"""How claim work falls within a year."""

from __future__ import annotations

import numpy as np

from aoe_engine.data.expense import REPORT_WEIGHT, Season, monthly_inputs
from aoe_engine.data.tables import Data
from aoe_engine.exhibit.formats import COUNT
from aoe_engine.exhibit.functions import shifted, total
from aoe_engine.exhibit.table import Exhibit


def season_of(data: Data, exhibit: Exhibit) -> Season | None:
    """Measure the work in the early and the late part of each year, if the data allows.

    It comes from a loss run's work by month, or from triangles whose ages are finer than a year.
    """
    time, segment = data.time, data.segment
    if segment.work_by_month:
        work = monthly_inputs(exhibit, "work_by_month", "Claim work by month", time, ("work_by_month",), COUNT)
        work.about = f"From the loss run: {REPORT_WEIGHT} for each report, and 1 for each payment or closing."
        return Season(work[:, : time.elapsed].sum(1), work[:, time.elapsed :].sum(1))
    if time.age_months == 12 or time.elapsed % time.age_months:
        return None
    moved = {name: each - shifted(each, 1, 0.0) for name, each in data.triangles.items() if each.has_values}
    if "reported_counts" in moved:
        settled = data.triangles["transaction_counts"] if "transaction_counts" in moved else moved.get("closed_counts")
        cells = REPORT_WEIGHT * moved["reported_counts"] + (settled or 0.0)
    else:
        cells = total(moved[name] for name in ("paid_losses", "reported_losses") if name in moved) + 0 * time.holds
    year, into = np.divmod(time.evaluated - time.year_start(time.first_calendar_year) - 1, 12)
    parts = cells.sum_into(np.where(time.holds, year, -1), into >= time.elapsed, (len(time.calendar_years), 2))
    return Season(parts[:, 0], parts[:, 1])
