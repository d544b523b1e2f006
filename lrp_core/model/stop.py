"""A request to end long work early."""

from typing import Protocol


class Stop(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...
