import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent


@pytest.mark.parametrize(
    "linter",
    [
        ["hadolint", "Dockerfile"],
        ["check-jsonschema", "--builtin-schema", "vendor.compose-spec", "docker-compose.yml"],
    ],
    ids=lambda linter: linter[0],
)
def test_the_container_files_pass_their_linters(linter):
    linted = subprocess.run([TOOLS / linter[0], *linter[1:]], cwd=ROOT, capture_output=True)
    assert linted.returncode == 0, linted.stdout


def test_only_the_replicas_are_published_and_only_on_loopback():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    published = {name: s["ports"] for name, s in compose["services"].items() if "ports" in s}
    assert published == {"api": ["127.0.0.1:8000:8000"], "second-api": ["127.0.0.1:8001:8000"]}
    for name in compose["services"].keys() - published:
        networks = compose["services"][name]["networks"]
        assert all(compose["networks"][network]["internal"] for network in networks)
