"""Plots and reports. matplotlib is loaded only when something is drawn."""

from reliverdict.schemas.base import Input, Result

__all__ = ["analysis_report"]


def analysis_report(kind: str, request: Input, result: Result, name: str | None = None) -> str:
    """One self-contained HTML page on the result of any analysis."""
    # Imported here, so that those who only want `tables` or `text` load no analysis.
    from reliverdict.reports.page import report
    from reliverdict.reports.subjects import Subject

    return report(Subject.of_analysis(kind, request, result, name))
