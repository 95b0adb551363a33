"""Restates the service's refusals in terms of the command line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from reliverdict.core.errors import InputError
from reliverdict.schemas.problems import Fault, InvalidError, ServiceError, invalid, problem_of


def faults_of(error: InputError | ServiceError) -> list[Fault]:
    problem = problem_of(error)
    return problem.errors or [Fault(pointer="", detail=problem.detail)]


@contextmanager
def restated(sentence: Callable[[Fault], str]) -> Iterator[None]:
    """Put each fault that this block finds in words that name the flag or the file."""
    try:
        yield
    except (InputError, InvalidError) as error:
        faults = [Fault(pointer="", detail=sentence(fault)) for fault in faults_of(error)]
        raise invalid(faults, error.code) from None
