from tests.support.spec import operations


def test_docs_lists_every_route_offline_and_execute_runs_an_example(page):
    page.goto("/docs")
    route = page.locator(".opblock", has=page.locator('[data-path="/v1/analyses/binomial-test"]'))
    route.locator(".opblock-summary-control").click()
    assert page.locator(".opblock").count() == len(list(operations()))

    with page.expect_response("**/v1/analyses/binomial-test") as answer:
        route.get_by_role("button", name="Execute").click()
    assert answer.value.status == 200
    assert '"verdict": "safe"' in route.locator(".live-responses-table").inner_text()
