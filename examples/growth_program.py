"""Takes a pump from heritage data through a plan and two test results to a design review.

Start the service with `reliverdict serve`, then run:

    python examples/growth_program.py http://127.0.0.1:8000

The data are made up. Times are in hours, and costs in thousands.
"""

import sys
import uuid
from typing import Any

import httpx


def detects(**probabilities: float) -> list[dict[str, Any]]:
    return [{"concern": name, "probability": q} for name, q in probabilities.items()]


# The last pump had the seal fault. Of 40 units, 8 leaked and 32 were still dry at 6,000 hours.
SEAL_HERITAGE = {
    "family": "weibull",
    "data": {
        "failures": [900, 1700, 2300, 3100, 3600, 4400, 5200, 5800],
        "observations": [{"lower": 6000, "upper": None, "count": 32}],
    },
}

PUMP = {
    "name": "Pump, second generation",
    "requirement": {"time": 2000, "reliability": 0.95},
    "times": [500, 1000, 2000, 4000],
    "seed": 1,
    "concerns": [
        {"name": "seal", "probability": 0.5, "heritage": SEAL_HERITAGE},
        {
            "name": "bearing",
            "probability": 0.2,
            "distribution": {"family": "weibull", "shape": 2.2, "scale": 4500},
        },
        {
            "name": "connector",
            "probability": 0.25,
            "distribution": {"family": "exponential", "rate": 1e-4},
        },
    ],
    "classes": [
        {
            "name": "solder",
            "count_prior": {"kind": "poisson", "mean": 1.5},
            "distribution": {"family": "lognormal", "mu": 10.2, "sigma": 1.2},
        }
    ],
    "activities": [
        {"name": "vibration", "cost": 18, "detection": detects(connector=0.95, solder=0.7)},
        {"name": "endurance", "cost": 40, "detection": detects(seal=0.95, bearing=0.95)},
        {"name": "thermal cycling", "cost": 22, "detection": detects(solder=0.85, seal=0.3)},
        {"name": "teardown", "cost": 6, "detection": detects(bearing=0.3, connector=0.2)},
    ],
}


def answer(reply: httpx.Response) -> Any:
    if reply.is_error:
        sys.exit(reply.json()["detail"])
    return reply.json()


def store(http: httpx.Client, path: str, **body: Any) -> Any:
    """With a key, a request whose answer was lost can be sent again."""
    return answer(http.post(path, json=body, headers={"Idempotency-Key": uuid.uuid4().hex}))


def show_review(review: dict[str, Any]) -> None:
    print(f"\nDesign review. {review['summary']}\n")
    print(f"{'hours':>6} {'early':>8} {'current':>8} {'95% interval':>17}")
    for early, now in zip(review["early"], review["current"], strict=True):
        print(
            f"{now['time']:6.0f} {early['reliability']:8.4f} {now['reliability']:8.4f} "
            f"{now['lower']:8.4f} {now['upper']:8.4f}"
        )
    print("\nThe probability that each fault is still there:")
    for belief in review["concerns"] + review["classes"]:
        print(f"  {belief['name']:10} {belief['probability']:.3f}")
    for warning in review["warnings"]:
        print(f"\nWarning: {warning['message']}")


def main(url: str = "http://127.0.0.1:8000") -> None:
    with httpx.Client(base_url=url, timeout=120) as http:
        program = store(http, "/v1/growth-programs", **PUMP)
        path = f"/v1/growth-programs/{program['id']}"
        print(f"At the start. {program['summary']}")

        # The requirement has to be met with little doubt, not only on average, so aim above it.
        plan = answer(http.get(f"{path}/next-tests", params={"target_reliability": 0.98}))
        store(http, f"{path}/events", kind="plan", selected=plan["selected"])
        print(f"Plan: {', '.join(plan['selected'])}. {plan['summary']}")

        for name, exposed in (("vibration", ["solder"]), ("endurance", ["seal"])):
            result = {"name": name, "exposed": exposed, "fix_effectiveness": 0.99}
            receipt = store(http, f"{path}/events", kind="test_result", **result)
            print(f"After {name}. {receipt['program']['summary']}")

        store(http, f"{path}/events", kind="review", name="critical design review")
        moment = {"review": "critical design review"}
        show_review(answer(http.get(f"{path}/assessment", params=moment)))


if __name__ == "__main__":
    main(*sys.argv[1:])
