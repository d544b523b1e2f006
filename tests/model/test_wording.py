from dataclasses import replace

import pytest

from lrp_core.wording.numbers import amount, percent


@pytest.mark.parametrize(
    ("value", "text"), [(307069.26, "307,069"), (99.96, "100"), (1.2345, "1.23"), (None, "–")]
)
def test_amount(value, text):
    assert amount(value) == text


def test_a_part_is_never_shown_as_all_or_nothing():
    assert (percent(0.99999), percent(1e-9), percent(1), percent(0)) == (
        "99.9%",
        "<0.001%",
        "100%",
        "0%",
    )


@pytest.mark.parametrize(
    ("gap", "quality"),
    [
        (9e-7, "proven optimal"),
        (2e-6, "within 0.001% of optimal"),
        (0.5, "within 100% of optimal"),
        (1, "no useful bound yet"),
        (0.01231, "within 1.3% of optimal"),
    ],
)
def test_quality_is_rounded_up(solved49, gap, quality):
    assert replace(solved49, lower_bound=solved49.total_cost * (1 - gap)).quality == quality
