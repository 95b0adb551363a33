"""Opening, finding and deleting studies."""

from sqlalchemy import Connection

from reliverdict.schemas.studies import Study, StudyPage, StudyQuery, StudyRequest
from reliverdict.store import idempotency
from reliverdict.store import studies as store
from reliverdict.store.columns import new_id, now
from reliverdict.store.database import Database
from reliverdict.workflows.idempotency import Attempt, Stored, commit_once, fingerprint
from reliverdict.workflows.studies.ledger import Ledger, State
from reliverdict.workflows.studies.stored import StoredStudy


def create(database: Database, attempt: Attempt, design: StudyRequest) -> Stored:
    study = StoredStudy(new_id(), Ledger(design), State(), now())
    view = study.view()

    def action(connection: Connection) -> tuple[str, Study]:
        store.add(
            connection,
            id=study.id,
            workspace=attempt.workspace,
            name=design.name,
            method=design.method.kind,
            design=study.ledger.design.model_dump_json(),
            created_at=study.created_at,
            **study.state_columns(),
        )
        return study.id, view

    return commit_once(database, attempt, fingerprint(design), action)


def get(database: Database, workspace: str, study_id: str) -> Study:
    with database.reading() as connection:
        study = StoredStudy.read(connection, workspace, study_id)
    return study.view()


def page(database: Database, workspace: str, query: StudyQuery) -> StudyPage:
    with database.reading() as connection:
        rows, cursor = store.page(connection, workspace, query)
    return StudyPage(items=[StoredStudy.from_row(row).view() for row in rows], next_cursor=cursor)


def delete(database: Database, workspace: str, study_id: str) -> None:
    with database.writing() as connection:
        store.find(connection, workspace, study_id, lock=True)
        store.delete(connection, study_id)
        idempotency.forget(connection, study_id)
