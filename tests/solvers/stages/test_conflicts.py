"""What is said when futures or years cannot share their sites."""

import pytest

from lrp_core import InfeasibleError, InputError, load
from lrp_core.solvers.staged_entry import SearchOptions, solve_futures, solve_years

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")


def scenario(name="", a=(), b=(), customer=(), **parameters):
    """Two customers with 50 each. Site A is open today; A and B have room for 120."""
    given = {"dc_count": None, "lost_sale_cost": None, "capacity": 120, "horizon": 3} | parameters
    customers = [{"id": f"c{x}", "x": x, "y": 0, "demand": 50} for x in range(2)]
    sites = [{"id": "A", "x": 0, "y": 0, "existing": True}, {"id": "B", "x": 1, "y": 0}]
    tables = {
        "customers": [customers[0] | dict(customer), customers[1]],
        "sites": [sites[0] | dict(a), sites[1] | dict(b)],
    }
    return load({"format": 3, "name": name or "Base", "parameters": given} | tables)


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"growth": 60}, "In year 3: Demand of 256 must be served, but 2 DCs can give"),
        (
            {"growth": 30, "b": {"earliest_year": 3}},
            "In year 2, B may not change yet (earliest_year). So there is room for 120, but 130 "
            "must be served. Let a site change earlier.",
        ),
        (
            {"b": {"earliest_year": 2}, "customer": {"served_by": "B"}},
            'Customers are pinned to "B" in every year, but it cannot open before year 2',
        ),
        (
            {"a": {"earliest_year": 4, "status": "closed"}},
            'Site "A" is forced closed, but cannot change before year 4 (earliest_year), and the '
            "plan ends with year 3.",
        ),
        (
            # Year 1 needs both DCs, and in year 3 only A may be open. So B would change twice.
            {"demand_factor": 2, "growth": -40, "b": {"status": "closed"}},
            "No plan in which each site changes at most once keeps the rules of all years",
        ),
    ],
)
def test_an_impossible_plan_names_its_cause(inputs, reason):
    with pytest.raises(InfeasibleError) as caught:
        solve_years(scenario(**inputs), SearchOptions())
    assert caught.value.proven
    assert caught.value.reason.startswith(reason)


@pytest.mark.parametrize(
    ("one", "other", "reason"),
    [
        ({}, {"demand_factor": 3}, 'In the future "Other": Demand of 300 must be served'),
        (
            {"b": {"status": "open"}},
            {"b": {"status": "closed"}},
            'Site "B" is forced open or pinned to in the future "Base", and forced closed in '
            '"Other".',
        ),
        (
            {"dc_count": 1},
            {"dc_count": 2},
            'The future "Other" needs at least 2 DCs, and "Base" allows at most 1.',
        ),
        (
            {"min_volume": 80},
            {"demand_factor": 2},
            "No one set of sites and sizes keeps the rules of all 2 futures: the capacities",
        ),
    ],
)
def test_futures_without_a_common_network_name_the_cause(one, other, reason):
    with pytest.raises(InfeasibleError) as caught:
        solve_futures([scenario(**one), scenario("Other", **other)], (0.5, 0.5), SearchOptions())
    assert caught.value.proven
    assert caught.value.reason.startswith(reason)


def test_stages_that_would_not_fit_in_memory_are_refused(monkeypatch):
    monkeypatch.setattr("lrp_core.solvers.staged_entry.MAX_STAGED_PAIRS", 11)
    with pytest.raises(InputError, match=r"have 12 pairs .* the limit is 11\. Shorten the horizon"):
        solve_years(scenario(), SearchOptions())
