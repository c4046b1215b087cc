"""Tell the buttons, outside any workbook, which Python to start."""

import csv
import locale
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from assa_xl.errors import refuse

_REPLACE = "To replace it, keeping a copy, run assa-xl setup --replace-xlwings."
_FOLDER_ON_PATH = "ADD_WORKBOOK_TO_PYTHONPATH"


def user_folder() -> Path:
    return Path.home() / ".assa-xl"


def record_interpreter() -> Path:
    """As a URL, which is ASCII and has no spaces. Not resolved: a link's target is outside the environment."""
    probe = [sys.executable, "-E", "-P", "-c", "import assa_xl.cli.buttons"]
    if subprocess.run(probe, capture_output=True).returncode:
        raise refuse(sys.executable, "this Python finds assa-xl only from here. Install assa-xl into it with pip.")
    record = user_folder() / "python.txt"
    record.parent.mkdir(exist_ok=True)
    record.write_bytes(Path(sys.executable).as_uri().encode() + b"\n")
    return record


def has_libreoffice() -> bool:
    folders = [Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice"), Path("/Applications/LibreOffice.app")]
    return any(map(shutil.which, ("soffice", "libreoffice"))) or any(map(Path.is_dir, folders))


def has_excel() -> bool:
    if sys.platform != "win32":
        return False
    import winreg

    try:
        winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, "Excel.Application").Close()
    except OSError:
        return False
    return True


def connect_excel(replace: bool) -> Iterator[str]:
    """Install the xlwings add-in and point it at this Python, saying what changed. A refusal changes nothing."""
    xlwings = find_spec("xlwings")
    if not xlwings or not xlwings.origin:
        raise refuse("Excel", "the xlwings package is missing. Install assa-xl again.")
    source = Path(xlwings.origin).parent / "addin" / "xlwings.xlam"
    if not source.is_file():
        raise refuse(source, "the xlwings add-in is missing. A virus scanner may have removed it.")
    addin = source.read_bytes()
    roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    installed = roaming / "Microsoft" / "Excel" / "XLSTART" / "xlwings.xlam"
    config = Path.home() / ".xlwings" / "xlwings.conf"
    if "WindowsApps" in sys.base_prefix and not installed.exists():
        why = "Windows hides what the Microsoft Store's Python writes in AppData, so Excel would not see the add-in."
        raise refuse(sys.executable, f"{why} Use Python from python.org, or copy {source} into {installed.parent}.")
    old = _read_settings(config)
    other = old.get("INTERPRETER_WIN") or old.get("INTERPRETER") or old.get("CONDA ENV")
    if not replace:
        if other and os.path.normcase(other) != os.path.normcase(sys.executable):
            raise refuse(config, f"xlwings is set to use another Python, {other}. {_REPLACE}")
        if installed.exists() and installed.read_bytes() != addin:
            raise refuse(installed, f"another version of the xlwings add-in is installed. {_REPLACE}")
    new = {key: value for key, value in old.items() if not (replace and key.startswith("CONDA "))}
    new["INTERPRETER_WIN"] = sys.executable
    # With the workbook's folder on its path, xlwings fails on a OneDrive address that it cannot map to a folder.
    if replace or not (old or installed.exists()):
        new[_FOLDER_ON_PATH] = "False"
    try:
        settings = "".join(f'"{key}","{value}"\r\n' for key, value in new.items()).encode(locale.getencoding())
    except UnicodeEncodeError:
        raise refuse(sys.executable, "xlwings cannot read this path. Install in a folder with a plain name.") from None
    yield from _install(installed, addin)
    yield from _install(config, settings)
    if new.get(_FOLDER_ON_PATH, "").lower() != "false":
        yield "For workbooks on OneDrive or SharePoint, untick Add workbook to PYTHONPATH on Excel's xlwings tab."


def _read_settings(config: Path) -> dict[str, str]:
    """The add-in reads the file in the system's code page, and takes the first line with a key."""
    settings: dict[str, str] = {}
    if config.exists():
        for row in csv.reader(config.read_text(locale.getencoding(), "replace").splitlines()):
            if len(row) > 1:
                settings.setdefault(row[0].upper(), row[1])
    return settings


def _install(path: Path, content: bytes) -> Iterator[str]:
    """Copies go to our own folder, because Excel opens every file in XLSTART."""
    if path.exists():
        if path.read_bytes() == content:
            return
        copies = user_folder() / "replaced"
        copies.mkdir(parents=True, exist_ok=True)
        copy = copies / f"{len(list(copies.iterdir())) + 1}-{path.name}"
        shutil.copyfile(path, copy)
        yield f"Kept a copy of {path} as {copy}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    yield f"Wrote {path}"
