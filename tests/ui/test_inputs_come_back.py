"""Whatever was entered, in whatever order, comes back from a link, a save and a reload."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from lrp_core import InfeasibleError, load
from lrp_core.entered.cells import EMPTY, NO_ROWS, with_rows
from lrp_core.entered.descriptions import label
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import OPTIONS
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.io.files import File
from lrp_core.io.store import Store
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.wording.durations import DAYS_IN
from lrp_ui.state import switching, uploading
from lrp_ui.state.import_draft import NEW
from lrp_ui.state.storage.work_file import WorkFile
from lrp_ui.state.work import WorkInProgress
from tests.samples import DATA
from tests.ui.contents import contents
from tests.ui.visits import starting_inputs, towns

ENTRIES = {
    "capacity": [None, 1e7],
    "supply_limit": [None, 1e7],
    "downtime": [0.0, 1.0],
    "service_share": [None, 1.0],
    "dc_count": [None, 1, 2],
    "transport_weight": [0.005, 0.07, 1 / 3],
    "inventory_weight": [1.0, 10.0],
    "lost_sale_cost": [None, 600.0],
    "lost_margin": [None, 40.0],
    "low_yield": [0.0, 60.0],
    "high_yield": [50.0, 100.0],
    "road_factor": [1.0, 1.3],
    "surge": [None, 20.0],
    "currency": [None, "EUR", "none", "a&b=1.0"],
    "vehicle_capacity": [None, 25.0],
    "method": ["ga", "exact"],
    "seed": [0, 7],
    "time_limit": [60.0, 500.0],
    "target_gap": [None, 0.005],
    "population": [None, 6],
    "mutation_rate": [None, 0.0],
    "random_start": [False, True],
    "low_yield_range": [[20, 80], [5.0, 12.5], [40.0, 30.0]],
    "low_duration_range": [[0.01, 0.05]],
    "yield_seed": [0, 3],
    "holding_rate": [None, 25.0],
    "exercise": ["", "Risk pooling"],
    "one_dc_per_customer": [False, True],
}
# Every other input too, so that a new one is tried without a word here.
ENTRIES |= {
    key: [field.default, min(2 * (field.default or 0) + 900, field.maximum // 2)]
    for key, field in PARAMETERS.items()
    if field.numeric and key not in ENTRIES
}
ENTRIES |= {
    key: [option.default, option.kind(option.minimum)]
    for key, option in OPTIONS.items()
    if option.kind in (int, float) and key not in ENTRIES
}
CELLS = {
    "fixed_cost": [EMPTY, 0.0, 1250.5],
    "capacity": [EMPTY, None, 1e7],
    "low_yield": [EMPTY, 7.0],
    "lead_time": [EMPTY, 0.25],
    "status": [EMPTY, "open", "closed"],
}
SUPPLIER_CELLS = {"lead_time": [EMPTY, 0.1], "price_premium": [EMPTY, 3.0], "surge": [None, 30.0]}
PRODUCT_CELLS = {
    "holding_cost": [EMPTY, 1 / 3],
    "lead_time": [EMPTY, 0.1],
    "shortage_cost": [EMPTY, None, 50.0],
    "space": [EMPTY, 0.5],
    "stocking_cost": [EMPTY, 900.0],
}
WITH_PRODUCTS = DATA / "formats" / "scenario-3-products.json"
BUILT_IN = ["daskin49", "retailer", "distributor"]
ROWS = st.integers(0, 2)


def one_of(choices):
    return st.sampled_from([(key, value) for key in choices for value in choices[key]])


def lead_times_in_days(inputs):
    days = DAYS_IN[inputs["period"]]
    tables = [inputs.sites, inputs.suppliers or NO_ROWS, inputs.products or NO_ROWS]
    return [
        days * t for t in (inputs["lead_time"], *(x for p in tables for x in p.own("lead_time")))
    ]


class Visit(RuleBasedStateMachine):
    costs = {}  # noqa: RUF012 (a problem that is met again need not be solved again)

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.work, self.store = WorkInProgress(), Store(self.folder / "saved")
        self.file = WorkFile(self.folder / "work.sqlite")
        self.saved, self.links, self.left = {}, [], {}

    def teardown(self):
        shutil.rmtree(self.folder)

    def cost(self, inputs):
        if inputs.faults:
            return inputs.faults
        problem = inputs.scenario.fingerprint, inputs.solver
        if problem not in self.costs:
            try:
                self.costs[problem] = inputs.solver.solve(inputs.scenario).total_cost
            except InfeasibleError:
                self.costs[problem] = None
        return self.costs[problem]

    def came_back(self, inputs, original):
        assert inputs.entries == original.entries
        assert inputs == original
        assert inputs.placeholders == original.placeholders
        assert self.cost(inputs) == self.cost(original)

    @initialize(start=st.sampled_from(["daskin49", "retailer", "upload", "products"]))
    def arrive(self, start):
        if start == "upload":
            self.upload("first.csv", 100, False)
        elif start == "products":
            switching.open_inputs(self.work, Inputs(load(WITH_PRODUCTS)))
        else:
            switching.choose_data_set(self.work, start)

    @rule(entries=st.lists(one_of(ENTRIES), min_size=1, max_size=4))
    def enter(self, entries):
        self.work.enter(**dict(entries))
        assert {key: self.work.inputs[key] for key, _ in entries} == dict(entries)

    @rule(days=st.sampled_from([3, 10]))
    def enter_a_lead_time(self, days):
        self.work.enter(lead_time=days / self.work.inputs.wording.scale("lead_time"))

    @rule(period=st.sampled_from([None, "week", "month", "year"]))
    def change_the_period(self, period):
        before = self.work.inputs
        self.work.edit(before.with_period(period))
        if period and before["period"]:
            days = lead_times_in_days(self.work.inputs)
            assert days == pytest.approx(lead_times_in_days(before), nan_ok=True)

    @rule(mode=st.sampled_from(["same", "drawn", "by_site"]))
    def give_yields_otherwise(self, mode):
        self.work.edit(self.work.inputs.with_yields(mode))

    @rule(row=ROWS, cell=one_of(CELLS))
    def edit_a_site(self, row, cell):
        inputs, (column, value) = self.work.inputs, cell
        self.work.edit(inputs.with_cells("sites", column, {inputs.data.sites.ids[row]: value}))

    @rule(row=ROWS, site=st.none() | ROWS)
    def pin(self, row, site):
        inputs, data = self.work.inputs, self.work.inputs.data
        pins = {data.customers.ids[row]: EMPTY if site is None else data.sites.ids[site]}
        self.work.edit(inputs.with_cells("customers", "served_by", pins))

    @rule(kept=ROWS, added=st.sampled_from([(), ("Port; 1.surge",)]), cell=one_of(SUPPLIER_CELLS))
    def edit_the_suppliers(self, kept, added, cell):
        inputs, old = self.work.inputs, self.work.inputs.suppliers or NO_ROWS
        ids = list(dict.fromkeys([*old.ids[kept:], *added]))
        inputs = inputs.with_table("suppliers", with_rows(old, ids))
        self.work.edit(inputs.with_cells("suppliers", cell[0], dict.fromkeys(ids[-1:], cell[1])))

    @precondition(lambda self: self.work.inputs.products)
    @rule(row=ROWS, cell=one_of(PRODUCT_CELLS))
    def edit_a_product(self, row, cell):
        inputs, (column, value) = self.work.inputs, cell
        self.work.edit(inputs.with_cells("products", column, {inputs.products.ids[row]: value}))

    @precondition(lambda self: self.work.inputs.products)
    @rule(table=st.sampled_from(["sites", "suppliers"]), held=st.none() | st.sets(ROWS))
    def say_who_handles_which(self, table, held):
        inputs = self.work.inputs
        cell = EMPTY if held is None else [inputs.products.ids[at] for at in sorted(held)]
        cells = dict.fromkeys(inputs.table(table).ids[-1:], cell)
        self.work.edit(inputs.with_cells(table, "products", cells))

    @precondition(lambda self: self.work.inputs.products)
    @rule(row=ROWS, sites=st.dictionaries(ROWS, ROWS, min_size=1), pinned=st.booleans())
    def give_sites_by_product(self, row, sites, pinned):
        inputs, data = self.work.inputs, self.work.inputs.data
        link = {data.products.ids[product]: data.sites.ids[sites[product]] for product in sites}
        links = {data.customers.ids[row]: link}
        today = inputs.today.with_assignments(inputs.today.assignments | links)
        today = today.sized_for(inputs.sites).entry
        self.work.edit(inputs.with_pins(links) if pinned else inputs.entering(today=today))

    @rule(dcs=st.sets(ROWS), served=st.booleans())
    def enter_todays_network(self, dcs, served):
        inputs = self.work.inputs
        ids = [inputs.data.sites.ids[dc] for dc in sorted(dcs, reverse=True)]
        first = {inputs.data.customers.ids[0]: ids[0] if ids and served else None}
        self.work.enter(today=inputs.today.with_dcs(ids).with_assignments(first).entry)

    @rule(
        name=st.sampled_from(["first.csv", "second.csv", "daskin49.csv"]),
        demand=st.sampled_from([100, 900]),
        corrects=st.booleans(),
    )
    def upload(self, name, demand, corrects):
        work = self.work
        work.draft = uploading.uploaded(work, File(name, towns(demand)), work.draft)
        earlier = None
        if work.draft.corrects is None and corrects:
            other = next(iter(uploading.correctable(work, work.draft).values()))
            work.draft, earlier = work.draft.correcting(other), work.data_sets[other.corrects]
        else:
            work.draft = replace(work.draft, corrects=NEW)
        start = starting_inputs(work)
        uploading.use(work, start.inputs)
        assert work.inputs.data.customers.columns["demand"][0] == demand
        if earlier is None:
            assert work.inputs.entries == {}
            return
        before = earlier.inputs
        lost = [key for key, value in before.entries.items() if work.inputs[key] != value]
        if before.data.sites.ids == work.inputs.data.sites.ids and not before.products:
            assert lost == []  # only a demand differs
        for key in lost:
            assert any(line.startswith(label(before, key)) for line in start.left_behind)

    @rule()
    def edit_the_data_without_a_change(self):
        work, before = self.work, self.work.inputs
        work.draft = uploading.editing(work)
        uploading.use(work, starting_inputs(work).inputs)
        assert (work.inputs.entries, self.cost(work.inputs)) == (before.entries, self.cost(before))
        assert set(work.inputs.placeholders) == set(before.placeholders)

    @rule()
    def reset_and_take_it_back(self):
        work, before = self.work, self.work.inputs
        switching.reset_inputs(work)
        assert (work.inputs.today, work.inputs.parameters) == (before.today, before.data.parameters)
        if work.inputs != before:
            switching.undo(work)
        assert work.inputs == before

    @precondition(lambda self: self.work.runs)
    @rule(at=st.integers(0, 9))
    def go_back(self, at):
        work = self.work
        switching.go_back(work, run := work.runs[at % len(work.runs)])
        self.came_back(work.inputs, run.inputs)
        assert (work.stale, work.run.inputs.data.name) == (False, work.data_set_name)
        self.lost_nothing()

    def lost_nothing(self):
        work, before = self.work, self.left.get(self.work.data_set_name)
        at_hand = [work.inputs, *(run.inputs for run in work.runs)]
        at_hand += [work.undo_point.data_set.inputs] if work.undo_point else []
        assert before is None or not before.entries or before in at_hand

    @rule(data=st.data())
    def switch(self, data):
        name = data.draw(st.sampled_from([*BUILT_IN, *self.work.data_sets.own_names]))
        switching.choose_data_set(self.work, name)
        if name in self.left:
            assert self.work.inputs == self.left[name]

    @precondition(lambda self: self.work.inputs.is_built_in)
    @rule()
    def copy_the_link(self):
        query, left_out = write_link(self.work.inputs)
        assert left_out == []
        self.links.append((urlencode(query), self.work.inputs))
        self.open_link(*self.links[-1], WorkInProgress())

    @precondition(lambda self: self.links)
    @rule(data=st.data())
    def follow_a_link_and_take_it_back(self, data):
        earlier = [None, *self.work.undo_points.values()]
        self.open_link(*data.draw(st.sampled_from(self.links)), self.work)
        if self.work.undo_point not in earlier and data.draw(st.booleans()):
            switching.undo(self.work)
            assert self.work.inputs == self.left[self.work.data_set_name]

    def open_link(self, query, original, work):
        inputs, problems = read_link(dict(parse_qsl(query)))
        switching.open_inputs(work, inputs)
        assert problems == []
        self.came_back(work.inputs, original)

    @precondition(lambda self: not self.work.inputs.faults)
    @rule(afterwards=st.sampled_from([{}, {"road_factor": 1.0}, {"vehicle_capacity": 9.0}]))
    def run_and_save(self, afterwards):
        work = self.work
        if self.cost(work.inputs) is None:
            return
        work.record(work.current, work.inputs, work.solver.solve(work.inputs.scenario), None)
        run_with = work.inputs
        work.enter(**afterwards)
        key = self.store.save(attach_inputs(work.result, work.run.inputs), "Saved")
        self.saved[key] = run_with if work.stale else work.inputs
        self.open_saved(key, WorkInProgress())

    @precondition(lambda self: self.saved)
    @rule(data=st.data(), copied=st.booleans())
    def reopen(self, data, copied):
        key = list(self.saved)[data.draw(st.integers(0, len(self.saved) - 1))]
        if copied:
            original, key = self.saved[key], self.store.copy(key)
            self.saved[key] = original
        before = {name: each.inputs.data for name, each in self.work.data_sets.items()}
        self.open_saved(key, self.work)
        self.lost_nothing()
        assert {name: self.work.data_sets[name].inputs.data for name in before} == before

    def open_saved(self, key, work):
        result = self.store.open(key)
        switching.open_inputs(work, saved_inputs(result), result)
        self.came_back(work.inputs, self.saved[key])
        assert (work.stale, work.result.total_cost) == (False, self.cost(self.saved[key]))

    @rule()
    def reload(self):
        self.file.write(before := self.work)
        self.work = self.file.read()
        assert contents(self.work) == contents(before)
        assert (self.work.data_set_name, self.work.stale) == (before.data_set_name, before.stale)
        assert [run.inputs for run in self.work.runs] == [run.inputs for run in before.runs]
        self.came_back(self.work.inputs, before.inputs)

    @invariant()
    def other_data_sets_keep_their_inputs(self):
        now = {name: each.inputs for name, each in self.work.data_sets.items()}
        others = self.left.keys() - {self.work.data_set_name}
        assert {name: now[name] for name in others} == {name: self.left[name] for name in others}
        self.left = now


TestVisit = Visit.TestCase
TestVisit.settings = settings(max_examples=40, stateful_step_count=25)
