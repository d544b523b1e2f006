"""The two ways a request can fail. Both carry messages meant for the user."""

from collections.abc import Iterable
from difflib import get_close_matches

from lrp_core.wording.numbers import clipped

_PROBLEMS_SHOWN = 20


class InputError(ValueError):
    """The input is not valid. `problems` lists every fault found, each with its place."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        lines = list(self.problems[:_PROBLEMS_SHOWN])
        if len(self.problems) > _PROBLEMS_SHOWN:
            lines.append(f"… and {len(self.problems) - _PROBLEMS_SHOWN:,} more.")
        return "\n".join(lines)

    def within(self, place: str) -> "InputError":
        """Return the same error with a place before each problem."""
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


class InfeasibleError(Exception):
    """No feasible design was found. `proven` tells whether none exists."""

    def __init__(self, reason: str, proven: bool = True) -> None:
        super().__init__(reason, proven)
        self.reason = reason
        self.proven = proven

    def __str__(self) -> str:
        if self.proven:
            return f"No feasible design exists (proven). {self.reason}"
        return f"No feasible design was found, but it is not proven that none exists. {self.reason}"


def unknown(kind: str, given: object, known: Iterable[str]) -> str:
    """Return a sentence that rejects a name and suggests the nearest known one."""
    text = clipped(str(given))
    by_fold = {name.casefold(): name for name in known}
    nearest = get_close_matches(text.casefold(), by_fold, n=1, cutoff=0.3)
    if nearest:
        return f'Unknown {kind} "{text}". Did you mean "{by_fold[nearest[0]]}"?'
    return f'Unknown {kind} "{text}". Known: {", ".join(list(by_fold.values())[:30])}.'
