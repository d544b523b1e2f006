"""Adds what a reading says of freight to its scenario, each step after those that it needs."""

from dataclasses import replace

import numpy as np

from lrp_core.calibration.history import with_fitted, with_shipment_sizes
from lrp_core.io.tables.building.freight import fitted
from lrp_core.io.tables.building.freight.crossings import with_zones
from lrp_core.io.tables.building.freight.prices import with_shipment_size
from lrp_core.io.tables.building.freight.rates import with_rates
from lrp_core.io.tables.building.freight.shipments import build_shipments
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.reading.choices import COLUMN, SET, flag_text
from lrp_core.io.tables.reading.columns.roles import KEY_ACCOUNT
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language.assumption_labels import (
    INBOUND_FREIGHT,
    INVOICE,
    KEY_DISTANCE,
)
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.inputs.parameters import CHARGE_KEYS, DEFAULTS, PARAMETERS, split_key
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import significant

# A rate is for one model kilometre, so these count in a fit even if only the user gave them.
_OF_THE_LANES = ("road_factor", "freight_factor", "shipment_size")


def stated_keys(reading: Reading) -> set[str]:
    """Return the parameters that the files give as facts, unlike placeholders and earlier fits."""
    return {
        key
        for key, value in reading.parameters.items()
        if key not in reading.placeholders
        and (key not in reading.fitted or reading.fitted[key] != value)
        and (PARAMETERS[key].since < 3 or value != DEFAULTS[key])
    }


def with_freight(scenario: Scenario, reading: Reading, families: Families, log: Log) -> Scenario:
    """Return the scenario with zones, quotes, key accounts' limits and what its history tells."""
    settings = log.choices.parameters
    if own := {key: settings[key] for key in settings if split_key(key)[1] in _OF_THE_LANES}:
        scenario = scenario.with_parameters(**own)
    scenario = _with_key_accounts(fitted.with_earlier_ledger(scenario, reading, log), reading, log)
    if (history := reading.history) is None:
        return _with_prices(scenario, reading, log)
    shipments = build_shipments(history, reading, scenario, families, log)
    stated = stated_keys(reading)
    scenario = fitted.with_variability(scenario, shipments, history, stated, log)
    scenario = fitted.with_todays_dcs(scenario, shipments, history, log)
    if "shipment_size" in scenario.fitted:  # of an earlier history
        scenario = scenario.inheriting("shipment_size").with_parameters(shipment_size=1)
    sized = _with_prices(with_shipment_sizes(scenario, shipments), reading, log)
    if INVOICE in history.lines.columns and not log.blocked:
        if not (history.are_orders or history.count_header):
            log.doubt(f"{history.lines.table.location}: each row was taken to be one shipment.")
        if (
            billed := fitted.with_fitted_tariff(sized, shipments, reading, stated, log)
        ) is not None:
            return billed
    prices = filter(None, (reading.rates, reading.crossings))
    charged = any(scenario.uses(key) or log.choices.parameters.get(key) for key in CHARGE_KEYS)
    if charged or any(each.per_shipment.any() for each in prices):
        return sized
    return _without_sizes(sized, scenario)


def with_inbound_freight(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with an inbound rate in money, as a share of the outbound one."""
    if (figure := reading.pending.get(INBOUND_FREIGHT)) is None:
        return scenario
    rate = scenario.parameters["transport_weight"]
    if "inbound_factor" in {*stated_keys(reading), *log.choices.parameters}:
        log.not_used(figure.label, "The inbound rate is given too.", Severity.MINOR)
    elif not scenario.suppliers:
        log.not_used(figure.label, "No supplier is listed, so there is no haul.", Severity.MINOR)
    elif "transport_weight" in scenario.placeholders or not rate:
        why = "It is held as a share of the freight to customers, which is not given."
        log.not_used(
            figure.label, why, Severity.SERIOUS, flag_text(SET, "transport_weight", "RATE")
        )
    else:
        share = {"inbound_factor": float(figure.value or 0) / rate}
        shown = scenario.wording.show("inbound_factor", significant(share["inbound_factor"], 3))
        log.note(f"{figure.label}: {figure.given} is used as {shown}.", Severity.INFO)
        if scenario.is_fitted("transport_weight"):
            return with_fitted(scenario, share)
        return scenario.with_parameters(**share)
    return scenario


def with_own_figures(reading: Reading, scenario: Scenario) -> Reading:
    """Return the reading as if its files stated what these steps have worked out from them."""
    worked_out = {
        "shipment_size": scenario.parameters["shipment_size"] != 1,
        "inbound_factor": INBOUND_FREIGHT in reading.pending
        and scenario.parameters["inbound_factor"] != 1,
    }
    keys = [key for key in PARAMETERS if scenario.is_fitted(key) or worked_out.get(key)]
    return replace(
        reading,
        parameters=reading.parameters | {key: scenario.parameters[key] for key in keys},
        placeholders=tuple(key for key in reading.placeholders if key not in keys),
    )


def _with_prices(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    for prices in filter(None, (reading.crossings, reading.rates)):
        scenario = with_shipment_size(scenario, prices, log)
    return with_rates(with_zones(scenario, reading, log), reading, log)


def _without_sizes(sized: Scenario, before: Scenario) -> Scenario:
    """Take the history's shipment sizes out again, since nothing is charged by the shipment."""
    customers = sized.customers.without("shipment_size")
    for key, own in before.customers.columns.items():
        if split_key(key)[1] == "shipment_size":
            customers = customers.with_column(key, own)
    plain = replace(sized, customers=customers)
    plain = plain.with_parameters(shipment_size=before.parameters["shipment_size"])
    return replace(plain, fitted={k: v for k, v in plain.fitted.items() if k != "shipment_size"})


def _with_key_accounts(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    if (figure := reading.pending.get(KEY_DISTANCE)) is None:
        return scenario
    customers = reading.customers
    marked = {id_ for id_, key in zip(customers.ids, customers.key_accounts, strict=False) if key}
    if not marked:
        remedy = flag_text(COLUMN, KEY_ACCOUNT, "HEADER")
        log.not_used(figure.label, "No customer is marked as one.", Severity.SERIOUS, remedy)
        return scenario
    own = scenario.customers.own("max_distance")
    limited = np.array([id_ in marked for id_ in scenario.customers.ids]) & np.isnan(own)
    return scenario.with_column("max_distance", np.where(limited, float(figure.value or 0), own))
