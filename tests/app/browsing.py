"""Starting the workbench and a browser on it. The tests and the benchmark share this."""

import os
import re
import shutil
import subprocess
import sys

# Without these, Chromium keeps calling home.
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
LAPTOP = {"width": 1366, "height": 768}


def chromium():
    return next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


def start_browser(playwright):
    return playwright.chromium.launch(executable_path=chromium(), args=_QUIET)


class Server:
    """THERMOFLOW_INSTALLED names the command of another installation, such as a wheel's, to take this one's place."""

    def __init__(self, folder, *arguments):
        installed = os.environ.get("THERMOFLOW_INSTALLED")
        command = [installed] if installed else [sys.executable, "-m", "thermoflow"]
        self.log = folder / "server.log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*command, "app", *arguments, "--port", "0", "--no-browser"],
                cwd=folder,
                env=os.environ | {"THERMOFLOW_DEBUG": "1", "TMPDIR": str(folder)},
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        found = re.search(r"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        assert found, self.log.read_text()
        self.address, self.port = found[0], int(found[1])

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=20)
