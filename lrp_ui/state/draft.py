"""The inputs as they stand on the forms, which may not make a valid scenario yet."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.model.parameters import DEFAULTS, YIELD_KEYS, Value, unit_label
from lrp_core.model.random_yields import YieldRanges, with_drawn_yields
from lrp_core.model.scenario import Scenario

SAME, DRAWN, BY_SITE = "same", "drawn", "by_site"
OWN = "own"  # the data set that is none of the built-in ones


@dataclass(frozen=True, eq=False)
class Draft:
    base: Scenario  # the customers, the sites with their own values, and the distances
    parameters: dict[str, Value]
    yields: str = SAME
    ranges: YieldRanges = field(default_factory=YieldRanges)

    @classmethod
    def of(cls, scenario: Scenario) -> "Draft":
        own_yields = any(scenario.overrides(key) for key in YIELD_KEYS)
        return cls(scenario, dict(scenario.parameters), BY_SITE if own_yields else SAME)

    @property
    def unit(self) -> str:
        return unit_label(str(self.parameters["distance_unit"]))

    @cached_property
    def data_set(self) -> str:
        return data_set_of(self.base)

    @cached_property
    def scenario(self) -> Scenario:
        """Raises InputError while the inputs contradict each other."""
        sites, parameters = self.base.sites, dict(self.parameters)
        if self.yields != BY_SITE:
            sites = sites.without(*YIELD_KEYS)
        if self.yields == DRAWN:  # the common yields are out of sight, so they must not count
            parameters |= {key: DEFAULTS[key] for key in YIELD_KEYS}
        scenario = replace(self.base, sites=sites, _parameters=parameters)
        return with_drawn_yields(scenario, self.ranges) if self.yields == DRAWN else scenario


def data_set_of(scenario: Scenario) -> str:
    """The built-in set that a scenario is, apart from parameters, yields and forced sites."""
    for name in DATA_SETS:
        original = built_in(name)
        if scenario.customers.ids == original.customers.ids and scenario.distance_table is None:
            bare = scenario.sites.without("status", *YIELD_KEYS)
            same = replace(original, customers=scenario.customers, sites=bare)
            if same.fingerprint == original.fingerprint:
                return name
    return OWN
