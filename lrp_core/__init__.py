"""Design a distribution network when the supplier is unreliable.

The names in `__all__` are the public interface. The sub-packages may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    from lrp_core.analysis.futures.robust import robust
    from lrp_core.analysis.years.plan import plan

# These are imported when they are first used, so that a plain solve does not wait for them.
_LATE = {"plan": "lrp_core.analysis.years.plan", "robust": "lrp_core.analysis.futures.robust"}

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
    "plan",
    "price_network",
    "robust",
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


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module 'lrp_core' has no attribute '{name}'")
    return getattr(import_module(_LATE[name]), name)


def __dir__() -> list[str]:
    return [*globals(), *_LATE]
