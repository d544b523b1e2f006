"""A table in which each customer is given a site, for all its products or for single ones."""

from collections.abc import Mapping
from typing import Any, Literal

import pandas as pd
import streamlit as st

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.site_links import SiteLink, bought_by
from lrp_core.model.inputs.parameters import PRODUCTS

_WHOLE = "all"  # the name of the column for all of a customer's products


def dialog_width(entered: Inputs) -> Literal["medium", "large"]:
    """Return the width of a dialog that holds the table."""
    return "large" if entered.data.has_several_products else "medium"


def site_table(
    entered: Inputs,
    shown: Mapping[str, Any],
    links: Mapping[str, SiteLink],
    names: Mapping[str, str],
    title: str,
    **options: Any,
) -> dict[str, SiteLink]:
    """Draw the table, and return the customers that have a site in it.

    `shown` are columns to read, and `names` the titles of the sites on offer. A product's own cell
    wins over the customer's, so such a customer comes back with a site for each product.
    """
    data, held = entered.data, entered.sites.fact(PRODUCTS)
    ids, titles, offered = data.customers.ids, {_WHOLE: title}, {_WHOLE: list(names)}
    cells = {_WHOLE: [link if isinstance(link := links.get(id_), str) else None for id_ in ids]}
    by_product = data.has_several_products or any(isinstance(it, dict) for it in links.values())
    products = data.products.ids if data.products and by_product else ()
    for at, product in enumerate(products):
        titles[str(at)] = f"{product} only"
        cells[str(at)] = [
            link.get(product) if isinstance(link := links.get(id_), dict) else None for id_ in ids
        ]
        offered[str(at)] = [
            site for site in names if product in held.get(site, products) or site in cells[str(at)]
        ]
    edited = st.data_editor(
        pd.DataFrame({**shown, **{key: pd.Series(cells[key], dtype="string") for key in cells}}),
        column_config={
            key: st.column_config.SelectboxColumn(
                title, options=offered[key], format_func=lambda site: names[str(site)]
            )
            for key, title in titles.items()
        },
        disabled=list(shown),
        hide_index=True,
        **options,
    )
    chosen: dict[str, SiteLink] = {}
    for id_, (whole, *own) in zip(ids, edited[list(cells)].fillna("").to_numpy(), strict=True):
        if single := {p: site for p, site in zip(products, own, strict=True) if site}:
            others = dict.fromkeys(bought_by(data.customers, id_), whole) if whole else {}
            chosen[id_] = dict(sorted((others | single).items()))
        elif whole:
            chosen[id_] = whole
    return chosen
