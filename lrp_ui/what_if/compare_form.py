"""Choosing what to compare: recent runs, saved scenarios and the examples."""

from lrp_core.analysis.examples import EXAMPLES
from lrp_core.analysis.today import TODAY
from lrp_core.io.store import Store
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.running import solved_examples
from lrp_ui.widgets.todays_cost import baseline_of_run


def chosen_results(work: WorkInProgress, store: Store) -> list[Result]:
    """Draw the choice of scenarios, and return two or more with the baseline first, or none."""
    names, likely = _candidates(work, store)
    if sent := work.widget_values.pop("sent_to_compare", None):
        work.widget_values.update(comparable=list(names), compared=sent, baseline=sent[0])
    elif work.widget_values.get("comparable") != list(
        names
    ):  # something was run, saved or deleted since
        work.widget_values.update(comparable=list(names), compared=likely, baseline=likely[0])
    binding = remembered("compared", likely, list(names))
    chosen = inputs.multiselect(
        "Scenarios", list(names), binding=binding, format_func=names.__getitem__, max_selections=8
    )
    if len(chosen) < 2:
        return []
    binding = remembered("baseline", chosen[0], chosen)
    first = inputs.select(
        "Baseline", chosen, binding=binding, format_func=names.__getitem__, width=300
    )
    return _load_results(work, store, list(dict.fromkeys([first, *chosen])))


def _candidates(work: WorkInProgress, store: Store) -> tuple[dict[str, str], list[str]]:
    """Return the names of all that can be compared, by key, and the two likeliest keys."""
    entries = store.listing()[0]
    names = {entry.key: entry.name for entry in entries}
    names |= {
        run.name: f"{run.name}: {run.result.scenario.wording.round_cost(run.result.total_cost)}"
        for run in work.runs
    }
    if work.run and work.run.has_today:
        names[TODAY] = f"Today, on the inputs of {work.run.name.lower()}"
    names |= {name: name for name in _kept_study(work)}
    saved_costs = {entry.total_cost for entry in entries}
    unsaved = [run.name for run in work.runs if run.result.total_cost not in saved_costs]
    newest_saved = not work.runs or work.runs[-1].name not in unsaved
    own = [entry.key for entry in entries]
    own = [*unsaved, *own] if newest_saved else [*unsaved[:-1], *own, unsaved[-1]]
    if not own[1:]:
        own = [TODAY, work.run.name] if work.run and TODAY in names else list(EXAMPLES)[:2]
    return names | {name: name for name in EXAMPLES}, own[-2:]


def _kept_study(work: WorkInProgress) -> dict[str, Result]:
    """Return the results of the study of today's network, which work of an earlier release has."""
    study = work.studies.get("today")
    return {f"{each.scenario.name}, as studied": each for each in (study and study.outcome) or ()}


def _load_results(work: WorkInProgress, store: Store, keys: list[str]) -> list[Result]:
    """Return the results with these keys, reading each saved file only once."""
    runs = {run.name: run.result for run in work.runs} | _kept_study(work)
    if TODAY in keys and work.run:
        baseline = baseline_of_run(work.run)
        if baseline.result is None:
            raise InputError(baseline.trouble)
        runs[TODAY] = baseline.result
    before, now = session_cache().get("opened", {}), {}
    for key in keys:
        held = key, runs.get(key) or store.version(key)
        if held in before:
            now[held] = before[held]
        elif key in runs:
            now[held] = runs[key].named(key)
        else:
            now[held] = solved_examples()[key] if key in EXAMPLES else store.open(key)
    session_cache()["opened"] = now
    return list(now.values())
