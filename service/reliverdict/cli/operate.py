"""Commands for those who run the service."""

import json
from typing import Annotated

import typer

app = typer.Typer()

_PANEL = "Service"


@app.command(rich_help_panel=_PANEL)
def serve(
    host: Annotated[str, typer.Option(help="Any but loopback needs a key first.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
) -> None:
    """Migrate the database, then serve the API. Settings are RELIVERDICT_* variables."""
    from reliverdict.api import server
    from reliverdict.settings import read_settings

    server.serve(read_settings(), host, port)


@app.command(rich_help_panel=_PANEL)
def migrate() -> None:
    """Bring the database to this release's schema."""
    from reliverdict.settings import read_settings
    from reliverdict.workflows.setup import migrated_database

    with migrated_database(read_settings()) as database:
        typer.echo(f"{database.engine.url} is up to date.")


@app.command(rich_help_panel=_PANEL)
def openapi() -> None:
    """Print the OpenAPI document, from which clients are generated."""
    from reliverdict.api.app import describe_app

    typer.echo(json.dumps(describe_app().openapi(), indent=1))
