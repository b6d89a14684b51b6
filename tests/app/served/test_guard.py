"""Forged headers, sent to the server that these tests start on loopback."""

from contextlib import closing
from http.client import HTTPConnection

import pytest

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}


def status(server, path, headers, method="GET"):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=30)) as connection:
        connection.request(method, path, headers={key: text.format(server.port) for key, text in headers.items()})
        return connection.getresponse().status


@pytest.mark.parametrize(("path", "more", "accepted"), [("/favicon.ico", {}, 200), (SOCKET, UPGRADE, 101)])
def test_only_its_own_host_and_origin_are_let_in(server, path, more, accepted):
    for own in ({"Origin": "http://127.0.0.1:{}"}, {"Host": "localhost:{}", "Origin": "http://localhost:{}"}):
        assert status(server, path, more | own) == accepted
    for forged in (
        {"Host": "rebound.example:{}"},
        {"Host": "rebound.example:{}", "Origin": "http://rebound.example:{}"},
        {"Host": "127.0.0.1.rebound.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    ):
        assert status(server, path, more | forged) == 403, forged


def test_an_upload_is_refused_by_its_length_before_it_is_read(server):
    path = "/_nicegui/client/none/upload/1"
    assert status(server, path, {"Content-Length": "6000000"}, "POST") == 413
    assert status(server, path, {"Transfer-Encoding": "chunked"}, "POST") == 411
