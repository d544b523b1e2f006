"""The ways in which the sites can be open: one option for each size, or one for a site without."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.parameters import SIZE_KEYS, SIZES
from lrp_core.model.inputs.places import Places

NO_OPTION = -1  # of a site that is closed, or whose size is still to be chosen


@dataclass(frozen=True, eq=False)
class SiteOptions:
    """All sites' options in one list, site after site. Without sizes, these are the sites."""

    sites: Places
    site: Array  # of each option
    sizes: tuple[str | None, ...]  # each option's id; None at a site without sizes
    columns: Mapping[str, Array]  # the sizes' own values, as `Places` holds those of rows

    @classmethod
    def of(cls, sites: Places) -> "SiteOptions":
        """Return the options of these sites."""
        if not (sizes := sites.fact(SIZES)):
            return cls(sites, frozen(np.arange(len(sites)), np.int32), (None,) * len(sites), {})
        rows = [(at, size) for at, id_ in enumerate(sites.ids) for size in sizes.get(id_, [{}])]
        own = {key: [size.get(key, np.nan) for _, size in rows] for key in SIZE_KEYS}
        columns = {
            key: frozen([np.inf if value is None else value for value in values])
            for key, values in own.items()
        }
        return cls(
            sites=sites,
            site=frozen([at for at, _ in rows], np.int32),
            sizes=tuple(size.get("id") for _, size in rows),
            columns={key: column for key, column in columns.items() if not np.isnan(column).all()},
        )

    def __len__(self) -> int:
        return len(self.site)

    @cached_property
    def first(self) -> Array:
        """Return each site's first option."""
        return frozen(np.searchsorted(self.site, np.arange(len(self.sites))), np.int32)

    def at(self, site: int) -> range:
        """Return the options of one site."""
        return range(self.first[site], np.searchsorted(self.site, site, side="right"))

    def named(self, site: int, size: str) -> int:
        """Return the option of a site that has this size. Raise InputError if there is none."""
        known = {self.sizes[option]: option for option in self.at(site)}
        if size in known:
            return known[size]
        title = self.sites.titles[site]
        if None in known:
            raise InputError(f'Site "{title}" has no sizes, so it cannot have the size "{size}".')
        raise InputError(f'Site "{title}": {unknown("size", size, map(str, known))}')

    def has_own(self, key: str) -> Array:
        """Return which sites have their own value of a key, in their row or in each size."""
        own = ~np.isnan(self.sites.own(key))
        return own | self.least(~np.isnan(self.columns[key])) if key in self.columns else own

    def least(self, by_option: Array) -> Array:
        """Return for each site the least of its options' numbers."""
        return np.minimum.reduceat(by_option, self.first)

    def most(self, by_option: Array) -> Array:
        """Return for each site the greatest of its options' numbers."""
        return np.maximum.reduceat(by_option, self.first)

    def best(self, by_option: Array) -> Array:
        """Return for each site the option with the least number; of several, the first."""
        return np.lexsort((by_option, self.site))[self.first]
