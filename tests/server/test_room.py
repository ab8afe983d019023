"""Serving a room: the token, what a visitor cannot do, the kernels, and a page that has lost its own."""

import errno
import json
import re
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit
from uuid import uuid4

import psutil
import pytest
import websocket
from playwright.sync_api import expect

import idm_explore as idm
from helpers.pages import headline
from helpers.visitor import Visitor
from helpers.watching import eventually, get, kernels, posix_only, process_of, sockets_of
from idm_explore.cli import dashboard, main
from idm_explore.course.lessons import LESSONS
from idm_explore.server.resources import NOTEBOOKS

ELSEWHERE = "192.0.2.7"  # reserved for documentation; nothing here binds or connects to it


@pytest.fixture(scope="module")
def room(launch):
    with launch("--no-browser", "--token", "--warm", "1") as server:
        server.address = f"{server.url}?token={server.token}"
        yield server


@pytest.fixture(scope="module")
def visitor(room):
    with Visitor(room.address) as admitted:
        yield admitted


def peak(**settings):
    return f"{idm.explore(**settings).result.peak_prevalence:.1%}"


def open_dashboard(page, url):
    page.goto(url)
    expect(headline(page).first).to_be_visible()
    return json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]


@pytest.mark.parametrize(
    ("host", "asked", "length"),
    [("127.0.0.1", False, 0), ("127.0.0.2", True, 12), ("0.0.0.0", False, 12), (ELSEWHERE, False, 12)],
)
def test_only_loopback_goes_without_a_token(host, asked, length):
    tokens = {dashboard.new_token(host, asked) for _ in range(5)}
    assert [len(token) for token in tokens] == ([length] * 5 if length else [0])


def test_all_interfaces_are_announced_by_addresses_that_others_can_use(monkeypatch):
    monkeypatch.setattr("jupyter_client.localinterfaces.public_ips", lambda: [ELSEWHERE])
    assert dashboard.addresses("0.0.0.0", 8866, "abc") == [f"http://{ELSEWHERE}:8866/?token=abc"]


def test_the_address_of_another_computer_is_named(monkeypatch, capsys):
    def refuse(address):
        raise OSError(errno.EADDRNOTAVAIL, "")

    monkeypatch.setattr(dashboard.socket, "create_server", refuse)
    assert main(["--host", ELSEWHERE]) == 1
    assert f"{ELSEWHERE} is not an address" in capsys.readouterr().err


@pytest.mark.parametrize("words", ["--host=", "--host=my-laptop", "--warm=-1", "--max-pages=0"])
def test_a_bad_option_is_named(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([words])
    assert f"{words.partition('=')[2]!r} is not a" in capsys.readouterr().err


def test_jupyterlab_is_not_served_to_a_room(tmp_path, capsys):
    assert main(["--host", "127.0.0.2", "lab", str(tmp_path / "course")]) == 1
    assert "--host is for the dashboard" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("path", ["/", "/?token=wrong", f"/{LESSONS[1].notebook}", "/?a=%22%3E%3Cscript%3E"])
def test_no_page_without_the_token(room, path):
    status, html = get(room.url, path)
    assert status == 403 and "needs a token" in html
    assert room.token not in html and "<script" not in html
    assert ("not right" in html) == ("wrong" in path)


def test_no_kernel_without_the_token(room, visitor):
    path = f"api/kernels/{visitor.kernel}"
    assert get(room.url, f"/{path}")[0] == 403
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        websocket.create_connection(f"ws{room.url[4:]}{path}/channels", http_no_proxy=["*"], timeout=60)


def test_the_cookie_opens_lessons_and_a_shared_link_holds_no_token(room, page):
    open_dashboard(page, f"{room.address}&incidence_level=2")
    assert page.url == f"{room.url}?incidence_level=2"
    page.get_by_role("button", name="Keep and share").click()
    field = page.get_by_label("Link to this state")
    expect(field).to_have_value(re.compile("^http"))
    link = field.input_value()
    assert room.token not in link + page.content()
    page.goto(room.url + LESSONS[0].notebook)
    expect(page.get_by_role("heading", name=LESSONS[0].title).first).to_be_visible()

    page.context.clear_cookies()  # as a neighbour who was sent the link
    page.goto(link)
    page.get_by_label("Token").fill(room.token)
    page.get_by_role("button", name="Open the page").click()
    expect(headline(page).first).to_have_text(peak(incidence_level=2))
    assert page.url == link


@pytest.mark.parametrize("channel", ["shell", "control"])
def test_code_sent_to_the_kernel_is_not_run(visitor, tmp_path, channel):
    marker = tmp_path / "ran"
    request = {"code": f"open({str(marker)!r}, 'w').close()", "silent": False}
    sent = visitor.send("execute_request", request, channel)
    visitor.move("incidence_level", 2.0 if channel == "shell" else 1.5)  # answered, so the connection works
    assert sent not in {message.parent for message in visitor.heard} and not marker.exists()


def test_a_query_stays_text(room, tmp_path):
    marker = tmp_path / "ran"
    with Visitor(f"{room.address}&x=1") as first:
        query = f"'+str(open('{marker}','w'))+'\\"
        assert first.request("GET", f"/?{query}") == 200
    assert not marker.exists()


def test_the_rest_routes_start_and_list_nothing(room, visitor):
    own = f"/api/kernels/{visitor.kernel}"
    process = process_of(room, visitor.kernel)
    for path in "/api/kernels", "/api/sessions", "/api/terminals", "/api/kernelspecs", f"{own}/restart":
        assert visitor.request("GET", path) == visitor.request("POST", path, b"{}") == 404, path
    unknown = str(uuid4())
    for method in "POST", "PUT":
        assert visitor.request(method, f"/api/kernels/{unknown}", b"{}") == 405
    assert visitor.request("GET", f"/api/kernels/{unknown}") == 404
    assert visitor.request("GET", own) == 200 and process.is_running()


@pytest.mark.parametrize(
    "route",
    ["", "files/", "api/contents/", "voila/files/", "voila/render/", "voila/api/contents/", "voila/static/"]
    + ["voila/templates/idm-explore/static/", "voila/labextensions/", "voila/api/themes/"],
)
def test_no_route_serves_a_file(room, tmp_path, route):
    private = tmp_path / "private.css"
    private.write_text("not for the class")
    climb = "../" * 12 + str(private).lstrip("/")
    for name in str(private), climb, quote(climb, safe=""), "../README.md", f"{NOTEBOOKS}/dashboard.ipynb":
        status, body = get(room.url, f"/{route}{name}", Authorization=f"token {room.token}")
        assert status in (403, 404) and "not for the class" not in body, name


@posix_only
def test_warm_kernels_open_links_keep_apart_and_end_with_ctrl_c(launch, shown_peak):
    with ExitStack() as stack:
        server = stack.enter_context(
            launch("--no-browser", "--host", "127.0.0.2", env={"OPENBLAS_NUM_THREADS": "2"})
        )
        assert urlsplit(server.url).hostname == "127.0.0.2"
        assert eventually(lambda: len(kernels(server)) == 2)
        warm = kernels(server)
        first, second = (
            stack.enter_context(Visitor(server.url + query)) for query in ("?incidence_level=2", "")
        )
        assert {process_of(server, v.kernel) for v in (first, second)} == set(warm)
        assert warm[0].environ()["OPENBLAS_NUM_THREADS"] == "1"
        assert "Lessons" in first.text("lessons")
        second.move("incidence_level", 0.5)
        for one, level in (first, 2), (second, 0.5):
            one.refresh()
            assert shown_peak(one) == peak(incidence_level=level)
        assert eventually(lambda: len(kernels(server)) == 4)
        started = kernels(server)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    assert not any(kernel.is_running() for kernel in started)
    assert "Ctrl-C" in server.log.read_text().splitlines()[-1]  # nothing follows the greeting


def test_beyond_the_limit_a_visitor_waits_until_a_tab_is_closed(launch, page):
    def arrive(url):
        try:
            return Visitor(url)
        except HTTPError as error:
            with error:
                return error.code

    options = "--no-browser", "--max-pages", "1", "--warm", "0"  # a spare would be counted below
    with launch(*options) as server, ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(arrive, [server.url] * 4))
        assert outcomes.count(503) == 3 and len(kernels(server)) == 1
        with next(outcome for outcome in outcomes if outcome != 503):
            page.goto(server.url)
            expect(page.get_by_role("heading")).to_contain_text("places are taken")
        own = process_of(server, open_dashboard(page, server.url))
        page.goto("about:blank")
        assert eventually(lambda: not own.is_running())


@posix_only
def test_a_page_says_when_its_kernel_or_server_has_gone(launch, page):
    notice = page.get_by_role("alertdialog")
    with launch("--no-browser", "--warm", "1") as server:
        kernel = open_dashboard(page, server.url)
        expect(notice).to_be_hidden()
        process_of(server, kernel).kill()
        expect(notice).to_contain_text("This page has stopped")
        page.get_by_role("button", name="Keep reading").click()
        expect(notice).to_be_hidden()
        page.get_by_role("slider").first.press("End")
        page.get_by_role("button", name="Reload the page").click()
        expect(notice).to_be_hidden()
        expect(headline(page).first).to_have_text(peak())

        page.context.set_offline(True)
        expect(notice).to_contain_text("The server cannot be reached")
        page.context.set_offline(False)
        expect(notice).to_be_hidden()
        page.get_by_role("slider", name="Incidence i").press("End")
        expect(headline(page).first).not_to_have_text(peak())
    expect(notice).to_contain_text(re.compile("cannot be reached|has stopped"))


@posix_only
def test_a_page_says_when_its_kernel_dies_at_the_start(launch, page):
    with launch("--no-browser", "--warm", "0") as server:
        page.goto(server.url, wait_until="commit")
        eventually(lambda: kernels(server), pause=0.001)
        kernels(server)[0].kill()
        expect(page.get_by_text("stopped while it was loading")).to_be_visible()
        expect(page.get_by_text("Getting the page ready")).to_be_hidden()
        page.wait_for_load_state()
        open_dashboard(page, server.url)


@posix_only
def test_kernels_do_not_compete_for_ports(room, visitor):
    assert sockets_of(process_of(room, visitor.kernel)).count(visitor.kernel[:13]) >= 5


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its kernels")
def test_kernels_outlive_their_origin_but_not_the_server(launch, shown_peak):
    with launch("--no-browser", "--warm", "0") as server, ExitStack() as stack:
        first = stack.enter_context(Visitor(server.url))
        (origin,) = psutil.Process(server.process.pid).children()
        assert origin.num_threads() == 1  # or forking would not be safe
        origin.kill()
        assert eventually(lambda: origin.status() == psutil.STATUS_ZOMBIE)
        second = stack.enter_context(Visitor(server.url))
        time.sleep(2)
        for each in first, second:
            each.move("incidence_level", 2)
            assert shown_peak(each) == peak(incidence_level=2)
        with first:
            kernel = process_of(server, second.kernel)
        server.process.kill()
        assert eventually(lambda: not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE)
