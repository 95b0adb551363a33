"""Pass-or-fail outcomes, counted."""

from dataclasses import dataclass

from reliverdict.core.errors import InputError

MAX_TRIALS = 10**15
"""How far plans and outlooks search. Counts up to here are exact as floats."""


@dataclass(frozen=True, slots=True)
class Tally:
    """Independent trials with one failure probability, and how many of them failed."""

    trials: int = 0
    failures: int = 0

    def __post_init__(self) -> None:
        if self.trials < 0:
            raise InputError(f"trials ({self.trials}) cannot be negative", at=("trials",))
        if self.failures < 0:
            raise InputError(f"failures ({self.failures}) cannot be negative", at=("failures",))
        if self.failures > self.trials:
            raise InputError(
                f"failures ({self.failures}) exceeds trials ({self.trials})", at=("failures",)
            )

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.trials + other.trials, self.failures + other.failures)

    @property
    def estimate(self) -> float | None:
        """The fraction that failed, or None without trials."""
        return self.failures / self.trials if self.trials else None
