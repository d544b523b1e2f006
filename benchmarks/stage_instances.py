"""Futures and growth for any scenario, on which the solver for stages is measured."""

import gzip
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lrp_core import Scenario, load
from lrp_core.model.regions import regions
from lrp_core.model.stages.years import grown


def imported_distributor() -> Scenario:
    """Return the distributor as its workbook and its shipments give it, with its growth."""
    files = Path(__file__).parent.parent / "tests" / "data" / "inputs" / "distributor"
    with TemporaryDirectory() as scratch:
        shipments = Path(scratch, "shipments.csv")
        shipments.write_bytes(gzip.decompress((files / "shipments.csv.gz").read_bytes()))
        return load(files / "master.xlsx", demand=shipments)


def growing(scenario: Scenario, seed: int) -> Scenario:
    """Return the scenario with a growth of 0 to 15% a year for each customer."""
    rates = np.random.default_rng(seed).choice([0.0, 3, 6, 15], len(scenario.customers))
    return scenario.with_column("growth", rates)


def five_futures(scenario: Scenario) -> list[Scenario]:
    """Return the first year, a boom, a slump, dearer freight, and a boom in the largest region."""
    base, factors = grown(scenario, 1), np.ones(len(scenario.customers))
    factors[max(regions(base).values(), key=len)] = 1.6
    dearer = 1.4 * base.parameters["transport_weight"]
    return [
        base,
        base.with_parameters(demand_factor=1.35),
        base.with_parameters(demand_factor=0.75),
        base.with_parameters(transport_weight=dearer),
        base.with_column("demand_factor", factors),
    ]
