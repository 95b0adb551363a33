"""Two replicas on one database, and SIGKILL."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pytest

from tests.support.models import model_failing_with, simulation_of
from tests.support.postgres import Postgres
from tests.support.servers import eventually, is_gone, problem

WRITERS, BATCHES_EACH = 16, 15


@pytest.fixture
def replicas(serve, database_url):
    """Started together on an empty database, so that they also race to migrate it."""
    return [serve(database_url, run_lease_seconds=2) for _ in range(2)]


def test_sixteen_writers_and_a_sigkill_lose_no_batch_and_count_none_twice(replicas):
    study = replicas[0].create(
        "/v1/studies", critical_probability=0.5, method={"kind": "fixed", "sample_size": 10**9}
    )
    path, urls = f"/v1/studies/{study['id']}/batches", [replica.url for replica in replicas]
    acknowledged, interrupted, in_mid_stream = {}, [], threading.Event()

    def send(http, number, first_choice):
        for url in (urls[first_choice], urls[1]):
            try:
                body, key = {"trials": number, "failures": 1}, {"Idempotency-Key": str(number)}
                return http.post(url + path, json=body, headers=key).json()["sequence"]
            except httpx.TransportError:
                interrupted.append(number)
        raise AssertionError("the surviving replica did not answer")

    def write(writer):
        """Two writers share each batch, as if one had given up waiting and retried."""
        with httpx.Client(timeout=120, trust_env=False) as http:
            for turn in range(2 * BATCHES_EACH):
                number = 1 + turn * WRITERS // 2 + writer // 2
                sequence = send(http, number, writer % 2)
                assert acknowledged.setdefault(number, sequence) == sequence
                if len(acknowledged) > WRITERS * BATCHES_EACH / 3:
                    in_mid_stream.set()

    with ThreadPoolExecutor(WRITERS) as pool:
        writing = pool.map(write, range(WRITERS))
        assert in_mid_stream.wait(120)
        replicas[0].kill()
        list(writing)

    stored = replicas[1].read(path, limit=1000)["items"]
    assert interrupted
    assert {batch["trials"]: batch["sequence"] for batch in stored} == acknowledged
    assert [batch["sequence"] for batch in stored] == list(range(1, WRITERS * BATCHES_EACH + 1))
    study = replicas[1].read(f"/v1/studies/{study['id']}")
    assert (study["trials"], study["failures"]) == (sum(acknowledged), len(acknowledged))


def kill_the_one_at_work(replicas):
    """Returns the survivor."""
    [busy] = [replica for replica in replicas if replica.workers]
    workers = busy.workers
    busy.kill()
    eventually(lambda: all(map(is_gone, workers)))
    return next(replica for replica in replicas if replica is not busy)


def test_another_replica_takes_over_a_run_and_reaches_the_same_result(replicas):
    request = simulation_of(6 * 10**7)
    run = replicas[0].create("/v1/runs", kind="simulation", input=request)
    eventually(lambda: replicas[1].read(f"/v1/runs/{run['id']}")["progress"] > 0)
    survivor = kill_the_one_at_work(replicas)
    result = survivor.finished(run)["result"]
    assert "run started" in survivor.log
    assert result == survivor.create("/v1/analyses/simulation", **request)


def test_a_simulated_study_resumes_at_the_draw_where_it_stopped(replicas):
    def simulate(server):
        design = {"critical_probability": 0.01, "model": model_failing_with(0.01), "seed": 5}
        study = server.create("/v1/studies", max_samples=10**8, alpha=1e-6, **design)
        path = f"/v1/studies/{study['id']}"
        return path, server.create(f"{path}/simulate")

    def history(server, path, run):
        assert server.finished(run)["result"]["trials"] == 10**8
        batches = server.read(f"{path}/batches", limit=1000)["items"]
        return [(batch["trials"], batch["failures"]) for batch in batches]

    path, run = simulate(replicas[0])
    eventually(lambda: replicas[1].read(path)["trials"])
    survivor = kill_the_one_at_work(replicas)
    assert survivor.read(path)["status"] == "open"
    assert history(survivor, path, run) == history(survivor, *simulate(survivor))


def test_a_database_that_is_down_gives_503_until_it_is_back(serve):
    with closing(Postgres()) as postgres:
        server = serve(postgres.new_database())
        path = f"/v1/studies/{server.create('/v1/studies', critical_probability=0.01)['id']}"
        batch = {"json": {"trials": 5, "failures": 0}, "headers": {"Idempotency-Key": "a"}}
        postgres.stop()
        reply = server.http.post(f"{path}/batches", **batch)
        assert problem(reply, 503)["code"] == "database_unavailable"
        assert reply.headers["Retry-After"]
        problem(server.http.get("/health/ready"), 503)
        server.read("/health/live")

        postgres.start()
        assert server.http.post(f"{path}/batches", **batch).json()["study"]["trials"] == 5
        run = server.create("/v1/runs", kind="simulation", input=simulation_of(10))
        assert server.finished(run)["status"] == "succeeded"
        server.stop()
