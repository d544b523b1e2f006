"""The choice of one product or all, which holds on every page."""

from collections.abc import Sequence

from lrp_core.model.scenario import Scenario
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding, remembered

EDITED_PRODUCT = "edited_product"  # whose figures the sidebar shows; it follows the choice
_ALL = ""  # no product has an empty id


def product_choice(scenario: Scenario, among: Sequence[str] | None = None) -> str | None:
    """Draw the choice if there are several products, and return the chosen id; None for all."""
    if not (names := _names(scenario, among)):
        return None
    chosen = inputs.select(
        "Product",
        list(names),
        format_func=names.__getitem__,
        label_visibility="collapsed",
        width=170,
        binding=_binding(names),
    )
    return chosen or None


def chosen_product(scenario: Scenario) -> str | None:
    """Return what `product_choice` would, without drawing it."""
    names = _names(scenario)
    return (_binding(names).value or None) if names else None


def _names(scenario: Scenario, among: Sequence[str] | None = None) -> dict[str, str]:
    if scenario.products is None or not scenario.has_several_products:
        return {}
    bought = list(scenario.by_product if among is None else among)
    titles = scenario.products.plain_titles_of(bought)
    return {_ALL: "All products", **dict(zip(bought, titles, strict=True))} if bought else {}


def _binding(names: dict[str, str]) -> Binding:
    shown = remembered("product", _ALL, list(names))

    def choose(product: str) -> None:
        shown.commit(product)
        if product:
            remembered(EDITED_PRODUCT, product).commit(product)

    return Binding(shown.key, shown.value, choose)
