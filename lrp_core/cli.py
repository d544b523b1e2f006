"""The `lrp` command: its grammar, and how it ends."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from lrp_core._version import __version__
from lrp_core.analysis.alternatives import USUAL_COUNT, USUAL_WITHIN
from lrp_core.analysis.cluster import WORKER_PATIENCE
from lrp_core.analysis.first_moves import USUAL_CHANGES
from lrp_core.analysis.greenfield import USUAL_DCS
from lrp_core.analysis.outage import USUAL_WEEKS
from lrp_core.commands.interrupts import INTERRUPTS
from lrp_core.commands.options import add_solver_options, add_source_options, add_text_options
from lrp_core.commands.streams import guarded_streams
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.wording.numbers import exact_percent

BAD_INPUT, NO_DESIGN, INTERRUPTED = 2, 3, 130
_MODULES = {
    None: "dashboard",
    "import": "import_",
    "hand-ins": "hand_ins",
    "first-moves": "first_moves",
}


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of all commands and their flags."""
    parser = argparse.ArgumentParser(
        prog="lrp",
        description="Design a distribution network when the supplier is unreliable. "
        "Without a command, opens the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lrp {__version__}")
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help="the dashboard's port (default: 8501, or the next free one)",
    )
    parser.add_argument(
        "--host",
        default="localhost",
        metavar="ADDRESS",
        help="serve other machines too, such as 0.0.0.0 for a class",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def add(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=purpose, description=purpose.capitalize(), allow_abbrev=False
        )

    solve = add("solve", "find a design, and how far from optimal it can be")
    importing = add("import", "print or write the scenario file for a source")
    sweep = add("sweep", "solve at every combination of some parameter values")
    report = add("report", "write a report of one scenario, or a comparison with the first")
    paper = add("paper", "run the paper's 48 experiments")
    hand_ins = add("hand-ins", "check a class's saved scenarios, and list them in one table")
    routes = add("routes", "find delivery routes for the solved or saved design")
    greenfield = add("greenfield", "find the best towns for 1 to N DCs")
    moves = add("first-moves", "find the best network with 1, 2, 3... changes from today's")
    others = add("alternatives", "list the best few networks with different DCs")
    robust = add("robust", "find the one network with the least expected cost in several futures")
    plan = add("plan", "find which site opens, grows or closes in which year")
    stress = add("stress", "list what losing each DC and each supplier costs")
    yields = add("yields", "estimate each supplier's shortages from purchase orders")
    for command in (solve, importing, sweep, report, routes, greenfield, moves, others, stress):
        add_source_options(command, several=command is report)
    for command in (solve, sweep, report, greenfield, moves, others, stress):
        add_solver_options(command)
    for command in (robust, plan):
        add_source_options(command, several=command is robust)
        add_solver_options(command, staged=True)
    robust.add_argument(
        "--weights", metavar="W1,W2,...", help="of the futures, as in 2,1,1 (default: equal)"
    )
    importing.add_argument("-o", "--output", metavar="FILE", help="write it to this .json file")
    importing.add_argument(
        "--save-mapping",
        metavar="FILE",
        help="write how the tables were read, to edit and to give to --mapping",
    )
    sweep.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=V1,V2,...",
        help="a parameter and its values",
    )
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    sweep.add_argument(
        "--worker-wait",
        type=float,
        default=WORKER_PATIENCE,
        metavar="SECONDS",
        help="how long a cluster may be without workers (default: %(default)g)",
    )
    report.add_argument(
        "-o",
        "--output",
        action="append",
        required=True,
        metavar="FILE",
        help="ends in .xlsx, .html, .csv, or .json for a saved scenario",
    )
    report.add_argument("--student", default="", metavar="NAME", help="for a .json file to hand in")
    report.add_argument("--exercise", type=int, metavar="N", help="the exercise that it answers")
    hand_ins.add_argument("files", metavar="FILE", nargs="+", help="saved scenarios")
    hand_ins.add_argument(
        "--against",
        metavar="SOURCE",
        help="the scenario that was set (default: each file's data set)",
    )
    hand_ins.add_argument("-o", "--output", metavar="FILE", help="also write the table as CSV")
    routes.add_argument(
        "--relocate",
        action="store_true",
        help="also choose the DCs and their customers for the routed cost",
    )
    routes.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    routes.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="for all of it; --relocate makes use of the time",
    )
    for command in (routes, robust, plan):
        command.add_argument(
            "-o", "--output", action="append", default=[], metavar="FILE", help="as for report"
        )
    greenfield.add_argument(
        "--max-dcs", type=int, default=USUAL_DCS, metavar="N", help="default: %(default)s"
    )
    greenfield.add_argument(
        "--fixed-cost", type=float, metavar="MONEY", help="of a DC (default: the median site's)"
    )
    greenfield.add_argument(
        "--add", type=int, metavar="N", help="add the towns for N DCs as sites, in --output"
    )
    greenfield.add_argument("-o", "--output", metavar="FILE", help="a scenario file, for --add")
    moves.add_argument(
        "--max-changes", type=int, default=USUAL_CHANGES, metavar="N", help="default: %(default)s"
    )
    others.add_argument(
        "--within",
        default=exact_percent(USUAL_WITHIN),
        metavar="GAP",
        help="how near the best cost, as in 2%% or 0.02 (default: %(default)s)",
    )
    others.add_argument(
        "--count", type=int, default=USUAL_COUNT, metavar="N", help="at most (default: %(default)s)"
    )
    stress.add_argument(
        "--days",
        type=float,
        metavar="N",
        help=f"how long each is lost (default: {USUAL_WEEKS:g} weeks, or one unnamed period)",
    )
    for command in (report, stress):
        command.add_argument(
            "--product", metavar="ID", help="show only this one of several products"
        )
    yields.add_argument(
        "orders", metavar="TABLE", help="dates, and quantities ordered and received"
    )
    yields.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="KEY=HEADER",
        help="the column for date, ordered, received, supplier, order or status",
    )
    add_text_options(yields.add_argument)
    paper.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="for the yields and the solvers (default: 0)",
    )
    studies = (greenfield, moves, others, robust, plan, stress, yields)
    for command in (solve, sweep, paper, routes, *studies):
        command.add_argument("--json", action="store_true", help="print JSON instead of text")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    with INTERRUPTS.handled(), guarded_streams() as output:
        try:
            code = _run(build_parser().parse_args(arguments))
        finally:
            output.flush()
        if output.failure:
            print(f"Cannot write the output: {output.failure}.", file=sys.stderr)
            return code or BAD_INPUT
        return code


def _run(options: argparse.Namespace) -> int:
    try:
        module = _MODULES.get(options.command, options.command)
        import_module(f"lrp_core.commands.{module}").run(options)
    except (InputError, InfeasibleError) as error:
        print(error, file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else NO_DESIGN
    except MemoryError:
        print(
            "There is not enough memory for this scenario. Use fewer candidate sites.",
            file=sys.stderr,
        )
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0
