"""How the products were read: their figures, and the articles of each family."""

import pandas as pd
import streamlit as st

from lrp_core.io.tables.building.products.summary import ProductSummary
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import PRODUCTS
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import tables


def other_ways(work: WorkInProgress, imported: Imported) -> None:
    """Draw a button for each other way to read the products."""

    def answer(flag: str, value: str) -> None:
        work.draft = work.draft.with_answer(flag, PRODUCTS, value)

    for decision in [each for each in imported.decisions if each.key == PRODUCTS and each.value][
        :1
    ]:
        for value, label in decision.options.items():
            if value != decision.value:
                st.button(
                    label, key=f"products_{value}", on_click=answer, args=(decision.flag, value)
                )


def product_tables(products: list[ProductSummary]) -> None:
    """Show each product's figures and, folded away, which article went where."""
    if not products:
        return
    is_grouped = any(each.articles for each in products)
    rows = [
        {"Product": each.id}
        | ({"Articles": f"{len(each.articles):,}"} if is_grouped else {})
        | each.figures
        for each in products
    ]
    tables.table(pd.DataFrame(rows), numeric_text=True)
    if is_grouped:
        members = [(article, each.id) for each in products for article in each.articles]
        with st.expander(f"Which article is in which product ({len(members):,})"):
            tables.searchable(pd.DataFrame(members, columns=["Article", "Product"]), "articles")
