"""Exit codes. Verdicts begin at 10, clear of those that Python, shells and C libraries use."""

from enum import IntEnum

EXIT_CODES = (
    "Exit codes: 0 safe, or done with no verdict; 10 unsafe; 11 inconclusive; 12 infeasible. "
    "Any other is an error."
)


class Exit(IntEnum):
    OK = 0
    ERROR = 1
    UNSAFE = 10
    INCONCLUSIVE = 11
    INFEASIBLE = 12


_VERDICTS = {None: Exit.OK, "safe": Exit.OK, "unsafe": Exit.UNSAFE}
_SUCCESSES = (None, "optimal", "feasible")


def exit_of(verdict: str | None, status: str | None = None) -> Exit:
    """Only what is known to be good gives 0. `status` is that of a search for a design or plan."""
    if status not in _SUCCESSES:
        return Exit.INFEASIBLE if status == "infeasible" else Exit.INCONCLUSIVE
    return _VERDICTS.get(verdict, Exit.INCONCLUSIVE)
