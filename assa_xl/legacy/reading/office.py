"""The formulas of an .xls, by way of a copy that LibreOffice saves as .xlsx."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package

TIMEOUT_SECONDS = 180
_SETTINGS = (
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Common/Security/Scripting", "MacroSecurityLevel", "3"),
    ("Calc/Filter/Import/VBA", "Load", "false"),
    ("Calc/Content/Update", "Link", "1"),  # never
)


class OfficeError(Exception):
    """The message completes "the formulas could not be read, because ..."."""


def find_office() -> str | None:
    """Not in the current folder, where Windows would look first and where a stranger's files may lie."""
    programs = (os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)"))
    folders = [*os.get_exec_path(), *(os.path.join(root, "LibreOffice", "program") for root in programs if root)]
    folders.append("/Applications/LibreOffice.app/Contents/MacOS")
    names = ("soffice.com", "soffice.exe") if sys.platform == "win32" else ("soffice", "libreoffice")
    paths = (os.path.join(folder, name) for folder in folders if os.path.isabs(folder) for name in names)
    return next(filter(None, map(shutil.which, paths)), None)


def as_xlsx(data: bytes, label: str) -> Package:
    program = find_office()
    if program is None:
        raise OfficeError("reading the formulas of an .xls needs LibreOffice, which is not installed")
    with tempfile.TemporaryDirectory(prefix="assa-xl-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        copy = folder / "copy.xls"
        copy.write_bytes(data)
        profile = f"-env:UserInstallation={_profile(folder).as_uri()}"
        _run([program, profile, "--headless", "--norestore", "--convert-to", "xlsx", "--outdir", name, str(copy)])
        try:
            return Package.from_bytes(copy.with_suffix(".xlsx").read_bytes(), label)
        except (OSError, InputError):
            raise OfficeError("LibreOffice could not read the file") from None


def _profile(folder: Path) -> Path:
    """Its own, so that an open LibreOffice is left alone, with macros and the updating of links switched off."""
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
        for path, name, value in _SETTINGS
    )
    user = folder / "profile" / "user"
    user.mkdir(parents=True)
    text = f'<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
    (user / "registrymodifications.xcu").write_text(text, encoding="utf-8")
    return user.parent


def _run(command: list[str]) -> None:
    quiet = subprocess.DEVNULL
    try:
        process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
    except OSError as error:
        raise OfficeError(f"LibreOffice could not be started ({error.strerror})") from None
    try:
        process.wait(TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise OfficeError(f"LibreOffice did not finish reading the file in {TIMEOUT_SECONDS} seconds") from None
    finally:
        if process.poll() is None:
            _stop(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """`soffice` is only a launcher, so its children must go too."""
    if sys.platform == "win32":
        taskkill = Path(os.environ["SYSTEMROOT"], "System32", "taskkill.exe")
        subprocess.run([taskkill, "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    else:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
