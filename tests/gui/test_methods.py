"""Each method, worked from the window on the least data: its list of needs leads to every cell to type in."""

import pytest

BALANCES = {"Case reserves": 600, "IBNR": 200}
AOE = {"Paid AOE": 100}

ON_TOTALS = {
    # 100 / 1,000 × (200 + 600 / 2)
    "paid_to_paid": ({**AOE, "Paid losses": 1000, **BALANCES}, "50"),
    # 100 / 1,250 × 500
    "kittel": ({**AOE, "Paid losses": 1000, "Incurred losses": 1500, **BALANCES}, "40"),
    # 100 / 2,000 × 500
    "expected_paid": ({**AOE, "Expected paid losses": 2000, **BALANCES}, "25"),
    # 100 / (3,000 / 2 + 1,000 / 2) × (200 / 2 + 800 / 2)
    "conger_nolibos": ({**AOE, "Cost of claims reported": 3000, "Paid losses": 1000, **BALANCES}, "25"),
    # 10% × 1,000 × (10% / 2 + 70% / 2)
    "new_york": (
        {**AOE, "Paid losses": 1000, "Ultimate losses": 1000, "The share of final cost": 90, "The share paid": 30},
        "40",
    ),
    "benchmark": ({"A benchmark": 5, "Unpaid losses": 800}, "40"),
    # 100 / (1,200 + 300 + 500) × (200 + 800)
    "loss_activity": (
        {
            **AOE,
            "Current origin, reported": 1200,
            "Prior origins, reported": 300,
            "Prior origins, paid": 500,
            "IBNR": 200,
            "Unpaid losses": 800,
        },
        "50",
    ),
    # Fixed: (40 / 2 + 10) / 100 = 0.3. Variable: (600 + 200) / 2 / (800 + 400 / 2) = 0.4. Half of each, × 100.
    "ohlsson": (
        {
            **AOE,
            "Claims reported": 100,
            "Claims closed": 100,
            "Open at end": 40,
            "IBNR claims": 10,
            "Paid on the current": 800,
            "Paid on prior": 400,
            "Case reserves and IBNER": 600,
            "Pure IBNR": 200,
        },
        "35",
    ),
}


def indication(user, method):
    user.page("Method comparison", method)
    return user.window.current_tab.outline.page_items[method].text(1).removeprefix("! ")


@pytest.mark.parametrize("method", ON_TOTALS)
def test_a_method_runs_on_typed_totals(user, method):
    figures, reserve = ON_TOTALS[method]
    user.new_project("2024-12-31", 2024)
    for need, figure in figures.items():
        assert indication(user, method) == "needs data"
        user.follow_need(need)
        user.type(f"{figure}\n")
    assert indication(user, method) == reserve
    assert not user.window.current_tab.needs.isVisible()


def test_the_other_count_methods_need_nothing_more(published):
    assert (indication(published, "johnson"), indication(published, "brian")) == ("12,023,775", "16,044,027")


def test_a_time_study_in_the_published_proportions_gives_the_published_reserve(published):
    published.page("Method comparison", "work_study")
    published.follow_need("Hours")
    published.type("5\n1\n1\n")
    published.follow_need("The loaded hourly cost")
    published.type("80\n")
    published.tick("Scale the costs to the latest paid AOE")
    assert indication(published, "work_study") == "7,244,807"


def test_staffing_runs_once_the_staff_is_typed(published):
    published.page("Method comparison", "staffing")
    published.follow_need("The number of claim staff")
    published.type("50\n")
    assert indication(published, "staffing") != "needs data"
    assert published.table("staffing.cost_rate_selection").text("Selected AOE per person") == "122,100.00"


def test_weights_or_a_typed_amount_select_the_reserve(published):
    published.page("Method comparison", "comparison")
    published.table("comparison.indications").click("Transaction count", "Weight")
    published.type("50\n50\n")
    assert published.reserve == "9,634,291"  # (7,244,807 + 12,023,775) / 2
    selection = published.table("comparison.selection")
    published.table("comparison.indications").enter("Selected reserve", "Reserve", "9,000,000")
    selection.enter("Carried reserve", "", "9,500,000")
    published.page("Results", "results")
    assert published.table("results.summary").text("Carried less selected with margin") == "500,000"
