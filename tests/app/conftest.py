import os
from importlib.util import find_spec

import pytest

from tests.app.browsing import Server, chromium, start_browser
from thermoflow.app.engine.engine import Engine
from thermoflow.app.state.files import Files


def require(found, reason):
    """Where a wheel is to be tested, as in CI, nothing may be skipped."""
    if not found:
        (pytest.fail if os.environ.get("THERMOFLOW_INSTALLED") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def engine(tmp_path_factory):
    return Engine(Files(tmp_path_factory.mktemp("tab")))


@pytest.fixture(scope="session")
def _servers():
    started = []
    yield started
    for server in started:
        server.stop()


@pytest.fixture
def server(_servers, tmp_path_factory):
    """One for all tests, unless a test ends it. It must never log an error."""
    installed = os.environ.get("THERMOFLOW_INSTALLED") or find_spec("nicegui")
    require(installed, 'the tests of the workbench\'s page need its extra: pip install -e ".[app]"')
    if not _servers or _servers[-1].process.poll() is not None:
        _servers.append(Server(tmp_path_factory.getbasetemp(), "basic-cycle"))
    before = _servers[-1].log.read_text()
    yield _servers[-1]
    assert "Traceback" not in _servers[-1].log.read_text().removeprefix(before)


@pytest.fixture(scope="module")
def browser():
    require(chromium(), "the tests of the workbench's page need a browser, and there is no Chromium on the PATH")
    require(find_spec("playwright"), 'the tests of the workbench\'s page need Playwright: pip install -e ".[test]"')
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield start_browser(playwright)
