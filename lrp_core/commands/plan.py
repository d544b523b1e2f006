"""`lrp plan`: say which site opens, grows or closes in which year."""

from argparse import Namespace

from lrp_core.commands.options import solver_from, sources_from
from lrp_core.commands.staged import checked_inputs, plan_on_terminal, write_and_print
from lrp_core.io.saved_file import PLAN


def run(options: Namespace) -> None:
    solver, sources = solver_from(options), sources_from([options.source], options, takes=[PLAN])
    inputs = checked_inputs(sources, options)
    write_and_print(plan_on_terminal(sources[0], solver), options, inputs)
