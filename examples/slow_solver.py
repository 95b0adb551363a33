"""Shows that a beam is safe, with a solver that is too slow to run more often than needed.

Start the service with `reliverdict serve`, then run:

    python examples/slow_solver.py http://127.0.0.1:8000

Stop it with Ctrl-C whenever you like, and run it again: it goes on where it was. The beam is made
up. Lengths are in mm, loads in N and moduli in MPa.
"""

import argparse
import sys
import time
from functools import partial

from reliverdict.client import Client, Study

BEAM = {
    "variables": [
        {"name": "load", "distribution": {"family": "gumbel", "location": 1000, "scale": 100}},
        {"name": "modulus", "distribution": {"family": "normal", "mu": 210e3, "sigma": 6e3}},
        {"name": "depth", "distribution": {"family": "normal", "mu": 60, "sigma": 0.5}},
    ],
    "threshold": 5.5,
}
LENGTH, WIDTH = 1000, 30


def deflection(inputs: dict[str, float], seconds: float) -> float:
    """The tip deflection of a cantilever. The pause stands for a finite-element run."""
    time.sleep(seconds)
    second_moment = WIDTH * inputs["depth"] ** 3 / 12
    return inputs["load"] * LENGTH**3 / (3 * inputs["modulus"] * second_moment)


def show(study: Study) -> None:
    print(f"{study.trials} trials, {study.failures} failures", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("url")
    parser.add_argument("--seconds", type=float, default=0.5, help="how long one solution takes")
    arguments = parser.parse_args()

    with Client(arguments.url) as client:
        # With a key of our own, every run gets the same study.
        study = client.studies.create(
            name="Cantilever deflection",
            critical_probability=0.02,
            model=BEAM,
            seed=1,
            max_samples=2000,
            idempotency_key="cantilever, revision A",
        )
        solver = partial(deflection, seconds=arguments.seconds)
        try:
            study = client.studies.evaluate(study.id, solver, workers=8, on_progress=show)
        except KeyboardInterrupt:
            print("Interrupted. Run this again to go on.")
            return 130
    print(study.summary)
    return 0 if study.verdict == "safe" else 1


if __name__ == "__main__":
    sys.exit(main())
