"""What any release stored opens whole in this one. `freeze` makes the dumps."""

import json
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from reliverdict import __version__
from tests.support.servers import problem

RELEASES = sorted(Path(__file__).with_name("released").glob("*/"))
REWORDED = ("summary", "warnings")


def restore(release, url, request):
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            connection.executescript((release / "sqlite.sql").read_text(encoding="utf-8"))
    else:
        psql = request.getfixturevalue("postgres").programs / "psql"
        options = ["--quiet", "--set", "ON_ERROR_STOP=1", "--file", release / "postgresql.sql"]
        subprocess.run([psql, *options, url], check=True, stdout=subprocess.DEVNULL)


def assert_whole(then, now, where):
    """Fields may have been added since, and sentences reworded."""
    if isinstance(then, dict):
        for name in then.keys() - {*REWORDED, "software_version"}:
            assert_whole(then[name], now[name], f"{where}/{name}")
    elif isinstance(then, list):
        for index, pair in enumerate(zip(then, now, strict=True)):
            assert_whole(*pair, f"{where}/{index}")
    else:
        assert now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then), where


def test_this_release_has_a_dump():
    assert __version__ in [release.name for release in RELEASES]


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_released_database_opens_whole_and_its_work_resumes(
    release, database_url, serve, request
):
    restore(release, database_url, request)
    frozen = json.loads((release / "answers.json").read_text(encoding="utf-8"))
    server = serve(database_url)
    keys = {name: {"Authorization": f"Bearer {key}"} for name, key in frozen["keys"].items()}
    problem(server.http.get("/v1/studies", headers=keys["revoked"]), 401)
    problem(server.http.post("/v1/studies", headers=keys["read_only"]), 403)
    assert server.http.get("/v1/studies", headers=keys["read_only"]).json()["items"] == []
    server.http.headers.update(keys["valid"])
    for path, answer in frozen["answers"].items():
        assert_whole(answer, server.http.get(path).json(), path)

    def named(collection, name):
        [item] = server.read(collection, name=name)["items"]
        return f"{collection}/{item['id']}"

    batches = named("/v1/studies", "open") + "/batches"
    first = {"json": {"trials": 200, "failures": 1}, "headers": {"Idempotency-Key": "first"}}
    assert server.http.post(batches, **first).headers["Idempotent-Replayed"] == "true"
    study = server.create(batches, trials=900, failures=0)["study"]
    assert (study["trials"], study["failures"], study["verdict"]) == (1104, 1, "safe")

    results = named("/v1/studies", "workers") + "/results"
    study = server.create(results, results=[{"index": 1, "response": 0}])["study"]
    assert (study["trials"], study["failures"]) == (3, 1)

    [program] = server.read("/v1/growth-programs")["items"]
    added = server.create(f"/v1/growth-programs/{program['id']}/events", kind="review", name="CDR")
    assert added["sequence"] == program["event_count"] + 1

    [cut] = server.read("/v1/runs", name="cut")["items"]
    assert server.finished(cut)["result"]["trials"] == 20_000_000
