import pytest

from lrp_ui.state.workspace import reachable_from_elsewhere


@pytest.mark.parametrize(
    ("address", "headers", "shared"),
    [
        ("localhost", {"Host": "localhost:8501"}, False),
        ("::1", {"Host": "[::1]:8501"}, False),
        (None, {"Host": "localhost:8501"}, True),
        ("0.0.0.0", {"Host": "localhost:8501"}, True),
        ("localhost", {"Host": "class.example"}, True),
        ("localhost", {"Host": "localhost:8501", "X-Forwarded-For": "192.0.2.1"}, True),
    ],
)
def test_who_gets_a_private_workspace(address, headers, shared):
    assert reachable_from_elsewhere(address, headers) == shared
