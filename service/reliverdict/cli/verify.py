"""`reliverdict verify`"""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()

_MOST_SHOWN = 20


@app.command(rich_help_panel="Without a server")
def verify(
    file: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, help="A study's /record, as JSON.")
    ],
) -> None:
    """Reach a study's verdict again from its record. Exits 0 only if the record is consistent."""
    from reliverdict.schemas.parsing import parse
    from reliverdict.schemas.records import StudyRecord
    from reliverdict.workflows.studies import verification

    found = verification.verify(parse(file.read_bytes(), StudyRecord))
    for fault in found.faults[:_MOST_SHOWN]:
        typer.echo(f"{fault.pointer}: {fault.detail}")
    if len(found.faults) > _MOST_SHOWN:
        typer.echo(f"... and {len(found.faults) - _MOST_SHOWN:,} more.")
    if found.faults:
        typer.echo(f"The record is INCONSISTENT. Its batches give the verdict {found.verdict}.")
        raise typer.Exit(1)
    typer.echo(f"The record is consistent. {found.summary}")
