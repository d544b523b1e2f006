"""The DCs that are run today, and whom they serve."""

from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.entered.site_links import SiteLink, kept_links, links_of, sites_in
from lrp_core.model.inputs.parameters import CURRENT_DC, EXISTING_SIZE, SIZES
from lrp_core.model.inputs.places import Places
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Today:
    """Today's network: its DCs, their sizes, and the DC of each customer that has a known one.

    A customer whose products come from several DCs has a mapping from the product.
    """

    dcs: tuple[str, ...] = ()
    assignments: dict[str, SiteLink] = field(default_factory=dict)
    sizes: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, scenario: Scenario) -> "Today":
        assignments, sizes = (
            links_of(scenario.customers, CURRENT_DC),
            scenario.sites.fact(EXISTING_SIZE),
        )
        return cls(tuple(scenario.todays_sites), assignments, dict(sizes))

    @classmethod
    def from_entry(cls, entry: dict[str, Any]) -> "Today":
        return cls(tuple(entry["dcs"]), entry["assignments"], entry.get("sizes", {}))

    @property
    def entry(self) -> dict[str, Any]:
        """Return this network as plain JSON."""
        sizes = {"sizes": self.sizes} if self.sizes else {}
        return {"dcs": list(self.dcs), "assignments": self.assignments, **sizes}

    @property
    def assigned_sites(self) -> list[str | None]:
        """Return every site that the assignments name, with None for what is dropped."""
        return [site for link in self.assignments.values() for site in sites_in(link)]

    def recorded_in(self, scenario: Scenario) -> Scenario:
        """Return the scenario with this network, as far as it can hold it.

        A scenario cannot say that a customer is dropped today. Such a network is left out, unless
        the scenario needs to know its DCs.
        """
        needed = scenario.counts_changes or scenario.has_sizes
        today = self if needed or None not in self.assigned_sites else Today()
        return scenario.with_today(today.dcs, today.assignments, today.sizes)

    def with_dcs(self, dcs: list[str]) -> "Today":
        """Return a network of these DCs, without the assignments to any other."""
        assignments = kept_links(self.assignments, lambda _, site: site is None or site in dcs)
        return Today(tuple(dcs), assignments, {s: z for s, z in self.sizes.items() if s in dcs})

    def with_assignments(self, assignments: dict[str, SiteLink]) -> "Today":
        """Return a network with these assignments, adding the DCs that they name."""
        today = replace(self, assignments=assignments)
        return replace(
            today, dcs=tuple(dict.fromkeys([*self.dcs, *filter(None, today.assigned_sites)]))
        )

    def sized_for(self, sites: Places) -> "Today":
        """Return a network in which each DC with sizes has one of them: its own, or the first."""
        known = {dc: [size["id"] for size in own] for dc, own in sites.fact(SIZES).items()}
        sizes = {
            dc: self.sizes[dc] if self.sizes.get(dc) in known[dc] else known[dc][0]
            for dc in self.dcs
            if dc in known
        }
        return replace(self, sizes=sizes)

    def within(self, scenario: Scenario) -> "Today":
        """Return the part of this network whose places and products the scenario has."""
        known = {c: s for c, s in self.assignments.items() if c in scenario.customers.index}
        products = ("", *(scenario.products.ids if scenario.products else ()))
        known = kept_links(known, lambda product, _: product in products)
        dcs = [dc for dc in self.dcs if dc in scenario.sites.index]
        return Today((), known, self.sizes).with_dcs(dcs)
