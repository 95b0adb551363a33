"""Serves the application until it is told to stop."""

import gc
from importlib.util import find_spec

import uvicorn
from starlette.types import ASGIApp

from reliverdict.api.access import HOW_TO_OPEN, is_loopback
from reliverdict.api.app import create_app
from reliverdict.api.logs import configure_logs
from reliverdict.settings import Settings, SetupError
from reliverdict.workflows import keys
from reliverdict.workflows.service import Service
from reliverdict.workflows.setup import migrated_database


def serve(settings: Settings, host: str, port: int) -> None:
    configure_logs(settings.log_level)
    if settings.dask_scheduler and not find_spec("distributed"):
        raise SetupError("a Dask scheduler is set: install reliverdict with the `cluster` extra")
    with migrated_database(settings) as database:
        if not (is_loopback(host) or settings.allow_anonymous or keys.every(database)):
            raise SetupError(f"will not listen on {host} without keys: {HOW_TO_OPEN}")
        listen(create_app(Service(settings, database)), settings, host, port)


def listen(app: ASGIApp, settings: Settings, host: str, port: int) -> None:
    gc.freeze()  # Spares every later collection a walk through all that was imported.
    uvicorn.run(
        app,
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=settings.shutdown_seconds,
    )
