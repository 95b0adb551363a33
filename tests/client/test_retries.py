"""Lost and refused requests, through a transport that loses or refuses them."""

from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import httpx
import pytest

from reliverdict.client import Client, ClientError
from tests.support.models import model_failing_with


class LosingReplies(httpx.HTTPTransport):
    """Delivers every request, and loses two replies in three after the service has committed."""

    def __init__(self):
        super().__init__()
        self.sent = 0

    def handle_request(self, request):
        reply = super().handle_request(request)
        reply.read()
        self.sent += 1
        if self.sent % 3:
            raise httpx.ReadError("connection reset")
        return reply


def scripted(*replies, **options):
    """A client that gets these replies in turn, and the list of the requests that it sends."""
    sent = []

    def reply(request):
        sent.append(request)
        return replies[len(sent) - 1]

    return Client("http://127.0.0.1", transport=httpx.MockTransport(reply), **options), sent


def refusal(status, retry_after="0"):
    problem = {"title": "", "status": status, "code": "new_code", "detail": "no", "errors": []}
    return httpx.Response(status, json=problem, headers={"Retry-After": retry_after})


def test_what_is_sent_three_times_is_stored_once(api, client, pauses):
    with Client(api.url, transport=LosingReplies()) as unlucky:
        study = unlucky.studies.create(critical_probability=0.01, name="sent three times")
        for _ in range(2):
            unlucky.studies.add_batch(study.id, trials=10, failures=0)
        assert [each.trials for each in client.studies.list(name=study.name)] == [20]
        unlucky.studies.delete(study.id)
    assert len(pauses) == 8


def test_lost_replies_cost_the_loop_no_draw_and_count_none_twice(api, pauses):
    with Client(api.url, transport=LosingReplies()) as unlucky:
        design = {"model": model_failing_with(0.001), "max_samples": 12}
        study = unlucky.studies.create(critical_probability=0.01, **design)
        study = unlucky.studies.evaluate(study.id, lambda _: -1, workers=3)
    assert (study.trials, study.draw_count, study.late_trials) == (12, 12, 0)


def test_a_request_that_was_given_up_can_be_repeated_with_its_key(api, client, pauses):
    study = client.studies.create(critical_probability=0.01)
    with (
        Client(api.url, transport=LosingReplies(), retries=1) as unlucky,
        pytest.raises(ClientError, match="connection reset") as raised,
    ):
        unlucky.studies.add_batch(study.id, trials=10, failures=0)
    assert (raised.value.code, raised.value.status) == ("connection_failed", None)
    key = raised.value.idempotency_key
    again = client.studies.add_batch(study.id, trials=10, failures=0, idempotency_key=key)
    assert again.study.trials == client.studies.get(study.id).trials == 10


def test_the_pauses_double_until_the_retries_run_out(pauses):
    client, sent = scripted(*[refusal(503)] * 5, retries=4)
    with pytest.raises(ClientError) as raised:
        client.studies.create(critical_probability=0.01)
    assert (raised.value.status, raised.value.code, len(sent)) == (503, "new_code", 5)
    assert len({request.headers["Idempotency-Key"] for request in sent}) == 1
    for pause, longest in zip(pauses, [0.25, 0.5, 1, 2], strict=True):
        assert longest / 2 <= pause <= longest


def test_retry_after_is_obeyed_in_both_its_forms_and_within_reason(pauses):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=200), usegmt=True)
    refusals = [refusal(429, text) for text in ("7", later, "soon", "86400")]
    client, _ = scripted(*refusals, httpx.Response(204))
    client.studies.delete("1")
    assert pauses == [
        pytest.approx(7.2, abs=0.1),
        pytest.approx(180, abs=21),
        pytest.approx(0.75, abs=0.25),
        pytest.approx(301.5, abs=0.5),
    ]


@pytest.mark.parametrize("status", [401, 404, 409, 422, 500])
def test_other_refusals_are_final(status):
    client, sent = scripted(refusal(status))
    with pytest.raises(ClientError) as raised:
        client.studies.get("1")
    assert (raised.value.status, len(sent)) == (status, 1)


@pytest.mark.parametrize("status", [200, 302, 403])
def test_a_page_from_some_other_server_is_named_as_such(status):
    client, _ = scripted(httpx.Response(status, html="<h1>Sign in</h1>"))
    with pytest.raises(ClientError, match="Sign in") as raised:
        client.studies.get("1")
    assert (raised.value.code, raised.value.status) == ("unexpected_answer", status)


def test_the_key_is_sent_as_a_bearer_token_without_its_line_end():
    client, sent = scripted(httpx.Response(204), key="secret\n")
    client.runs.delete("1")
    assert sent[0].headers["Authorization"] == "Bearer secret"
