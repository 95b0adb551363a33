"""The analyses of this topic."""

from typing import Any

from reliverdict.analyses.declaration import Analysis

ANALYSES: tuple[Analysis[Any, Any], ...] = ()
