import random
from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import GASettings, load
from lrp_core.analysis.batch import Solver
from lrp_core.entered.checking import with_valid_entries
from lrp_core.entered.descriptions import described
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import OPTIONS
from lrp_core.entered.links import LONGEST_QUERY, read_link, write_link
from lrp_core.model.inputs.parameters import PARAMETERS
from tests.samples import three_towns


def test_the_defaults_need_no_query():
    assert write_link(read_link({})[0]) == ({}, [])


@given(st.floats(0, 1e9), st.none() | st.integers(1, 99), st.sampled_from(["same", "drawn"]))
def test_round_trip(weight, count, yields):
    statuses = {"Austin, TX": "open", "Boston, MA": "open", "Denver, CO": "closed"}
    inputs = Inputs(load("daskin88")).with_cells("sites", "status", statuses)
    inputs = inputs.entering(transport_weight=weight, dc_count=count, yields=yields)
    inputs = inputs.entering(low_duration_range=[1e-7, 2.5], yield_seed=4)
    inputs = inputs.with_solver(
        solver := Solver("ga-paper", 3, 2.5, GASettings(30, None, 0.5, None, True))
    )
    back, problems = read_link(write_link(inputs).query)
    assert (problems, back, back.solver) == ([], inputs, solver)
    assert back.scenario.fingerprint == inputs.scenario.fingerprint


def test_the_suppliers_keep_their_days_and_their_edits():
    inputs = Inputs(load("retailer")).with_cells("suppliers", "latitude", {"Plant, Dayton": 41.5})
    inputs = inputs.entering(**{"Plant, Dayton.lead_time": 20 / 365}).with_period("month")
    suppliers = read_link(write_link(inputs).query)[0].scenario.suppliers
    assert suppliers.own("lead_time") * 365 / 12 == pytest.approx([36.5, 10.95, 20])
    assert suppliers.own("latitude")[2] == 41.5


def test_what_does_not_fit_is_said_to_the_sender_and_to_the_reader():
    inputs, draw = Inputs(load("daskin150")).entering(dc_count=4), random.Random(0)
    for column in ("fixed_cost", "order_cost", "holding_cost", "lead_time"):
        inputs = inputs.with_cells(
            "sites", column, {id_: draw.random() for id_ in inputs.sites.ids}
        )
    query, left_out = write_link(inputs)
    back, problems = read_link(query)
    assert (0 < len(left_out) < 4, len(urlencode(query)) < LONGEST_QUERY + 20) == (True, True)
    assert (back, "too long for this link" in problems[0]) == (inputs.without(*left_out), True)


def test_an_address_of_own_data_says_that_it_lacks_the_data():
    query = write_link(Inputs(three_towns()).entering(dc_count=1)).query
    assert (query, "cannot carry such data" in read_link(query)[1][0]) == ({"data": "own"}, True)


@pytest.mark.parametrize(
    "entry",
    [
        *("data=../x", "dc_count=0", "open=Atlantis", "method=best", "seed=-1", "seed=1e99"),
        *("time_limit=nan", "population=1", "low_yield_range=5", "low_yield_range=0~900"),
        *(
            "edits=eNqr",
            "edits=é",
            "yields=x",
            "today=x",
            "sites:capacity=5",
            "Plant.surge=5",
            "pins=a",
            "pins=Austin, TX~x",
        ),
    ],
)
def test_a_bad_entry_is_named_and_the_rest_is_kept(entry):
    inputs, problems = read_link(dict([entry.split("="), ("lead_time", "2")]))
    assert len(problems) == 1
    assert write_link(inputs).query == {"lead_time": "2"}


WORDS = st.sampled_from(["", "open", "year", "drawn", "dcs", "assignments", "Austin, TX", "3 days"])
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 200) | st.floats() | WORDS,
    lambda parts: st.lists(parts, max_size=2) | st.dictionaries(WORDS, parts, max_size=2),
    max_leaves=4,
)
COLUMNS = ["sites:status", "sites:capacity", "customers:served_by", "suppliers:latitude", "x:y"]


@given(st.fixed_dictionaries(dict.fromkeys([*OPTIONS, *PARAMETERS, *COLUMNS], ANYTHING)))
def test_no_stored_entry_can_do_worse_than_be_refused(entries):
    inputs, faults = with_valid_entries(Inputs(load("daskin49")), entries)
    assert not faults.keys() & inputs.entries.keys()
    assert all(described(inputs, key) for key in inputs.entries)
    assert (inputs.faults or inputs.scenario) and inputs.solver
    assert read_link(write_link(inputs).query) == (inputs, [])
