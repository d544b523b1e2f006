import itertools

import numpy as np
import pytest
from geopy.distance import great_circle
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InputError, evaluate, load, solve
from lrp_core.model.customers import cost_to_serve, drop_reasons
from lrp_core.model.warnings import result_warnings
from tests.oracle import Oracle, tiny_scenario
from tests.samples import on_a_line, three_towns


@given(st.integers(0, 10**6))
def test_every_design_is_priced_or_refused_as_the_oracle_does(seed):
    document = tiny_scenario(seed, 3, 3)
    scenario, oracle = load(document), Oracle(document)
    ids, choices = scenario.sites.ids, [*range(len(scenario.sites)), None]
    for opened in itertools.chain(
        *(itertools.combinations(choices[:-1], n) for n in choices[1:-1])
    ):
        for assigned in itertools.islice(
            itertools.product(choices, repeat=len(scenario.customers)), seed % 3, None, 3
        ):
            expected = oracle.costs(opened, assigned)
            named = {
                customer: None if site is None else ids[site]
                for customer, site in zip(scenario.customers.ids, assigned, strict=True)
            }
            if expected is None:
                with pytest.raises(InputError):
                    evaluate(scenario, [ids[site] for site in opened], named)
            else:
                result = evaluate(scenario, [ids[site] for site in opened], named)
                assert result.costs == pytest.approx(expected, rel=1e-9, abs=1e-7)


POINTS = st.tuples(st.floats(-90, 90), st.floats(-180, 180))


@given(POINTS, POINTS, st.sampled_from(["mi", "km"]))
def test_distances_equal_geopys(start, end, unit):
    customer, site = ({"id": "x", "latitude": y, "longitude": x} for y, x in (start, end))
    parameters = {"distance_unit": unit}
    scenario = load(
        {"parameters": parameters, "customers": [customer | {"demand": 1}], "sites": [site]}
    )
    ours = scenario.distances(np.array([0]), np.array([0]))[0]
    assert ours == pytest.approx(getattr(great_circle(start, end), unit), rel=1e-7, abs=1e-6)


def test_a_broken_design_names_every_rule():
    with pytest.raises(InputError) as caught:
        evaluate(three_towns(capacity=5, dc_count=2), ["west"], {"a": "west", "b": "west"})
    assert caught.value.problems == (
        "The design has 1 DC; dc_count is 2.",
        'DC "west" serves 6, above its capacity of 5.',
        'Customer "c" must be served.',
    )


def test_each_reason_for_dropping():
    customers = {
        "served": (1, {"demand": 10}),
        "full": (2, {"demand": 5}),
        "dear": (60, {"demand": 1}),
        "far": (200, {"demand": 1, "lost_sale_cost": 1000}),
    }
    limits = {"capacity": 11, "max_distance": 100, "lost_sale_cost": 50}
    result = solve(on_a_line(customers, {"dc": (0, {})}, **limits), "exact")
    assert list(drop_reasons(result.evaluation)) == ["", "no room", "too costly", "out of reach"]


def test_costs_to_serve_and_lost_sales_add_up_to_the_total(solved49):
    shared_out = np.nansum(cost_to_serve(solved49.evaluation)) + solved49.costs["lost_sales"]
    assert shared_out == pytest.approx(solved49.total_cost)


def test_warnings(solved49):
    assert result_warnings(solved49) == []
    dropping = " ".join(result_warnings(solve(solved49.scenario.with_parameters(lost_sale_cost=1))))
    assert "Nearly everyone is dropped: 49 of 49" in dropping
    assert "6 DCs open but serving nobody" in dropping
    swamped = result_warnings(
        solve(solved49.scenario.with_parameters(transport_weight=50, lost_sale_cost=None))
    )
    assert swamped[0].startswith('"DC to customer" is 9')
