"""What a history tells about each product, against shipments made from known figures."""

import json

import numpy as np
import pandas as pd
import pytest

from lrp_core import load, scale_freight
from lrp_core.calibration.adjusting import refit_freight
from lrp_core.calibration.reconciliation import reconcile, todays_freight
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.io.tables.cells.source import cells_of_scenario
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.reports.ledger_tables import ledger_tables
from tests.samples import workbook

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.io.sources.ImportNotice")

RATE, CHARGE, FACTORS = 0.1, 40, {"Dry": 1, "Cold": 1.6, "Light": 0.7, "Same": 1}
SITES = {"West": (0, 0), "East": (900, 0)}
PLACES = {f"c{at}": (37 * at % 900, 40 + 53 * at % 400) for at in range(24)}


def home(customer):
    return "West" if PLACES[customer][0] < 450 else "East"


def history(together=False, noise=0.0):
    """Return a line for each product of 900 shipments. Only West sends cold goods."""
    random, lines = np.random.default_rng(1), []
    for number in range(900):
        customer = f"c{number % 24}"
        goods = [random.choice(list(FACTORS), p=[0.4, 0.2, 0.2, 0.2])]
        site = "West" if goods == ["Cold"] else home(customer)
        goods += ["Dry"] if together and goods != ["Dry"] and site == home(customer) else []
        units = random.integers(1, 9, len(goods))
        length = np.hypot(*np.subtract(PLACES[customer], SITES[site]))
        billed = CHARGE + RATE * length * (units @ [FACTORS[each] for each in goods])
        billed *= 1 + noise * random.normal()
        day = f"2025-{1 + number % 12:02}-{1 + number % 28:02}"
        lines += [
            (f"S{number}", day, site, customer, each, count, round(billed, 2))
            for each, count in zip(goods, units, strict=True)
        ]
    headers = ["Shipment no", "Date", "Origin DC", "Customer", "Product", "Pallets", "Freight EUR"]
    return pd.DataFrame(lines, columns=headers)


@pytest.fixture
def fitted(write):
    def run(lines, customers=None, answers=None, **sheets):
        own = [[id_, *point, home(id_)] for id_, point in PLACES.items()]
        sheets |= {
            "Customers": customers or [["Customer", "x (km)", "y (km)", "Current DC"], *own],
            "Sites": [["Site", "x (km)", "y (km)", "Cold", "Capacity"]]
            + [[id_, *point, "Y" if id_ == "West" else "N", 9000] for id_, point in SITES.items()],
        }
        book, shipments = write("m.xlsx", workbook(**sheets)), lines.to_csv(index=False)
        return load(book, demand=write("s.csv", shipments), answers=answers)

    return run


def by_product(scenario, key):
    return dict(zip(scenario.products.ids, scenario.products.own(key).tolist(), strict=True))


@pytest.mark.parametrize("together", [False, True])
def test_the_factors_are_found_with_the_tariff(fitted, together):
    scenario = fitted(lines := history(together))
    assert by_product(scenario, "freight_factor") == pytest.approx(FACTORS)
    given, check = scenario.parameters, reconcile(scenario)
    assert (given["transport_weight"], given["shipment_cost"]) == pytest.approx((RATE, CHARGE))
    invoices = lines.drop_duplicates("Shipment no")["Freight EUR"]
    assert (check.shipments.sum(), check.billed.sum()) == pytest.approx((900, invoices.sum()))
    # Today's network costs what was billed, with nothing put down to extra freight.
    assert sum(todays_freight(scenario)) == pytest.approx(invoices.sum(), rel=1e-4)
    assert not scenario.uses("extra_freight")


def test_a_factor_that_only_chance_moves_stays_1(fitted):
    found = by_product(fitted(history(noise=0.1)), "freight_factor")
    assert found["Same"] == 1 and found == pytest.approx(FACTORS, rel=0.05)


def test_a_wrong_stated_rate_leaves_the_factors_as_they_are(fitted):
    scenario = fitted(history(), Assumptions=[["Freight", 0.13, "EUR per pallet and km"]])
    assert scenario.parameters["transport_weight"] == 0.13
    assert by_product(scenario, "freight_factor") == pytest.approx(FACTORS)


def test_a_stated_factor_is_kept(fitted):
    scenario = fitted(
        history(), Products=[["Product", "Freight factor"], ["Cold", 1.5], ["Dry", 1]]
    )
    assert by_product(scenario, "freight_factor") == pytest.approx(FACTORS | {"Cold": 1.5})


def test_sizes_variability_and_todays_dcs_are_each_products_own(fitted):
    scenario = fitted(lines := history())
    units = lines.groupby("Product")["Pallets"]
    ratios = units.apply(lambda sizes: (sizes**2).sum() / sizes.sum()).to_dict()
    assert by_product(scenario, "variance_ratio") == pytest.approx(ratios, rel=1e-3)
    means = lines.groupby(["Customer", "Product"])["Pallets"].mean()
    for row in scenario.customers.to_rows():
        assert row["shipment_size"] == pytest.approx(means[row["id"]].to_dict(), rel=1e-5)
        dcs = {each: "West" if each == "Cold" else home(row["id"]) for each in row["demand"]}
        assert row["current_dc"] == (dcs if len({*dcs.values()}) > 1 else home(row["id"]))
    billed = ledger_tables(reconcile(scenario))["By product"].set_index("Product")["Ledger (€)"]
    expected = lines.groupby("Product")["Freight EUR"].sum().to_dict()
    assert billed.drop("In all").to_dict() == pytest.approx(expected)


def test_the_peak_counts_space(fitted):
    lines = history()
    scenario = fitted(
        lines, Products=[["Product", "Space"], *zip(FACTORS, (1, 9, 1, 1), strict=True)]
    )
    volumes = lines["Pallets"] * np.where(lines["Product"] == "Cold", 9, 1)
    months = volumes.groupby(lines["Date"].str[:7]).sum()
    assert scenario.parameters["peak_factor"] == round(months.max() / months.mean(), 2)


def test_scaling_refitting_and_editing_keep_the_products(fitted):
    scenario = fitted(history())
    assert sum(todays_freight(scale_freight(scenario, 5e5))) == pytest.approx(5e5, rel=1e-5)
    again = refit_freight(scenario.with_parameters(road_factor=2))
    assert again.parameters["transport_weight"] == pytest.approx(RATE / 2, rel=1e-3)
    edited = import_tables(cells_of_scenario(scenario), Choices()).scenario
    assert scenario_to_dict(edited) == scenario_to_dict(scenario)
    assert load(scenario_to_dict(scenario)).ledger == scenario.ledger


def test_a_scenario_with_products_takes_a_new_history(fitted, write):
    before, lines = fitted(history()), history(together=True)
    stored = write("before.json", json.dumps(scenario_to_dict(before)))
    after = load(stored, demand=write("new.csv", lines.to_csv(index=False)))
    assert after.demand.sum() == lines["Pallets"].sum()
    assert by_product(after, "freight_factor") == pytest.approx(FACTORS)
    assert after.can_hold.sum() == 7 and not after.uses("extra_freight")
    assert after.streams.fact("current_dc") == before.streams.fact("current_dc")


def test_shipments_give_only_the_freight_beside_a_column_for_each_product(fitted):
    totals = (lines := history()).groupby(["Customer", "Product"])["Pallets"].sum()
    customers = [["Customer", "x (km)", "y (km)", *(f"{each} demand" for each in FACTORS)]]
    customers += [[c, *PLACES[c], *(2.0 * totals[c, each] for each in FACTORS)] for c in PLACES]
    scenario = fitted(lines, customers, answers={"history": "freight", "products": "apart"})
    assert scenario.demand.sum() == 2 * totals.sum()
    assert by_product(scenario, "freight_factor") == pytest.approx(FACTORS)


def test_shipments_that_name_no_product_carry_their_customers_mix(fitted):
    lines = history().query("Product == 'Dry'").drop(columns="Product")
    totals = lines.groupby("Customer")["Pallets"].sum()
    customers = [["Customer", "x (km)", "y (km)", "Dry demand", "Cold demand"]]
    customers += [[id_, *PLACES[id_], 0.75 * total, 0.25 * total] for id_, total in totals.items()]
    scenario = fitted(lines, customers, answers={"history": "freight", "products": "apart"})
    assert scenario.products.ids == ("Dry", "Cold") and not scenario.uses("freight_factor")
    assert scenario.parameters["transport_weight"] == pytest.approx(RATE)
    assert reconcile(scenario).modelled.sum() == pytest.approx(lines["Freight EUR"].sum(), rel=1e-4)
