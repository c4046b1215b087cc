"""Tell the buttons, outside any workbook, which Python to start."""

import csv
import locale
import ntpath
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


def _add_in() -> Path:
    roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    return roaming / "Microsoft" / "Excel" / "XLSTART" / "xlwings.xlam"


def _config() -> Path:
    return Path.home() / ".xlwings" / "xlwings.conf"


def record_interpreter() -> Path:
    """As a URL, which is ASCII and has no spaces. Not resolved: a link's target is outside the environment."""
    if _failure(sys.executable, "-E", "-P", "-c", "import assa_xl.cli.buttons"):
        raise refuse(sys.executable, "this Python finds assa-xl only from here. Install assa-xl into it with pip.")
    record = user_folder() / "python.txt"
    record.parent.mkdir(exist_ok=True)
    record.write_bytes(Path(sys.executable).as_uri().encode() + b"\n")
    return record


def _failure(python: str, *arguments: str) -> str | None:
    """The last line of what a Python says on failing, when started in its own folder as a button starts it."""
    try:
        ran = subprocess.run([python, *arguments], cwd=Path(python).parent, input=b"", capture_output=True, timeout=300)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    said = ran.stderr.decode(locale.getpreferredencoding(False), "replace").strip().splitlines()
    return (said or [f"status {ran.returncode}"])[-1] if ran.returncode else None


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
    installed, config = _add_in(), _config()
    if "WindowsApps" in sys.base_prefix and not installed.exists():
        why = "Windows hides what the Microsoft Store's Python writes in AppData, so Excel would not see the add-in."
        raise refuse(sys.executable, f"{why} Use Python from python.org, or copy {source} into {installed.parent}.")
    old = _read_settings(config)
    other = old.get("INTERPRETER_WIN") or old.get("INTERPRETER") or old.get("CONDA ENV")
    if not replace:
        ours = {os.path.normcase(path) for path in (sys.executable, _short(sys.executable))}
        if other and os.path.normcase(ntpath.expandvars(other)) not in ours:
            raise refuse(config, f"xlwings is set to use another Python, {other}. {_REPLACE}")
        if installed.exists() and installed.read_bytes() != addin:
            raise refuse(installed, f"another version of the xlwings add-in is installed. {_REPLACE}")
    new = {key: value for key, value in old.items() if not (replace and key.startswith("CONDA "))}
    new["INTERPRETER_WIN"] = _in_ascii(sys.executable)
    # With the workbook's folder on its path, xlwings fails on a OneDrive address that it cannot map to a folder.
    if replace or not (old or installed.exists()):
        new[_FOLDER_ON_PATH] = "False"
    settings = _encoded(new)
    yield from _install(installed, addin)
    yield from _install(config, settings)
    if new.get(_FOLDER_ON_PATH, "").lower() != "false":
        yield "For workbooks on OneDrive or SharePoint, untick Add workbook to PYTHONPATH on Excel's xlwings tab."


def check_excel() -> None:
    """Follow a click as far as it goes without Excel: from the add-in, through its settings, to Python's imports."""
    if not _add_in().is_file():
        raise refuse(
            _add_in(), "the add-in is gone. A virus scanner may have removed it: allow it, and run setup again."
        )
    python = ntpath.expandvars(_read_settings(_config()).get("INTERPRETER_WIN", ""))
    # xlwings hides a failure to import pywin32. On leaving in the usual way, it would end any Excel with no workbook.
    modules = "xlwings._xlwindows" if sys.platform == "win32" else "xlwings"
    code = f"import os,{modules},xlwings.utils,assa_xl.buttons.excel;xlwings.utils.read_user_config();os._exit(0)"
    if failure := _failure(python, "-B", "-c", code):
        raise refuse(python, f"this Python cannot load xlwings and assa-xl ({failure}). Install assa-xl again.")


def _in_ascii(path: str) -> str:
    """If possible. The add-in expands a variable, which keeps the accents in a user's name out of its settings."""
    home = os.environ.get("USERPROFILE", "")
    within = home and Path(path).is_relative_to(home)
    spellings = [path, f"%USERPROFILE%{os.sep}{Path(path).relative_to(home)}" if within else path, _short(path)]
    return next(filter(str.isascii, spellings), path)


def _short(path: str) -> str:
    """With the folders' short names, where the drive keeps them."""
    if sys.platform != "win32":
        return path
    import ctypes

    folder = ctypes.create_unicode_buffer(32_768)
    found = ctypes.windll.kernel32.GetShortPathNameW(os.path.dirname(path), folder, len(folder))
    return os.path.join(folder.value, os.path.basename(path)) if found else path


def _encoded(settings: dict[str, str]) -> bytes:
    """The add-in reads them in the system's code page, and xlwings in Python's, which is UTF-8 from Python 3.15."""
    code_page, lines = locale.getencoding(), []
    unreadable = refuse(sys.executable, "xlwings cannot read this path. Install in a folder with a plain name.")
    if sys.executable.encode(code_page, "replace").decode(code_page) != sys.executable:
        raise unreadable
    for key, value in settings.items():
        lines.append(f'"{key}","{value}"\r\n'.encode(code_page, "replace"))
        try:
            lines[-1].decode(locale.getpreferredencoding(False))
        except UnicodeDecodeError:
            theirs = refuse(_config(), f"xlwings cannot read the accents in the setting {key}. Remove that line.")
            raise (unreadable if key == "INTERPRETER_WIN" else theirs) from None
    return b"".join(lines)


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
