"""A customer's site, as a pin or as today's DC: one for all its products, or one for each."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from lrp_core.model.inputs.parameters import joined_key, split_key
from lrp_core.model.inputs.places import Places

SiteLink: TypeAlias = str | dict[str, Any] | None  # None is for what is dropped today


def links_of(customers: Places, key: str) -> dict[str, SiteLink]:
    """Return each customer's site under a key such as "served_by", as the scenario file has it."""
    links: dict[str, Any] = dict(customers.fact(key))
    for column in sorted(columns_by_product(customers, key)):
        for id_, site in customers.fact(column).items():
            if isinstance(whole := links.get(id_, {}), str):
                whole = dict.fromkeys(bought_by(customers, id_), whole)
            links[id_] = whole | {split_key(column)[0]: site}
    return links


def columns_by_product(customers: Places, key: str) -> list[str]:
    """Return the names under which the customers give a key for single products."""
    return [column for column in customers.product_keys if split_key(column)[1] == key]


def without_links(customers: Places, key: str) -> Places:
    for column in (key, *columns_by_product(customers, key)):
        customers = customers.with_fact(column, {})
    return customers


def bought_by(customers: Places, id_: str) -> list[str]:
    """Return the products for which a customer has a demand."""
    row, columns = customers.index[id_], columns_by_product(customers, "demand")
    return [split_key(column)[0] for column in columns if customers.columns[column][row] > 0]


def sites_in(link: SiteLink) -> list[str | None]:
    return list(link.values()) if isinstance(link, dict) else [link]


def kept_links(
    links: Mapping[str, SiteLink], keeps: Callable[[str, str | None], bool]
) -> dict[str, SiteLink]:
    """Return the parts of links for which `keeps(product, site)` holds. "" is all products."""
    kept: dict[str, SiteLink] = {}
    for id_, link in links.items():
        if not isinstance(link, dict):
            kept |= {id_: link} if keeps("", link) else {}
        elif own := {product: site for product, site in link.items() if keeps(product, site)}:
            kept[id_] = own
    return kept


def by_column(link: SiteLink, key: str) -> dict[str, str | None]:
    """Return one customer's link as the cells of the columns that hold it."""
    if isinstance(link, dict):
        return {joined_key(product, key): site for product, site in link.items()}
    return {key: link}


def link_text(link: SiteLink, name: Callable[[str | None], str]) -> str:
    """Return a link in words, such as "Lyon" or "Lyon (Bulky), Paris (Chilled)"."""
    if not isinstance(link, dict):
        return name(link)
    return ", ".join(
        f"{name(site)} ({', '.join(product for product in link if link[product] == site)})"
        for site in dict.fromkeys(link.values())
    )
