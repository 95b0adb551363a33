"""Growth programs and their events."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "growth_programs",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("workspace", sa.String(200), nullable=False),
        sa.Column("name", sa.String(200)),
        sa.Column("design", sa.Text(), nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("event_count", sa.BigInteger(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_growth_programs"),
    )
    op.create_index("ix_growth_programs_workspace_id", "growth_programs", ["workspace", "id"])
    op.create_table(
        "growth_events",
        sa.Column("program_id", sa.String(32), nullable=False),
        sa.Column("sequence", sa.BigInteger(), nullable=False, autoincrement=False),
        sa.Column("review", sa.String(200)),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("verdict", sa.String(16), nullable=False),
        sa.Column("reliability", sa.Double(), nullable=False),
        sa.Column("probability_met", sa.Double(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("program_id", "sequence", name="pk_growth_events"),
        sa.ForeignKeyConstraint(
            ["program_id"],
            ["growth_programs.id"],
            name="fk_growth_events_program_id",
            ondelete="CASCADE",
        ),
    )
