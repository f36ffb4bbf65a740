"""What `mcwidgets app` allows a page with its token, and a page without."""

import json
import re
import shlex
import sys
import uuid
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
import websocket
from jupyter_client.session import Session, json_packer
from jupyter_server.services.kernels.connection.base import deserialize_msg_from_ws_v1, serialize_msg_to_ws_v1
from playwright.sync_api import expect

import mcwidgets as mc
from tests.browser import servers
from tests.browser.downloads import button, download
from tests.browser.stage import PATIENCE, new_page, wait_until
from tests.widgets.samples import glass_former

expect.set_options(timeout=PATIENCE * 1000)
SETTINGS = '{"colour": "green"}'
# The page's connection to its kernel is kept, so that a test can send what the page's controls would not.
KEEP_SOCKET = "window.WebSocket = class extends WebSocket { send(m) { window.socket = this; super.send(m) } }"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The data, and beside it files that Voila, Python or Matplotlib would obey."""
    folder = tmp_path_factory.mktemp("app")
    workspace = mc.Workspace(glass_former(), reference=50)
    mc.export(workspace, folder / "sweeps.csv", "data")
    (copies := folder / ".jupyter_data_dir/mcwidgets/recovery").mkdir(parents=True)
    workspace.save(copies / "recovery-earlier.json")
    workspace.save(folder / "unnamed.json")
    (folder / "settings.json").write_text(SETTINGS)
    for module in ("voila", "nbformat", "bqplot", "xlsxwriter", "ipython_config", "ipykernel_launcher"):
        (folder / f"{module}.py").write_text(f"open({str(folder / f'{module}.ran')!r}, 'w').close()")
    (folder / "voila.json").write_text('{"Voila": {"base_url": "/elsewhere/"}}')
    (folder / "matplotlibrc").write_text("svg.id: obeyed\nsavefig.facecolor: 123456")
    return folder


@pytest.fixture(scope="module")
def plain(folder):
    port = servers.free_port()
    command = ["mcwidgets", "app", "sweeps.csv", "--no-browser", "--port", str(port)]
    with servers.serve(command, folder, port) as address:
        yield address


def visit(browser, address):
    page, errors = new_page(browser)
    page.add_init_script(KEEP_SOCKET)
    page.goto(address)
    page.locator(".lm-TabBar-tab", has_text="Files").click()
    button(page, "Save work").wait_for()
    yield page
    page.close()
    assert not errors


@pytest.fixture(scope="module")
def owner(browser, plain, folder):
    yield from visit(browser, servers.with_token(folder))


@pytest.fixture(scope="module")
def guest(browser, plain, owner):
    yield from visit(browser, f"{plain}/?token=wrong")


def fetch(address):
    parts = urlsplit(address)
    with closing(HTTPConnection(parts.netloc)) as connection:
        connection.request("GET", address.partition(parts.netloc)[2] or "/")
        response = connection.getresponse()
        return response.status, response.read().decode()


def channels(page):
    """The address of a page's kernel, without any token."""
    return page.evaluate("window.socket.url").partition("?")[0]


def connect(address):
    protocols = ["v1.kernel.websocket.jupyter.org"]
    return closing(websocket.create_connection(address, timeout=PATIENCE, subprotocols=protocols))


def send(socket, kind, **content):
    message = Session().msg(kind, content, metadata={"version": "1.0.0"})
    socket.send_binary(serialize_msg_to_ws_v1(message, "shell", json_packer))


def widget_states(socket):
    """Of every widget in the kernel, in sight or not. The answer comes after those to earlier messages."""
    comm = uuid.uuid4().hex
    send(socket, "comm_open", comm_id=comm, target_name="jupyter.widget.control", data={})
    send(socket, "comm_msg", comm_id=comm, data={"method": "request_states"})
    while True:
        _, parts = deserialize_msg_from_ws_v1(socket.recv())
        if (content := json.loads(parts[3])).get("comm_id") == comm:
            return {name: widget["state"] for name, widget in content["data"]["states"].items()}


def test_the_owner_is_asked_before_another_file_is_replaced(owner, folder):
    expect(button(owner, "Recover")).to_be_visible()
    owner.get_by_placeholder("or a path").fill("settings.json")
    button(owner, "Save there").click()
    expect(owner.get_by_text("settings.json exists, and is not saved work")).to_be_visible()
    button(owner, "Keep it").click()
    expect(button(owner, "Replace it")).to_be_hidden()
    assert (folder / "settings.json").read_text() == SETTINGS
    button(owner, "Save there").click()
    button(owner, "Replace it").click()
    expect(owner.get_by_text("Saved to")).to_be_visible()
    assert len(mc.Workspace.load(folder / "settings.json").curves.states) == len(glass_former().states)


def test_nothing_beside_the_data_is_run_or_obeyed(owner, folder):
    assert download(owner, "data.xlsx").read_bytes().startswith(b"PK")
    assert not re.search("obeyed|#123456", download(owner, "data.svg").read_text(encoding="utf-8"))
    assert not list(folder.glob("*.ran"))


def test_a_guest_works_on_the_named_files_but_reaches_no_path(guest, folder):
    before = {path: path.read_bytes() for path in folder.rglob("*.json")}
    expect(guest.get_by_text("Opened without the token")).to_be_visible()
    button(guest, "Lock log aT at 10 °C").click()
    expect(guest.locator(".mcw-rows [aria-pressed=true]")).to_have_count(1)
    assert len(mc.Workspace.load(download(guest, "workspace.json")).locked) == 1
    button(guest, "Open").click()
    expect(button(guest, "Open example")).to_be_visible()

    with connect(channels(guest)) as socket:
        states = widget_states(socket)
        labels = {state.get("description") for state in states.values()}
        assert "Open example" in labels and not labels & {"Save there", "Replace it", "Read", "Recover"}
        for name, state in states.items():
            if state["_model_name"] == "TextModel":
                update = {"method": "update", "state": {"value": str(folder / "unnamed.json")}}
                send(socket, "comm_msg", comm_id=name, data=update)
        send(socket, "execute_request", code="open('executed.json', 'w').close()", silent=False)
        widget_states(socket)
    expect(guest.get_by_text("Paths cannot be read here")).to_be_visible()
    assert {path: path.read_bytes() for path in folder.rglob("*.json")} == before


def test_the_owners_kernel_needs_the_token(owner, folder):
    for query in ("", "?token=", "?token=wrong", "?token=%C3%A9%FF"):
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            connect(channels(owner) + query)
    with connect(f"{channels(owner)}?{urlsplit(servers.with_token(folder)).query}") as socket:
        assert "Save there" in {state.get("description") for state in widget_states(socket).values()}


def test_other_users_can_learn_neither_the_token_nor_a_kernel(owner, guest, plain, folder):
    token, kernel_id = servers.with_token(folder).partition("=")[2], channels(owner).split("/")[-2]
    (server,) = [child for child in psutil.Process().children() if plain.split(":")[-1] in child.cmdline()]
    assert len(server.children()) >= 2
    for process in (server, *server.children()):
        assert token not in str([process.cmdline(), process.environ()])
        assert kernel_id not in str(process.cmdline())
    for kernel in server.children():
        connection = Path(kernel.cmdline()[kernel.cmdline().index("-f") + 1])
        assert json.loads(connection.read_text())["transport"] == "ipc"
        assert connection.parent.stat().st_mode & 0o077 == 0
    assert token not in guest.content() and str(folder / "sweeps.csv") not in guest.content()
    assert token not in str(owner.context.cookies())
    assert (folder / "server.log").read_text().count(token) == 1


@pytest.mark.parametrize(
    "route",
    [
        "api/kernels",
        "voila/api/contents",
        "voila/render/mcwidgets-owner.ipynb",
        "voila/files/mcwidgets-owner.ipynb",
        "voila/files/sweeps.csv",
        "voila/files/{file}",
        "voila/static/{file}",
        "voila/labextensions/{file}",
        "voila/api/themes/{file}",
        "voila/templates/lab/static/{file}",
    ],
)
def test_no_route_gives_a_file_or_a_list(plain, folder, route):
    status, text = fetch(f"{plain}/{route.format(file=folder / 'unnamed.json')}")
    assert status >= 300 and "mcwidgets workspace" not in text


def test_a_private_app_opens_the_browser_with_the_token_and_refuses_others(browser, tmp_path, monkeypatch):
    note = "import sys, pathlib; pathlib.Path('opened').write_text(sys.argv[1])"
    monkeypatch.setenv("BROWSER", f"{shlex.join([sys.executable, '-c', note])} %s")
    port = servers.free_port()
    with servers.serve(["mcwidgets", "app", "--private", "--port", str(port)], tmp_path, port) as address:
        for query in ("", "?token=", "?token=wrong"):
            status, text = fetch(f"{address}/{query}")
            assert status == 403 and "with its token" in text
        page, _ = new_page(browser)
        wait_until(page, lambda: (tmp_path / "opened").exists() and (tmp_path / "opened").read_text())
        opened = (tmp_path / "opened").read_text()
        assert opened.startswith(f"{address}/open/")  # a sandboxed browser could not read a file
        assert servers.with_token(tmp_path).split("token=")[1] not in opened
        assert fetch(f"{address}/open/wrong")[0] == 403
        page.goto(opened, wait_until="commit")
        expect(button(page, "Read")).to_be_visible()
        assert page.url == servers.with_token(tmp_path)
        assert fetch(opened)[0] == 403
        page.close()
