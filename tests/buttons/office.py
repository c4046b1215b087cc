"""A LibreOffice of our own, with its own home folder, and a watchdog on every call."""

import json
import os
import signal
import subprocess
import sys
import threading
import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path

UNO_PYTHON = "/usr/bin/python3"
PATIENCE = 120  # seconds
LOCALE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop></item></oor:items>"""


def has_uno():
    return Path(UNO_PYTHON).exists() and not subprocess.run([UNO_PYTHON, "-c", "import uno"]).returncode


class Office:
    """Has the methods of desktop.Desktop."""

    def __init__(self, program, folder, locale="en-US", headless=True):
        if not has_uno():
            import pytest

            pytest.skip("LibreOffice's Python bridge is not installed")
        self.home, self.temporary, profile = folder / "home é x", folder / "temp é x", folder / "profile"
        for made in (self.home, self.temporary, profile / "user"):
            made.mkdir(parents=True)
        (profile / "user" / "registrymodifications.xcu").write_text(LOCALE.format(locale))
        self.environment = {**os.environ, "HOME": str(self.home), "TMPDIR": str(self.temporary), "LC_ALL": "C.UTF-8"}
        pipe = uuid.uuid4().hex
        arguments = [f"-env:UserInstallation={profile.as_uri()}", "--norestore", f"--accept=pipe,name={pipe};urp;"]
        arguments += ["--headless"] if headless else ["--nologo", "--nodefault"]
        self._office = subprocess.Popen([program, *arguments], env=self.environment, start_new_session=True)
        driver = [UNO_PYTHON, "-I", Path(__file__).with_name("desktop.py"), pipe]
        self._driver = subprocess.Popen(driver, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def set_up(self):
        command = [sys.executable, "-m", "assa_xl", "setup"]
        subprocess.run(command, env=self.environment, check=True, stdout=subprocess.DEVNULL)

    def __getattr__(self, method):
        return partial(self._call, method)

    def _call(self, *request):
        watchdog = threading.Timer(PATIENCE, self._driver.kill)
        watchdog.start()
        try:
            print(json.dumps(request), file=self._driver.stdin, flush=True)
            line = self._driver.stdout.readline()
        finally:
            watchdog.cancel()
        assert line, f"LibreOffice did not answer {request}"
        reply = json.loads(line)
        assert "error" not in reply, reply["error"]
        return reply["result"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._driver.kill()
        with suppress(BrokenPipeError):
            self._driver.communicate()
        with suppress(ProcessLookupError):
            os.killpg(self._office.pid, signal.SIGKILL)
        self._office.wait()
