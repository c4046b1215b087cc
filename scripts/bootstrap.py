"""Install assa-xl, with nothing but Python. An old Python must get far enough in this file to be told that it is old.

run [OPTIONS]    install in .venv, and project a first workbook
test [OPTIONS]   install in .venv, and run the tests
dev              install in .venv, with the tools for development
excel            on Windows: install in the user's folder, connect the buttons, and make a first workbook
check            say why this Python will not do for `excel`, if it will not
"""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS, LIBRARY = ("Scripts", "Lib") if os.name == "nt" else ("bin", "lib")
BOOK, BOOK_WITH_BUTTONS = "my-model.xlsx", "My model.xlsm"
MODEL = ("--model", "sa2025")
NOT_INSTALLED = """
assa-xl was not installed. The lines above give the reason.
- If they mention a connection, a proxy or a certificate, check the internet, or ask your IT department to allow pip.
- If they mention access, close Excel and try again.
- If they mention versions, a library is not ready for this Python. Install 64-bit Python 3.13 in its place."""


def unsuitable(for_buttons: bool = False) -> str | None:
    """Where llvmlite has no wheel, pip would try to compile it."""
    this = f"{sys.executable} is"
    if sys.version_info < (3, 11):  # noqa: UP036
        return f"{this} Python {sys.version_info[0]}.{sys.version_info[1]}, and assa-xl needs 3.11 or later."
    if sys.maxsize < 2**32:
        return f"{this} a 32-bit Python, and assa-xl needs a 64-bit one, even with 32-bit Excel."
    if sys.platform == "darwin" and platform.machine() == "x86_64" and sys.version_info >= (3, 14):
        return f"{this} too new: on an Intel Mac, assa-xl needs Python 3.11, 3.12 or 3.13."
    if sysconfig.get_platform() == "win-arm64" and sys.version_info < (3, 13):
        return f"{this} for ARM, where assa-xl needs Python 3.13 or later."
    if for_buttons and "WindowsApps" in sys.base_prefix:
        return f"{this} the Microsoft Store's Python, which cannot serve Excel's buttons."
    return None


def require(for_buttons: bool = False) -> None:
    reason = unsuitable(for_buttons)
    if reason:
        sys.exit(reason)


def python(environment: Path, *arguments: str, folder: Path | None = None) -> int:
    """Runs a module of the environment's, never one that happens to be in the current folder."""
    command = [str(environment / PROGRAMS / "python"), "-P", "-m", *arguments]
    return subprocess.run(command, cwd=folder, check=False).returncode


def works(environment: Path, for_buttons: bool) -> bool:
    probe = f"import pip, runpy; runpy.run_path({__file__!a})['require']({for_buttons})"
    try:
        return not subprocess.run([environment / PROGRAMS / "python", "-c", probe], capture_output=True).returncode
    except OSError:
        return False


def install(environment: Path, *what: str, for_buttons: bool = False) -> None:
    """An environment left half made, or whose Python has been removed or will not do, is made again."""
    if not works(environment, for_buttons):
        if (environment / "pyvenv.cfg").exists():
            for part in (PROGRAMS, LIBRARY):
                shutil.rmtree(environment / part, ignore_errors=True)
        elif environment.exists() and any(environment.iterdir()):
            sys.exit(f"assa-xl is installed in {environment}, but that holds other files. Rename it, and try again.")
        venv.create(environment, with_pip=True)
    if python(environment, "pip", "install", "--disable-pip-version-check", "--only-binary=:all:", *what, folder=ROOT):
        sys.exit(NOT_INSTALLED)


def install_here(extras: str = "") -> Path:
    require()
    environment = ROOT / ".venv"
    print("Installing assa-xl in .venv ...", flush=True)
    install(environment, "--quiet", "--editable", f".{extras}")
    # pip records this folder in UTF-8, which older Pythons read in the code page of Windows. A relative path is ASCII.
    for record in environment.glob("Lib/site-packages/*assa_xl.pth"):
        record.write_text(os.path.relpath(ROOT, record.parent), "ascii")
    return environment


def install_for_excel() -> int:
    """Outside this folder, which is a download and may be deleted."""
    require(for_buttons=True)
    environment, book = Path.home() / "assa-xl", Path.home() / BOOK_WITH_BUTTONS
    print(f"Installing assa-xl in {environment}. This needs the internet, and takes a few minutes.", flush=True)
    install(environment, ".", for_buttons=True)
    print("\nConnecting the buttons ...", flush=True)
    unconnected = python(environment, "assa_xl", "setup")
    if book.exists():
        print(f"{book} is already there, and was left as it is.")
    elif python(environment, "assa_xl", "new", str(book), *MODEL):
        sys.exit("assa-xl is installed, but could not make a workbook.")
    print(f"\nassa-xl is installed. Your workbook is {book}")
    if unconnected:
        print("Its buttons are NOT ready: the lines above say why. Put that right, and run this installer again.")
    else:
        print("Close Excel if it is open. Then open the workbook, and press Enable Content.")
    print(f'Where the manual says assa-xl, type "{environment / PROGRAMS / "assa-xl"}"')
    return unconnected


def alone() -> None:
    """A second double-click must not install over the first. Windows frees the lock however this process ends."""
    if sys.platform != "win32":
        sys.exit("This installer is for Windows. Elsewhere, use: python3 scripts/bootstrap.py run")
    else:
        import msvcrt

        lock = os.open(Path(tempfile.gettempdir(), "assa-xl-installer.lock"), os.O_CREAT | os.O_RDWR)
        try:
            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        except OSError:
            sys.exit("assa-xl is already being installed, in another window.")


def main(job: str = "", *rest: str) -> int:
    if job == "run":
        environment = install_here()
        status = 0 if Path(BOOK).exists() else python(environment, "assa_xl", "new", BOOK, *MODEL)
        return status or python(environment, "assa_xl", "run", BOOK, *rest)
    if job == "test":
        environment = install_here("[test]")
        os.environ["PYTHONUTF8"] = "1"  # the tests' own text files, whatever the code page of Windows
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has a worker already
        workers = ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile", "--no-loadscope-reorder")
        return python(environment, "pytest", *workers, *rest, folder=ROOT)
    if job == "dev":
        install_here("[dev]")
        return 0
    if job == "excel":
        alone()
        return install_for_excel()
    if job == "check":
        reason = unsuitable(for_buttons=True)
        if reason:
            print(reason)
        return 1 if reason else 0
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        sys.exit(main(*sys.argv[1:]))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"assa-xl was not installed: {error}\nYour IT department may have to allow Python to run there.")
