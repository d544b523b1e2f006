"""Fitting the freight to a history of shipments, or scaling it to a total."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InputError, evaluate, load, price_network, scale_freight, solve, write_report
from lrp_core.analysis.peak import busiest_month
from lrp_core.calibration.adjusting import refit_freight
from lrp_core.calibration.fitting import Invoices, fit_tariff
from lrp_core.calibration.reconciliation import freight_verdict, reconcile
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.model.inputs.parameters import TARIFF_KEYS
from lrp_core.reports.briefing import baseline_of
from lrp_core.reports.caveats import all_warnings, design_warnings
from lrp_core.reports.ledger_tables import ledger_tables
from lrp_core.reports.rules_kept import rules_kept
from tests.histories import HEADER, as_csv, master, shipments, shops
from tests.samples import INPUTS, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
MASTER = INPUTS / "distributor" / "master.xlsx"
LEDGER = 13_858_410


@pytest.fixture
def fitted(read):
    def run(rows, header=HEADER, sheets=None, **options):
        return read(workbook(**master(**sheets or {})), demand=as_csv(rows, header), **options)

    return run


def tariff(scenario):
    return [scenario.parameters[key] for key in TARIFF_KEYS]


def todays_outbound(scenario):
    return price_network(
        scenario, scenario.todays_sites, scenario.customers.fact("current_dc")
    ).costs["outbound"]


@pytest.mark.parametrize("true", [(0.12, 40, 0), (0.12, 25, 70), (0.3, 0, 0), (0.05, 0, 30)])
def test_exact_invoices_give_their_tariff(fitted, true):
    scenario = fitted(shipments(600, *true)).scenario
    assert tariff(scenario) == pytest.approx(true, rel=2e-3, abs=0.02)
    assert (
        scenario.is_fitted("transport_weight") and "transport_weight" not in scenario.placeholders
    )


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.floats(0.02, 2), st.floats(10, 200), st.booleans())
def test_noisy_invoices_give_a_tariff_that_bills_the_same(seed, rate, charge, has_minimum):
    random = np.random.default_rng(seed)
    units = random.uniform(0.5, 8, 2000)
    load_ = units * random.uniform(10, 700, 2000)
    minimum = np.quantile(charge + rate * load_, 0.3) if has_minimum else 0
    true = np.maximum(minimum, charge + rate * load_)
    billed = true * random.lognormal(-0.0032, 0.08, 2000)
    found = fit_tariff(Invoices(units, load_, 0 * units, billed, 1 + 0 * units), 100, {}).tariff
    expected = np.maximum(
        found["minimum_charge"], found["shipment_cost"] + found["transport_weight"] * load_
    )
    assert np.abs(expected / true - 1).mean() < 0.02
    assert expected.sum() == pytest.approx(billed.sum(), rel=2e-3)
    assert has_minimum or found["minimum_charge"] == 0


def test_sizes_variability_and_todays_dcs_come_from_the_history(fitted):
    rows = shipments()
    scenario, sizes = fitted(rows).scenario, np.array([row[4] for row in rows])
    assert scenario.parameters["variance_ratio"] == pytest.approx(sizes @ sizes / sizes.sum(), 1e-3)
    assert "variance_ratio" not in scenario.placeholders
    assert scenario.values("shipment_size")[3] == pytest.approx(sizes[3::30].mean(), rel=1e-5)
    assert scenario.customers.fact("current_dc") == {row[3]: row[2] for row in rows}
    assert todays_outbound(scenario) == pytest.approx(sum(row[5] for row in rows), rel=1e-3)


def test_orders_without_invoices_give_only_the_variability_and_keep_their_format(fitted):
    rows = [[row[0], row[1], row[3], 4] for row in shipments()]
    scenario = fitted(rows, ["Order", "Date", "Customer", "Pallets"]).scenario
    assert scenario.fitted == {"variance_ratio": 4}
    assert json.loads(scenario_to_json(scenario))["format"] == 1


def test_monthly_totals_give_no_variability(fitted):
    rows = [[f"2025-{month:02}-01", shop, 50] for month in range(1, 13) for shop in shops()]
    assert "variance_ratio" in fitted(rows, ["Date", "Customer", "Pallets"]).scenario.placeholders


def test_credit_notes_zeros_and_outliers_are_set_aside_and_counted(fitted):
    rows = shipments()
    for at, billed in enumerate([-50, -70, 0, 0, 0, "", "n/a", 90_000, 0.5]):
        rows[at][5] = billed
    rows[9][2] = "Nowhere"
    found = fitted(rows)
    assert tariff(found.scenario) == pytest.approx([0.12, 40, 0], rel=2e-3)
    counts = {why: each.shipments for why, each in found.scenario.ledger.set_aside.items()}
    assert counts == {"credit": 2, "zero": 3, "blank": 2, "outlier": 2, "unplaced": 1}
    assert "2 credit notes, returns and reversed invoices (-€120); 3 zero" in found.said
    assert 'no site is called "Nowhere"' in found.said


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (shipments(12), "too little history: 12 usable invoices on 12 lanes"),
        (shipments()[::30] * 1, "on 1 lane,"),
        ([[*row[:5], 900 * row[4]] for row in shipments()], "not the value of the goods"),
        ([[*row[:5], 50 + at * 37 % 101] for at, row in enumerate(shipments())], "do not rise"),
        ([[*row[:5], 50] for row in shipments()], "do not rise"),
    ],
)
def test_a_history_that_cannot_tell_gives_a_reason_and_no_fit(fitted, rows, why):
    found = fitted(rows)
    assert why in found.said and "transport_weight" in found.scenario.placeholders
    assert not found.scenario.needs_format_3


@pytest.mark.parametrize("repeated", [False, True])
def test_the_lines_of_one_shipment_count_as_one(fitted, repeated):
    lines = [
        [*row[:4], round(row[4] * share, 4), row[5] if repeated else round(row[5] * share, 4)]
        for row in shipments()
        for share in (0.25, 0.75)
    ]
    scenario = fitted(lines).scenario
    assert tariff(scenario) == pytest.approx([0.12, 40, 0], rel=2e-3)
    assert reconcile(scenario).shipments.sum() == 600


def test_a_history_may_be_the_only_table_of_customers_or_a_sheet(read):
    rows, sheets = shipments(), master()
    placed = [[*row, *shops()[row[3]]] for row in rows]
    sites = as_csv(sheets["Sites"][1:], sheets["Sites"][0])
    alone = read(as_csv(placed, [*HEADER, "Latitude", "Longitude"]), sites=sites)
    sheet = read(workbook(**master(**{"Freight invoices": [HEADER, *rows]})))
    for found in (alone, sheet):
        assert len(found.demands) == 30
        assert tariff(found.scenario) == pytest.approx([0.12, 40, 0], rel=2e-3)


def test_customers_keep_their_own_demand_beside_a_sample_of_shipments(read):
    sheets = master(Shipments=[HEADER, *shipments()])
    sheets["Customers"] = [
        [*row, 7 if at else "Demand"] for at, row in enumerate(sheets["Customers"])
    ]
    found = read(workbook(**sheets))
    assert {*found.demands.values()} == {7} and found.scenario.is_fitted("transport_weight")
    assert read(workbook(**sheets), answers={"history": "demand"}).demands["S0"] > 7


def test_a_stated_rate_is_kept_unless_the_user_says_otherwise(fitted):
    sheets = {"Assumptions": [["Freight", 0.1, "EUR per pallet and km"]]}
    kept = fitted(shipments(), sheets=sheets)
    assert tariff(kept.scenario)[0] == 0.1 and tariff(kept.scenario)[1] > 40
    assert "--answer freight=fit" in kept.said
    for answer, expected in (("fit", [0.12, 40, 0]), ("stated", [0.1, 0, 0])):
        scenario = fitted(shipments(), sheets=sheets, answers={"freight": answer}).scenario
        assert tariff(scenario) == pytest.approx(expected, rel=2e-3)
    assert freight_verdict(scenario).text in all_warnings(solve(scenario))
    assert "below last year's" in freight_verdict(scenario).text


def test_without_an_origin_the_reason_is_given(fitted):
    rows, header = ([r[:2] + r[3:] for r in each] for each in (shipments(), [HEADER]))
    assert "no column names the DC" in fitted(rows, header[0]).said


def test_shipments_from_another_dc_are_counted_today_and_in_every_design(fitted):
    rows = shipments()
    other = {"Lyon": "Lille", "Lille": "Lyon"}
    for row in rows[:30]:
        row[2], row[5] = other[row[2]], ""
    scenario = fitted(rows).scenario
    ends = (
        scenario.customer_positions(r[3] for r in rows),
        scenario.site_positions(r[2] for r in rows),
    )
    for row, length in zip(rows, scenario.distances(*map(np.array, ends)), strict=True):
        row[5] = round(40 + 0.12 * length * row[4], 2)
    scenario, bill = fitted(rows).scenario, sum(row[5] for row in rows)
    assert todays_outbound(scenario) == pytest.approx(bill, rel=1e-3)
    ignored = fitted(rows, answers={"other_dcs": "ignore"}).scenario
    assert todays_outbound(ignored) < 0.98 * bill
    extra = todays_outbound(scenario) - todays_outbound(ignored)
    assert solve(scenario).total_cost - solve(ignored).total_cost == pytest.approx(extra)


def test_a_new_road_factor_breaks_the_fit_and_a_refit_mends_it(fitted, lrp, write):
    longer = fitted(shipments()).scenario.with_parameters(road_factor=1.5)
    assert freight_verdict(longer).is_doubtful
    assert tariff(refit_freight(longer)) == pytest.approx([0.08, 40, 0], rel=2e-3)
    files = write("m.xlsx", workbook(**master())), "--demand", write("s.csv", as_csv(shipments()))
    imported = json.loads(lrp("import", *files, "--set", "road_factor=1.5")[1])
    assert imported["fitted"]["transport_weight"] == pytest.approx(0.08, rel=2e-3)


def test_scaling_to_a_total_says_what_it_cannot_tell(lrp):
    europe = load(INPUTS / "europe.xlsx").with_parameters(shipment_cost=5, demand_factor=2)
    scaled = scale_freight(europe, 3e6)
    assert todays_outbound(
        scaled.inheriting("capacity").with_parameters(demand_factor=1)
    ) == pytest.approx(3e6, rel=1e-5)
    assert tariff(scaled)[1] / tariff(scaled)[0] == pytest.approx(5 / 0.11, rel=1e-5)
    code, out, _ = lrp("solve", INPUTS / "europe.xlsx", "--set", "freight_bill=3000000")
    assert code == 0 and "scaled to last year's bill of €3,000,000 a year. A total cannot" in out
    assert "reproduces" not in out
    with pytest.raises(InputError, match="needs today's network"):
        scale_freight(load("daskin49"), 1e6)
    with pytest.raises(InputError, match="alone cost"):
        scale_freight(europe.with_parameters(extra_freight=1e4), 3e6)


def test_a_total_on_the_sheet_of_assumptions_scales_the_freight(read):
    sheets = master(Assumptions=[["Freight spend last year", 90, "thousand EUR"]])
    sheets["Sites"] = [
        [*row, "Existing" if at else "Status"] for at, row in enumerate(sheets["Sites"])
    ]
    scenario = read(workbook(**sheets)).scenario
    assert baseline_of(solve(scenario)).result.costs["outbound"] == pytest.approx(90_000, rel=0.01)
    assert "transport_weight" not in scenario.placeholders


@pytest.fixture(scope="module")
def history():
    return pd.read_csv(
        io.BytesIO(gzip.decompress((MASTER.parent / "shipments.csv.gz").read_bytes()))
    )


def distributor(history, tmp_path):
    history.to_csv(path := tmp_path / "shipments.csv", index=False)
    return load(MASTER, demand=path)


def test_a_design_is_tried_on_each_customers_own_busiest_month(history, tmp_path):
    result = solve(distributor(history, tmp_path), target_gap=0.002)
    november = history[history["Ship date"].str[5:7] == "11"]
    lines = zip(november["Ship-to"], november["Product family"], strict=True)
    assignments = result.assignments
    volumes = (
        12 * november["Pallets"].groupby(np.array([assignments[c][p] for c, p in lines])).sum()
    )
    sites, design = result.scenario.site_positions(volumes.index), result.evaluation
    used = volumes / design.site_values("capacity")[sites]
    month = busiest_month(design)
    assert (month.name, month.used[sites]) == ("November", pytest.approx(used.to_numpy(), rel=1e-4))
    # No tick may stand beside an overfull DC.
    assert f"would fill {used.idxmax()} to {used.max():.1%}" in " ".join(design_warnings(result))
    assert not any("fits every DC" in line for line in rules_kept(result))
    roomier = solve(result.scenario.with_parameters(peak_factor=month.factor), target_gap=0.002)
    assert any(line.startswith("November, as each customer") for line in rules_kept(roomier))


def test_the_distributor_agrees_with_its_ledger_and_every_file_keeps_that(history, tmp_path):
    scenario = distributor(history, tmp_path)
    result, check = solve(scenario, target_gap=0.05), reconcile(scenario)
    assert baseline_of(result).result.costs["outbound"] == pytest.approx(LEDGER, rel=0.02)
    assert check.billed.sum() == pytest.approx(LEDGER) and abs(check.gap) < 0.01
    assert np.count_nonzero(scenario.customers.own("max_distance") == 650) == 30
    assert scenario.products.own("holding_cost").tolist() == [70, 2800, 360]
    assert scenario.can_hold.sum(axis=1).tolist() == [23, 23, 12]
    assert not scenario.uses("extra_freight") and "holding_cost" not in scenario.placeholders
    given = scenario.parameters
    assert given["inbound_factor"] * given["transport_weight"] == pytest.approx(0.042)
    assert (given["emission_rate"], len(scenario.crossings)) == (0.062, 5)
    by_dc = ledger_tables(check)["By DC"].set_index("DC")["Ledger (€)"]
    assert by_dc.drop("In all").to_dict() == pytest.approx(
        history.groupby("Origin DC")["Freight EUR"].sum().to_dict()
    )
    for name in ("saved.json", "report.xlsx"):
        write_report([result], tmp_path / name)
        again = load(tmp_path / name)
        assert (again.ledger, again.fitted.keys()) == (scenario.ledger, scenario.fitted.keys())
        priced = evaluate(again, result.open_sites, result.assignments, sizes=result.sizes)
        assert priced.total_cost == pytest.approx(result.total_cost)
        assert again.is_fitted("transport_weight")
    write_report([result], tmp_path / "report.html")
    assert "reproduces last year&#x27;s freight within 0." in (tmp_path / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("dc", ["Venlo", "Evry", "Northampton"])
def test_two_of_the_distributors_dcs_predict_the_third(history, dc, tmp_path):
    own = history["Origin DC"] == dc
    others, alone = distributor(history[~own], tmp_path), distributor(history[own], tmp_path)
    learnt = dict(zip(TARIFF_KEYS, tariff(others), strict=True))
    for product, part in others.by_product.items():
        if product in alone.by_product:
            learnt[f"{product}.freight_factor"] = part.values("freight_factor")[0]
    check = reconcile(alone.with_parameters(**learnt))
    assert check.modelled.sum() == pytest.approx(history[own]["Freight EUR"].sum(), rel=0.05)


def test_lanes_that_are_always_dear_stay_in_the_ledger(fitted):
    rows = [[*row[:5], row[5] * (4 if row[3] in ("S1", "S2", "S3") else 1)] for row in shipments()]
    scenario = fitted(rows).scenario
    assert tariff(scenario) == pytest.approx([0.12, 40, 0], rel=2e-3)
    assert reconcile(scenario).billed.sum() == pytest.approx(sum(row[5] for row in rows))
    assert freight_verdict(scenario).is_doubtful


def test_a_ledger_that_leaves_much_out_is_doubtful(fitted):
    rows = [[*row[:5], "" if at % 7 < 3 else row[5]] for at, row in enumerate(shipments())]
    verdict = freight_verdict(fitted(rows).scenario)
    assert verdict.is_doubtful and "leaves out 43.0% of the shipments" in verdict.text


def test_a_bill_and_the_demand_are_checked_beside_a_ledger(fitted):
    scenario = fitted(shipments()).scenario
    assert not freight_verdict(scenario).is_doubtful
    assert (
        "below last year's bill" in freight_verdict(scenario.with_parameters(freight_bill=5e5)).text
    )
    fewer = freight_verdict(scenario.with_column("demand", scenario.demand / 40))
    assert fewer.is_doubtful and "4,000.0% of the demand" in fewer.text


@pytest.mark.parametrize("seed", range(6))
def test_the_value_of_goods_is_never_taken_for_freight(fitted, seed):
    random = np.random.default_rng(seed)
    prices = dict(zip(shops(), random.lognormal(6, 0.6, 30), strict=True))
    rows = [[*r[:5], round(r[4] * prices[r[3]] * random.lognormal(0, 0.5), 2)] for r in shipments()]
    sheets = {"Assumptions": [["Freight", 0.1, "EUR per pallet and km"]]} if seed % 2 else {}
    found = fitted(rows, [*HEADER[:5], "Total cost"], sheets)
    assert not found.scenario.needs_format_3 and "not the value of the goods" in found.said


def test_equal_invoices_on_a_shipments_lines_are_a_question(fitted):
    lines = [[*row[:4], row[4] / 2, row[5]] for row in shipments() for _ in "ab"]
    with pytest.raises(InputError, match="--answer invoices=once or --answer invoices=add"):
        fitted(lines)
    found = fitted(lines, answers={"invoices": "once"})
    assert tariff(found.scenario) == pytest.approx([0.12, 40, 0], rel=2e-3)
    assert "not needed" not in found.said


def test_new_demand_keeps_an_earlier_fit_and_new_invoices_replace_it(fitted, write):
    sheets = {
        "Suppliers": [["Supplier", "Latitude", "Longitude"], ["Plant", 47, 2]],
        "Assumptions": [["Inbound freight", 0.04, "EUR per pallet and km"]],
    }
    first = fitted(shipments(), sheets=sheets).scenario
    file = write("f.json", scenario_to_json(first))
    orders = [[row[0], row[1], row[3], row[4]] for row in shipments()]
    same = load(
        file, demand=write("o.csv", as_csv(orders, ["Order", "Date", "Customer", "Pallets"]))
    )
    assert same.fingerprint == first.fingerprint
    dearer = load(file, demand=write("n.csv", as_csv(shipments(rate=0.24))))
    assert tariff(dearer) == pytest.approx([0.24, 40, 0], rel=2e-3)
    assert dearer.parameters["inbound_factor"] * 0.24 == pytest.approx(0.04, rel=2e-3)


def test_a_scaled_rate_is_not_scaled_again(write):
    scaled = scale_freight(load(INPUTS / "europe.xlsx"), 3e6)
    doubled = as_csv(zip(scaled.customers.ids, 2 * scaled.demand, strict=True), ["id", "demand"])
    again = load(write("s.json", scenario_to_json(scaled)), demand=write("d.csv", doubled))
    assert (
        tariff(again) == tariff(scaled)
        and "scaled to that on other inputs" in freight_verdict(again).text
    )


def test_a_refit_brings_back_the_fit_to_single_invoices(fitted):
    scenario = fitted(shipments(minimum=70, noise=0.1)).scenario
    typed = scenario.with_parameters(transport_weight=0.5, shipment_cost=3)
    assert tariff(refit_freight(typed)) == tariff(scenario)


def test_a_scaled_tariff_never_counts_as_reproducing_the_bill():
    scaled = scale_freight(load(INPUTS / "europe.xlsx"), 3e6)
    verdict = freight_verdict(scaled.with_parameters(extra_freight=0.4))
    assert verdict.is_doubtful and "reproduces" not in verdict.text


def test_reversed_invoices_are_not_billed_twice(fitted):
    rows = shipments()
    again = [
        [f"{tag}{r[0]}", *r[1:4], sign * r[4], sign * r[5]]
        for r in rows[:90]
        for tag, sign in (("C", -1), ("R", 1))
    ]
    assert reconcile(fitted(rows + again).scenario).billed.sum() == pytest.approx(
        sum(r[5] for r in rows)
    )


def test_totals_by_lane_with_their_number_of_shipments(fitted):
    table = pd.DataFrame(shipments(570), columns=HEADER).groupby(
        ["Origin", "Customer"], as_index=False
    )
    totals = table.agg(
        n=("Date", "size"), units=("Pallets", "sum"), billed=("Freight (EUR)", "sum")
    )
    header = ["Origin", "Customer", "Shipments", "Pallets", "Freight (EUR)"]
    scenario = fitted(totals.round(2).to_numpy().tolist(), header).scenario
    assert tariff(scenario) == pytest.approx([0.12, 40, 0], rel=2e-3)
    assert reconcile(scenario).shipments.sum() == 570 and "variance_ratio" in scenario.placeholders


def test_a_fuel_surcharge_beside_the_freight_is_a_doubt(fitted):
    rows = [[*row, round(row[5] / 10, 2), round(1.1 * row[5], 2)] for row in shipments()]
    header = [*HEADER, "Fuel surcharge", "Total"]
    assert (
        'without "Fuel surcharge". Change it with --column demand.invoice=Total'
        in fitted(rows, header).said
    )
    whole = fitted(rows, header, columns={"demand.invoice": "Total"}).scenario
    assert tariff(whole) == pytest.approx([0.132, 44, 0], rel=2e-3)
