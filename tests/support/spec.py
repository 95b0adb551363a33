"""The committed OpenAPI document."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[2]
SPEC_FILE = ROOT / "openapi/openapi.json"
SPEC = json.loads(SPEC_FILE.read_text())


def operations(spec=SPEC):
    for path, methods in spec["paths"].items():
        for method, operation in methods.items():
            yield method, path, operation
