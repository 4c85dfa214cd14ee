"""Gathers a plan's questions, with the answers that settle each, and puts them all at once."""

from __future__ import annotations

import shlex
from typing import NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.importing.guesses import Answer, Question
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.project.model import Project

_LEAVE_OUT = Answer("Leave it out", "take", False)
_BY_SPACES = Answer("Its cells are parted by spaces and tabs alike", "separator", "spaces")
_MOST_TRIED = 14


class OpenQuestion(NamedTuple):
    """A question or a fault that holds an import up. With no `row`, it is about the project."""

    row: Row | None
    error: AoeError
    answers: tuple[Answer, ...]

    @property
    def text(self) -> str:
        """The cause alone, without the remedy that is meant for the command line."""
        return str(getattr(self.error, "doubt", self.error))

    @property
    def key(self) -> str:
        return self.error.key if isinstance(self.error, Question) else ""

    @property
    def about(self) -> tuple[int, str]:
        """What the question is known by from one plan to the next."""
        return self.row.number if self.row else 0, self.key

    def flags(self, answer: Answer) -> list[str]:
        """Spell an answer for the command line."""
        value = {True: "yes", False: "no"}[answer.value] if isinstance(answer.value, bool) else str(answer.value)
        if number := answer.block or self.about[0]:
            return ["--block", f"{number}:{answer.key}={value}"]
        return [f"--{answer.key.replace('_', '-')}", value]

    def answered(self, plan: Plan, answer: Answer) -> Plan:
        """Return the plan with one of the answers, still to be made."""
        return plan.with_answer(plan.row(answer.block or self.about[0]), answer.key, answer.value)


def open_questions(plan: Plan) -> list[OpenQuestion]:
    """Return what holds a plan up as it stands. Rivals share one question."""
    found = (
        {plan.problem: OpenQuestion(None, plan.problem, getattr(plan.problem, "answers", ()))} if plan.problem else {}
    )
    has_several = sum(row.can_be_taken and row.is_taken for row in plan.rows) > 1
    for row in plan.rows:
        if row.problem and not any(each.text == getattr(row.problem, "doubt", None) for each in found.values()):
            answers = getattr(row.problem, "answers", ())
            if not row.asked and getattr(row.file.made.get("separator"), "value", "") == "tab":
                answers = (_BY_SPACES,)
            is_of_rivals = any(answer.block for answer in answers) or row.asked == "measure"
            can_go = row.can_be_taken and (has_several or row.asked == "table") and not is_of_rivals
            found[row.problem] = OpenQuestion(row, row.problem, (*answers, _LEAVE_OUT) if can_go else answers)
    return list(found.values())


def all_questions(plan: Plan) -> list[OpenQuestion]:
    """Return a plan's questions, and those that would follow from the likeliest answers.

    Each answer is tried, and is kept only if it settles its question and leads to no fault.
    """
    found: dict[tuple[int, str], OpenQuestion] = {}
    while question := next((each for each in open_questions(plan) if each.about not in found), None):
        if len(found) == _MOST_TRIED:  # the rest are put as they stand, or a large workbook would take minutes
            return [*found.values(), *(each for each in open_questions(plan) if each.about not in found)]
        faults = {each.about for each in open_questions(plan) if not each.key and each.about != question.about}
        working = {}
        for answer in question.answers[:_MOST_TRIED]:
            trial = question.answered(plan, answer).make()
            left = open_questions(trial)
            is_empty = answer == _LEAVE_OUT and not any(row.is_taken for row in trial.rows)
            if not (
                is_empty or any(each.about == question.about or not (each.key or each.about in faults) for each in left)
            ):
                working[answer] = trial
        found[question.about] = question._replace(answers=tuple(working))
        plan = next(iter(working.values()), plan)
    return list(found.values())


def in_words(questions: list[OpenQuestion], between: str) -> str:
    """Write questions out for the command line, each with its answers, and numbered if there are several."""
    texts = []
    for number, question in enumerate(questions, 1):
        start = f"Question {number} of {len(questions)}: " if len(questions) > 1 else ""
        answers = "; ".join(f"{shlex.join(question.flags(each))} ({each.label})" for each in question.answers)
        texts.append(f"{start}{question.error}" + (f" Answers: {answers}." if answers else ""))
    return between.join(texts)


def result_of(plan: Plan) -> Project:
    """Return the project that a plan makes, or else refuse with all of its questions."""
    if plan.result:
        return plan.result
    questions = all_questions(plan)
    message, first = in_words(questions, " "), questions[0]
    raise Question(first.key, message, "", first.answers) if first.key else AoeError(message)
