"""The figures by year that a steady growth was fitted to, as a scenario's `fitted` keeps them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

_TOTAL, _LEFT_OUT, _OF = "demand in year ", "demand left out", "demand left out of "
_KEY = re.compile(f"{_TOTAL}[1-9][0-9]{{0,3}}|{_LEFT_OUT}|{_OF}.+", re.DOTALL)


class Forecast(NamedTuple):
    """What the files gave for the years. All is empty if they gave no figures by year."""

    totals: dict[int, float]  # by the year of the plan
    left_out: float  # the last year's demand of those who have none in year 1
    whose: dict[str, float]  # the largest parts of that, by name

    @classmethod
    def of(cls, fitted: Mapping[str, float | None]) -> "Forecast":
        def named(start: str) -> dict[str, float]:
            return {k[len(start) :]: v or 0.0 for k, v in fitted.items() if k.startswith(start)}

        totals = sorted((int(year), total) for year, total in named(_TOTAL).items())
        return cls(dict(totals), fitted.get(_LEFT_OUT) or 0.0, named(_OF))

    def recorded_in(self, fitted: Mapping[str, float | None]) -> dict[str, float | None]:
        """Return the fitted values with this forecast in place of any earlier one."""
        own = {f"{_TOTAL}{year}": total for year, total in self.totals.items()}
        own |= {_OF + name: demand for name, demand in self.whose.items()}
        own |= {_LEFT_OUT: self.left_out} if self.left_out else {}
        others = {key: value for key, value in fitted.items() if not is_of_forecast(key)}
        return dict(sorted({**others, **own}.items()))


def is_of_forecast(key: object) -> bool:
    """Return whether a key of `fitted` belongs to a forecast, and names no parameter."""
    return isinstance(key, str) and bool(_KEY.fullmatch(key))
