"""What stands between the network and the page: it lets in only this machine's browser, on this server's own page."""

from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any

from thermoflow.app.state.files import LARGEST_UPLOAD

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

_LARGEST_BODY = LARGEST_UPLOAD + 100_000  # a form wraps its files
# Vue compiles its templates in the browser, so scripts cannot be held tighter than to this server.
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; font-src 'self' data:; connect-src 'self' ws://{host}; "
    "object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Guard:
    """ASGI middleware. Another site's page could otherwise reach a server on loopback through the user's browser."""

    def __init__(self, app: Callable[[Message, Receive, Send], Awaitable[None]], port: int) -> None:
        self.app = app
        ports = [f":{port}", ""] if port == 80 else [f":{port}"]
        self._hosts = {name + ending for name in ("127.0.0.1", "localhost") for ending in ports}

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        headers: dict[str, str] = {}
        for key, value in ((key.decode("latin-1"), value.decode("latin-1").lower()) for key, value in scope["headers"]):
            headers[key] = f"{headers[key]}, {value}" if key in headers else value
        if refusal := self._refusal(headers):
            return await _refuse(scope, send, *refusal)

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = _POLICY.format(host=headers["host"]).encode()
                added = [(b"content-security-policy", policy), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message.get("headers", ()), *added]
            await send(message)

        await self.app(scope, receive, send_with_policy)

    def _refusal(self, headers: dict[str, str]) -> tuple[int, str] | None:
        if (host := headers.get("host")) not in self._hosts:
            return 403, f"The workbench answers only as http://{min(self._hosts)}/."
        # A link from elsewhere may open the page. Nothing else from elsewhere may ask for anything.
        foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        linked = headers.get("sec-fetch-dest") == "document"
        if headers.get("origin", f"http://{host}") != f"http://{host}" or (foreign and not linked):
            return 403, "The workbench answers only its own page."
        # The server reads no more of a body than its stated length.
        if "transfer-encoding" in headers:
            return 411, "An upload must state its length."
        if int(headers.get("content-length", 0)) > _LARGEST_BODY:
            return 413, f"An upload may have at most {LARGEST_UPLOAD // 10**6} MB."
        return None


async def _refuse(scope: Message, send: Send, status: int, reason: str) -> None:
    if scope["type"] == "websocket":
        return await send({"type": "websocket.close", "code": 1008})
    await send({"type": "http.response.start", "status": status, "headers": [(b"content-type", b"text/plain")]})
    await send({"type": "http.response.body", "body": reason.encode()})
