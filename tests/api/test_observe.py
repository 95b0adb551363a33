from prometheus_client.parser import text_string_to_metric_families

from tests.support.servers import eventually


def requests_counted(api, **labels):
    return sum(
        sample.value
        for family in text_string_to_metric_families(api.http.get("/metrics").text)
        for sample in family.samples
        if sample.name == "reliverdict_request_duration_seconds_count" and sample.labels == labels
    )


def test_a_request_is_logged_as_json_under_the_id_that_it_was_given(api):
    reply = api.http.get("/v1/studies", headers={"X-Request-Id": "trace-1"})
    assert reply.headers["X-Request-Id"] == "trace-1"
    [entry] = eventually(lambda: [e for e in api.log_entries if e.get("request_id") == "trace-1"])
    assert (entry["method"], entry["path"], entry["status"]) == ("GET", "/v1/studies", 200)


def test_an_unusable_request_id_is_replaced(api):
    reply = api.http.get("/nowhere", headers={"X-Request-Id": '"}, {"forged": 1'})
    assert reply.headers["X-Request-Id"].isalnum()


def test_requests_are_counted_by_operation_and_not_by_path(api):
    before = requests_counted(api, operation="get_study", status="404")
    for digit in "012":
        api.http.get(f"/v1/studies/{digit * 32}")
    assert requests_counted(api, operation="get_study", status="404") == before + 3
