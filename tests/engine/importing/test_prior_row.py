"""A row for the origins before the first is kept."""

import pytest

from tests.support.client_files import SMALL, triangles

BY_YEAR_END = "AY,2022,2023,2024\n{},900,950,970\n2022,1100,1500,1650\n2023,,1200,1700\n2024,,,1300\n"


def prior(project, table):
    return getattr(project.segments[0].prior_origins, table)


@pytest.mark.parametrize("label", ["Prior", "prior years", "PRIOR", "All prior", "Pre-2022", "Before 2022"])
def test_by_year_end(client, label):
    project = client.send(BY_YEAR_END.format(label), table="reported_counts")
    assert triangles(project) == {"reported_counts": SMALL} and project.first_origin_year == 2022
    assert prior(project, "reported_counts") == {2022: 900, 2023: 950, 2024: 970}


@pytest.mark.parametrize("order", [1, -1])
def test_beyond_an_empty_row_and_with_the_newest_first(client, order):
    heading, older, *origins = BY_YEAR_END.format("Prior").splitlines()
    project = client.send("\n".join([heading, *[older, ",,,", *origins][::order]]), table="reported_counts")
    assert prior(project, "reported_counts") == {2022: 900, 2023: 950, 2024: 970}


def test_by_age_its_last_figure_is_at_the_valuation_date(client):
    text = "AY,12,24,36\nPrior,,40,25\n2022,1100,1500,1650\n2023,1200,1700\n2024,1300\n"
    assert prior(client.send(text, table="open_counts"), "open_counts") == {2023: 40, 2024: 25}


def test_in_a_long_file(client):
    cells = [("Prior", 2023, 950), ("Prior", 2024, 970)]
    cells += [
        (origin, int(origin) + age // 12 - 1, value) for origin, row in SMALL.items() for age, value in row.items()
    ]
    lines = [f"{origin},{year}-12-31,{value}" for origin, year, value in cells]
    project = client.send("\n".join(["Accident year,Valuation date,Paid losses", *lines]))
    assert triangles(project) == {"paid_losses": SMALL} and prior(project, "paid_losses") == {2023: 950, 2024: 970}


def test_in_thousands_and_for_each_period(client):
    project = client.send("Paid losses ($000)\n" + BY_YEAR_END.format("Prior"), incremental=True)
    assert prior(project, "paid_losses") == {2022: 900_000, 2023: 1_850_000, 2024: 2_820_000}


def test_a_table_that_replaces_another_replaces_its_prior_row(client):
    project = client.send(BY_YEAR_END.format("Prior"), table="reported_counts")
    without = BY_YEAR_END.replace("{},900,950,970\n", "")
    assert prior(client.send(without, project, table="reported_counts"), "reported_counts") == {}


def test_a_year_and_prior_stays_an_origin_but_gives_no_ratios(client):
    text = "AY,12,24,36\n2022 & prior,1100,1500,1650\n2023,1200,1700\n2024,1300\n"
    [segment] = client.send(text, table="reported_counts").segments
    assert segment.triangles.reported_counts == SMALL
    assert segment.development.reported_counts.excluded == {"2022": {12: True, 24: True, 36: True}}
