"""The table of networks by futures, and the one network for all."""

import math
from dataclasses import replace
from threading import Event

import plotly.graph_objects as go
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lrp_core import InfeasibleError, InputError, evaluate, load, solve
from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.futures.regrets import regret_table
from lrp_core.analysis.futures.robust import robust, robust_study
from lrp_core.model.stages.robust_result import Cell
from lrp_core.reports.futures import brief_warnings, figures, findings, table_findings, tables
from tests.analysis.future_cases import network_costs, random_futures, states_of, two_ends
from tests.samples import on_a_line, one_move, with_sizes

# Without rent, West costs 10 and 90 in these, East 90 and 10, and Middle 42 and 58.
WEST, EAST = (two_ends(*each, {"fixed_cost": 95}) for each in (("W", 9, 1), ("E", 1, 9)))


@pytest.fixture(scope="module")
def compromise():
    return robust([WEST, EAST])


def test_a_compromise_by_hand(compromise):
    assert compromise.table.cells == ((Cell(110), Cell(190)), (Cell(190), Cell(110)))
    assert (compromise.open_sites, compromise.regrets) == (["Middle"], [27, 43])
    assert [each.lower_bound for each in compromise.futures] == pytest.approx([110, 110])
    assert findings(compromise) == [
        "One network for 2 futures: 1 DC at an expected cost of 145, proven optimal.",
        "A compromise that no future picks by itself: Middle.",
        'Its worst regret is in "E", where it costs 43 (39.1%) more than that future\'s own best.',
        'It is expected to cost 5 (3.3%) less than the network designed for "W" alone.',
    ]


def test_the_tables_and_charts_hold_the_same_figures(compromise):
    found = tables(compromise)
    assert found["Networks by futures"].to_numpy().tolist() == [
        ["One network for all", 1, 137, 153, 145, 43],
        ["Best for W", 1, 110, 190, 150, 80],
        ["Best for E", 1, 190, 110, 150, 80],
    ]
    assert found["Cost by part"].iloc[-1].tolist() == ["Total", 137, 153, 145]
    bars = go.Figure(figures(compromise)["Regret in each future"]).data
    assert [each.y for each in bars] == [(27, 43), (0, 80), (80, 0)]


def test_a_likely_future_makes_a_bet():
    result = robust([WEST, EAST], [1, 4])
    assert (result.expected_cost, findings(result)[1]) == (126, 'A bet on "E": East.')
    assert 'one for "E" has the least expected cost, 126' in table_findings(result.table, [1, 4])[1]


def test_a_gain_within_the_gaps_is_called_so(compromise):
    said = findings(replace(compromise, lower_bound=139))
    assert said[0].endswith("within 4.4% of optimal. No network can cost less than 139.")
    assert said[-1].endswith("smaller than the gaps, so it may be search noise.")


def test_rough_own_designs_name_no_bets(compromise):
    best = tuple(replace(own, lower_bound=100) for own in compromise.table.best)
    said = findings(replace(compromise, table=compromise.table._replace(best=best)))
    assert said[1:3] == [
        "Not yet known to be safe or a bet: Middle.",
        "Its worst regret is at most 53, and 43 against the best designs found.",
    ]


@pytest.mark.parametrize(
    ("future", "why"),
    [
        (EAST.with_parameters(dc_count=2), "It has 1 DC, and this future asks for 2."),
        (EAST.with_forced_sites(closed=["West"]), "1 site that this future forces closed: West."),
        (EAST.with_pins({"e": "East"}), "lacks 1 site that this future pins customers to: East."),
        (
            EAST.with_today(["East"]).with_parameters(max_changes=1),
            "It changes 2 sites, and this future allows 1.",
        ),
        (
            EAST.with_column("capacity", [8, 20, 20]),
            "It has room for 8 units, and 10 must be served.",
        ),
        (
            EAST.with_column("min_volume", [12, 0, 0]),
            "need a volume of at least 12 units, and all the demand is 10.",
        ),
        (
            EAST.with_column("max_distance", [20, 7]),
            "None of its DCs may serve e, with a demand of 9",
        ),
        (
            EAST.with_parameters(service_distance=3, service_share=80),
            "At most 10% of demand is within 3 mi of its DCs, and the promise is 80%.",
        ),
    ],
)
def test_a_network_fails_by_the_future_s_own_rules(future, why):
    cell = regret_table([WEST, future], Batch()).cells[0][1]
    assert cell.fails
    assert why in cell.failure


def test_a_size_is_a_bet_and_the_base_network_fails():
    sizes = [{"id": "S", "capacity": 10, "fixed_cost": 5}, {"id": "L", "fixed_cost": 8}]
    calm = on_a_line({"c": (1, {"demand": 10})}, {"DC": (0, {"sizes": sizes})})
    result = robust([calm, calm.with_parameters(demand_factor=2)])
    assert (result.sizes, result.expected_cost) == ({"DC": "L"}, 23)
    assert findings(result)[1::2] == [
        'Wanted in every future, at a size that is a bet on "Future 2": DC (L).',
        'The network designed for "Future 1" alone fails in "Future 2". '
        "It has room for 10 units, and 20 must be served.",
    ]


def test_one_off_costs_count_in_every_cell():
    stay, move = one_move(transport_weight=0.01), one_move()
    table = regret_table([stay, move], Batch())
    assert [own.open_sites for own in table.best] == [["old"], ["new"]]
    moved = 60 + (350 + 100 / 1.1 + 100 / 1.21) / sum(1.1**-year for year in range(1, 5))
    costs = [cell.cost for row in table.cells for cell in row]
    assert costs == pytest.approx([102, 300, moved, moved])


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_against_brute_force(seed):
    documents, weights = random_futures(seed), (0.5, 0.3, 0.2)
    truths = list(map(network_costs, documents))
    assume(all(truths))
    futures = list(map(load, documents))
    expected = [
        sum(weight * truth[network] for weight, truth in zip(weights, truths, strict=True))
        for network in set.intersection(*map(set, truths))
    ]
    if not expected:
        with pytest.raises(InfeasibleError):
            robust(futures, weights, "exact")
        return
    result = robust(futures, weights, "exact")
    assert result.expected_cost == pytest.approx(min(expected), rel=2e-6)
    assert (result.status, result.cut_short) == ("optimal", False)
    for own, cells, truth in zip(result.table.best, result.table.cells, truths, strict=True):
        assert own.total_cost == pytest.approx(min(truth.values()), rel=2e-6)
        costs = [each.get(states_of(own), math.inf) for each in truths]
        assert [math.inf if c.fails else c.cost for c in cells] == pytest.approx(costs, rel=2e-6)
    assert f"{len(result.open_sites)} DC" in findings(result)[0]
    assert len(tables(result)["The network in each future"]) == 3


def test_one_future_is_a_solve():
    alone, solved = robust([with_sizes()], seed=3), solve(with_sizes(), seed=3)
    assert (alone.expected_cost, alone.lower_bound) == (solved.total_cost, solved.lower_bound)
    assert (alone.futures[0].assignments, alone.regrets) == (solved.assignments, [0])


def test_a_known_result_is_reused_until_another_network_beats_it():
    poor = replace(evaluate(WEST, ["Middle"], dict.fromkeys("we", "Middle")), method="ga")
    mostly_west = two_ends("V", 8, 2, {"fixed_cost": 95})
    assert regret_table([WEST, EAST], Batch(), [poor]).best[0].open_sites == ["Middle"]
    table = regret_table([WEST, mostly_west], Batch(), [poor])
    assert (table.best[0].open_sites, table.cells[0]) == (["West"], (Cell(110), Cell(120)))
    assert "not proven optimal" in table_findings(table)[-1]
    result = robust_study([WEST, EAST], [9, 1], Batch(), [poor])
    assert (result.table.best[0].open_sites, result.regrets) == (["West"], [0, 80])
    cut = replace(poor, cut_short=True)
    assert regret_table([WEST, EAST], Batch(Solver()), [cut]).best[0].status == "optimal"


@pytest.mark.parametrize("others", [[], [WEST]])
def test_a_future_without_any_design_is_named(others):
    with pytest.raises(InfeasibleError, match='In the future "E": Demand of 10 must be served'):
        robust([*others, EAST.with_parameters(capacity=9.5)])


def test_bad_arguments_are_refused():
    for arguments, said in (
        (([],), "at least one future"),
        ((WEST,), "a list of scenarios"),
        (([WEST, EAST], [1]), "one weight for each future"),
        (([WEST, EAST], None, "sa"), "Simulated annealing"),
    ):
        with pytest.raises(InputError, match=said):
            robust(*arguments)


def test_progress_rises_through_all_phases():
    steps = []
    result = robust([WEST, EAST], progress=steps.append)
    fractions = [step.fraction for step in steps]
    assert (fractions, fractions[0], fractions[-1]) == (sorted(fractions), 0.15, 1)
    assert max(step.lower_bound for step in steps) <= 145 == steps[-1].best_cost
    assert result.history == tuple(steps)


def test_stop_at_once_still_gives_a_network():
    (stop := Event()).set()
    result = robust([WEST, EAST], stop=stop)
    assert result.lower_bound <= 145 <= result.expected_cost <= 150
    assert any("Stopping cut short" in each for each in findings(result))


def test_the_time_limit_is_named_unless_it_cost_next_to_nothing(compromise):
    cut = replace(compromise, cut_short=True, entered={"time_limit": 60.0}, lower_bound=144.999)
    assert not any("cut short" in each for each in findings(cut))
    assert findings(replace(cut, lower_bound=140))[-1] == (
        "The time limit of 60 s, of which each step gets a share, cut short the search for the "
        "one network. Raise it on the Assumptions page, or with --time-limit."
    )


def test_a_warning_of_several_futures_is_given_once():
    futures = [each.with_parameters(demand_factor=by) for each, by in ((WEST, 20), (EAST, 30))]
    said = [each for each in brief_warnings(robust(futures)) if "demand factor" in each]
    assert len(said) == 1 and said[0].endswith("Likewise in the other futures.")


def test_what_stop_left_unpriced_does_not_count_as_failing():
    stop = Event()
    result = robust([WEST, EAST], stop=stop, progress=lambda it: it.fraction < 0.3 or stop.set())
    unpriced = [cell for row in result.table.cells for cell in row if cell.cost is None]
    assert (result.cut_short, {cell.fails for cell in unpriced}) == (True, {False})
    assert "not priced in all" in tables(result)["Networks by futures"]["Note"].tolist()
