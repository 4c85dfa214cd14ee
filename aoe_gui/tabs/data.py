"""Data: the project's settings, the triangles and the calendar-year figures."""

from __future__ import annotations

from aoe_engine.engagement.interview import Role, roles
from aoe_engine.exhibit.needs import Need
from aoe_engine.project.data import OF_OCCURRED, TRIANGLES
from aoe_gui.engagement.interview import InterviewLead, MinutesLead
from aoe_gui.tabs.base import Page, Tab
from aoe_gui.tabs.leads import FindingsLead, PoolLead
from aoe_gui.tabs.project_form import ProjectForm

_MAIN = ("reported_counts", "open_counts", "transaction_counts")
_MORE_COUNTS, _OTHER_METHODS, _INTERVIEW = "More claim counts", "For other methods", "Interview"
_DETAIL, _POOL_BY_MONTH = "Finer detail", ("pool.paid_by_quarter", "pool.paid_by_month")


class DataTab(Tab):
    title = "Data"
    needs_last = True

    def make_leads(self) -> None:
        document = self.document
        self.form, self.pool = ProjectForm(document), PoolLead(document)
        self.interviews = {role.id: InterviewLead(document, role, self.view_wanted.emit) for role in roles()}
        self.minutes = MinutesLead(document)
        self.findings = FindingsLead(document)
        self.findings.list.followed.connect(self.followed)

    def pages(self) -> list[Page]:
        def triangle(name: str, group: str = "") -> Page:
            return self._page(TRIANGLES[name].title, group, f"data.{name}", f"data.{name}_by_year")

        others = [name for name in TRIANGLES if name not in _MAIN]
        segment = self.document.segment
        from_run = [f"data.{name}_by_{age}" for age in segment.occurred for name in OF_OCCURRED]
        from_run += ["data.work_by_month"] * bool(segment.work_by_month)
        pool_in_use = "✓" if self.document.study.from_pool is not None else ""
        return [
            Page(
                "Project",
                ["project", "data.earned"],
                lead=self.form,
                needs=self._needs,
                needs_title="The method still needs",
            ),
            *map(triangle, _MAIN),
            self._page("Calendar-year figures", "", "data.calendar", "data.paid_by_span"),
            Page("Expense pool", ["pool", "expense"], status=pool_in_use, lead=self.pool, folded=_POOL_BY_MONTH),
            Page("Data checks", ["checks"], lead=self.findings, judges=True),
            *([Page("Imported files", ["sources"])] if self.document.project.imports else []),
            self._page("Paid AOE by month", _DETAIL, "data.paid_by_quarter", "data.paid_by_month"),
            self._page("Prior origins", _DETAIL, "data.prior"),
            *([Page("From the loss run", from_run, _DETAIL)] if from_run else []),
            *(triangle(name, _MORE_COUNTS) for name in others if TRIANGLES[name].is_count),
            *(triangle(name, _OTHER_METHODS) for name in others if not TRIANGLES[name].is_count),
            self._page(
                "Calendar-year losses",
                _OTHER_METHODS,
                "data.calendar_losses",
                *["data.calendar_dcc"] * segment.dcc_in_base,
            ),
            self._page("Catastrophes", _OTHER_METHODS, "data.catastrophes"),
            self._page("Balances", _OTHER_METHODS, "data.balances"),
            self._page("Claims by group", _OTHER_METHODS, "data.groups"),
            *map(self._interview, roles()),
            Page(
                "Minutes per task",
                ["minutes"],
                _INTERVIEW,
                "✓" * bool(self.document.segment.minutes),
                lead=self.minutes,
            ),
        ]

    def _interview(self, role: Role) -> Page:
        answered = sum(question.id in self.document.project.review.answers for question in role.questions)
        status = f"{answered}/{len(role.questions)}" if answered else ""
        return Page(role.title, [f"interview_{role.id}"], _INTERVIEW, status, lead=self.interviews[role.id])

    def _page(self, title: str, group: str, *sources: str) -> Page:
        filled = any(table.holds_data for key in sources for table in self.document.tables(key))
        return Page(title, sources, group, "✓" * filled, self._needs, "The method still needs")

    def _needs(self) -> list[Need]:
        return self.document.study.needs
