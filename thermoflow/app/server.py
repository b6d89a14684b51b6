"""The web server, on loopback only."""

import errno
import os
import shutil
import socket
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from thermoflow.app import workers
from thermoflow.app.guard import Guard
from thermoflow.app.tab import Launch, Tab
from thermoflow.errors import InputError

USUAL_PORT = 8642
_MOST_CLOSED_TABS = 20
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="6" fill="#0072b2"/>'
    '<path d="M7 9h19l-5 14H7z" fill="none" stroke="#fff" stroke-width="3" stroke-linejoin="round"/></svg>'
)


def listen(port: int | None) -> socket.socket:
    """With no port given, a busy one is no reason to stop."""
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({os.strerror(error.errno or 0)})"
        if port is None:
            print(f"Port {USUAL_PORT} {cause}, so the workbench takes another.")
            return listen(0)
        raise InputError(f"Port {port} {cause}. Choose another with --port, or leave that out.") from None


class Tabs:
    """Each tab of the browser has its own session, and finds it again when it is reloaded."""

    def __init__(self, launch: Launch) -> None:
        self._launch, self._tabs = launch, dict[str, Tab]()
        self._folder = Path(tempfile.mkdtemp(prefix="thermoflow-app-"))

    def take(self, key: str) -> Tab:
        tab = self._tabs.pop(key, None) or Tab(self._launch, Path(tempfile.mkdtemp(dir=self._folder)))
        closed = [other for other, each in self._tabs.items() if each.on_scene is None]
        for other in closed[:-_MOST_CLOSED_TABS]:
            shutil.rmtree(self._tabs.pop(other).files.folder, ignore_errors=True)
        self._tabs[key] = tab
        return tab

    def close(self) -> None:
        for tab in self._tabs.values():
            tab.close()
        shutil.rmtree(self._folder, ignore_errors=True)


def serve(launch: Launch, listener: socket.socket, browse: bool) -> None:
    """Until it is interrupted."""
    workers.warm_up()
    # These load while the children's modules do.
    import uvicorn
    from fastapi import FastAPI
    from nicegui import Client, app, ui

    from thermoflow.app.page import page

    port, tabs = listener.getsockname()[1], Tabs(launch)
    address = f"http://127.0.0.1:{port}/"

    @ui.page("/")
    async def index(client: Client) -> None:
        page.add_assets()
        with suppress(TimeoutError):
            await client.connected(timeout=60)
            page.build(tabs.take(str(client.tab_id)), client)

    def announce() -> None:
        print(f"The workbench is at {address}\nStop it with Ctrl-C.", flush=True)
        if browse:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    app.on_startup(announce)
    app.on_shutdown(tabs.close)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="thermoflow",
        favicon=_ICON,
        language="en-US",
        binding_refresh_interval=None,
        reconnect_timeout=20,
        message_history_length=100,
        gzip_middleware_factory=None,
        tailwind=False,
        show_welcome_message=False,
    )
    settings = uvicorn.Config(
        Guard(site, port),
        log_level="error",
        proxy_headers=False,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    try:
        uvicorn.Server(settings).run([listener])
    finally:
        tabs.close()
