"""The report's narrative, drafted from the project's figures. A line that starts with "- " is an item of a list."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial

from aoe_engine.data.one_offs import NOT_USED, TAKEN_OUT, adjustments
from aoe_engine.engagement import sentences
from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.causes import PRIOR, Steps
from aoe_engine.engagement.peer import Peer
from aoe_engine.engagement.sentences import methods_named
from aoe_engine.exhibit.formats import RATIO, WHOLE_PERCENT, capitalised, listed, uncapitalised
from aoe_engine.exhibit.lazy import finished
from aoe_engine.project.company import company_value
from aoe_engine.project.differences import in_words
from aoe_engine.project.timeline import long_date
from aoe_engine.results import schedule_p, wind_down
from aoe_engine.results.confidence import LEVELS
from aoe_engine.results.study import Study

_MOST_LISTED = 3
_MOST_DIFFERENCES = 20


def _span(rates: Collection[float]) -> str:
    """The range of some rates in words, or the one rate if they all read the same."""
    return " to ".join(dict.fromkeys(RATIO.text(each) for each in (min(rates), max(rates))))


class Drafts:
    """Drafts the narrative for the segments at `indexes`, by default all of them.

    Each key of `narrative.TITLES` is the name of a method here, which yields the lines of that passage.
    """

    def __init__(self, catalogue: Catalogue, indexes: Sequence[int] | None = None) -> None:
        analysis = catalogue.analysis
        self.analysis, self.project, self.change = analysis, analysis.project, catalogue.change
        self._catalogue = catalogue
        self.indexes = range(len(analysis.studies)) if indexes is None else indexes
        self.studies = [analysis.studies[index] for index in self.indexes]

    def amount(self, value: float) -> str:
        return sentences.in_currency(self.project, self.analysis.money.text(value))

    def total(self, key: str) -> float:
        """One figure of the results over the segments covered, added up from rounded segments as the exhibits do."""
        is_one_sum = self.project.carried_total is not None and len(self.studies) == len(self.analysis.studies)
        if is_one_sum and key in ("carried", "difference"):
            return self.analysis.carried.table("in_all")[key].number
        return float(self.analysis.totals.table("by_segment")[key].value[list(self.indexes)].sum())

    def _each(self, say: Callable[[Study], str], lead_in: str) -> Iterator[str]:
        """What is said of each segment: once if it is the same for all, and otherwise as a list."""
        said: dict[str, list[str]] = {}
        for study in self.studies:
            said.setdefault(say(study), []).append(study.book.segment.name)
        if len(said) > 1:
            yield lead_in
            yield from (f"- {listed(names)}. {text}" for text, names in said.items() if text)
        else:
            yield from filter(None, said)

    def summary(self) -> Iterator[str]:
        selected, date = self.total("selected"), long_date(self.project.valuation_date)
        if math.isnan(selected):
            lacking = [study.book.segment.name for study in self.studies if not study.comparison.selected.complete]
            yield f"No reserve is selected yet for {listed(lacking)}, so there is no estimate at {date}."
            return
        low, high, margin, gap = (self.total(key) for key in ("low", "high", "margin", "difference"))
        names = [study.book.segment.name for study in self.studies]
        part = f" for {listed(names)}" if len(names) < len(self.project.segments) else ""
        text = (
            f"We estimate the reserve for adjusting and other expense{part} at {date} to be {self.amount(selected)}, "
            "undiscounted."
        )
        if any(study.is_provisional for study in self.studies):
            text += " The estimate is provisional, since it is not yet decided how the expense is spent."
        if low < high:
            text += f" Our low and high estimates are {self.amount(low)} and {self.amount(high)}."
        if margin:
            text += (
                f" A margin of {self.amount(margin)} brings the reserve to {self.amount(self.total('with_margin'))}."
            )
        if not math.isnan(gap):
            against = f"{self.amount(abs(gap))} {'more' if gap > 0 else 'less'} than" if gap else "the same as"
            text += (
                f" The carried reserve is {self.amount(self.total('carried'))}, which is {against} our estimate"
                f"{' with its margin' if margin else ''}."
            )
        yield text
        yield from filter(None, [" ".join(self._beside())])
        yield " ".join(self._highlights(selected))

    def _beside(self) -> Iterator[str]:
        """The summary's sentences on what stands beside the reserve: its other bases, and prepaid fees."""
        figures, date = self.analysis.outcome(0).figures, self.project.accounting_date
        if date and date > self.project.valuation_date and not math.isnan(later := self.total("at_accounting_date")):
            yield f"Projected to the accounting date, {long_date(date)}, it is {self.amount(later)}."
        if "run_off" in figures and not math.isnan(run_off := self.total("run_off")):
            yield f"If the client stopped taking on claims, it would be {self.amount(run_off)} on a run-off basis."
        for deducted in (True, False):
            contracts = [
                study.book.segment.fees
                for study in self.studies
                if any(run.method.id == "fees" for run, _ in study.relied_on)
            ]
            if prepaid := sum(each.prepaid or 0.0 for each in contracts if each.deduct_prepaid == deducted):
                treatment = "deducted" if deducted else "not deducted"
                yield f"Fees of {self.amount(prepaid)} are prepaid, and are {treatment}."

    def _highlights(self, selected: float) -> Iterator[str]:
        """The summary's last sentences: what the estimate rests on, how soon it is paid, and the prior reserve."""
        judged = [study for study in self.studies if study.book.segment.selection.amount is not None]
        names = [run.method.name for study in self.studies for run, _ in study.relied_on]
        grounds = [methods_named(list(dict.fromkeys(names)))] if names else []
        if judged:
            grounds.append("judgment")
        yield f"The estimate rests on {', and on '.join(grounds)}."
        splits = [self.analysis.outcome(index).by_year for index in self.indexes]
        if all(splits) and selected > 0:
            share = sum(split.value[0, 0] for split in splits if split) / selected
            time = self.studies[0].book.time
            when = f"in {time.future_labels(1)[0]}" if time.elapsed == 12 else "within a year"
            yield f"We expect {WHOLE_PERCENT.text(share)} of it to be paid {when}."
        if self.change and (steps := self._steps()):
            yield f"At {long_date(self.change.prior.valuation_date)} the reserve was {self.amount(steps[PRIOR])}."
        yield "Actual expense may differ from the estimate by a material amount."

    def purpose(self) -> Iterator[str]:
        client, names = self.project.client or "the client", [study.book.segment.name for study in self.studies]
        yield (
            f"This report is for the management of {client}, to help it set its reserve for adjusting and other "
            "expense (AOE): the cost of handling claims that cannot be booked to any one claim, such as adjusters' "
            "pay and overhead. It may not suit other readers or other purposes, and should be read as a whole."
        )
        scope = f" It covers {listed(names)}." if len(self.project.segments) > 1 else ""
        date = long_date(self.project.valuation_date)
        claims = (
            f"the claims of the report years up to {date}"
            if self.project.origin_basis == "report"
            else f"all claims that had occurred by {date}, reported or not"
        )
        if (later := self.project.accounting_date) and later > self.project.valuation_date:
            claims += f", and is then projected to those up to {long_date(later)}"
        yield (
            f"The estimate is for {claims}.{scope} It excludes the losses themselves, and defense and cost "
            "containment expense."
        )

    def measure(self) -> Iterator[str]:
        margin = self.total("margin")
        yield (
            "The selected reserve is meant as an actuarial central estimate: an expected value over the outcomes that "
            "are reasonably possible. "
            + (
                f"The margin of {self.amount(margin)} is shown apart from it."
                if margin > 0
                else "It holds no margin for adverse deviation."
            )
        )
        yield from self._each(sentences.margin_level, "The margin of each segment is set on its own:")

    def accounting(self) -> Iterator[str]:
        project, discounted = self.project, self.total("discounted")
        yield (
            f"Claims are grouped by {project.origin_basis} year. We take the data to be gross of reinsurance and "
            "recoveries. The selected reserve is not discounted."
        )
        if any(wind_down.is_wanted(study.book.segment) for study in self.studies):
            yield "The selected reserve is for a going concern. That on a run-off basis stands beside it."
            yield from self._each(partial(sentences.run_off, self.project), "On the run-off basis:")
        if (project.discount.rate or project.discount.curve) and not math.isnan(discounted):
            rate = (
                f"spot rates of {_span(project.discount.curve.values())} a year"
                if project.discount.curve
                else f"{RATIO.text(project.discount.rate)} a year"
            )
            yield f"Discounted at {rate}, with payments at mid-year, it would be {self.amount(discounted)}."

    def dates(self) -> Iterator[str]:
        date, review = long_date(self.project.valuation_date), self.project.review.date
        later = long_date(self.project.accounting_date or self.project.valuation_date)
        yield (
            f"The accounting date, which decides the claims covered, is {later}. The valuation date, up to which "
            f"transactions are in the data, is {'the same' if later == date else date}. "
            + (
                f"The review date is {long_date(review)}: nothing learned later is reflected."
                if review
                else "The review date is not yet set."
            )
        )
        bridges = [onward for index in self.indexes if (onward := self.analysis.outcome(index).onward)]
        if bridges and not math.isnan(reserve := self.total("at_accounting_date")):
            paid, new = (
                sum(each.exhibit.table("bridge")[key].number for each in bridges) for key in ("payments", "new_claims")
            )
            yield (
                f"From {self.amount(self.total('selected'))} at {date}, we expect {self.amount(paid)} to be paid on "
                f"those claims by {later}, and {self.amount(new)} to be unpaid then on the claims that occur in "
                f"between. That gives {self.amount(reserve)}."
            )
            yield from self._each(sentences.exposure, "The claims in between are taken as follows:")

    def data(self) -> Iterator[str]:
        yield (
            "We relied on the client's data without auditing it. If it is wrong or incomplete, our estimate may be too."
        )
        yield from self._each(partial(sentences.data_held, self.project), "The data differs by segment:")
        if self.project.imports:
            files = dict.fromkeys(record.file for record in self.project.imports)
            yield f"Figures were imported from {listed(list(files))}."
        yield from self._each(sentences.checks_made, "We checked the data of each segment:")

    def methods(self) -> Iterator[str]:
        relied_on = {run.method.id: run.method for study in self.studies for run, _ in study.relied_on}
        shared = company_value(self.project, "selection", "rationale")
        if sum(study.book.segment.selection.rationale == shared for study in self.studies) < 2:
            shared = ""  # a reason that only one segment has is given with that segment
        yield from self._each(
            partial(sentences.selection, self.analysis, shared), "We selected the reserve of each segment as follows:"
        )
        if shared.strip():
            yield from filter(str.strip, f"Our reasons for this choice: {shared}".splitlines())
        if relied_on:
            yield f"This is how {'each' if len(relied_on) > 1 else 'the'} method works:"
        for method in relied_on.values():
            yield f"- {method.name}. {method.summary} It assumes that {uncapitalised(method.assumes)}"

    def assumptions(self) -> Iterator[str]:
        yield from self._cost_patterns()
        yield from self._each(partial(sentences.assumed, self.project), "The main assumptions are these:")
        if len(self.project.segments) > 1 and any(study.from_pool is not None for study in self.studies):
            basis = {
                "transactions": "their claim work",
                "paid_losses": "their paid losses",
                "shares": "selected shares",
            }
            yield (
                "The client records paid AOE for the whole company. We split each year's among the segments in "
                f"proportion to {basis[self.project.pool.basis]}."
            )
        if one_offs := list(self._one_offs()):
            yield "We left this expense out of the cost of claim work, as we do not expect it to recur:"
            yield from one_offs
        if reasons := list(self._reasons()):
            yield "Our reasons for particular selections are these:"
            yield from reasons

    def _cost_patterns(self) -> Iterator[str]:
        """Give each segment's pattern with its grounds. Grounds that different patterns share are given once."""
        lead_in = "How the expense is spent differs by segment"
        grounds = {sentences.grounds_of_the_pattern(study) for study in self.studies}
        if len(grounds) == 1 and len(set(map(sentences.cost_pattern, self.studies))) > 1:
            yield from self._each(sentences.cost_pattern, f"{lead_in}:")
            yield from filter(None, grounds)
            return

        def with_grounds(study: Study) -> str:
            return f"{sentences.cost_pattern(study)} {sentences.grounds_of_the_pattern(study)}".strip()

        yield from self._each(with_grounds, f"{lead_in}:")

    def _one_offs(self) -> Iterator[str]:
        """List the one-off adjustments that are made. One that falls in no period with paid AOE is not."""
        owners = [("", self.project.pool.one_offs, self.analysis.pool.exhibit)]
        for study in self.studies:
            segment = study.book.segment
            owners.append(
                (f" in {segment.name}" if len(self.project.segments) > 1 else "", segment.one_offs, study.expense)
            )
        for whose, one_offs, exhibit in owners:
            for row, (period, reason, amount) in enumerate(adjustments(one_offs)):
                flag = exhibit.table(TAKEN_OUT).blocks[0].flags.get((row, 0))
                if not flag or flag.key != NOT_USED:
                    yield f"- {self.amount(amount)} paid in {period}{whose}: {reason.rstrip('.')}."

    def _reasons(self) -> Iterator[str]:
        """List the actuary's notes on selections.

        One that stands on several values, or in several segments, is given once.
        """
        found: dict[str, tuple[dict[str, None], list[str]]] = {}
        segments = [study.book.segment for study in self.studies]
        for name, notes in [("", self.project.notes), *((each.name, each.notes) for each in segments)]:
            for key, note in notes.items():
                if note.strip() and not key.startswith(("triangles", "calendar", "premium", "pool.paid_aoe")):
                    subjects, names = found.setdefault(" ".join(note.split()), ({}, []))
                    subjects[in_words(tuple(key.split(".")))] = None
                    if name and name not in names:
                        names.append(name)
        for note, (subjects, names) in found.items():
            about = [*subjects][:_MOST_LISTED]
            if len(subjects) > _MOST_LISTED:
                about.append(f"{len(subjects) - _MOST_LISTED} more")
            where = f" ({listed(names)})" if 0 < len(names) < len(segments) else ""
            yield f"- {capitalised(listed(about))}{where}: {note}"

    def uncertainty(self) -> Iterator[str]:
        has_range = self.total("low") < self.total("high")
        outside = ", and may fall outside the range: that spans reasonable estimates, and not all that could happen"
        yield (
            "Future expense depends on how many claims are still to be reported, how long they stay open and what "
            "claim work will cost. It may differ from this estimate by a material amount"
            f"{outside if has_range else ''}."
        )
        yield from self._each(sentences.range_basis, "The range of each segment has its own basis:")
        if len(self.studies) > 1 and has_range:
            yield "The segments' ranges are added, with no credit for diversification."
        yield from self._levels()
        yield from self._each(
            partial(sentences.largest_effects, self.project),
            "Of the assumptions shifted one at a time, these matter most:",
        )
        yield from self._each(sentences.biases, "The data shows conditions that may bias the estimate:")

    def _levels(self) -> Iterator[str]:
        """The confidence levels of the one segment covered, or of them all, and which of their figures are judgment."""
        own = self.studies[0].confidence if len(self.studies) == 1 else None
        is_whole = len(self.studies) == len(self.analysis.studies)
        if exhibit := own.exhibit if own else self.analysis.confidence if is_whole else None:
            amounts = dict(zip(LEVELS, exhibit.table("levels")["reserve"].value[:, 0].tolist()))
            others = [f"under {self.amount(amounts[percent])} with {percent}%" for percent in (75, 90)]
            yield (
                f"The final cost should stay under {self.amount(amounts[50])} with a probability of 50%, "
                f"{listed(others)}. These confidence levels are estimates themselves."
            )
            yield from self._each(sentences.judged_doubts, "Some of the figures behind them are judgment:")

    def _steps(self) -> Steps:
        """The steps from the prior review's reserve, for the segments covered.

        There are none if the two reviews cannot be compared.
        """
        parts = [self.change.steps(index)[0] for index in self.indexes] if self.change else []
        if not (self.change and all(parts)):
            return {}
        if len(parts) == len(self.analysis.studies):
            return self.change.total_steps
        return {cause: sum(each.get(cause, 0.0) for each in parts) for part in parts for cause in part}

    def changes(self) -> Iterator[str]:
        change = self.change
        if change is None:
            return
        if not (steps := self._steps()):
            yield change.obstacle or "One of the two reviews has no selected reserve, so they cannot be compared."
            return
        yield (
            f"At {long_date(change.prior.valuation_date)} the reserve was {self.amount(steps[PRIOR])}. It is now "
            f"{self.amount(self.total('selected'))}, for these reasons:"
        )
        for cause, moved in steps.items():
            if moved and cause != PRIOR:
                yield f"- {cause.label}: {'up' if moved > 0 else 'down'} {self.amount(abs(moved))}."
        if any(study.left_out for study in self.studies):
            yield "A method with weight gives no reserve now, so steps that could not be told apart are in later ones."

    def allocation(self) -> Iterator[str]:
        if self.project.schedule_p.wanted:
            yield schedule_p.description(self.project, [self.analysis.schedule(index) for index in self.indexes])

    def peer(self) -> Iterator[str]:
        review, peer = self.project.review, self._catalogue.peer if self.project.peer else None
        if review.reviewer:
            prepared = f"was prepared by {review.author}, and " if review.author else ""
            yield f"This estimate {prepared}was reviewed by {review.reviewer}."
        if not isinstance(peer, Peer) or len(self.studies) < len(self.project.segments):
            return
        whose = f", by {peer.first.review.author}," if peer.first.review.author else ""
        if steps := finished(peer.steps()):
            date, other = long_date(peer.first.valuation_date), self.amount(steps[peer.start])
            yield f"Another estimate{whose} at {date} is {other}. Ours is {self.amount(self.total('selected'))}."
        count = len(peer.differences)
        yield (
            "From its inputs and selections to ours, these differ:" if count else "Its inputs and selections are ours."
        )
        yield from (
            f"- {each.what}: from {each.before} to {each.after}." for each in peer.differences[:_MOST_DIFFERENCES]
        )
        if count > _MOST_DIFFERENCES:
            yield f"- And {count - _MOST_DIFFERENCES:,} more."
