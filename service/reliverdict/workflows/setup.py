"""Opening the database, for `serve` and for the commands that manage it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from reliverdict.settings import Settings
from reliverdict.store.database import Database
from reliverdict.store.schema import migrate


@contextmanager
def migrated_database(settings: Settings) -> Iterator[Database]:
    with closing(Database(settings.database_url)) as database:
        migrate(database)
        yield database
