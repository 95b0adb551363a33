"""Through the service, since pytest's own threads make its process unfit to fork."""

import sys

import pytest

from tests.support.analyses import analyze
from tests.support.models import ENDLESS, simulation_of
from tests.support.servers import eventually, is_gone

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def forks_of(server):
    return eventually(lambda: [fork for worker in server.workers for fork in worker.children()])


def test_forks_give_the_serial_result_even_when_one_is_killed(api):
    request = simulation_of(10**8)
    run = api.create("/v1/runs", kind="simulation", input=request)
    forks_of(api)[0].kill()
    assert api.finished(run)["result"] == analyze("simulation", **request).model_dump(mode="json")


def test_forks_end_when_their_run_is_cancelled(api):
    run = api.create("/v1/runs", kind="simulation", input=ENDLESS)
    forks = eventually(lambda: len(found := forks_of(api)) == 2 and found)
    api.create(f"/v1/runs/{run['id']}/cancel")
    eventually(lambda: all(map(is_gone, forks)))
