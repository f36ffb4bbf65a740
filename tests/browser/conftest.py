import pytest

from tests.browser.stage import find_chromium, launch, open_stage


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: Playwright's event loop must be gone before other tests run theirs."""
    if find_chromium() is None:
        pytest.skip("no Chromium on PATH; install it, or name it in MCWIDGETS_BROWSER")
    with launch() as browser:
        yield browser


@pytest.fixture(scope="module")
def shared_stage(browser, request, tmp_path_factory):
    """Under Voila, unless a module parametrizes this fixture with "lab"."""
    with open_stage(browser, getattr(request, "param", "voila"), tmp_path_factory.mktemp("stage")) as stage:
        yield stage


@pytest.fixture
def stage(shared_stage):
    """The module's page. A test fails if it leaves an error in the console."""
    yield shared_stage
    shared_stage.page.mouse.up()
    shared_stage.page.evaluate("window.latency = 0")
    errors = shared_stage.errors[:]
    shared_stage.errors.clear()
    assert not errors
