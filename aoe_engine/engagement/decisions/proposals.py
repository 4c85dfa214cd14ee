"""What the walkthrough proposes at each decision, in a sentence."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from aoe_engine.engagement.decisions.expense import past_rise
from aoe_engine.exhibit.formats import PERCENT, listed, uncapitalised
from aoe_engine.project.company import company_value
from aoe_engine.project.fields import Average
from aoe_engine.results.analysis import Analysis


def for_an_average(*path: str) -> Callable[[Analysis], str]:
    def proposal(analysis: Analysis) -> str:
        label = Average.parse(company_value(analysis.project, *path, "rule")).label
        return f"Keep the average in force ({uncapitalised(label)})."

    return proposal


def for_the_expense(analysis: Analysis) -> str:
    if analysis.odd_postings:
        return "Ask what the unusual posting was, and take it out if it will not recur."
    return "Keep each account's share as it stands."


def for_the_pattern(analysis: Analysis) -> str:
    return "None can be made from the data. Ask the claim manager." if analysis.is_provisional else "Keep this pattern."


def for_the_fees(analysis: Analysis) -> str:
    if any(each.fees.annual and not each.fees.covered_from for each in analysis.project.segments):
        return "Read in the contract from when the first fee's cover counts. Most count from each claim's report."
    return "Keep these fees, if they are the contract's."


def for_the_split(analysis: Analysis) -> str:
    return "Keep this split, unless the client knows that a unit of work costs more in some line."


def for_the_losses(analysis: Analysis) -> str:
    if any(segment.ultimates.losses for segment in analysis.project.segments):
        return "Keep the ultimates that were given."
    return for_an_average("development", "reported_losses")(analysis)


def for_the_costs(analysis: Analysis) -> str:
    studies = analysis.studies
    if not any(method.prices_counts for method in analysis.methods_in_use):
        return "Keep the average in force, unless a year is not typical."
    if all(study.book.segment.trend is not None for study in studies):
        return "Keep this trend, and the average in force."
    rises = [
        (rise, study.selected) for study in studies if not math.isnan(rise := past_rise(study)) and study.selected > 0
    ]
    if all(method.is_by_contract for method in analysis.methods_in_use):
        return "Type the yearly rise in the fees: the contract's, and what you expect beyond its end."
    if not rises:
        return "Type a trend, even if it is 0%. The data has too few years to suggest one."
    mean = float(np.average([rise for rise, _ in rises], weights=[reserve for _, reserve in rises]))
    return f"Type a trend. Past unit costs moved by {PERCENT.text(mean)} a year."


def for_the_methods(analysis: Analysis) -> str:
    names = dict.fromkeys(run.method.name for study in analysis.studies for run, _ in study.relied_on)
    return f"Rely on {listed(list(names))}, and say why." if names else "Say why the reserve is selected by judgment."
