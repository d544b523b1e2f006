"""One product's part of some results, as the tables and the words of its report."""

from collections.abc import Sequence

import pandas as pd

from lrp_core.model.result import Result
from lrp_core.model.terms.products import check_product
from lrp_core.reports import tables
from lrp_core.reports.breakdown import cost_breakdown, with_today
from lrp_core.reports.briefing import about_today, baseline_of
from lrp_core.reports.caveats import all_warnings, attributed
from lrp_core.reports.customer_tables import customer_table
from lrp_core.reports.product_tables import product_inputs
from lrp_core.reports.stocking_text import own_costs_note, stocking_reason


class ProductReport:
    """What a report on one product holds, in whichever format."""

    def __init__(self, results: Sequence[Result], product: str) -> None:
        for result in results:
            check_product(result.scenario, product)
        self.results, self.product = results, product
        self.baselines = [baseline_of(result) for result in results]
        self.compared = with_today(results, self.baselines)
        self.parts = [result.of_product(product) for result in results]
        self.compared_parts = [result.of_product(product) for result in self.compared]
        self.note = own_costs_note(results[0], product)
        self._names = tables.distinct_names(results)

    def reasons(self) -> list[str]:
        """Return why the product is stocked where it is, in each result."""
        said = [[stocking_reason(result.evaluation, self.product)] for result in self.results]
        return attributed(said, self._names)

    def warnings(self) -> list[str]:
        """Return the warnings of the whole networks, on which the product's figures rest."""
        pairs = zip(self.results, self.baselines, strict=True)
        return attributed([[*about_today(b), *all_warnings(r)] for r, b in pairs], self._names)

    def summary(self) -> pd.DataFrame:
        """Return the product's figures, followed by its notes and warnings."""
        table = tables.summary_table(self.parts).astype(object)
        notes = {"Note": [self.note], "Stocking": self.reasons(), "Warning": self.warnings()}
        for label, texts in notes.items():
            for text in texts:
                table.loc[len(table)] = [label, text, *[""] * (len(table.columns) - 2)]
        return table

    def details(self) -> dict[str, pd.DataFrame]:
        """Return the tables that follow the summary, by their titles."""
        results, parts, found = self.results, self.parts, {}
        if len(self.compared) > len(results):
            found["Against today"] = cost_breakdown(self.compared_parts)
        if len(self.compared) > 1:
            found["Changes"] = tables.changes_table(self.compared_parts)
        inputs = [product_inputs(result.scenario, self.product) for result in results]
        found["Product"] = tables.stacked(results, inputs)
        found["DCs"] = tables.stacked(parts, [tables.dc_table(part) for part in parts])
        customers = [customer_table(result, self.product) for result in results]
        found["Customers"] = tables.stacked(results, customers)
        if (suppliers := tables.all_suppliers(parts)) is not None:
            found["Suppliers"] = tables.without_empty(suppliers)
        return found | tables.all_shortages(parts)
