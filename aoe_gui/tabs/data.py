"""Data: the project's settings, the triangles and the calendar-year figures."""

from __future__ import annotations

from dataclasses import replace

from aoe_engine.engagement.interview import Role, roles
from aoe_engine.exhibit.needs import Need
from aoe_engine.project.data import OF_OCCURRED, TRIANGLES
from aoe_engine.project.job import is_totals_only, suited_to
from aoe_gui.panels.findings import AllFindingsPanel, FindingsPanel
from aoe_gui.panels.interview import InterviewPanel, MinutesPanel
from aoe_gui.panels.named_lists import PoolPanel
from aoe_gui.panels.one_offs import OneOffPanel
from aoe_gui.panels.project_form import ProjectForm
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import Page, tick_if
from aoe_gui.views import TOTALS

_MORE, _INTERVIEW, _NEEDS = "Other data", "Interview", "The reserve still needs"
_OF_TOTALS = ("data.calendar", "data.calendar_losses", "data.balances")
_INSTEAD = {"open_counts": "closed_counts", "case_reserves": "reported_losses"}
"""For a triangle, the other one that makes it needless once that is filled."""


class DataTab(Tab):
    key = "data"
    title = "Data"
    unwanted_group = _MORE
    needs_last = True

    def make_panels(self) -> None:
        document = self.document
        self.form, self.pool = ProjectForm(document), PoolPanel(document)
        self.interviews = {role.id: InterviewPanel(document, role, self.view_wanted.emit) for role in roles()}
        self.minutes = MinutesPanel(document)
        self.findings = FindingsPanel(document)
        self.findings.list.followed.connect(self.followed)
        self.all_findings, self.one_offs = AllFindingsPanel(document), OneOffPanel(document)
        self.all_findings.list.followed.connect(self.followed)
        self.panels = {
            "tie_out": self.all_findings,
            "expense_accounts": self.one_offs,
            "pool": self.pool,
            "checks": self.findings,
        }

    def status_of(self, key: str) -> str:
        return tick_if(key == "pool" and self.document.study.from_pool is not None)

    def own_pages(self) -> list[Page]:
        document, segment = self.document, self.document.segment
        project, in_use = document.project, {method.id for method in document.methods_in_use}
        has_totals_page, triangles = is_totals_only(project), document.triangles_in_use
        on_amounts = not all(method.prices_counts for method in document.methods_in_use)
        from_run = [f"data.{name}_by_{age}" for age in segment.occurred for name in OF_OCCURRED]
        if segment.work_by_month:
            from_run.append("data.work_by_month")
        dcc = ["data.calendar_dcc"] if segment.dcc_in_base else []
        totals = replace(self._page("Totals", True, TOTALS), shown_with=_OF_TOTALS, shows_points_line=True)
        pages = [
            Page("Project", ["project", "data.earned"], panel=self.form, needs=self._needs, needs_title=_NEEDS),
            *([totals] if has_totals_page else []),
            *(
                self._page(kind.title, self._is_wanted(name, triangles), f"data.{name}", f"data.{name}_by_year")
                for name, kind in TRIANGLES.items()
            ),
            self._page("Calendar-year figures", not has_totals_page, "data.calendar", "data.paid_by_span"),
            self._page("Calendar-year losses", on_amounts, "data.calendar_losses", *dcc),
            self._page("Balances", on_amounts, "data.balances"),
            self._page("Claims by group", "ohlsson" in in_use, "data.groups"),
            self._page("Paid AOE by month", False, "data.paid_by_quarter", "data.paid_by_month"),
            self._page("Prior origins", False, "data.prior"),
            self._page("Catastrophes", False, "data.catastrophes"),
            *([Page("From the loss run", from_run, _MORE, rank=40)] if from_run else []),
        ]
        if has_totals_page and in_use <= set(suited_to(["totals"])):
            pages = [page for page in pages if page.key not in _OF_TOTALS]
        minutes = Page(
            "Minutes per task", ["minutes"], _INTERVIEW, tick_if(bool(segment.minutes)), panel=self.minutes, rank=60
        )
        return [*pages, *map(self._interview, roles()), minutes]

    def _is_wanted(self, name: str, triangles: set[str]) -> bool:
        return name in triangles and _INSTEAD.get(name) not in self.document.segment.filled_triangles

    def _interview(self, role: Role) -> Page:
        answered = sum(question.id in self.document.project.review.answers for question in role.questions)
        status = f"{answered}/{len(role.questions)}" if answered else ""
        return Page(role.title, [f"interview_{role.id}"], _INTERVIEW, status, panel=self.interviews[role.id], rank=50)

    def _page(self, title: str, is_wanted: bool, *sources: str) -> Page:
        """Return a page of data. It is folded away under "Other data" unless the job wants it or it has figures."""
        filled = any(table.holds_data for key in sources for table in self.document.tables(key))
        return Page(title, sources, "" if is_wanted or filled else _MORE, tick_if(filled), self._needs, _NEEDS)

    def _needs(self) -> list[Need]:
        return self.document.study.needs
