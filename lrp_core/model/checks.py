"""The checks of a scenario that concern more than one value."""

from lrp_core.model import geography
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.by_product import by_product
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.parameters import LINK_KEYS, split_key
from lrp_core.model.terms import changes, outages, products, promise, stock

_FAULTS_NAMED = 50


def check_scenario(scenario: ScenarioData) -> None:
    """Raise InputError if inputs that are each valid do not fit together."""
    _check_named_sites(scenario)
    products.check_names(scenario)
    _check_ledger(scenario)
    for part in (products, promise, geography, stock, outages, changes):
        part.check_inputs(scenario)
    by_product(scenario)  # each product's part checks its own yields


def _check_named_sites(scenario: ScenarioData) -> None:
    faults = [
        (customer, split_key(key)[1], site)
        for key in scenario.customers.facts
        if split_key(key)[1] in LINK_KEYS
        for customer, site in scenario.customers.fact(key).items()
        if site not in scenario.sites.index
    ]
    if faults:
        raise InputError(
            *(
                f'Customer "{customer}", {key}: {unknown("site", site, scenario.sites.ids)}'
                for customer, key, site in faults[:_FAULTS_NAMED]
            )
        )


def _check_ledger(scenario: ScenarioData) -> None:
    customers, sites = scenario.customers.index, scenario.sites.index
    for row, lane in enumerate(scenario.ledger.lanes if scenario.ledger else (), 1):
        if lane.customer not in customers or lane.site not in sites:
            kind, id_ = ("customer", lane.customer) if lane.site in sites else ("site", lane.site)
            fault = unknown(kind, id_, scenario.tables[kind].ids)
            raise InputError(f"ledger, lanes, row {row}: {fault} Mend or delete that row.")
