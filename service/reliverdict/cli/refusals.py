"""Restates the service's refusals in terms of the command line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from reliverdict.core.errors import InputError
from reliverdict.schemas.problems import FieldError, InvalidError, ServiceError, invalid, problem_of


def field_errors(error: InputError | ServiceError) -> list[FieldError]:
    problem = problem_of(error)
    return problem.errors or [FieldError(pointer="", detail=problem.detail)]


@contextmanager
def restated(sentence: Callable[[FieldError], str]) -> Iterator[None]:
    """Put each error that this block finds in words that name the flag or the file."""
    try:
        yield
    except (InputError, InvalidError) as error:
        errors = [FieldError(pointer="", detail=sentence(each)) for each in field_errors(error)]
        raise invalid(errors, error.code) from None
