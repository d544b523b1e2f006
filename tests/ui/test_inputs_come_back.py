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

from lrp_core import InfeasibleError
from lrp_core.entered.cells import EMPTY, NO_ROWS, with_rows
from lrp_core.entered.descriptions import label
from lrp_core.entered.keys import OPTIONS
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.io.files import File
from lrp_core.io.store import Store
from lrp_core.model.inputs.parameters import DAYS_IN, PARAMETERS
from lrp_ui.state import uploading
from lrp_ui.state.desk import Desk
from lrp_ui.state.intake import NEW
from lrp_ui.state.storage.work_file import WorkFile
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
    "population": [None, 6],
    "mutation_rate": [None, 0.0],
    "random_start": [False, True],
    "low_yield_range": [[20, 80], [5.0, 12.5], [40.0, 30.0]],
    "low_duration_range": [[0.01, 0.05]],
    "yield_seed": [0, 3],
    "holding_rate": [None, 25.0],
    "exercise": ["", "Risk pooling"],
}
# Every other input too, so that a new one is tried without a word here.
ENTRIES |= {
    key: [field.default, min(2 * (field.default or 0) + 900, field.maximum / 2)]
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
ROWS = st.integers(0, 2)


def one_of(choices):
    return st.sampled_from([(key, value) for key in choices for value in choices[key]])


def lead_times_in_days(inputs):
    days = DAYS_IN[inputs["period"]]
    tables = [inputs.sites, inputs.suppliers or NO_ROWS]
    return [
        days * t for t in (inputs["lead_time"], *(x for p in tables for x in p.own("lead_time")))
    ]


class Visit(RuleBasedStateMachine):
    costs = {}  # noqa: RUF012 (a problem that is met again need not be solved again)

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.desk, self.store = Desk(), Store(self.folder / "saved")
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

    @initialize(start=st.sampled_from(["daskin49", "retailer", "upload"]))
    def arrive(self, start):
        if start == "upload":
            self.upload("first.csv", 100, False)
        else:
            self.desk.choose(start)

    @rule(entries=st.lists(one_of(ENTRIES), min_size=1, max_size=4))
    def enter(self, entries):
        self.desk.enter(**dict(entries))
        assert {key: self.desk.inputs[key] for key, _ in entries} == dict(entries)

    @rule(days=st.sampled_from([3, 10]))
    def enter_a_lead_time(self, days):
        self.desk.enter(lead_time=days / self.desk.inputs.wording.scale("lead_time"))

    @rule(period=st.sampled_from([None, "week", "month", "year"]))
    def change_the_period(self, period):
        before = self.desk.inputs
        self.desk.edit(before.with_period(period))
        if period and before["period"]:
            days = lead_times_in_days(self.desk.inputs)
            assert days == pytest.approx(lead_times_in_days(before), nan_ok=True)

    @rule(mode=st.sampled_from(["same", "drawn", "by_site"]))
    def give_yields_otherwise(self, mode):
        self.desk.edit(self.desk.inputs.with_yields(mode))

    @rule(row=ROWS, cell=one_of(CELLS))
    def edit_a_site(self, row, cell):
        inputs, (column, value) = self.desk.inputs, cell
        self.desk.edit(inputs.with_cells("sites", column, {inputs.data.sites.ids[row]: value}))

    @rule(row=ROWS, site=st.none() | ROWS)
    def pin(self, row, site):
        inputs, data = self.desk.inputs, self.desk.inputs.data
        pins = {data.customers.ids[row]: EMPTY if site is None else data.sites.ids[site]}
        self.desk.edit(inputs.with_cells("customers", "served_by", pins))

    @rule(kept=ROWS, added=st.sampled_from([(), ("Port; 1.surge",)]), cell=one_of(SUPPLIER_CELLS))
    def edit_the_suppliers(self, kept, added, cell):
        inputs, old = self.desk.inputs, self.desk.inputs.suppliers or NO_ROWS
        ids = list(dict.fromkeys([*old.ids[kept:], *added]))
        inputs = inputs.with_table("suppliers", with_rows(old, ids))
        self.desk.edit(inputs.with_cells("suppliers", cell[0], dict.fromkeys(ids[-1:], cell[1])))

    @rule(dcs=st.sets(ROWS), served=st.booleans())
    def enter_todays_network(self, dcs, served):
        inputs = self.desk.inputs
        ids = [inputs.data.sites.ids[dc] for dc in sorted(dcs, reverse=True)]
        first = {inputs.data.customers.ids[0]: ids[0] if ids and served else None}
        self.desk.enter(today=inputs.today.with_dcs(ids).with_assignments(first).entry)

    @rule(
        name=st.sampled_from(["first.csv", "second.csv", "daskin49.csv"]),
        demand=st.sampled_from([100, 900]),
        corrects=st.booleans(),
    )
    def upload(self, name, demand, corrects):
        desk = self.desk
        desk.intake = uploading.uploaded(desk, File(name, towns(demand)), desk.intake)
        earlier = None
        if desk.intake.corrects is None and corrects:
            other = next(iter(uploading.correctable(desk, desk.intake).values()))
            desk.intake, earlier = desk.intake.correcting(other), desk.data_sets[other.corrects]
        else:
            desk.intake = replace(desk.intake, corrects=NEW)
        start = starting_inputs(desk)
        uploading.use(desk, start.inputs)
        assert desk.inputs.data.customers.columns["demand"][0] == demand
        if earlier is None:
            assert desk.inputs.entries == {}
            return
        before = earlier.inputs
        lost = [key for key, value in before.entries.items() if desk.inputs[key] != value]
        if before.data.sites.ids == desk.inputs.data.sites.ids:  # only a demand differs
            assert lost == []
        for key in lost:
            assert any(line.startswith(label(before, key)) for line in start.left_behind)

    @rule()
    def edit_the_data_without_a_change(self):
        desk, before = self.desk, self.desk.inputs
        desk.intake = uploading.editing(desk)
        uploading.use(desk, starting_inputs(desk).inputs)
        assert (desk.inputs.entries, self.cost(desk.inputs)) == (before.entries, self.cost(before))
        assert set(desk.inputs.placeholders) == set(before.placeholders)

    @rule()
    def reset_and_take_it_back(self):
        desk, before = self.desk, self.desk.inputs
        desk.reset()
        assert (desk.inputs.today, desk.inputs.parameters) == (before.today, before.data.parameters)
        if desk.inputs != before:
            desk.bring_back()
        assert desk.inputs == before

    @precondition(lambda self: self.desk.runs)
    @rule(at=st.integers(0, 9))
    def go_back(self, at):
        desk = self.desk
        desk.go_back(run := desk.runs[at % len(desk.runs)])
        self.came_back(desk.inputs, run.inputs)
        assert (desk.stale, desk.run.inputs.data.name) == (False, desk.data_set)
        self.lost_nothing()

    def lost_nothing(self):
        desk, before = self.desk, self.left.get(self.desk.data_set)
        at_hand = [desk.inputs, *(run.inputs for run in desk.runs)]
        at_hand += [desk.replaced.data_set.inputs] if desk.replaced else []
        assert before is None or not before.entries or before in at_hand

    @rule(data=st.data())
    def switch(self, data):
        name = data.draw(st.sampled_from(["daskin49", "retailer", *self.desk.own_data_sets]))
        self.desk.choose(name)
        if name in self.left:
            assert self.desk.inputs == self.left[name]

    @precondition(lambda self: self.desk.inputs.is_built_in)
    @rule()
    def copy_the_link(self):
        query, left_out = write_link(self.desk.inputs)
        assert left_out == []
        self.links.append((urlencode(query), self.desk.inputs))
        self.open_link(*self.links[-1], Desk())

    @precondition(lambda self: self.links)
    @rule(data=st.data())
    def follow_a_link_and_take_it_back(self, data):
        self.open_link(*data.draw(st.sampled_from(self.links)), self.desk)
        if self.desk.replaced is not None and data.draw(st.booleans()):
            self.desk.bring_back()
            assert self.desk.inputs == self.left[self.desk.data_set]

    def open_link(self, query, original, desk):
        inputs, problems = read_link(dict(parse_qsl(query)))
        desk.open(inputs)
        assert problems == []
        self.came_back(desk.inputs, original)

    @precondition(lambda self: not self.desk.inputs.faults)
    @rule(afterwards=st.sampled_from([{}, {"road_factor": 1.0}, {"vehicle_capacity": 9.0}]))
    def run_and_save(self, afterwards):
        desk = self.desk
        if self.cost(desk.inputs) is None:
            return
        desk.record(desk.current, desk.inputs, desk.solver.solve(desk.inputs.scenario), None)
        run_with = desk.inputs
        desk.enter(**afterwards)
        key = self.store.save(attach_inputs(desk.result, desk.run.inputs), "Saved")
        self.saved[key] = run_with if desk.stale else desk.inputs
        self.open_saved(key, Desk())

    @precondition(lambda self: self.saved)
    @rule(data=st.data(), copied=st.booleans())
    def reopen(self, data, copied):
        key = list(self.saved)[data.draw(st.integers(0, len(self.saved) - 1))]
        if copied:
            original, key = self.saved[key], self.store.copy(key)
            self.saved[key] = original
        before = {name: each.inputs.data for name, each in self.desk.data_sets.items()}
        self.open_saved(key, self.desk)
        self.lost_nothing()
        assert {name: self.desk.data_sets[name].inputs.data for name in before} == before

    def open_saved(self, key, desk):
        result = self.store.open(key)
        desk.open(saved_inputs(result), result)
        self.came_back(desk.inputs, self.saved[key])
        assert (desk.stale, desk.result.total_cost) == (False, self.cost(self.saved[key]))

    @rule()
    def reload(self):
        self.file.write(before := self.desk)
        self.desk = self.file.read()
        assert contents(self.desk) == contents(before)
        assert (self.desk.data_set, self.desk.stale) == (before.data_set, before.stale)
        assert [run.inputs for run in self.desk.runs] == [run.inputs for run in before.runs]
        self.came_back(self.desk.inputs, before.inputs)

    @invariant()
    def other_data_sets_keep_their_inputs(self):
        now = {name: each.inputs for name, each in self.desk.data_sets.items()}
        others = self.left.keys() - {self.desk.data_set}
        assert {name: now[name] for name in others} == {name: self.left[name] for name in others}
        self.left = now


TestVisit = Visit.TestCase
TestVisit.settings = settings(max_examples=40, stateful_step_count=25)
