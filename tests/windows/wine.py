"""Programs of Windows, run from Linux in the Wine that `.ci/windows` prepares. Its Python is on no path."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from tests.books import Ran

REPOSITORY = Path(__file__).resolve().parents[2]
DRIVE = Path(os.environ["WINEPREFIX"], "drive_c")
PYTHON = DRIVE / "conda" / "python.exe"
HOME = DRIVE / "users" / os.environ["USER"]
CODE_PAGE = "cp1252"
# Wine, rarely, fails to start a process. Only that earns a second try.
NOT_STARTED = re.compile(rb"\[WinError 1359\]|Unable to create process")


def windows_path(path):
    return "C:\\" + "\\".join(path.relative_to(DRIVE).parts)


def environment(**more):
    """Without the settings of Linux's Python. Installations share compiled code, and compile only what they import."""
    own = ("PYTHON", "VIRTUAL_ENV", "ASSA_XL_", "PIP_FIND_LINKS")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    if "PIP_CERT" in kept:
        kept["PIP_CERT"] = f"Z:{kept['PIP_CERT']}"
    return kept | {"ASSA_XL_CACHE": r"C:\compiled", "PIP_COMPILE": "false"} | more


def command_line(*arguments):
    return ["wine", *(windows_path(each) if isinstance(each, Path) else str(each) for each in arguments)]


def run(*arguments, folder=DRIVE, seconds=300, **variables):
    """Through pipes, since Python does not start under Wine with a file of Linux's for its output."""
    options = {"cwd": folder, "env": environment(**variables), "input": b"\r\n", "timeout": seconds}
    for _ in range(2):
        done = subprocess.run(command_line(*arguments), capture_output=True, **options)
        if not (done.returncode and NOT_STARTED.search(done.stdout + done.stderr)):
            break
    return Ran(done.returncode, *(said.decode(CODE_PAGE, "replace") for said in (done.stdout, done.stderr)))


def download(folder):
    """The repository's files as they now stand, without what git ignores."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=REPOSITORY, text=True).split("\0"):
        if (REPOSITORY / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(REPOSITORY / name, folder / name)
    return folder
