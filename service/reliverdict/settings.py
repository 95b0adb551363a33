"""Everything an operator can set, as `RELIVERDICT_*` environment variables."""

import os
from typing import Literal

from pydantic import Field, PositiveFloat, PositiveInt, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict


class SetupError(Exception):
    """The service cannot start until its operator acts, and the message says how."""


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="RELIVERDICT_", env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    database_url: str = Field(default="sqlite:///reliverdict.db", repr=False)
    dask_scheduler: str | None = None
    allow_anonymous: bool = False
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    workers: PositiveInt = min(os.cpu_count() or 1, 8)
    run_lease_seconds: float = Field(default=15, ge=1, le=3600)
    run_attempts: PositiveInt = 4
    shutdown_seconds: PositiveInt = 20

    max_body_bytes: PositiveInt = 128 * 2**20
    max_unpacked_bytes: PositiveInt = 512 * 2**20
    max_nesting: int = Field(default=64, ge=8, le=200)
    max_array_length: PositiveInt = 5_000_000
    max_work: PositiveFloat = 1e12
    max_analysis_seconds: PositiveFloat = 60
    max_queued_runs: PositiveInt = 1000
    max_requests_per_second: PositiveFloat = 2000


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (f"RELIVERDICT_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors())
        raise SetupError("; ".join(faults)) from None
