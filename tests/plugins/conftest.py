from urllib.parse import urlsplit

import httpx
import pytest

from tests.support.ats.office import FAKES, Office


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """A test that forgets to name its fake must fail, and never call a vendor."""
    send = httpx.HTTPTransport.handle_request

    def guarded(transport, request):
        assert urlsplit(str(request.url)).hostname == "127.0.0.1"
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", guarded)


@pytest.fixture(params=FAKES)
def vendor(request):
    """Parametrize `vendor` to run a test against fewer of them."""
    return request.param


@pytest.fixture
def fake(vendor):
    with FAKES[vendor]() as server:
        yield server


@pytest.fixture
def office(runtime, fake):
    return Office(runtime, fake)
