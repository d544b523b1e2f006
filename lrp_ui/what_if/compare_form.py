"""Choosing what to compare: recent runs, saved scenarios and the examples."""

from lrp_core.analysis.examples import EXAMPLES
from lrp_core.io.store import Store
from lrp_core.model.result import Result
from lrp_ui.state.desk import Desk
from lrp_ui.state.session import memory
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import kept
from lrp_ui.widgets.running import solved_examples


def chosen_results(desk: Desk, store: Store) -> list[Result]:
    """The baseline first; none until two are chosen."""
    names, likely = _on_offer(desk, store)
    if sent := desk.choices.pop("sent_to_compare", None):
        desk.choices.update(comparable=list(names), compared=sent, baseline=sent[0])
    elif desk.choices.get("comparable") != list(names):  # something was run, saved or deleted since
        desk.choices.update(comparable=list(names), compared=likely, baseline=likely[0])
    owner = kept("compared", likely, list(names))
    chosen = inputs.multiselect(
        "Scenarios", list(names), owner=owner, format_func=names.__getitem__, max_selections=8
    )
    if len(chosen) < 2:
        return []
    owner = kept("baseline", chosen[0], chosen)
    first = inputs.select("Baseline", chosen, owner=owner, format_func=names.__getitem__, width=300)
    return _fetched(desk, store, list(dict.fromkeys([first, *chosen])))


def _on_offer(desk: Desk, store: Store) -> tuple[dict[str, str], list[str]]:
    """Keys with their names, and the two that are most likely wanted."""
    entries = store.listing()[0]
    names = {entry.key: entry.name for entry in entries}
    names |= {
        run.name: f"{run.name}: {run.result.scenario.wording.round_cost(run.result.total_cost)}"
        for run in desk.runs
    }
    saved_costs = {entry.total_cost for entry in entries}
    unsaved = [run.name for run in desk.runs if run.result.total_cost not in saved_costs]
    newest_saved = not desk.runs or desk.runs[-1].name not in unsaved
    own = [entry.key for entry in entries]
    own = [*unsaved, *own] if newest_saved else [*unsaved[:-1], *own, unsaved[-1]]
    return names | {name: name for name in EXAMPLES}, own[-2:] if own[1:] else list(EXAMPLES)[:2]


def _fetched(desk: Desk, store: Store, keys: list[str]) -> list[Result]:
    """A file is read once, not on every redraw."""
    runs, before, now = {run.name: run.result for run in desk.runs}, memory().get("opened", {}), {}
    for key in keys:
        held = key, runs.get(key) or store.version(key)
        if held in before:
            now[held] = before[held]
        elif key in runs:
            now[held] = runs[key].named(key)
        else:
            now[held] = solved_examples()[key] if key in EXAMPLES else store.open(key)
    memory()["opened"] = now
    return list(now.values())
