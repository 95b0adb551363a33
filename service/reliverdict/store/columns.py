"""What the tables have in common: their metadata, ids, timestamps and paging."""

import secrets
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Column, Connection, DateTime, Dialect, MetaData, Row, Select, TypeDecorator

from reliverdict.schemas.resources import HistoryQuery, ListQuery

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)


class Timestamp(TypeDecorator[datetime]):
    """Always UTC in Python, although SQLite drops the zone and PostgreSQL uses the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    """Random, after a timestamp in microseconds, so that the order of ids is the order of age."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"


def newest_first(
    connection: Connection, rows: Select[Any], key: Column[str], query: ListQuery
) -> tuple[Sequence[Row[Any]], str | None]:
    """A page of rows by falling id, and the cursor of the next."""
    if query.cursor:
        rows = rows.where(key < query.cursor)
    return _page(connection, rows.order_by(key.desc()), key.name, query.limit)


def oldest_first(
    connection: Connection, rows: Select[Any], key: Column[int], query: HistoryQuery
) -> tuple[Sequence[Row[Any]], str | None]:
    """A page of rows by rising sequence number, and the cursor of the next."""
    if query.cursor:
        rows = rows.where(key > int(query.cursor))
    return _page(connection, rows.order_by(key), key.name, query.limit)


def _page(
    connection: Connection, rows: Select[Any], key: str, limit: int
) -> tuple[Sequence[Row[Any]], str | None]:
    found = connection.execute(rows.limit(limit + 1)).all()
    return found[:limit], str(getattr(found[limit - 1], key)) if len(found) > limit else None
