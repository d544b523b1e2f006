"""The methods on offer, and the settings of the genetic algorithms."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple

from lrp_core.model.errors import InputError


class Method(NamedTuple):
    """A method's name and help for users, and its module in `methods/`."""

    label: str
    help: str
    step: str  # what one entry of its history is called
    module: str
    takes_products: bool = False


METHODS = {
    "ga": Method(
        "Hybrid GA",
        "A genetic algorithm with local search. Stops once its design is proven, or it stalls.",
        "Generation",
        "hybrid_ga",
        takes_products=True,
    ),
    "ga-plain": Method(
        "Plain GA",
        "A textbook genetic algorithm from a random start, with no local search. The one to watch.",
        "Generation",
        "plain_ga",
    ),
    "ga-paper": Method(
        "The paper's GA", "The genetic algorithm as published in 2011.", "Generation", "paper_ga"
    ),
    "sa": Method(
        "Simulated annealing", "The paper's rival method.", "Temperature step", "annealing"
    ),
    "exact": Method(
        "Exact",
        "Branch and bound. Runs until its design is proven optimal.",
        "Round",
        "exact",
        takes_products=True,
    ),
}
DEFAULT_METHOD = "ga"
MAX_POPULATION = 2000
GA_RANGES = {
    "population": (2, MAX_POPULATION),
    "generations": (0, 1_000_000),
    "crossover_rate": (0, 1),
    "mutation_rate": (0, 1),
    "selection_pressure": (1, MAX_POPULATION),
}


def methods_with_blocks() -> str:
    """Return in words the methods that take products, futures and plans."""
    return " or ".join(f'{m.label} ("{key}")' for key, m in METHODS.items() if m.takes_products)


def step_name(method: str) -> str:
    """Return what one entry of a method's history is called."""
    return METHODS[method].step if method in METHODS else "Step"


@dataclass(frozen=True)
class GASettings:
    """The settings of a genetic algorithm. Those left at None take each GA's own default."""

    population: int | None = None
    generations: int | None = None
    crossover_rate: float | None = None
    mutation_rate: float | None = None
    random_start: bool = False  # `ga-paper` only; the others always start at random
    selection_pressure: int | None = None  # the size of a tournament; `ga-paper` has none

    def __post_init__(self) -> None:
        for name, (low, high) in GA_RANGES.items():
            kind = Real if name.endswith("_rate") else Integral
            value = getattr(self, name)
            if value is not None and not (isinstance(value, kind) and low <= float(value) <= high):
                number = "a whole number" if kind is Integral else "a number"
                raise InputError(f"{name} must be {number} from {low} to {high:,}, not {value}.")

    def filled(self, defaults: "Breeding") -> "Breeding":
        """Return these settings, with the defaults in place of those left at None."""
        given = {name: getattr(self, name) for name in Breeding._fields}
        return defaults._replace(**{k: v for k, v in given.items() if v is not None})


class Breeding(NamedTuple):
    """The settings of a genetic algorithm, with every one filled in."""

    population: int
    generations: int
    crossover_rate: float
    mutation_rate: float
    selection_pressure: int = 2


GA_DEFAULTS = {
    "ga": Breeding(20, 500, 0.9, 0.3),
    "ga-plain": Breeding(100, 400, 0.9, 0.5),
    "ga-paper": Breeding(100, 500, 0.9, 0.01),
}
