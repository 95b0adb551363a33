"""Logs as one JSON object a line, on standard error."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime

from reliverdict.workflows.keys import PREFIX

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_NOT_EXTRA = {*logging.makeLogRecord({}).__dict__, "message", "color_message"}
_ANY_KEY = re.compile(PREFIX + r"\w+")
_ENCODER = json.JSONEncoder(default=str)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        entry.update(item for item in record.__dict__.items() if item[0] not in _NOT_EXTRA)
        if current := request_id.get():
            entry["request_id"] = current
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        # No header is ever logged, but a client might put its key in a path by mistake.
        return _ANY_KEY.sub("[key]", _ENCODER.encode(entry))


def configure_logs(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for name in ("reliverdict", "uvicorn"):
        logging.getLogger(name).setLevel(level.upper())
