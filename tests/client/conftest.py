import pytest

from reliverdict.client import Client


@pytest.fixture
def client(api):
    with Client(api.url) as connected:
        yield connected


@pytest.fixture
def pauses(monkeypatch):
    """The pauses between attempts, which are noted and not waited for."""
    noted = []
    monkeypatch.setattr("reliverdict.client.connection.sleep", noted.append)
    return noted
