"""Yields and spells from purchase orders whose true values are known."""

import json
import shlex
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from lrp_core import InputError, estimate_yields, load
from lrp_core.analysis.order_records import example_orders
from lrp_core.calibration.spells import fit_spells
from tests.oracle_shortages import purchase_orders
from tests.samples import workbook

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
ROWS, SPELLS = purchase_orders(0, 0.4, 1, 20, 100)


def fitted(rows):
    days, ordered, received = zip(*rows, strict=True)
    return fit_spells(np.array([day.toordinal() for day in days]), np.divide(received, ordered))


def as_csv(rows, header="Date,Ordered,Received", separator=","):
    return "\n".join([header, *(separator.join(map(str, row)) for row in rows)])


@pytest.fixture
def only_record(write):
    def read(content, name="orders.csv", **options):
        (record,) = estimate_yields(write(name, content), **options)
        return record

    return read


@pytest.mark.parametrize("truth", [(0.3, 1, 42, 200), (0.7, 0.95, 12, 50), (0.5, 1, 80, 30)])
def test_the_estimates_are_right_on_average_and_their_ranges_hold_the_truth(truth):
    estimates = [fitted(purchase_orders(seed, *truth, years=8)[0]).estimate for seed in range(30)]
    figures = np.array([list(vars(estimate).values()) for estimate in estimates])
    true = np.array(truth) * [100, 100, 1, 1]
    assert figures[:, :2, 0].mean(axis=0) == pytest.approx(true[:2], abs=0.3)
    assert figures[:, 2:, 0].mean(axis=0) == pytest.approx(true[2:], rel=0.15)
    assert ((figures[:, :, 1] <= true + 0.01) & (true - 0.01 <= figures[:, :, 2])).mean() > 0.9
    assert np.median(figures[:, 2:, 2] / figures[:, 2:, 1]) < 3.5


def test_shortages_that_fall_between_orders_are_allowed_for():
    fit = fitted(purchase_orders(0, 0, 1, 8, 40, years=60, gap=6, noise=0)[0])
    assert np.diff(fit.spells).mean() > 12
    assert (fit.estimate.low_duration.value, fit.estimate.high_duration.value) == pytest.approx(
        (8, 40), rel=0.15
    )


def test_the_spells_found_are_the_true_ones(only_record):
    found = only_record(as_csv(ROWS)).spells
    for day, *_ in ROWS:
        is_low = any(start <= (day - ROWS[0][0]).days < end for start, end in SPELLS)
        assert any(first <= day <= last for first, last in found) or not is_low or _alone(day)
        assert is_low or not any(first <= day <= last for first, last in found)


def _alone(day):
    """Whether it is the only order in its spell, which cannot be told from a stray."""
    start, end = next(s for s in SPELLS if s[0] <= (day - ROWS[0][0]).days < s[1])
    return sum(start <= (other - ROWS[0][0]).days < end for other, *_ in ROWS) == 1


@pytest.mark.parametrize("seed", range(10))
def test_deep_shortages_are_found_among_orders_that_are_often_a_little_short(seed):
    random, days = np.random.default_rng(seed), np.arange(0, 1460, 7)
    shares = np.where(random.random(len(days)) < 0.3, random.uniform(0.85, 0.99, len(days)), 1)
    for start in (50, 100, 150):
        shares[start : start + 6] = 0.3
    fit = fit_spells(days, shares)
    assert np.diff(fit.spells).ravel().tolist() == [42] * 3
    assert fit.estimate.low_yield.value == pytest.approx(30, abs=1)


def test_stray_misses_lower_the_high_yield_and_make_no_spells():
    rows = [
        (day, ordered, received * (at % 40 != 7))
        for at, (day, ordered, received) in enumerate(ROWS)
    ]
    clean, strays = fitted(ROWS).estimate, fitted(rows).estimate
    assert strays.low_duration.value == pytest.approx(clean.low_duration.value, rel=0.15)
    assert strays.high_yield.value == pytest.approx(97.5, abs=0.6)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (ROWS[:12], "too short: it has orders on 12 days"),
        (
            [(day, 10, 3 if 50 <= at < 70 else 10) for at, (day, *_) in enumerate(ROWS)],
            "shows 1 shortage,",
        ),
        ([(day, 10, 0) for day, *_ in ROWS], "on average 0% of an order"),
        (purchase_orders(0, 0.4, 1, 0.3, 1.5, gap=7)[0], "come singly"),
    ],
    ids=["few orders", "one shortage", "nothing", "brief"],
)
def test_a_record_that_allows_no_estimate(only_record, rows, said):
    record = only_record(as_csv(rows))
    assert (record.estimate, record.parameters, said in record.refusal) == (None, {}, True)


@pytest.mark.parametrize(
    "content",
    [
        as_csv(ROWS[::-1], "Due date,Qty,Qty delivered"),
        as_csv([(f"{d:%m/%d/%Y}", r, o) for d, o, r in ROWS], "PO Date,Received Qty,Order Qty"),
        as_csv(
            [
                (4500 + at, "Werk", f"{d:%d.%m.%Y}", f"{o},0", f"{r},0", "9,5")
                for at, (d, o, r) in enumerate(ROWS)
            ],
            "Bestellnummer;Lieferant;Liefertermin;Bestellmenge;Gelieferte Menge;Preis",
            ";",
        ),
        as_csv(
            [(d + timedelta(9) if r else "", d, o, r, 7 * r) for d, o, r in ROWS],
            "Received on,Ordered on,Units ordered,Units received,Value received",
        ),
        as_csv(
            [
                (f"P{at}", d + timedelta(late), o, part)
                for at, (d, o, r) in enumerate(ROWS)
                for late, part in enumerate((r // 3, r - r // 3))
            ],
            "PO number,Receipt date,Ordered,Received",
        ),
        as_csv(
            [(*row, "Closed") for row in ROWS]
            + [
                (ROWS[9][0], 500, 0, "Cancelled"),
                (ROWS[20][0], 500, "", ""),
                (ROWS[30][0], -5, -5, ""),
            ]
            + [(date(2024, 2, day), 500, 0, "") for day in (1, 2)],
            "Date,Ordered,Received,Status",
        ),
        as_csv(
            [(4500 + at, d, o, part) for at, (d, o, r) in enumerate(ROWS) for part in (1, r - 1)],
            "Purchasing Document,Due date,Order quantity,Quantity received",
        ),
        as_csv([(d, o, part) for d, o, r in ROWS for part in (r // 2, r - r // 2)]),
        as_csv([(at, *row) for at, row in enumerate(ROWS)] * 2, "EBELN,Date,Ordered,Received"),
    ],
    ids=[
        *("newest first", "American", "German", "two dates", "receipts in parts", "unsettled"),
        *("parts on one date", "parts without a number", "equal lines"),
    ],
)
def test_other_layouts_give_the_same_estimate(only_record, content):
    assert only_record(content).estimate == fitted(ROWS).estimate


def test_a_steady_supplier_has_figures_too(only_record):
    record = only_record(as_csv([(day, 10, 9) for day, *_ in ROWS]))
    steady = {"low_yield": 90, "high_yield": 90, "low_duration": 0}
    assert (record.estimate, record.parameters) == (None, steady)
    assert "on average 90.0% of an order" in record.refusal


def test_a_closed_order_without_a_receipt_brought_nothing(only_record):
    rows = purchase_orders(0, 0, 1, 20, 100, noise=0)[0]
    blank = [(day, ordered, received or "", "Closed") for day, ordered, received in rows]
    record = only_record(as_csv(blank, "Date,Ordered,Received,Status"))
    assert record.estimate == only_record(as_csv(rows)).estimate
    assert record.parameters["low_yield"] == pytest.approx(0, abs=0.5)


def test_a_workbook_with_other_sheets(only_record):
    rows = [[datetime.combine(day, datetime.min.time()), *rest] for day, *rest in ROWS]
    content = workbook(
        Notes=[["Read me"], ["Exported"]], Orders=[["Date", "Ordered", "Received"], *rows]
    )
    assert only_record(content, "orders.xlsx").estimate == fitted(ROWS).estimate


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (("2019-02-30", 5, 5), 'line 32, column "Date": "2019-02-30" is not a date'),
        (("2019-02-03", 5, "lots"), 'line 32, column "Received": "lots" is not a quantity'),
    ],
)
def test_a_bad_cell_is_named(only_record, row, said):
    with pytest.raises(InputError, match=said):
        only_record(as_csv([*ROWS[:30], row, *ROWS[30:]]))


def test_columns_can_be_named(only_record):
    content = as_csv(ROWS, "Date,Asked,Got")
    with pytest.raises(InputError, match="--column ordered=HEADER"):
        only_record(content)
    record = only_record(content, columns={"ordered": "Asked", "received": "Got"})
    assert record.estimate == fitted(ROWS).estimate


def test_the_commands_flags_set_the_estimate(lrp, write):
    rows = [('"Plant, Dayton"', *row) for row in ROWS] + [("New", *row) for row in ROWS[:5]]
    path = write("orders.csv", as_csv(rows, "Vendor,Date,Ordered,Received"))
    known, new = json.loads(lrp("yields", path, "--json")[1])
    assert (known["orders"], new["estimate"], "too short" in new["refusal"]) == (
        len(ROWS),
        None,
        True,
    )
    flags = shlex.split(lrp("yields", path)[1].splitlines()[-1])
    suppliers = json.loads(lrp("import", "retailer", *flags)[1])["suppliers"]
    own = next(row for row in suppliers if row["id"] == "Plant, Dayton")
    assert 365 * own["low_duration"] == pytest.approx(
        known["estimate"]["low_duration"]["value"], rel=0.005
    )


def test_the_example_gives_figures_that_a_scenario_takes(write):
    records = estimate_yields(write("example.csv", example_orders()))
    yields = [
        load("retailer").with_parameters(**each.parameters).parameters["low_yield"]
        for each in records
    ]
    assert yields == pytest.approx([30, 75], abs=3)
