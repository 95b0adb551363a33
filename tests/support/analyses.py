"""Runs an analysis as the service would, without HTTP."""

import pytest
from pydantic import ValidationError

from reliverdict.analyses.catalog import ANALYSES
from reliverdict.core.errors import InputError


def analyze(kind, **body):
    analysis = ANALYSES[kind]
    return analysis.run(analysis.request.model_validate(body))


def refusal(kind, **body):
    """The message with which a request is refused."""
    with pytest.raises((InputError, ValidationError)) as caught:
        analyze(kind, **body)
    return str(caught.value)


def codes(result):
    return {warning.code for warning in result.warnings}
