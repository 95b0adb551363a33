"""The `reliverdict` command. Each command imports what it needs, so that `--help` is quick."""

import sys

import typer

from reliverdict.cli import keys, operate, verify

app = typer.Typer(
    name="reliverdict",
    help="Is this reliable enough? Verdicts with a stated risk of being wrong.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(verify.app)
app.add_typer(operate.app)
app.add_typer(keys.app, name="keys")


def main() -> None:
    from reliverdict.core.errors import InputError
    from reliverdict.schemas.problems import ServiceError
    from reliverdict.settings import SetupError

    try:
        app()
    except (InputError, ServiceError, SetupError) as error:
        sys.exit(f"error: {error}")
