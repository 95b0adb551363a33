"""Idempotency keys, each with the answer that it was first given."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Column, Connection, Row, String, Table, Text, bindparam
from sqlalchemy.dialects import postgresql, sqlite

from reliverdict.store.columns import metadata

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("workspace", String(200), primary_key=True),
    Column("route", String(200), primary_key=True),
    Column("key", String(255), primary_key=True),
    Column("fingerprint", String(64), nullable=False),
    # These two are null only inside the transaction that claims the key.
    Column("resource_id", String(32), index=True),
    Column("answer", Text),
)

_IS_KEY = [column == bindparam(f"the_{column.name}") for column in idempotency_keys.primary_key]
_FIND = idempotency_keys.select().where(*_IS_KEY)
_ANSWER = idempotency_keys.update().where(*_IS_KEY)
_CLAIM = {
    "sqlite": sqlite.insert(idempotency_keys).on_conflict_do_nothing(),
    "postgresql": postgresql.insert(idempotency_keys).on_conflict_do_nothing(),
}


@dataclass(frozen=True, slots=True)
class Key:
    workspace: str
    route: str
    key: str

    @property
    def parameters(self) -> dict[str, str]:
        return {"the_workspace": self.workspace, "the_route": self.route, "the_key": self.key}


def claim(connection: Connection, key: Key, fingerprint: str) -> Row[Any] | None:
    """Take a key, or return its earlier use. Waits while another transaction holds the key."""
    values = {"workspace": key.workspace, "route": key.route, "key": key.key}
    inserted = connection.execute(
        _CLAIM[connection.dialect.name],
        values | {"fingerprint": fingerprint},
        execution_options={"preserve_rowcount": True},
    )
    return None if inserted.rowcount else connection.execute(_FIND, key.parameters).first()


def answer(connection: Connection, key: Key, resource_id: str, text: str) -> None:
    connection.execute(_ANSWER, key.parameters | {"resource_id": resource_id, "answer": text})


def forget(connection: Connection, resource_id: str) -> None:
    """Drop the answers that speak of a deleted thing."""
    keys = idempotency_keys
    connection.execute(keys.delete().where(keys.c.resource_id == resource_id))
