"""Bringing a scenario's freight back into line with its ledger, or with last year's total."""

from collections.abc import Mapping

from lrp_core.calibration.fitting import fit_tariff
from lrp_core.calibration.history import invoices_on, with_tariff
from lrp_core.calibration.reconciliation import reconcile, todays_freight
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import CHARGE_KEYS, TARIFF_KEYS
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import significant

AS_FITTED = 0.01  # a fitted tariff that is this near the ledger needs no new fit


def scale_freight(scenario: Scenario, bill: float) -> Scenario:
    """Return the scenario with a tariff at which today's network costs this much in a period.

    The rate, the charge per shipment and the minimum charge move together. Crossings and quoted
    rates stay, and demand counts without its factor.
    """
    scenario = scenario.with_parameters(freight_bill=bill)
    if (parts := todays_freight(scenario)) is None:
        raise InputError(
            "Scaling the freight to a bill needs today's network. Mark the sites that exist, or "
            "give the customers' current DCs."
        )
    (by_tariff, other), wording = parts, scenario.wording
    if other >= bill:
        raise InputError(
            f"Crossings, quoted rates and extra freight alone cost {wording.cost(other)} today, "
            f"which is no less than the bill of {wording.cost(bill)}. Check its unit and period."
        )
    if not by_tariff:
        raise InputError(
            "The freight cannot be scaled, since the rate and the charges cost nothing on today's "
            "lanes: they are 0, or each lane is quoted or has no length."
        )
    given, factor = scenario.parameters, (bill - other) / by_tariff
    scaled = {key: significant(given[key] * factor, 6) for key in TARIFF_KEYS if given[key]}
    return with_tariff(scenario, scaled)


def asks_for_scaling(settings: Mapping[str, object]) -> bool:
    """Return whether these settings give a bill and no rate, so that the bill sets the rate."""
    return bool(settings.get("freight_bill")) and "transport_weight" not in settings


def refit_freight(scenario: Scenario) -> Scenario:
    """Return the scenario with its tariff fitted to its ledger again.

    Single invoices tell the charges better than the ledger's lanes do. So an earlier fit comes back
    whole if it still agrees with the ledger, and else keeps its charges.
    """
    earlier = {key: value for key in TARIFF_KEYS if (value := scenario.fitted.get(key)) is not None}
    is_whole = len(earlier) == len(TARIFF_KEYS)
    scenario = scenario.with_parameters(**earlier) if is_whole else scenario
    if (check := reconcile(scenario)) is None:
        raise InputError("There is no ledger to fit the freight to.")
    if is_whole and abs(check.gap) < AS_FITTED:
        return scenario
    sizes = scenario.values("shipment_size")[check.stream]
    invoices, quoted = invoices_on(scenario, check.stream, check.site, sizes)
    count = check.units / sizes
    invoices = invoices._replace(billed=check.billed / count, shipments=count).only(~quoted)
    kept = CHARGE_KEYS if is_whole else ("minimum_charge",)
    held = {key: scenario.parameters[key] for key in kept}
    return with_tariff(scenario, fit_tariff(invoices, int((~quoted).sum()), held).tariff)
