"""Times rivals in turn within one run, and prints each figure beside its target."""

import time
from collections.abc import Callable, Mapping


def best_times(
    rivals: Mapping[str, Callable[[], object]],
    rounds: int = 5,
    clock: Callable[[], float] = time.process_time,
) -> dict[str, float]:
    """Each rival's best time in seconds. They take turns, so a slow spell hits them all."""
    best = dict.fromkeys(rivals, float("inf"))
    for _ in range(rounds):
        for name, rival in rivals.items():
            calls, start = 0, clock()
            while (elapsed := clock() - start) < 0.05 or not calls:
                rival()
                calls += 1
            best[name] = min(best[name], elapsed / calls)
    return best


def report(
    what: str, figure: float, *, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print one row of a Markdown table: what was measured, the figure, the target, the outcome."""
    target, outcome = "", ""
    if at_least is not None:
        target, outcome = f"at least {at_least:g}", "met" if figure >= at_least else "MISSED"
    if at_most is not None:
        target, outcome = f"at most {at_most:g}", "met" if figure <= at_most else "MISSED"
    shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
    print(f"| {what} | {shown} | {target} | {outcome} |", flush=True)
