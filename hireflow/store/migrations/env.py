"""Alembic's entry point. `hireflow.store.schema` supplies the connection and the transaction."""

from alembic import context

from hireflow.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
)
with context.begin_transaction():
    context.run_migrations()
