"""Design a distribution network when the supplier is unreliable.

The names in `__all__` are the public interface. The sub-packages may change between releases.
"""

from lrp_core._version import __version__
from lrp_core.analysis.alternatives import alternatives
from lrp_core.analysis.first_moves import first_moves
from lrp_core.analysis.given_network import price_network
from lrp_core.analysis.greenfield import greenfield, with_greenfield_sites
from lrp_core.analysis.order_records import estimate_yields
from lrp_core.analysis.risk import shortage_risks
from lrp_core.analysis.shortage_years import simulate_shortages
from lrp_core.analysis.sweep import SweepPoint, sweep
from lrp_core.calibration.adjusting import scale_freight
from lrp_core.io.sources import ImportNotice, load
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.result import Progress, Result, evaluate
from lrp_core.model.scenario import Scenario
from lrp_core.model.splitting import split_large_customers
from lrp_core.reports.export import write_report
from lrp_core.routing.study import route
from lrp_core.solvers.entry import solve
from lrp_core.solvers.settings import GASettings

__all__ = [
    "GASettings",
    "ImportNotice",
    "InfeasibleError",
    "InputError",
    "Progress",
    "Result",
    "Scenario",
    "SweepPoint",
    "__version__",
    "alternatives",
    "estimate_yields",
    "evaluate",
    "first_moves",
    "greenfield",
    "load",
    "price_network",
    "route",
    "scale_freight",
    "shortage_risks",
    "simulate_shortages",
    "solve",
    "split_large_customers",
    "sweep",
    "with_greenfield_sites",
    "write_report",
]
