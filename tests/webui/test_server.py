"""Under waitress, over real sockets on loopback."""

import http.client
import io
import json
import re
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlsplit

import pytest
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from webui import create_app
from webui.limits import MAX_UPLOAD_BYTES


def ask(url, method, path, body=None, headers=None):
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)) as connection:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response.status, json.loads(response.read())


def best_title(url, wav):
    boundary, form = encode_multipart({"audio": FileStorage(io.BytesIO(wav), "hum.wav")})
    headers = {"Content-Type": f'multipart/form-data; boundary="{boundary}"'}
    status, reply = ask(url, "POST", "/api/v1/search", form, headers)
    assert status == 200, reply
    return reply["matches"][0]["title"]


@pytest.mark.parametrize("sent", [0, MAX_UPLOAD_BYTES + 1])
def test_an_oversized_upload_is_refused_whether_or_not_it_is_sent(url, sent, monkeypatch):
    monkeypatch.setattr("webui.server.LINGER_S", 120)
    headers = {"Content-Length": MAX_UPLOAD_BYTES + 1}
    assert ask(url, "POST", "/api/v1/search", bytes(sent), headers) == (
        413,
        {"error": "the request is larger than the limit of 50 MB"},
    )


def test_a_malformed_request_gets_json_too(url):
    reply = ask(url, "POST", "/api/v1/search", headers={"Content-Length": "some"})
    assert reply == (400, {"error": "bad request"})


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8000", 200),
        ("127.0.0.1", 200),
        ("[::1]:8000", 200),
        ("music.example", 403),
        ("localhost.example", 403),
        ("[", 403),
    ],
)
def test_a_local_server_answers_only_to_local_names(url, host, status):
    assert ask(url, "GET", "/healthz", headers={"Host": host})[0] == status


def test_add_and_remove_while_it_serves(library, serve, hanauta, hum, spare_song, tmp_path):
    copy = shutil.copytree(library, tmp_path / "library")
    steady, spare, done = hum("Ode to Joy"), hum("Auld Lang Syne"), threading.Event()

    def keep_searching():
        titles = set()
        while not done.wait(0.05):
            titles.add(best_title(url, steady))
        return titles

    def has_spare():
        listed = ask(url, "GET", "/api/v1/songs?q=auld")[1]["total"] == 1
        assert listed == (best_title(url, spare) == "Auld Lang Syne")
        return listed

    with serve(create_app(copy)) as url, ThreadPoolExecutor(1) as pool:
        titles = pool.submit(keep_searching)
        try:
            assert not has_spare()
            assert hanauta("add", "--library", copy, spare_song).exit_code == 0
            assert has_spare()
            assert hanauta("remove", "--library", copy, spare_song).exit_code == 0
            assert not has_spare()
        finally:
            done.set()
        assert titles.result() == {"Ode to Joy"}


def test_serve_without_a_library_serves_the_demo_and_says_so(hum):
    command = [sys.executable, "-m", "tools", "serve", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            assert ask(url, "GET", "/healthz")[1]["demo"]
            assert best_title(url, hum("Happy Birthday to You")) == "Happy Birthday to You"
        finally:
            server.terminate()
        assert "serving the demo tunes" in server.stderr.read()


def test_a_port_in_use_is_one_line(hanauta, library):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = hanauta("serve", "--library", library, "--port", port)
    assert result.exit_code == 1
    assert result.stderr == (
        f"hanauta: 127.0.0.1:{port}: address already in use; try another --host or --port\n"
    )


def test_a_folder_that_is_no_library_is_not_hidden_by_the_demo(hanauta, music):
    result = hanauta("serve", "--library", music, "--port", 0)
    assert result.exit_code == 1
    assert result.stderr.startswith(f"hanauta: {music}")


def test_the_load_run(hanauta, library, hum, tunes, tmp_path):
    (tmp_path / "ode.wav").write_bytes(hum("Ode to Joy"))
    (tmp_path / "text.wav").write_text("not a hum")
    (tmp_path / "queries.tsv").write_text("query\tsong\node.wav\t05.mid\ntext.wav\t05.mid\n")
    result = hanauta("bench", "load", tmp_path, "--library", library, "--count", 20, "--json")
    report = json.loads(result.stdout)
    assert report["songs"] == len(tunes) - 1
    assert (report["together"]["queries"], report["together"]["errors"]) == (20, 10)
    assert "served_s" in report["together"]
    assert result.exit_code == 1
    assert "added-under-load" not in hanauta("list", "--library", library).stdout
