"""`lrp alternatives`: list the best few networks with different DCs."""

from argparse import Namespace
from functools import partial

from lrp_core.analysis.alternatives import run_alternatives
from lrp_core.commands.options import gap_share, notify, solver_from, source_from
from lrp_core.commands.terminal import print_json, watched_batch
from lrp_core.io.credits import credits_of
from lrp_core.model.warnings import placeholder_warning
from lrp_core.reports.briefing import baseline_of
from lrp_core.reports.case_tables import alternatives_finding, alternatives_table
from lrp_core.reports.tables import plain_text


def run(options: Namespace) -> None:
    solver, within = solver_from(options), gap_share(options.within, "--within")
    scenario = source_from(options.source, options).scenario
    found = watched_batch(solver, partial(run_alternatives, scenario, within, options.count))
    if options.json:
        results = [result.to_dict() for result in found.results]
        print_json(
            {"results": results, "shared_sites": found.shared_sites, "complete": found.complete}
        )
    else:
        today = baseline_of(found.results[0]).result if scenario.has_one_off_costs else None
        table = plain_text(alternatives_table(found, today))
        print(alternatives_finding(found, within), table, sep="\n\n")
    notify(filter(None, [placeholder_warning(scenario), *credits_of([scenario])]))
