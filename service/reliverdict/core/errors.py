"""How a method refuses its input."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

Location: TypeAlias = tuple[str | int, ...]


class InputError(ValueError):
    """The input cannot be answered, and the message says what to change.

    `at` leads to the offending value, such as `("data", "failures", 3)`. `code` is stable, so
    that programs need not read the message.
    """

    def __init__(self, message: str, *, at: Location = (), code: str = "invalid_input") -> None:
        super().__init__(message)
        self.at = at
        self.code = code


@contextmanager
def located(*prefix: str | int) -> Iterator[None]:
    """Say which part of a larger input the errors raised in this block belong to."""
    try:
        yield
    except InputError as error:
        error.at = (*prefix, *error.at)
        raise
