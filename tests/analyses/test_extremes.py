"""Every analysis's example, with numbers swapped for extreme ones. `make fuzz` tries many more."""

import copy
import json
import os
import random
import re

import pytest

from reliverdict.analyses.catalog import ANALYSES
from reliverdict.analyses.jobs import check_work
from reliverdict.core.errors import InputError
from reliverdict.schemas.parsing import Limits, parse
from reliverdict.schemas.problems import InvalidError
from tests.support.analyses import codes

EXTREMES = [0, 1, 2, -1, 5e-324, 1e-300, 1e-30, 1e-12, 1e-6, 0.4999, 0.999999, 1 - 2**-53]
EXTREMES += [1e6, 1e12, 1e15, 1e30, 1e300, 1.7e308, -1e300]
LIMITS = Limits(nesting=64, array_length=10**6, work=2e9)
TRIES = int(os.environ.get("FUZZ_EXAMPLES", 8))
SEED = os.environ.get("FUZZ_SEED", "1")


def numbers_in(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        if isinstance(node[key], dict | list):
            yield from numbers_in(node[key])
        elif type(node[key]) in (int, float):
            yield node, key


def nulls_in(model):
    """The description of each field that is null."""
    for name, value in model:
        if value is None:
            yield name, type(model).model_fields[name].description
        for item in value if isinstance(value, list) else [value]:
            if hasattr(item, "model_dump"):
                yield from nulls_in(item)


def extreme_requests(analysis, generator):
    example = analysis.request.model_validate(analysis.example).model_dump(exclude={"seed"})
    for _ in range(20 * TRIES):
        body = copy.deepcopy(example) | (
            {"seed": 1} if "seed" in analysis.request.model_fields else {}
        )
        places = list(numbers_in(body))
        for node, key in generator.choices(places, k=generator.randint(1, 3)):
            node[key] = generator.choice(EXTREMES)
        try:
            request = parse(json.dumps(body).encode(), analysis.request, LIMITS)
            check_work(analysis, request, LIMITS)
        except (InputError, InvalidError):
            continue
        yield request


@pytest.mark.parametrize("kind", ANALYSES)
def test_extreme_numbers_get_a_refusal_or_a_result_without_a_silent_null(kind):
    analysis, answered = ANALYSES[kind], 0
    for request in extreme_requests(analysis, random.Random(SEED + kind)):
        print(request.model_dump_json())
        try:
            result = analysis.run(request)
        except InputError:
            continue
        said = " ".join(warning.message for warning in result.warnings)
        assert not re.search(r"\b(nan|inf)\b", result.summary + said), result.summary + said
        unexplained = [name for name, text in nulls_in(result) if "null" not in text.lower()]
        is_excused = codes(result) & {"no_value", "candidate_unfitted"}
        assert is_excused or all(name in said for name in unexplained), unexplained
        if (answered := answered + 1) == TRIES:
            break
    assert answered
