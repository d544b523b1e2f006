"""What is known about a place that has no coordinates."""

from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]  # latitude, longitude


class Query(NamedTuple):
    address: str = ""
    city: str = ""
    state: str = ""
    postal_code: str = ""
    country: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))
