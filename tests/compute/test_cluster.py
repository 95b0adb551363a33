"""A real Dask scheduler and two workers, on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest

from tests.support.analyses import analyze
from tests.support.models import ENDLESS, simulation_of
from tests.support.servers import eventually


@pytest.fixture
def cluster(tmp_path):
    address_file = tmp_path / "scheduler.json"
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", address_file]
    shared += ["--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as running:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *shared]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            running.enter_context(process)
            running.callback(process.kill)
            return psutil.Process(process.pid)

        start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        eventually(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        address = json.loads(address_file.read_text())["address"]
        yield SimpleNamespace(address=address, workers=workers)


def under_way(server, run):
    eventually(lambda: server.read(f"/v1/runs/{run['id']}")["progress"] > 0)


def stored_form(result):
    return result.model_dump(mode="json")


def test_a_cluster_gives_the_serial_result_even_when_a_worker_is_killed(serve, cluster):
    server = serve(dask_scheduler=cluster.address)
    fit = {"data": {"failures": [3, 5, 9, 11, 17, 30]}, "families": ["weibull", "gamma"]}
    fit |= {"bounds": "bootstrap", "resamples": 2000, "seed": 1}
    run = server.finished(server.create("/v1/runs", kind="fit", input=fit))
    assert run["result"] == stored_form(analyze("fit", **fit))

    request = simulation_of(6 * 10**7)
    run = server.create("/v1/runs", kind="simulation", input=request)
    under_way(server, run)
    max(cluster.workers, key=lambda w: sum(map(seconds_of, w.children()))).kill()
    assert server.read(f"/v1/runs/{run['id']}")["status"] == "running"
    assert server.finished(run)["result"] == stored_form(analyze("simulation", **request))
    assert not server.workers


def seconds_of(process):
    return process.cpu_times().user


def test_both_workers_take_chunks_and_both_stop_when_the_run_is_cancelled(serve, cluster):
    def seconds_spent_during_a_second():
        before = [seconds_of(worker) for worker in cluster.workers]
        time.sleep(1)
        return [seconds_of(w) - then for w, then in zip(cluster.workers, before, strict=True)]

    server = serve(dask_scheduler=cluster.address)
    run = server.create("/v1/runs", kind="simulation", input=ENDLESS)
    under_way(server, run)
    eventually(lambda: min(seconds_spent_during_a_second()) > 0.15)
    server.create(f"/v1/runs/{run['id']}/cancel")
    eventually(lambda: not any(worker.children() for worker in cluster.workers))
    assert eventually(lambda: max(seconds_spent_during_a_second()) < 0.1)


def test_a_run_waits_for_a_scheduler_that_is_not_there(serve):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        server = serve(dask_scheduler=address, run_attempts=1)
        run = server.create("/v1/runs", kind="simulation", input=ENDLESS)
        eventually(lambda: server.log.count("run started") == 2)
    assert "run postponed" in server.log
    assert server.read(f"/v1/runs/{run['id']}")["status"] in ("queued", "running")
