"""What studies, runs and growth programs have in common."""

from typing import Any, ClassVar, Literal

from reliverdict.client.connection import Connection, path_of


class Collection:
    _route: ClassVar[str]

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def plot(self, id: str, /, format: Literal["svg", "png"] = "svg", **options: Any) -> bytes:
        """Its picture, as the content of a file."""
        query = {"format": format, **options}
        return self._connection.send("GET", self._path(id, "plot"), query).content

    def report(self, id: str, /, **options: Any) -> str:
        """Its report, as one self-contained HTML page. Save it as UTF-8."""
        return self._connection.send("GET", self._path(id, "report"), options).text

    def delete(self, id: str, /) -> None:
        """Delete it for good."""
        self._connection.send("DELETE", self._path(id))

    def _path(self, id: str, *rest: str) -> str:
        return path_of(self._route, id, *rest)
