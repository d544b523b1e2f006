import pytest

from lrp_ui.widgets.messages import with_labels


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("low_yield (60%) is above high_yield.", "Low yield a (60%) is above High yield b."),
        ("the number of DCs (dc_count) is 1", "the number of DCs is 1"),
        ('fixed_cost.csv, column "low_yield"', 'fixed_cost.csv, column "low_yield"'),
    ],
)
def test_keys_become_labels_but_users_text_stays(message, shown):
    assert with_labels(message) == shown
