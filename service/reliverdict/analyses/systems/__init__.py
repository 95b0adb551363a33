"""Systems: from the reliability of the components to that of the whole."""

from typing import Any

from reliverdict.analyses.declaration import Analysis
from reliverdict.analyses.systems.system import SYSTEM

ANALYSES: tuple[Analysis[Any, Any], ...] = (SYSTEM,)
