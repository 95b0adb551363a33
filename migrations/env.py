"""Runs the migrations in the locked transaction that `reliverdict.store.schema` opened."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
