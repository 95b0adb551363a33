"""A study as it is held during one transaction."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any, Self

from sqlalchemy import Connection, Row

from reliverdict.core.safety import Tally
from reliverdict.core.verdicts import Verdict
from reliverdict.schemas.batches import BatchRequest
from reliverdict.schemas.studies import Study, StudyRequest
from reliverdict.store import studies as store
from reliverdict.store.columns import now
from reliverdict.workflows.studies.account import account
from reliverdict.workflows.studies.ledger import Entry, Ledger, State


@dataclass(slots=True)
class StoredStudy:
    id: str
    ledger: Ledger
    state: State
    created_at: datetime
    closed_at: datetime | None = None

    @classmethod
    def from_row(cls, row: Row[Any]) -> Self:
        state = State(
            Tally(row.trials, row.failures),
            Tally(row.late_trials, row.late_failures),
            Verdict(row.verdict),
            row.status == "closed",
            row.batch_count,
        )
        return cls(row.id, _ledger(row.design), state, row.created_at, row.closed_at)

    @classmethod
    def read(cls, connection: Connection, workspace: str, study_id: str) -> Self:
        return cls.from_row(store.find(connection, workspace, study_id))

    @classmethod
    def lock(cls, connection: Connection, workspace: str, study_id: str) -> Self:
        """Other writers to this study wait until the transaction ends."""
        return cls.from_row(store.find(connection, workspace, study_id, lock=True))

    def append(self, connection: Connection, batch: BatchRequest) -> Entry:
        """Store a batch and the state that follows from it. The study must be locked."""
        entry, moment = self.ledger.enter(self.state, batch), now()
        self.state = entry.after
        if self.state.is_closed:
            self.closed_at = self.closed_at or moment
        store.add_batch(
            connection,
            study_id=self.id,
            name=batch.name,
            created_at=moment,
            outcomes=_compact(batch.outcomes),
            responses=_compact(batch.responses),
            **entry.as_fields(),
        )
        store.change(connection, self.id, **self.state_columns())
        return entry

    def state_columns(self) -> dict[str, object]:
        state = self.state
        return {
            "status": "closed" if state.is_closed else "open",
            "verdict": state.verdict,
            "trials": state.counted.trials,
            "failures": state.counted.failures,
            "late_trials": state.late.trials,
            "late_failures": state.late.failures,
            "batch_count": state.batch_count,
            "closed_at": self.closed_at,
        }

    def view(self) -> Study:
        identity = {"id": self.id, "created_at": self.created_at, "closed_at": self.closed_at}
        return Study.model_validate(
            identity | vars(self.ledger.design) | account(self.ledger, self.state)
        )


@lru_cache(maxsize=64)
def _ledger(design: str) -> Ledger:
    return Ledger(StudyRequest.model_validate(json.loads(design)))


def _compact(values: list[bool] | list[float] | None) -> str | None:
    return None if values is None else json.dumps(values, separators=(",", ":"))
