"""`lrp paper`: run the paper's experiments."""

import textwrap
from argparse import Namespace

from lrp_core.analysis.batch import Solver
from lrp_core.classroom import paper
from lrp_core.commands.terminal import print_json, watched_batch


def run(options: Namespace) -> None:
    experiments = watched_batch(Solver("exact", options.seed), paper.run_experiments)
    if options.json:
        print_json([experiment.to_dict() for experiment in experiments])
        return
    from lrp_core.classroom.tables import paper_table
    from lrp_core.reports.tables import plain_text

    print(plain_text(paper_table(paper.published_rows(), experiments)))
    for paragraph in (
        f"{paper.GAIN} Published figures: {paper.CITATION}.",
        paper.yield_statement(options.seed),
        f"{paper.MISMATCH} {paper.fixed_cost_finding()}",
        *paper.findings(experiments),
    ):
        print("\n" + textwrap.fill(paragraph, 100))
