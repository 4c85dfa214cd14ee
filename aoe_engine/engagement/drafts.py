"""The report's narrative, drafted from the project's figures. A line that starts with "- " is an item of a list."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.waterfall import PRIOR
from aoe_engine.exhibit.formats import COUNT, PERCENT, RATIO, Format, uncapitalised, units_text
from aoe_engine.methods.method import Run
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.differences import name_of
from aoe_engine.project.timeline import long_date
from aoe_engine.results.study import Study

_MOST_LISTED = 5


def listed(items: Sequence[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


class Drafts:
    """`indexes` are the segments that the report covers."""

    def __init__(self, catalogue: Catalogue, indexes: Sequence[int] | None = None) -> None:
        analysis = catalogue.analysis
        self.analysis, self.project, self.change = analysis, analysis.project, catalogue.change
        self.indexes = range(len(analysis.studies)) if indexes is None else indexes
        self.studies = [analysis.studies[index] for index in self.indexes]

    def amount(self, value: float) -> str:
        units = {1: "", 1000: " thousand", 1000000: " million"}[self.project.units]
        return f"{self.project.currency} {self.analysis.money.text(value)}{units}".strip()

    def total(self, key: str) -> float:
        """As the exhibits add it up, from rounded segments."""
        column = list(self.analysis.outcome(0).figures).index(key)
        return float(self.analysis.totals.table("by_segment").blocks[column].value[list(self.indexes)].sum())

    def _each(self, say: Callable[[Study], str]) -> Iterator[str]:
        """What is said of each segment, once if it is the same for all."""
        said = {study.book.segment.name: say(study) for study in self.studies}
        if len(set(said.values())) == 1:
            yield from filter(None, set(said.values()))
        else:
            yield from (f"- {name}: {uncapitalised(text)}" for name, text in said.items() if text)

    def summary(self) -> Iterator[str]:
        selected, date = self.total("selected"), long_date(self.project.valuation_date)
        if math.isnan(selected):
            lacking = [study.book.segment.name for study in self.studies if not study.comparison.selected.complete]
            yield f"No reserve is selected yet for {listed(lacking)}, so there is no estimate at {date}."
            return
        low, high, margin, gap = (self.total(key) for key in ("low", "high", "margin", "difference"))
        text = (
            f"We estimate the reserve for adjusting and other expense at {date} to be {self.amount(selected)}, "
            "undiscounted."
        )
        if low < high:
            text += f" Our low and high estimates are {self.amount(low)} and {self.amount(high)}."
        if margin:
            text += (
                f" A margin of {self.amount(margin)} brings the reserve to {self.amount(self.total('with_margin'))}."
            )
        if not math.isnan(gap):
            against = "the same" if not gap else f"{self.amount(abs(gap))} {'more' if gap > 0 else 'less'}"
            text += f" The carried reserve is {self.amount(self.total('carried'))}, which is {against}."
        yield text

    def purpose(self) -> Iterator[str]:
        client, names = self.project.client or "the client", [study.book.segment.name for study in self.studies]
        yield (
            f"This report is for the management of {client}, to help it set its reserve for adjusting and other "
            "expense "
            "(AOE): the cost of handling claims that cannot be booked to any one claim, such as adjusters' pay and "
            "overhead. It may not suit other readers or other purposes, and should be read as a whole."
        )
        scope = f" It covers {listed(names)}." if len(self.project.segments) > 1 else ""
        yield (
            f"The estimate is for all claims that had occurred by {long_date(self.project.valuation_date)}, reported "
            f"or not.{scope} It excludes the losses themselves, and defense and cost containment expense."
        )
        yield from filter(None, [self.project.description])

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

    def accounting(self) -> Iterator[str]:
        project, discounted = self.project, self.total("discounted")
        yield (
            f"Amounts are in {units_text(project.currency, project.units)}, by {project.origin_basis} year, gross of "
            "reinsurance and of recoveries. The selected reserve is not discounted."
        )
        if (project.discount.rate or project.discount.curve) and not math.isnan(discounted):
            rate = (
                "the spot rates shown in the exhibits"
                if project.discount.curve
                else f"{RATIO.text(project.discount.rate)} a year"
            )
            yield f"Discounted at {rate}, with each year's expense paid in its middle, it is {self.amount(discounted)}."

    def dates(self) -> Iterator[str]:
        date, review = long_date(self.project.valuation_date), self.project.review.date
        yield (
            f"The accounting date, which decides the claims covered, is {date}. The valuation date, up to which "
            "transactions are in the data, is the same. "
            + (
                f"The review date is {long_date(review)}: nothing learned later is reflected."
                if review
                else "The review date is not yet set."
            )
        )

    def data(self) -> Iterator[str]:
        yield (
            "We relied on the client's data without auditing it. If it is wrong or incomplete, so may our estimate be."
        )
        yield from self._each(_data_held)
        if self.project.imports:
            yield f"It came from {listed(list(dict.fromkeys(record.file for record in self.project.imports)))}."
        yield from self._each(_checks_made)

    def methods(self) -> Iterator[str]:
        relied_on = {run.method.id: run.method for study in self.studies for run, _ in _weighted(study)}
        yield from self._each(_selection)
        yield from (
            f"- {method.name}. {method.summary} It assumes: {uncapitalised(method.assumes)}"
            for method in relied_on.values()
        )

    def assumptions(self) -> Iterator[str]:
        yield from self._each(_assumed)
        for study in self.studies:
            segment = study.book.segment
            where = f"{segment.name}. " * (len(self.project.segments) > 1)
            for key, note in segment.notes.items():
                if not key.startswith(("triangles", "calendar")):
                    yield f"- {where}{name_of(tuple(key.split('.')))}: {note}"
        yield "Every selection stands in the exhibits beside the averages that it was chosen from."

    def uncertainty(self) -> Iterator[str]:
        yield (
            "Future expense depends on how many claims are still to be reported, how long they stay open and what "
            "claim work will cost. It may differ from this estimate by a material amount, and may fall outside the "
            "range, which is one of estimates and not of outcomes."
        )
        yield from self._each(lambda study: _sentence("The range rests on", study.book.segment.selection.range_basis))
        yield from self._each(self._largest_effect)
        yield from self._each(_biases)

    def _largest_effect(self, study: Study) -> str:
        tables = self.analysis.tornado(self.analysis.studies.index(study)).tables
        if not tables:
            return ""
        base, (down, up) = study.comparison.weighted.number, tables[0].blocks
        effects = [
            max(abs(down.value[row, 0] - base), abs(up.value[row, 0] - base)) for row in range(min(3, down.shape[0]))
        ]
        names = down.axes[0].labels if down.axes[0] else []
        moves = [
            f"{uncapitalised(name)} (up to {self.amount(effect)})"
            for name, effect in zip(names, effects)
            if not math.isnan(effect)
        ]
        return (
            f"Of the shifts tried one at a time, those that move the indication most are {listed(moves)}."
            if moves
            else ""
        )

    def changes(self) -> Iterator[str]:
        change = self.change
        if change is None:
            yield "This report makes no comparison with an earlier review."
            return
        parts = [change.steps(index)[0] for index in self.indexes]
        if not all(parts):
            yield change.obstacle or "One of the two reviews has no selected reserve, so they cannot be compared."
            return
        steps = (
            change.total_steps
            if len(parts) == len(self.analysis.studies)
            else {label: sum(part.get(label, 0.0) for part in parts) for part in parts for label in part}
        )
        yield (
            f"At {long_date(change.prior.valuation_date)} the reserve was {self.amount(steps[PRIOR])}. It is now "
            f"{self.amount(self.total('selected'))}, for these reasons:"
        )
        for label, moved in steps.items():
            if moved and label != PRIOR:
                yield f"- {label}: {'up' if moved > 0 else 'down'} {self.amount(abs(moved))}."


def _sentence(start: str, text: str) -> str:
    return f"{start} {uncapitalised(text.strip().rstrip('.'))}." if text.strip() else ""


def _years(years: Sequence[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{len(years)} years up to {max(years)}"


def _data_held(study: Study) -> str:
    book = study.book
    tables = [uncapitalised(TRIANGLES[name].title) for name in book.segment.filled_triangles]
    held = (
        [f"triangles of {listed(tables)} for {book.time.first_year} to {book.time.last_year}"]
        if tables
        else ["totals by calendar year"]
    )
    years = [year for year, known in zip(book.time.calendar_years, study.paid_aoe.known[:, 0]) if known]
    held += [f"paid AOE for {_years(years)}" + ", from a shared pool" * (study.from_pool is not None)] if years else []
    return f"The data is {'; and '.join(held)}."


def _checks_made(study: Study) -> str:
    if not study.book.segment.filled_triangles:
        return ""
    count = study.checks.count
    found = (
        "nothing"
        if not count
        else f"{COUNT.text(count)} figure{'s' * (count > 1)} worth a look, listed in the exhibit of data checks"
    )
    return f"Checks of consistency and reasonableness found {found}."


def _weighted(study: Study) -> list[tuple[Run, float]]:
    pairs = [
        (run, float(weight))
        for run, weight in zip(study.runs.values(), study.comparison.weights.value[:, 0])
        if weight > 0 and run.indication
    ]
    return [(run, weight / sum(each for _, each in pairs)) for run, weight in pairs]


def _selection(study: Study) -> str:
    selection, weighted = study.book.segment.selection, _weighted(study)
    ran = int(study.comparison.reserves.known.sum())
    shares = [f"{run.method.name} ({Format(0, True).text(share)})" for run, share in weighted]
    text = f"{ran} methods could be run on the data. " if ran > 1 else ""
    if selection.amount is not None:
        text += "The reserve is selected by judgment."
    elif len(weighted) == 1:
        text += f"The reserve is that of the {weighted[0][0].method.name} method."
    elif weighted:
        text += f"The reserve is a weighted mean of {listed(shares)}."
    return f"{text} {selection.rationale}".strip()


def _assumed(study: Study) -> str:
    book, runs = study.book, [run for run, _ in _weighted(study)]
    said = []
    if any("no_trend" in run.method.misleads for run in runs):
        said.append(f"The cost of claim work rises by {RATIO.text(book.trend.number)} a year.")
        counts = (book.reports.total_ibnr.number, book.run_off.open_now.sum().number)
        said.append(f"{COUNT.text(counts[0])} claims are still to be reported, and {COUNT.text(counts[1])} are open.")
    if any(run.method.id == "transaction_count" for run in runs):
        labels = book.weights.axes[0].labels if book.weights.axes[0] else []
        weights = [
            f"{weight:g} for each {label.lower()}"
            for label, weight in zip(labels, book.weights.value[:, 0].round(2))
            if weight
        ]
        said.append(f"The relative weights of claim work are {listed(weights)}.")
    ratios = [
        f"{ratio.format.text(ratio.number)} as the {uncapitalised(ratio.name.removeprefix('Selected '))} "
        f"({run.method.name})"
        for run in runs
        for ratio in run.work.ratios
    ]
    said += [f"We selected {listed(ratios)}."] * bool(ratios)
    if any(run.method.id == "ohlsson" for run in runs):
        q, s, r = (PERCENT.text(getattr(book.segment.ohlsson, key)) for key in "qsr")
        said.append(f"In Ohlsson's model, q is {q}, s is {s} and r is {r}.")
    return " ".join(said)


def _biases(study: Study) -> str:
    evidence = dict.fromkeys(
        text.rstrip(".") for run, _ in _weighted(study) for text in study.evidence(run.method).values()
    )
    return (
        f"The methods relied on may be biased, because {'; '.join(list(evidence)[:_MOST_LISTED])}." if evidence else ""
    )
