"""The review: the decisions that an actuary signs for, each made once for the whole company."""

from __future__ import annotations

import math
from collections.abc import Iterator
from html import escape
from typing import Any

from aoe_engine.engagement.decisions.stakes import DECISIONS, Stake
from aoe_engine.engagement.decisions.unsettled import unsettled
from aoe_engine.engagement.expense_accounts import has_expense_to_decide
from aoe_engine.exhibit.formats import signed
from aoe_engine.project.job import is_totals_only
from aoe_engine.results import wind_down
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.pool import why_not_split
from aoe_engine.results.study import Study
from aoe_gui.document import Document
from aoe_gui.guide.route import Route, heading, paragraphs
from aoe_gui.guide.steps import GuideStep, steps_of
from aoe_gui.points.words import serious
from aoe_gui.preferences.display import localised
from aoe_gui.preferences.theme import colours
from aoe_gui.widgets.text import Links

_OF_ONE_SEGMENT = {
    "to_come": ("reported_counts.selection", "selected_factor"),
    "closing": ("open_share.selection", "selected_open_share"),
    "losses": ("ultimates.selection", "selected_ultimate"),
    "methods": ("comparison.indications", "weight"),
    "sure": ("confidence", ""),
    "change": ("change", ""),
}
"""With one segment there is nothing to set side by side, so these steps open its own table, at these cells."""
_TO_READ = ("data", "new_data", "change", "sure", "bases")
_MOST_CHOICES = 5


def _other_bases(analysis: Analysis) -> list[str]:
    """Return the keys of the pages of the other bases that the job calls for."""
    project = analysis.project
    wanted = {
        "discount": project.discount.rate or project.discount.curve,
        "accounting": project.accounting_date,
        "wind_down": any(map(wind_down.is_wanted, project.segments)),
        "schedule_p": project.schedule_p.wanted,
        "peer": project.peer or project.review.reviewer,
    }
    return [key for key, is_wanted in wanted.items() if is_wanted]


def _decisions_needed(analysis: Analysis) -> list[str]:
    project, methods = analysis.project, analysis.methods_in_use
    has_expense = not all(method.is_by_contract for method in methods)
    has_counts = any(method.prices_counts for method in methods)
    needed = {
        "expense": has_expense and has_expense_to_decide(analysis),
        "pattern": has_expense,
        "fees": any(method.is_by_contract for method in methods),
        "split": has_expense and len(project.segments) > 1 and project.pool.holds_amounts,
        "to_come": has_counts,
        "closing": has_counts,
        "losses": not is_totals_only(project) and any("paid_losses" in method.triangles for method in methods),
        "costs": True,
        "methods": True,
        "sure": True,
    }
    return [key for key, is_needed in needed.items() if is_needed]


def _reworded(step: GuideStep, key: str) -> GuideStep:
    """Return a step in the words that suit a job with no claim counts."""
    return steps_of("without_counts", key)[0]._replace(id=step.id)


class Review(Route):
    """Every decision that the job needs."""

    name = "The review"
    segment = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._studies: list[Study] = []
        """The studies that the stakes were worked out for. A tick changes the project, and leaves these as they are."""
        self._stakes: dict[str, Stake] = {}
        self._arrived: tuple[str, list[Any]] = ("", [])
        """The step whose page was opened last, with the state of its decision at that time."""

    def steps(self) -> list[GuideStep]:
        return self._laid_out(["job", "data", *_decisions_needed(self.document.analysis), *self._last_steps()])

    def _last_steps(self) -> list[str]:
        return [*(["bases"] if _other_bases(self.document.analysis) else []), "points", "report"]

    def _laid_out(self, keys: list[str]) -> list[GuideStep]:
        return [self._for_this_job(step) for key in keys for step in steps_of("review", key)]

    def _for_this_job(self, step: GuideStep) -> GuideStep:
        analysis = self.document.analysis
        has_counts = any(method.prices_counts for method in analysis.methods_in_use)
        if step.key == "bases":
            pages = {key: step.pages[key] for key in _other_bases(analysis)}
            return step._replace(view=next(iter(pages)), pages=pages)
        if step.key == "costs":
            leading = next((run.method.id for run, _ in self.document.study.relied_on), "")
            return (step if has_counts else _reworded(step, "ratios"))._replace(closer=leading)
        if step.key in ("data", "new_data") and is_totals_only(analysis.project):
            return _reworded(step, "totals")
        if step.key == "pattern" and not has_counts:
            return _reworded(step, "opening")
        if len(analysis.studies) == 1 and step.key in _OF_ONE_SEGMENT:
            view, decide = _OF_ONE_SEGMENT[step.key]
            return step._replace(view=view, decide=decide, decide_in="", closer="")
        return step

    def _state_of(self, step: GuideStep) -> list[Any]:
        return DECISIONS[step.key].state(self.document.project) if step.key in DECISIONS else []

    def arrive(self, step: GuideStep) -> None:
        if self._arrived[0] != step.id:
            self._arrived = (step.id, self._state_of(step))

    def is_settled(self, step: GuideStep) -> bool:
        """Whether the step's page has been read, or its decision was made since that page was opened."""
        document, analysis = self.document, self.document.analysis
        if step.key == "job":
            return bool(document.project.client)
        if self.was_decided(step):
            return True
        if step.key == "report" or self._arrived[0] != step.id or math.isnan(analysis.selected):
            return False
        if step.key == "points":
            return not document.watch.is_working and not serious(document.watch.open)
        has_content = step.key != "sure" or not analysis.is_provisional
        return step.key in _TO_READ and has_content and document.is_ready(step.view)

    def was_decided(self, step: GuideStep) -> bool:
        is_changed = self._arrived[0] == step.id and self._state_of(step) != self._arrived[1]
        return is_changed and not self._lacks_an_answer(step)

    def _lacks_an_answer(self, step: GuideStep) -> bool:
        """Whether the step asks for something that has no default which an actuary could sign for."""
        analysis = self.document.analysis
        if step.key == "costs":
            on_counts = (
                each for each in analysis.studies if any(run.method.prices_counts for run, _ in each.relied_on)
            )
            return any(study.book.segment.trend is None for study in on_counts)
        if step.key == "fees":
            return any(each.fees.annual and not each.fees.covered_from for each in analysis.project.segments)
        return step.key == "pattern" and analysis.is_provisional

    def can_keep(self, step: GuideStep) -> bool:
        is_decision = step.key in DECISIONS and step.key not in _TO_READ
        return is_decision and not math.isnan(self.document.analysis.selected) and not self._lacks_an_answer(step)

    def _known_stakes(self) -> dict[str, Stake]:
        if self._studies is not self.document.analysis.studies:
            self._studies, self._stakes = self.document.analysis.studies, {}
        return self._stakes

    def prepare(self, step: GuideStep) -> Iterator[None]:
        stakes = self._known_stakes()
        if step.key in DECISIONS and step.key not in stakes:
            stakes[step.key] = yield from DECISIONS[step.key].stake(self.document.analysis)

    def about(self, step: GuideStep, links: Links) -> str:
        stake = self._known_stakes().get(step.key)
        html = self._at_stake(stake, step) if step.key in DECISIONS else ""
        if step.key == "report" and (left := [each.title for each in self.steps()[:-1] if not self.is_done(each)]):
            html += paragraphs(f"Not ticked off yet: {'; '.join(left)}.")
        if stake and stake.proposal:
            html += f'<p style="margin: 6px 0"><b>Proposal.</b> {escape(localised(stake.proposal))}</p>'
        if step.key in ("data", "new_data") or (stake and math.isnan(stake.reserve)):
            html += self._needs(links)
        pages = " · ".join(links.page(title, key) for key, title in step.pages.items())
        return html + paragraphs(step.text) + (f'<p style="margin: 6px 0">{pages}</p>' if pages else "")

    def _needs(self, links: Links) -> str:
        studies = self.document.analysis.studies
        lacking = next((each for each in (self.document.study, *studies) if each.needs), None)
        if lacking is None:
            return ""
        analysis, name = self.document.analysis, lacking.book.segment.name
        if analysis.project.pool.holds_amounts and (why := why_not_split(analysis.project, analysis.pool)):
            return f"<p><b>{escape(why)}</b> {links.page('Choose another basis', 'split')}.</p>"
        able = [each.name for each in analysis.methods_in_use if lacking.run(each).indication]
        if lacking.left_out and able:
            said = f"No method that has weight can run on {name}. Give some weight to one that can: {', '.join(able)}."
            return f"<p><b>{escape(said)}</b></p>"
        whose = f" of {name}" if len(studies) > 1 else ""
        return heading(f"The reserve{whose} still needs") + links.needs(lacking.needs)

    def _is_in_doubt(self, step: GuideStep) -> bool:
        """Whether there is a reason to stop at the step, whatever the usual choices are worth."""
        return False

    def _at_stake(self, stake: Stake | None, step: GuideStep) -> str:
        if stake is None:
            return heading("Working out what is at stake…")
        if not stake.changes or (stake.hardly_matters and self._is_in_doubt(step)):
            return ""
        money, (low, high) = self.document.analysis.money, stake.span
        if stake.hardly_matters:
            most = max(map(abs, stake.changes.values()))
            said = f"No usual choice moves the reserve by more than {localised(money.text(most))}."
            if money.text(most) == money.text(0):
                said = "No usual choice moves the methods that have weight."
            return f'<p style="margin: 6px 0"><b>This hardly matters on this book.</b> {said}</p>'
        largest = sorted(stake.changes, key=lambda name: -abs(stake.changes[name]))[:_MOST_CHOICES]
        rows = "".join(
            f"<tr><td>{escape(name)}</td><td align=right><nobr>{localised(signed(money, change))}</nobr></td></tr>"
            for name, change in stake.changes.items()
            if name in largest and signed(money, change) != signed(money, 0)
        )
        span = localised(f"{money.text(low)} to {money.text(high)}")
        return (
            f'<p style="margin: 6px 0 2px 0; color: {colours().accent}"><b>At stake: {span}</b></p>'
            f'<table width="100%" cellspacing="0">{rows}</table>'
        )


class ReviewOfChanges(Review):
    """For a review that was rolled forward: what changed, and the decisions that the new data has unsettled."""

    name = "What has changed"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._lacked_data = False
        self._unsettled: dict[str, str] = {}
        """Why each decision was unsettled. One stays once it is in the list, so that deciding does not lose it."""
        self._looked_at: list[Study] = []

    def steps(self) -> list[GuideStep]:
        analysis = self.document.analysis
        self._lacked_data |= math.isnan(analysis.selected)
        ticked = {step.key for step in steps_of("review") if self.is_done(step)}
        stops = [key for key in _decisions_needed(analysis) if key in self._unsettled or key in ticked]
        first = ["new_data"] if self._lacked_data else []
        tie_out = [] if is_totals_only(analysis.project) else ["data"]
        return self._laid_out([*first, "change", *tie_out, *stops, *self._last_steps()])

    def prepare(self, step: GuideStep) -> Iterator[None]:
        if (studies := self.document.analysis.studies) is not self._looked_at:
            found = yield from unsettled(self.document.catalogue)
            # While the data is still coming in, a doubt may pass with the next file.
            self._unsettled = found if step.key == "new_data" else self._unsettled | found
            self._looked_at = studies
        yield from super().prepare(step)

    def _is_in_doubt(self, step: GuideStep) -> bool:
        return step.key in self._unsettled

    def about(self, step: GuideStep, links: Links) -> str:
        why = self._unsettled.get(step.key)
        html = f'<p style="margin: 6px 0"><b>Why again?</b> {escape(localised(why))}</p>' if why else ""
        if step.key == "change" and self._looked_at is self.document.analysis.studies:
            titles = [each.title for each in self.steps() if each.key in self._unsettled]
            said = f"To decide again: {'; '.join(titles)}." if titles else "The new data has unsettled no decision."
            html = "" if math.isnan(self.document.analysis.selected) else f'<p style="margin: 6px 0"><b>{said}</b></p>'
        return html + super().about(step, links)
