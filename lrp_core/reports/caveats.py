"""What a reader should know before trusting a result. The page and every report show these."""

from collections.abc import Iterable, Sequence
from itertools import takewhile

import numpy as np

from lrp_core.analysis.sea import sea_warning
from lrp_core.analysis.shortages import exposure_warning, inversion_warning
from lrp_core.calibration.quotes import quotes_warning
from lrp_core.calibration.reconciliation import freight_verdict, other_dcs_text, set_aside_text
from lrp_core.model.inputs.parameters import YIELD_KEYS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.warnings import input_warnings, placeholder_warning, result_warnings
from lrp_core.reports.rules_kept import product_warnings
from lrp_core.wording.numbers import listed

NOT_USED = "In the files, but not used"


def all_warnings(result: Result) -> list[str]:
    """Return the warnings about the inputs, and then those about the design."""
    warnings = (
        placeholder_warning(result.scenario, in_full=True),
        *input_warnings(result.scenario),
        freight_warning(result.scenario),
        *design_warnings(result),
        shortage_warning(result),
        inversion_warning(result.evaluation),
    )
    return list(dict.fromkeys(filter(None, warnings)))


def not_used(scenario: Scenario, most: int | None = None) -> str:
    """Return the sentence that lists what the import saw and did not use, or "".

    Given the `most` to list, it is brief, and names a file or a sheet once for a run of its parts.
    """
    unused = scenario.unused if most is None else _without_repeats(scenario.unused)
    return f"{NOT_USED}: {listed(unused, most or len(unused))}." if unused else ""


def design_warnings(result: Result) -> list[str]:
    """Return the run's notices, and the signs that the design is not what its author meant."""
    of_freight = (sea_warning(result.evaluation), quotes_warning(result.evaluation))
    return [
        *result.notices,
        *result_warnings(result),
        *product_warnings(result),
        *filter(None, of_freight),
    ]


def attributed(warnings: Sequence[Iterable[str]], names: Sequence[str]) -> list[str]:
    """Return each of some results' warnings once, naming its results unless all have it."""
    concerned: dict[str, list[str]] = {}
    for own, name in zip(warnings, names, strict=True):
        for warning in filter(None, own):
            concerned.setdefault(warning, []).append(name)
    return [
        warning if whose == list(names) else f"{'; '.join(whose)}: {warning}"
        for warning, whose in concerned.items()
    ]


def freight_warning(scenario: Scenario) -> str:
    """Return the warning for freight that is far from the bill, or only scaled to it; else ""."""
    checked = freight_verdict(scenario)
    return checked.text if checked.is_doubtful else ""


def freight_findings(scenario: Scenario) -> list[str]:
    """Return how well the freight agrees with the bill, and what that leaves out."""
    checked = freight_verdict(scenario)
    said = "" if checked.is_doubtful else checked.text  # else it is among the warnings
    return list(filter(None, [said, set_aside_text(scenario), other_dcs_text(scenario)]))


def shortage_warning(result: Result) -> str:
    """Return what long shortages do to the design, and whose shortages they are."""
    if not (warning := exposure_warning(result.evaluation)):
        return ""
    scenario, parts = result.scenario, result.evaluation.by_product.values()
    lengths = [part.sourcing.inventory.supply.low_duration[part.volume > 0] for part in parts]
    if np.ptp(np.concatenate(lengths)):
        warning += " Shortages differ between the DCs, so their length is an average."
    if any(key in scenario.placeholders for key in YIELD_KEYS):
        return f"If the placeholder shortages were real: {warning[0].lower()}{warning[1:]}"
    return warning


def _without_repeats(places: Sequence[str]) -> list[str]:
    """Return each place without the leading parts that the one before it has too."""
    parts = [place.split(", ") for place in places]
    return [
        ", ".join(own[_shared(before, own[:-1]) :])
        for before, own in zip([[], *parts], parts, strict=False)
    ]


def _shared(one: list[str], other: list[str]) -> int:
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))
