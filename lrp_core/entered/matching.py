"""Finding the entries that turn some data into a given scenario."""

from collections.abc import Iterable
from contextlib import suppress

from lrp_core.entered import keys
from lrp_core.entered.cells import NO_ROWS, changed_cells
from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.keys import BY_SITE, CUSTOMERS, DRAWN_AND_EDITED, SITES, SUPPLIERS
from lrp_core.entered.today import Today
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.crossings import crossing_rows
from lrp_core.model.inputs.parameters import DEFAULTS, PRODUCTS, SIZES, YIELD_KEYS
from lrp_core.model.scenario import Scenario


def matching_inputs(scenario: Scenario, starts: Iterable[Inputs] = ()) -> Inputs:
    """Return inputs that give this scenario.

    They are the first of `starts` that can be edited into it, or else a built-in data set that can.
    Otherwise the scenario is data of its own.
    """
    for start in (*starts, *(Inputs(built_in(name)) for name in DATA_SETS)):
        if _same_ids(start.data, scenario):
            with suppress(InputError):
                if produces(edited := _edited_into(start, scenario), scenario):
                    return edited
    return Inputs(scenario)


def produces(inputs: Inputs, scenario: Scenario) -> bool:
    """Return whether the inputs give exactly this scenario."""
    return not inputs.faults and same_data(inputs.scenario, scenario)


def _same_ids(one: Scenario, other: Scenario) -> bool:
    return all(
        (getattr(one, name) or NO_ROWS).ids == (getattr(other, name) or NO_ROWS).ids
        for name in (CUSTOMERS, SITES, PRODUCTS)
    )


def _edited_into(inputs: Inputs, scenario: Scenario) -> Inputs:
    """Change no more than is needed, so that draws stay draws and confirmed figures confirmed."""
    if produces(inputs, scenario):
        return inputs
    if inputs["period"] != scenario.wording.period:
        inputs = inputs.with_period(scenario.wording.period)
    other_yields = any(changed_cells(inputs.sites, scenario.sites, key) for key in YIELD_KEYS)
    wanted = dict(scenario.parameters)
    if inputs["yields"] == keys.DRAWN:
        if other_yields or any(wanted[key] != DEFAULTS[key] for key in YIELD_KEYS):
            inputs, other_yields = inputs.entering(yields=DRAWN_AND_EDITED), True
        else:
            wanted = {key: value for key, value in wanted.items() if key not in YIELD_KEYS}
    elif other_yields and inputs["yields"] == keys.SAME:
        inputs = inputs.entering(yields=BY_SITE)
    sites = scenario.sites
    if not other_yields:  # yields that wait in the hidden table stay there
        for key in YIELD_KEYS:
            sites = sites.with_column(key, inputs.table(SITES).own(key))
    inputs = inputs.with_table(SITES, sites).with_table(CUSTOMERS, scenario.customers)
    inputs = inputs.with_table(SUPPLIERS, scenario.suppliers or NO_ROWS)
    inputs = inputs.with_table(PRODUCTS, scenario.products or NO_ROWS)
    inputs = inputs.entering(**{key: v for key, v in wanted.items() if v != inputs[key]})
    inputs = inputs.confirming(set(inputs.data.all_placeholders) - set(scenario.all_placeholders))
    inputs = inputs.entering(
        crossings=crossing_rows(scenario.crossings), fitted=dict(scenario.fitted)
    )
    inputs = inputs.entering(sizes=dict(scenario.sites.fact(SIZES)))
    if inputs.faults or Today.of(inputs.scenario) != Today.of(scenario):
        inputs = inputs.entering(today=Today.of(scenario).entry)
    return inputs


def over_current_data(inputs: Inputs) -> Inputs:
    """Return stored inputs over their built-in set as it is now, if that has gained a network."""
    if inputs.data.name not in DATA_SETS or inputs.is_built_in:
        return inputs
    current = built_in(inputs.data.name)
    if not same_data(inputs.data, current.with_today([])):
        return inputs
    return Inputs(current, {**inputs.entries, "today": inputs["today"]})
