"""The HTML page of a report."""

from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined

from reliverdict import __version__
from reliverdict.reports.tables import Block, Table
from reliverdict.schemas.base import Result

_TEMPLATES = Environment(
    loader=PackageLoader("reliverdict.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True, slots=True)
class Report:
    title: str
    subtitle: str
    result: Result
    results: list[Block]
    inputs: list[Block]

    def html(self) -> str:
        template = _TEMPLATES.get_template("report.html")
        return template.render(report=self, version=__version__, Table=Table)
