"""A request to end long work early."""

from typing import Protocol


class Stop(Protocol):
    """Anything that can say whether work should end, such as a `threading.Event`."""

    def is_set(self) -> bool: ...
