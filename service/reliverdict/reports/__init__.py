"""Plots and reports. matplotlib is loaded only when something is drawn."""

from reliverdict.reports.page import Report
from reliverdict.reports.tables import tabulate
from reliverdict.schemas.base import Input, Result

__all__ = ["analysis_report"]


def analysis_report(kind: str, request: Input, result: Result, name: str | None = None) -> str:
    """One self-contained HTML page on the result of any analysis."""
    return Report(name or kind, kind, result, tabulate(result), tabulate(request, skip=())).html()
