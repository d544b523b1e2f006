"""The ways to meet shortages, a better contract, simulated years, and `lrp stress`."""

import itertools
import json
import math

import numpy as np
import pytest

from lrp_core import (
    InfeasibleError,
    InputError,
    evaluate,
    load,
    shortage_risks,
    simulate_shortages,
    solve,
)
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.one_shortage import one_shortage
from lrp_core.analysis.outage import stress, stress_suppliers
from lrp_core.analysis.shortage_years import BAD, TYPICAL
from lrp_core.analysis.shortages import inversion_warning
from lrp_core.io.scenario_file import scenario_to_json
from tests.oracle import Oracle, tiny_scenario, with_shortage_prices, with_unreliable
from tests.oracle_shortages import best_reserve
from tests.samples import ROOT, on_a_line, one_dc, three_towns

SHORTAGES = ROOT / "tests" / "data" / "cases" / "shortages.json"


def options_of(scenario, supplier=0):
    return {each.response: each for each in shortage_risks(solve(scenario))[supplier].options}


class TestOptions:
    def test_by_hand(self):
        suppliers = [
            {"id": "a", "standby_cost": 350},
            {"id": "b", "low_yield": 90, "price_premium": 30},
        ]
        options = options_of(one_dc(shortage_cost=900, surge=25).with_suppliers(suppliers))
        assert (options["nothing"].cost, options["nothing"].fill_rate) == pytest.approx(
            (63_000, 0.93)
        )
        assert (options["standby"].cost, options["standby"].fill_rate) == pytest.approx((24_500, 1))
        for name, low, price, premium in (
            ("reserve", 0.3, 900, 0),
            ("reserve_and_standby", 0.3, 350, 0),
            ("other_supplier", 0.9, 900, 30),
        ):
            _, mean, lost = best_reserve(low, 1, 0.1, 0.9, 25, 300, price)
            cost, option = 1000 * (300 * mean + price * lost + premium), options[name]
            assert (option.cost, option.mean_reserve) == pytest.approx((cost, 1000 * mean))
            assert option.fill_rate == pytest.approx(1 if price == 350 else 1 - lost)
        assert [name for name in options if options[name].in_design] == ["reserve_and_standby"]

    def test_a_reserve_that_does_not_pay_is_shown_at_one_shortage(self):
        options = options_of(one_dc(shortage_cost=100, surge=25))
        assert options["reserve"].cost > options["nothing"].cost == pytest.approx(7000)
        assert options["reserve"].note.startswith("No reserve pays.")
        assert (options["nothing"].in_design, options["standby"].cost) == (True, None)

    def test_the_assumed_extra_orders_give_the_cost_that_is_shown(self):
        reserve = options_of(one_dc(shortage_cost=900))["reserve"]
        assert (reserve.in_design, "25%" in reserve.note) == (False, True)
        assert reserve.cost == pytest.approx(solve(one_dc(shortage_cost=900, surge=25)).total_cost)

    def test_another_supplier_needs_room(self):
        suppliers = [{"id": "a"}, {"id": "b", "low_yield": 100, "supply_limit": 999}]
        option = options_of(one_dc(shortage_cost=9).with_suppliers(suppliers))["other_supplier"]
        assert (option.cost, option.note) == (None, "No other supplier has a lane and room.")

    def test_a_better_contract_by_hand(self):
        suppliers = [{"id": "a"}, {"id": "idle", "price_premium": 1}]
        used, idle = shortage_risks(solve(one_dc(shortage_cost=100).with_suppliers(suppliers)))
        # Either halves the 70 units that go short. The idle supplier costs 1,000 more.
        assert (*used.half_as_long, *used.half_as_deep) == pytest.approx((3500, 1000) * 2)
        assert (idle.volume, idle.options, idle.half_as_deep) == (
            0,
            (),
            pytest.approx((2500, 1000)),
        )

    @pytest.mark.parametrize("seed", range(40))
    def test_against_brute_force(self, seed):
        document = with_unreliable(
            tiny_scenario(seed), ["suppliers", "limits"][: 1 + seed % 2], seed
        )
        document = with_shortage_prices(document, seed)
        spells = {"low_yield": 30, "high_yield": 90, "low_duration": 0.5, "high_duration": 2}
        document["suppliers"] = [
            spells | row | {"shortage_cost": 8} for row in document["suppliers"]
        ]
        oracle = Oracle(document)
        if oracle.optimum() is None:
            with pytest.raises(InfeasibleError):
                solve(load(document), "exact")
            return
        result = solve(load(document), "exact")
        design = (
            result.design.opened.tolist(),
            [None if j < 0 else j for j in result.design.assigned],
        )
        risks, sources = shortage_risks(result), result.evaluation.sources
        parts = result.costs["reserve_stock"] + result.costs["shortages"]
        assert sum(risk.cost for risk in risks) == pytest.approx(parts)
        for at, (risk, row) in enumerate(zip(risks, document["suppliers"], strict=True)):
            half = row["low_duration"] / 2
            for worth, better in (
                (
                    risk.half_as_long,
                    {"low_duration": half, "high_duration": row["high_duration"] + half},
                ),
                (risk.half_as_deep, {"low_yield": (row["low_yield"] + 90) / 2}),
            ):
                rows = [each | better if each is row else each for each in document["suppliers"]]
                after = Oracle(document | {"suppliers": rows}).costs(*design)
                assert worth.saving == pytest.approx(
                    max(result.total_cost - sum(after.values()), 0), abs=0.01
                )
            assert sum(option.in_design for option in risk.options) == bool(risk.options)
            for option in (each for each in risk.options if each.response == "other_supplier"):
                own = np.flatnonzero((sources == at) & (result.evaluation.volume > 0))
                kept = {j: sources[j] for j in np.flatnonzero(sources >= 0)}
                others = itertools.product({*range(len(risks))} - {at}, repeat=len(own))
                found = [
                    oracle.costs(*design, kept | dict(zip(own, o, strict=True))) for o in others
                ]
                totals = [
                    sum(costs.values()) - result.total_cost + risk.cost for costs in found if costs
                ]
                assert option.cost == (pytest.approx(min(totals)) if totals else None)


class TestYears:
    def test_the_mean_agrees_with_the_formula_and_a_seed_repeats(self):
        result = solve(load(SHORTAGES))
        years, again, other = (simulate_shortages(result, seed) for seed in (0, 0, 1))
        assert abs(years.mean.cost - years.formula) < 2 * years.margin < 0.02 * years.formula
        assert years.mean.fill_rate == pytest.approx(result.evaluation.fill_rate, abs=3e-4)
        assert (again.mean == years.mean, other.mean == years.mean) == (True, False)

    def test_a_suppliers_spells_hit_all_its_dcs_together(self):
        towns = {name: (100 * at, {"demand": 250}) for at, name in enumerate("abcd")}
        given = {k: v for k, v in one_dc(shortage_cost=100).parameters.items() if k != "dc_count"}
        sites = {name: (100 * at, {"low_yield": 30 + at / 1e6}) for at, name in enumerate("abcd")}
        four = solve(on_a_line(towns, sites, **given))
        rows = [{"id": name} for name in "abcd"]
        apart = evaluate(four.scenario.with_suppliers(rows), "abcd", *[{n: n for n in "abcd"}] * 2)
        one, together, each = (
            simulate_shortages(result).costs.std()
            for result in (solve(one_dc(shortage_cost=100)), four, apart)
        )
        assert (together, each) == pytest.approx((one, one / 2), rel=0.03)

    def test_a_rare_shortage_by_hand(self):
        # A year without one starts in the high mode and stays there: 0.998·exp(−1/9.98) = 90.3%.
        # The others lose an exponential amount, so 5% of all lose more than ln(0.097/0.05) means.
        scenario = one_dc(shortage_cost=1, low_yield=0, low_duration=0.02, high_duration=9.98)
        years = simulate_shortages(solve(scenario))
        assert (years.quantile(TYPICAL).cost, np.mean(years.costs == 0)) == (
            0,
            pytest.approx(0.903, abs=0.005),
        )
        assert years.quantile(BAD).short == pytest.approx(20 * math.log(0.097 / 0.05), rel=0.12)

    def test_a_year_is_a_year_whatever_the_period(self):
        scenario = one_dc(period="week", shortage_cost=10, low_duration=2, high_duration=18)
        years = simulate_shortages(solve(scenario))
        assert (years.formula, years.mean.cost) == pytest.approx((36_500, 36_500), rel=0.01)

    def test_sites_with_their_own_spells_keep_their_means(self):
        scenario = three_towns(shortage_cost=3, surge=40, inventory_weight=0.1, dc_count=2)
        scenario = scenario.with_column("low_duration", np.array([0.2, 1.5]))
        years = simulate_shortages(solve(scenario.with_column("high_duration", np.array([4.0, 2]))))
        assert abs(years.mean.cost - years.formula) < 2 * years.margin < 0.06 * years.formula

    @pytest.mark.parametrize(("spells", "short"), [((0, 1), 100), ((1, 0), 700)])
    def test_a_supplier_that_never_changes(self, spells, short):
        given = dict(zip(("low_duration", "high_duration"), spells, strict=True))
        years = simulate_shortages(solve(one_dc(shortage_cost=1, high_yield=90, **given)))
        assert (years.short.min(), years.short.max()) == pytest.approx((short, short))

    @pytest.mark.parametrize(
        ("given", "said"),
        [
            ({}, "shortage_cost"),
            ({"shortage_cost": 1, "low_duration": 1e-6, "high_duration": 1e-6}, "too short"),
        ],
    )
    def test_what_cannot_be_simulated(self, given, said):
        with pytest.raises(InputError, match=said):
            simulate_shortages(solve(one_dc(**given)))

    def test_stock_through_one_shortage(self):
        result = solve(one_dc(shortage_cost=900, surge=25))
        shortage, target = one_shortage(result.evaluation, 0, BAD), result.dcs[0].reserve_stock
        assert shortage.length == pytest.approx(0.1 * math.log(20))
        assert shortage.short_without_reserve[-1] == pytest.approx(700 * shortage.length)
        assert shortage.short[-1] == pytest.approx(700 * shortage.length - shortage.stock[0])
        assert (shortage.stock.min(), shortage.stock[-1]) == pytest.approx((0, target))
        # The mean in a high spell: full with the weight λ2·e, and else with the density e^(ηx)/c.
        levels = np.linspace(0, target / 1000, 100_001)
        density = np.exp((1 / 0.07 - 1 / 0.225) * levels)
        weight, moment = (
            0.9 * f[-1] + f.mean() * levels[-1] / 0.25 for f in (density, levels * density)
        )
        assert shortage.stock[0] == pytest.approx(1000 * moment / weight, rel=1e-4)


class TestAWorseSupplierThatIsCheaper:
    def test_it_is_told_with_true_figures_and_a_price_mends_it(self):
        scenario = one_dc(surge=25, safety_factor=2, low_yield=60, low_duration=1, high_duration=1)
        longer = scenario.with_parameters(low_duration=2)
        now, other = (solve(each) for each in (scenario, longer))
        assert other.total_cost < now.total_cost
        warning = inversion_warning(now.evaluation)
        assert "twice as long, its reserve and cycle stock would cost 0 a year" in warning
        assert other.costs["reserve_stock"] == 0
        assert f"against {now.costs['reserve_stock']:,.0f} a year" in warning
        now, other = (solve(each.with_parameters(shortage_cost=900)) for each in (scenario, longer))
        assert (inversion_warning(now.evaluation), other.total_cost > now.total_cost) == ("", True)

    def test_the_retailer_has_no_such_supplier(self):
        assert inversion_warning(solve(load("retailer")).evaluation) == ""


class TestLosingAPart:
    def test_a_stranded_unit_costs_what_a_unit_short_does(self):
        (outage,) = stress(solve(one_dc(shortage_cost=9)), Batch())
        assert (outage.extra_cost, outage.unpriced_demand, outage.fill_rate) == (9000, 0, 0)

    @pytest.mark.parametrize(
        ("standby", "cost", "who"), [(4, 4, "the standby source"), (8, 6, "b")]
    )
    def test_a_standby_source_steps_in_where_it_is_cheaper(self, standby, cost, who):
        suppliers = [
            {"id": "a", "standby_cost": standby, "supply_limit": 1100},
            {"id": "b", "price_premium": 6},
        ]
        (outage,) = stress_suppliers(solve(one_dc().with_suppliers(suppliers)), Batch())
        assert (outage.extra_cost, outage.fill_rate) == pytest.approx((1000 * cost, 1))
        assert outage.takeovers == ((who, 1000),)

    @pytest.mark.parametrize(("standby", "cost"), [(None, 900), (5000, 900), (500, 500)])
    def test_a_standby_source_never_makes_the_loss_dearer(self, standby, cost):
        scenario = one_dc(shortage_cost=900, standby_cost=standby).with_suppliers([{"id": "a"}])
        (outage,) = stress_suppliers(solve(scenario), Batch())
        assert outage.extra_cost == pytest.approx(1000 * cost)

    @pytest.mark.parametrize(("flags", "days"), [((), 21), (("--days", 73), 73)])
    def test_the_command(self, lrp, write, flags, days):
        scenario = three_towns(period="year", low_yield=100).with_suppliers([{"id": "plant"}])
        code, out, error = lrp(
            "stress", write("s.json", scenario_to_json(scenario)), "--json", *flags
        )
        # Without the west, a goes 30 further and b 10. Without the east, c goes 30 further.
        assert (code, json.loads(out)) == (
            0,
            [
                {
                    "id": "west",
                    "kind": "dc",
                    "extra_cost": pytest.approx(160 * days / 365),
                    "fill_rate": 1,
                },
                {
                    "id": "east",
                    "kind": "dc",
                    "extra_cost": pytest.approx(60 * days / 365),
                    "fill_rate": 1,
                },
                {"id": "plant", "kind": "supplier", "extra_cost": 0, "fill_rate": 0},
            ],
        )
        assert "Losing plant strands units that have no price" in error

    def test_the_commands_advice_works(self, lrp, write):
        path = write("s.json", scenario_to_json(three_towns(capacity=6)))
        assert "--set period=year" in lrp("stress", path, "--days", 5)[2]
        code, out, error = lrp("stress", path)
        assert (code, "lost for 1 period" in out, "--set emergency_cost" in error) == (
            0,
            True,
            True,
        )
        _, out, error = lrp(
            "stress", path, "--set", "emergency_cost=1000", "--set", "period=day", "--days", 2
        )
        assert ("4,320" in out, "no price. They" in error) == (True, False)

    @pytest.mark.parametrize("days", ["0", "-3", "nan", "inf"])
    def test_a_bad_length(self, lrp, days):
        code, out, error = lrp("stress", "retailer", f"--days={days}")
        assert (code, out, "--days must be a number above 0" in error) == (2, "", True)


def test_stress_takes_a_customer_whose_emergency_cost_is_its_own_penalty(lrp, write):
    shop = {"id": "shop", "x": 0, "y": 0, "demand": 10, "lost_sale_cost": 2000}
    document = {
        "format": 2,
        "parameters": {"dc_count": 2, "lost_sale_cost": None, "downtime": 5, "transport_weight": 1},
        "customers": [shop],
        "sites": [{"id": "near", "x": 1, "y": 0}, {"id": "far", "x": 4, "y": 0}],
    }
    code, out, _ = lrp("stress", write("own.json", json.dumps(document)), "--json")
    assert (code, json.loads(out)[0]["extra_cost"]) == (0, pytest.approx(10 * (4 - 1)))
