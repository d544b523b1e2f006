"""Fits the freight to the history of a reading, or scales it to last year's total."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lrp_core.calibration import history, usual_dcs
from lrp_core.calibration.adjusting import asks_for_scaling, scale_freight
from lrp_core.calibration.fitting import FEWEST_INVOICES
from lrp_core.calibration.reconciliation import other_dcs_text, set_aside_text
from lrp_core.calibration.shipments import Shipments
from lrp_core.io.tables.reading.choices import SET, flag_text
from lrp_core.io.tables.reading.columns.roles import SHIPPED_FROM
from lrp_core.io.tables.reading.interpretation import History, Reading
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import EXISTING, TARIFF_KEYS, ZONE, joined_key
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted, exact, listed

_HOW = {
    "fit": "Fit all of it",
    "fill": "Keep what is stated, fit the rest",
    "stated": "Fit nothing",
}


def with_earlier_ledger(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with the ledger of an earlier import, for the places that remain."""
    scenario = replace(scenario, fitted=dict(reading.fitted))
    if (ledger := reading.ledger) is None:
        return scenario
    customers, sites = scenario.customers.index, scenario.sites.index
    lanes = tuple(it for it in ledger.lanes if it.customer in customers and it.site in sites)
    if gone := len(ledger.lanes) - len(lanes):
        log.doubt(f"The ledger loses {counted(gone, 'lane')} whose customer or site is gone.")
    products = scenario.products.index if scenario.products else {}
    lanes = tuple(it if it.product in products else it._replace(product="") for it in lanes)
    return replace(scenario, ledger=replace(ledger, lanes=lanes) if lanes else None)


def with_variability(
    scenario: Scenario, shipments: Shipments, source: History, stated: Collection[str], log: Log
) -> Scenario:
    """Return the scenario with the variability of its orders, unless the files state one."""
    few = shipments.delivered.sum() < FEWEST_INVOICES
    if few or not source.are_orders or "variance_ratio" in stated:
        return scenario
    ratio, key = history.variance_ratio(shipments.delivered_parts.units), "variance_ratio"
    found = f"a demand variability of {exact(ratio)}"
    if scenario.products and key not in log.choices.parameters:
        own = scenario.products.own(key)
        own = np.full(len(own), np.nan) if key in scenario.fitted else own
        ratios = np.where(np.isnan(own), history.variance_ratios(scenario, shipments), own)
        if not np.isnan(own).any():
            return scenario
        scenario = replace(scenario, products=scenario.products.with_column(key, ratios))
        if len(new := np.flatnonzero(np.isnan(own) & ~np.isnan(ratios))):
            found = "each product's demand variability"
            key = joined_key(scenario.tables["product"].ids[new[0]], key)
    log.note(
        f"{source.lines.table.location}: the sizes of the orders give {found}. That holds if "
        "orders arrive independently, and not on a schedule.",
        remedy=flag_text(SET, key, "NUMBER"),
    )
    return history.with_fitted(scenario, {"variance_ratio": ratio})


def with_todays_dcs(
    scenario: Scenario, shipments: Shipments, source: History, log: Log
) -> Scenario:
    """Return the scenario with the DC that sent most as each customer's today, if it has none."""
    if not (header := source.lines.columns.get(SHIPPED_FROM)):
        return scenario
    today = usual_dcs.todays_dcs(scenario, shipments)
    where = f'{source.lines.table.location}, "{header}"'
    if today.added:
        whom = counted(today.added, "customer")
        log.note(f"{where}: for {whom}, today's DC is the one that sent most.")
    if today.divided:
        whom = counted(today.divided, "customer")
        log.note(f"{where}: for {whom}, some products come from another DC than the rest today.")
    for site, product in usual_dcs.not_held(scenario, shipments)[:3]:
        text = f'"{site}" shipped "{product}", which the table of sites says that it cannot hold'
        log.note(f"{where}: {text}. Mend one of the two.", Severity.CRITICAL)
    if not (today.added or today.divided):
        return scenario
    return scenario.with_today(scenario.sites.fact(EXISTING), today.dcs)


def with_fitted_tariff(
    scenario: Scenario, shipments: Shipments, reading: Reading, stated: Collection[str], log: Log
) -> Scenario | None:
    """Return the scenario with the tariff and ledger of its invoices; None if they give none."""
    assert reading.history is not None
    location, own = reading.history.lines.table.location, [k for k in TARIFF_KEYS if k in stated]
    kept = listed([scenario.wording.in_sentence(key) for key in own])
    remark = (
        f"What the files state was kept, and not fitted to the invoices: {kept}." if own else ""
    )
    options = {key: label for key, label in _HOW.items() if own or key != "fill"}
    how = log.ask("freight", "fill" if own else "fit", remark, Severity.SERIOUS, options=options)
    if "extra_freight" in scenario.fitted:  # of an earlier history
        scenario = scenario.inheriting("extra_freight")
    if "freight_factor" in scenario.fitted and scenario.products and how != "stated":
        scenario = replace(scenario, products=scenario.products.without("freight_factor"))
    customers = reading.customers
    countries = dict(scenario.customers.fact(ZONE))
    countries |= {i: c for i, c in zip(customers.ids, customers.texts("country"), strict=True) if c}
    held = {"fit": [], "fill": own, "stated": list(TARIFF_KEYS)}[how]
    fits_factors = how != "stated" and "freight_factor" not in log.choices.parameters
    found = history.calibrate(scenario, shipments, held, countries, fits_factors)
    tariff, ledger, why_no_fit, factors = found
    if why_no_fit and (ledger is None or len(held) < len(TARIFF_KEYS)):
        log.note(f"{location}: the freight was not fitted. {why_no_fit}", Severity.CRITICAL)
    if ledger is None or not (tariff or own or scenario.rates is not None):
        return None
    scenario = history.with_tariff(replace(scenario, ledger=ledger), tariff, factors)
    if set_aside := set_aside_text(scenario):
        left_out = sum(each.shipments for each in ledger.set_aside.values())
        many = left_out > 0.1 * len(shipments.units)
        log.note(f"{location}: {set_aside}", Severity.CRITICAL if many else Severity.MINOR)
    if not (tariff or own) or (split := history.with_extra_freight(scenario)) is scenario:
        return scenario
    remark = other_dcs_text(split)
    return split if log.ask("other_dcs", "count", remark, Severity.SERIOUS) == "count" else scenario


def scaled_to_the_bill(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with its freight scaled to a bill, unless a rate is given beside that."""
    bill, in_files = scenario.parameters["freight_bill"], reading.parameters
    in_files = {key: in_files[key] for key in in_files if key not in reading.placeholders}
    settings = log.choices.parameters
    if scenario.ledger or not (
        asks_for_scaling(settings) or asks_for_scaling(in_files | {**settings})
    ):
        return scenario
    try:
        return scale_freight(scenario, bill)
    except InputError as error:
        log.doubt(f"The freight was not scaled to last year's bill. {error}")
        return scenario
