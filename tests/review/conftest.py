import pytest

from tests.support.browser import Visitor, chromium, serving


@pytest.fixture
def url(runtime):
    with serving(runtime) as address:
        yield address


@pytest.fixture
def stranger(url):
    with Visitor(url) as visitor:
        yield visitor


@pytest.fixture
def approver(runtime, url):
    with Visitor(url) as visitor:
        yield visitor.sign_in_as(runtime)


# Playwright keeps an event loop running in this thread, so it must not outlive the module.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running
