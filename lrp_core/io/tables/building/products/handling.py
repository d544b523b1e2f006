"""Builds the lists of the products that each site holds and each supplier supplies."""

import numpy as np

from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.reading.columns.roles import SUPPLIED_BY
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import Products
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.products.names import Names
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import PRODUCTS
from lrp_core.model.inputs.places import Places


def with_handling(
    places: Places, kind: str, products: Products, families: Families, bought: Array, log: Log
) -> Places:
    """Return sites or suppliers with the products of each that does not handle all.

    A family is handled where all of its articles are or, if that is nowhere, where any is.
    """
    handles = np.ones((len(products.articles), len(places)), bool)
    for id_, articles in products.handled[kind].items():
        if id_ in places.index:
            handles[:, places.index[id_]] = np.isin(np.arange(len(handles)), list(articles))
    if kind == "suppliers":
        handles &= _named_as_suppliers(products, places, log)
    rows, mixed, lacking = [], [], []
    for at, product in enumerate(families.ids):
        own = handles[families.members(at)]
        everywhere, anywhere = own.all(axis=0), own.any(axis=0)
        rows.append(everywhere if everywhere.any() else anywhere)
        mixed += [product] if (everywhere != anywhere).any() else []
        lacking += [product] if bought[at] and not anywhere.any() else []
    if mixed:
        log.doubt(
            f"The articles of {quoted_list(mixed, 3)} have different {kind}. Each such family has "
            "those that all of its articles share or, if there are none, those of any."
        )
    if lacking:
        verb = "supplies" if kind == "suppliers" else "can hold"
        text = f"None of the {kind} {verb} {quoted_list(lacking, 5)}. Add that to one of them."
        log.note(text, Severity.OPEN if kind == "suppliers" else Severity.CRITICAL)
    lists = {
        id_: [product for product, held in zip(families.ids, own, strict=True) if held]
        for id_, own in zip(places.ids, np.array(rows).T, strict=True)
        if not own.all()
    }
    return places.with_fact(PRODUCTS, lists)


def _named_as_suppliers(products: Products, suppliers: Places, log: Log) -> Array:
    """Return who supplies each article (row), by the table of products. A blank means anyone."""
    named = np.zeros((len(products.articles), len(suppliers)), bool)
    if (rows := products.figures) and (header := rows.columns.get(SUPPLIED_BY)):
        matcher, strangers = IdMatcher(suppliers.ids, suppliers.names), list[str]()
        names = Names([*suppliers.ids, *suppliers.labels])
        for article, text in zip(rows.place_of_row, rows.table.texts(header), strict=True):
            for entry in names.in_list(text) if text else ():
                if (at := matcher.find(entry)) is None:
                    strangers.append(entry)
                else:
                    named[article, at] = True
        if strangers:
            said = f"no supplier is called {quoted_list(dict.fromkeys(strangers), 5)}"
            log.doubt(f'{rows.table.location}, "{header}": {said}. Add each, or mend its name.')
    return named | ~named.any(axis=1, keepdims=True)
