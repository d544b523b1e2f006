"""What a report on several futures or on a plan holds, in whichever format."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import pandas as pd

from lrp_core.figures.style import Figure
from lrp_core.io.credits import credits_of
from lrp_core.io.staged_file import Staged, scenarios_of, stages_of
from lrp_core.model.result import GIVEN, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.warnings import IDLE_BY_RULE, IDLE_TO_STAY, input_warnings, placeholder_warning
from lrp_core.reports import futures, futures_text, tables, years, years_text
from lrp_core.reports.caveats import all_warnings, freight_warning, not_used
from lrp_core.reports.customer_tables import customer_table, stream_table
from lrp_core.solvers.settings import METHODS
from lrp_core.wording.numbers import amount, listed, rounded_down

_FIGURE = re.compile(r"\d[\d.,]*")
_PRINTED_TABLES = 3  # the first ones; a terminal has no room for all


class StagedReport:
    """The words, tables and figures of one network for several futures, or of a plan."""

    def __init__(self, result: Staged) -> None:
        self.result, self.stages, self.scenarios = result, stages_of(result), scenarios_of(result)
        self.is_plan = isinstance(result, PlanResult)
        self.stage = "Year" if self.is_plan else "Future"
        self.names = tables.distinct_names(self.stages)
        self.wording = self.scenarios[0].wording

    @cached_property
    def findings(self) -> list[str]:
        """The headline, and then the other findings that are no caveat."""
        result = self.result
        said = (
            years.findings(result) if isinstance(result, PlanResult) else futures.findings(result)
        )
        return [each for each in said if each not in self.caveats]

    @cached_property
    def caveats(self) -> list[str]:
        """What limits the trust in the result, and the warnings of each future or year."""
        result = self.result
        if isinstance(result, PlanResult):
            # A year's scenario lacks the one-off costs and the ledger, so the inputs speak once.
            own = [*years_text.provisos(result), *_about_inputs(result.scenario)]
            said = [{*own, *_about_inputs(year.scenario)} for year in self.stages]
        else:
            own = [*futures_text.doubts(result), *_placeholder_warnings(self.scenarios)]
            said = [{*own, placeholder_warning(each, in_full=True)} for each in self.scenarios]
        warnings = [
            [warning for warning in all_warnings(stage) if warning not in known]
            for stage, known in zip(self.stages, said, strict=True)
        ]
        idle = IDLE_TO_STAY if self.is_plan else IDLE_BY_RULE  # a year alone knows no closing cost
        return [*own, *(each.replace(IDLE_BY_RULE, idle) for each in self._once_each(warnings))]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        result = self.result
        return years.tables(result) if isinstance(result, PlanResult) else futures.tables(result)

    @cached_property
    def figures(self) -> dict[str, Figure]:
        result = self.result
        return years.figures(result) if isinstance(result, PlanResult) else futures.figures(result)

    @property
    def unused(self) -> list[str]:
        """The sentences on what the imports saw and did not use."""
        return list(dict.fromkeys(filter(None, map(not_used, self.scenarios))))

    @property
    def search(self) -> str:
        """How the result was found, and its bound."""
        result, what = self.result, "plan" if self.is_plan else "network"
        if result.method == GIVEN:
            return f"A given {what}, priced without a search for a better one."
        method = METHODS[result.method].label if result.method in METHODS else result.method
        ending = ", cut short" if result.cut_short else ""
        bound = (self.wording.money if self.is_plan else self.wording.cost)(
            rounded_down(result.lower_bound)
        )
        return (
            f"{method}, seed {result.seed}, {amount(result.solve_seconds)} s{ending}. No {what} "
            f"can have {'a present' if self.is_plan else 'an expected'} cost below {bound}."
        )

    def summary(self) -> pd.DataFrame:
        """Return the cost and its bound, followed by all that is said in words."""
        result, wording = self.result, self.wording
        cost, unit = (
            ("Present cost", wording.sign) if self.is_plan else ("Expected cost", wording.cost_unit)
        )
        bound = {
            wording.heading("Lower bound", unit): result.lower_bound,
            "Gap (%)": 100 * result.gap,
        }
        rows: list[tuple[str, float | str]] = [(wording.heading(cost, unit), result.objective)]
        rows += bound.items() if result.method != GIVEN else ()
        words = {
            "Quality": [result.quality],
            "Finding": self.findings,
            "Warning": self.caveats,
            "Not used": self.unused,
            "Search": [self.search],
            "Credit": credits_of(self.scenarios),
        }
        rows += [(label, text) for label, texts in words.items() for text in texts]
        return pd.DataFrame(rows, columns=["Figure", "Value"])

    def details(self) -> dict[str, pd.DataFrame]:
        """Return who serves whom and who buys from whom in every future or year, by title."""
        each = [stage_tables(stage) for stage in self.stages]
        titles = dict.fromkeys(title for own in each for title in own)
        return {title: self._stacked([own.get(title) for own in each]) for title in titles}

    def text(self) -> str:
        """Return the result as `lrp robust` and `lrp plan` print it."""
        shown = list(self.tables.items())[:_PRINTED_TABLES]
        sections = (
            "\n".join([*self.findings, self.search]),
            "\n".join(f"Warning: {caveat}" for caveat in self.caveats),
            *(f"{title}\n{tables.plain_text(table)}" for title, table in shown),
            "\n".join([*self.unused, *credits_of(self.scenarios)]),
        )
        return "\n\n".join(filter(None, sections))

    def _once_each(self, warnings: Sequence[Sequence[str]]) -> Iterator[str]:
        """Yield the stages' warnings. Of those that begin alike but for figures, the last's."""
        alike: dict[tuple[str, int], dict[str, str]] = {}
        for name, own in zip(self.names, warnings, strict=True):
            words = [_FIGURE.sub("", warning.partition(": ")[0]) for warning in own]
            for at, warning in enumerate(own):
                alike.setdefault((words[at], words[:at].count(words[at])), {})[name] = warning
        for by_name in alike.values():
            *others, name = by_name
            if len(by_name) == len(self.names) and len(set(by_name.values())) == 1:
                yield by_name[name]
            else:
                likewise = f" Likewise in {listed(others)}." if others else ""
                yield f"{name}: {by_name[name]}{likewise}"

    def _stacked(self, parts: Sequence[pd.DataFrame | None]) -> pd.DataFrame:
        keys = range(1, len(parts) + 1) if self.is_plan else self.names
        found = {key: part for key, part in zip(keys, parts, strict=True) if part is not None}
        return pd.concat(found, names=[self.stage]).reset_index(level=0).reset_index(drop=True)


def stage_tables(stage: Result) -> dict[str, pd.DataFrame]:
    """Return the tables of one future or year, by title."""
    found = {"DCs": tables.dc_table(stage), "Customers": customer_table(stage)}
    if tables.has_suppliers(stage):
        found["Suppliers"] = tables.supplier_table(stage)
    if stage.scenario.has_several_products:
        found["Stock by product"] = tables.stock_table(stage)
        found["Customers by product"] = stream_table(stage)
    return found


def _placeholder_warnings(scenarios: Sequence[Scenario]) -> Iterator[str]:
    """Yield the warning of each future that has a placeholder which none before it has."""
    named: set[str] = set()
    for scenario in scenarios:
        if not named.issuperset(scenario.placeholders):
            yield placeholder_warning(scenario, in_full=True)
        named.update(scenario.placeholders)


def _about_inputs(scenario: Scenario) -> list[str]:
    placeholders = placeholder_warning(scenario, in_full=True)
    return list(filter(None, [placeholders, *input_warnings(scenario), freight_warning(scenario)]))
