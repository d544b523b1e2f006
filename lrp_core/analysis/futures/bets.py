"""Which of the one network's DCs every future wants, and which are bets."""

from typing import NamedTuple

from lrp_core.model.stages.robust_result import RobustResult


class SiteSupport(NamedTuple):
    """A site, with the futures whose own best network has it."""

    site: str
    is_open: bool  # in the one network
    wanted_in: tuple[int, ...]
    at_this_size: tuple[int, ...]  # those of them that also give it the one network's size


def support_by_site(result: RobustResult) -> list[SiteSupport]:
    """Return the network's DCs, the most wanted first, and then the sites that it leaves out."""
    own = [(set(best.open_sites), best.sizes) for best in result.table.best]
    opened, sizes, found = set(result.open_sites), result.sizes, []
    for site in result.futures[0].scenario.sites.ids:
        wanted = tuple(future for future, (dcs, _) in enumerate(own) if site in dcs)
        alike = tuple(future for future in wanted if own[future][1].get(site) == sizes.get(site))
        if wanted or site in opened:
            found.append(SiteSupport(site, site in opened, wanted, alike))
    return sorted(found, key=lambda s: (not s.is_open, -len(s.wanted_in), -len(s.at_this_size)))
