"""Whether a product's value, or the common one, counts anywhere once the rows have their say."""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import FIELDS, joined_key
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.streams import handled


class ProductTables(NamedTuple):
    """The tables of inputs with products, which may make no valid scenario yet."""

    products: Places
    customers: Places
    sites: Places
    suppliers: Places | None

    def customers_with_own(self, key: str) -> Array:
        """Return which customers have their own value, for all products or for some."""
        return np.any([self._own(product, key) for product in self.products.ids], axis=0)

    def overruled_by(self, product: str, key: str) -> str:
        """Return "customers" or "suppliers" if all of the product's have their own value, or ""."""
        tables = FIELDS[key].tables
        if "customer" in tables:
            buyers = self._buyers(product)
            return "customers" if buyers.any() and self._own(product, key)[buyers].all() else ""
        if "supplier" in tables and self.suppliers:
            selling = handled(self.suppliers, self.products)[self.products.index[product]]
            return "" if np.isnan(self.suppliers.own(key))[selling].any() else "suppliers"
        return ""

    def common_counts(self, key: str) -> bool:
        """Return whether a product that is bought takes the common value, at a site for it."""
        at_sites = handled(self.sites, self.products) & np.isnan(self.sites.own(key))
        open_to_it = at_sites.any(axis=1) & np.isnan(self.products.own(key))
        return any(
            self._buyers(product).any() and not self.overruled_by(product, key)
            for product in np.array(self.products.ids)[open_to_it].tolist()
        )

    def _own(self, product: str, key: str) -> Array:
        return ~np.isnan(self._given(product, key))

    def _buyers(self, product: str) -> Array:
        return self._given(product, "demand") > 0

    def _given(self, product: str, key: str) -> Array:
        own = self.customers.own(joined_key(product, key))
        return np.where(np.isnan(own), self.customers.own(key), own)
