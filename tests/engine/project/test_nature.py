"""Each field declares its nature, and all that depends on that follows from the declaration."""

import datetime as dt
from typing import Annotated

import pytest

from aoe_engine import example, roll_forward, set_values
from aoe_engine.engagement.record import changes_between
from aoe_engine.methods import METHODS
from aoe_engine.project.assumptions import Assumptions
from aoe_engine.project.fields import Model, Share
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.nature import (
    CLEARED,
    KEPT,
    MONEY,
    NO_FIGURE,
    SHARE,
    TRENDED,
    WHOLE_MONEY,
    Group,
    Input,
    Section,
    declaration,
    inputs_of,
    model_within,
    paths_rolled,
)
from aoe_engine.project.units import converted


def undeclared(model, at=(), group=None):
    """The paths of the fields that do not say what they are, or in which group."""
    for field, info in model.model_fields.items():
        declared, path = declaration(model, field), (*at, field)
        if isinstance(declared, Input):
            if not (declared.group or group):
                yield path
        elif inner := model_within(info.annotation):
            yield from undeclared(inner, path, declared.group or group)
        else:
            yield path


def test_every_field_of_a_project_declares_its_nature():
    assert list(undeclared(Project)) == [], "Give each an Input(...) with a group: see docs/architecture.md."


def test_a_field_that_does_not_say_is_refused():
    class Inner(Model):
        said: Annotated[Share, Input(SHARE, KEPT)] = 0.0
        unsaid: Share = 0.25

    class Trial(Model):
        no_group: Annotated[Share, Input(SHARE, KEPT)] = 0.0
        inner: Annotated[Inner, Section(Group.TREND)] = Inner()

    assert list(undeclared(Trial)) == [("no_group",), ("inner", "unsaid")]


def test_only_money_is_trended():
    trended = [each for model in (Project, Segment) for each in inputs_of(model).values() if each.roll is TRENDED]
    assert {each.measure for each in trended} == {MONEY, WHOLE_MONEY}


def test_a_figure_is_not_declared_as_none():
    for path, declared in inputs_of(Segment).items():
        default = Segment()
        for key in path:
            default = getattr(default, key)
        assert not (isinstance(default, float) and declared.measure is NO_FIGURE), path


def test_the_settings_of_a_method_stand_under_its_id():
    inputs = inputs_of(Assumptions).items()
    assert {path[0] for path, each in inputs if each.group is Group.METHOD_SETTINGS} == {each.id for each in METHODS}


def test_a_change_of_units_moves_money_alone():
    typed = {"carried": 7000.0, "run_off.closing_cost": 500.0, "run_off.fixed_share": 0.25, "staffing.cost.rate": 9e4}
    typed |= {"staffing.workload.rate": 800.0, "work_study.hourly_cost": 60.0, "calendar.staff.2008": 12.0}
    [segment] = converted(set_values(example("transaction-count"), typed), 1000).segments
    assert (segment.carried, segment.run_off.closing_cost, segment.staffing.cost.rate) == (7, 0.5, 90)
    assert (segment.run_off.fixed_share, segment.staffing.workload.rate) == (0.25, 800)
    assert (segment.work_study.hourly_cost, segment.calendar.staff) == (60, {2008: 12})


def test_a_roll_keeps_trends_or_clears_as_declared():
    typed = {
        "fees.report": 1000.0,
        "fees.covered_years": 2.0,
        "fees.prepaid": 50.0,
        "accounting_date": dt.date(2009, 3, 31),
    }
    rolled = roll_forward(set_values(example("transaction-count"), typed))
    fees = rolled.segments[0].fees
    assert (fees.report, fees.covered_years, fees.prepaid) == (pytest.approx(1040), 2, None)
    assert ("accounting_date",) in paths_rolled(Project, CLEARED) and rolled.accounting_date is None


@pytest.mark.parametrize(
    ("key", "value", "what", "shown"),
    [
        ("trend", 0.05, "Trend", "5%"),
        ("weights.maintenance", 0.5, "Year open weight", "0.5"),
        ("fees.annual", 400.0, "Annual fee", "400"),
        ("late_claims.payment_rate", 2.5, "Late claims, payment rate", "2.5"),
        ("payment_rate.by_age.36", 2.5, "Payment rate at 36 months", "2.5"),
        ("development.paid_dcc.by_age.12", 1.5, "Factor for paid DCC from 12 months", "1.5"),
        ("discount.curve.3", 0.03, "Spot rate for year 3", "3%"),
    ],
)
def test_the_log_names_and_shows_a_change_as_declared(key, value, what, shown):
    before = example("transaction-count")
    [change] = changes_between(before, set_values(before, {key: value}))
    assert (change.what, change.after) == (what, shown)
