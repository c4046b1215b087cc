import gc
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

gc.set_threshold(100_000)  # workbooks are millions of small objects


@pytest.fixture(scope="session")
def shared():
    """The reference data, which belongs to others and is kept outside the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data is not at ../shared/data")
    return folder


@dataclass
class LibreOffice:
    program: str
    profile: Path

    @property
    def command(self):
        return [self.program, f"-env:UserInstallation={self.profile.as_uri()}", "--headless", "--norestore"]

    def convert(self, path, kind, folder):
        arguments = ["--convert-to", kind, "--outdir", str(folder), str(path)]
        subprocess.run(self.command + arguments, check=True, capture_output=True, timeout=300)
        return Path(folder) / f"{Path(path).stem}.{kind.split(':')[0]}"


@pytest.fixture(scope="session")
def soffice(tmp_path_factory):
    program = shutil.which("soffice")
    if not program:
        pytest.skip("LibreOffice is not installed")
    return LibreOffice(program, tmp_path_factory.mktemp("libreoffice"))


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs assa-xl in this process."""
    from assa_xl.cli import main
    from tests.books import Ran

    monkeypatch.setenv("ASSA_XL_TRACEBACK", "1")

    def run(*arguments):
        capsys.readouterr()
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def new_book(tmp_path_factory):
    """The bytes of what `assa-xl new` makes, by suffix and options."""
    from assa_xl.cli import main

    @cache
    def made(suffix, *options):
        path = tmp_path_factory.mktemp("new") / f"book{suffix}"
        assert main(["new", str(path), *options]) == 0
        return path.read_bytes()

    return made


@pytest.fixture
def book(new_book, tmp_path):
    """A new ASSA2002 lite workbook."""
    path = tmp_path / "my model é.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "assa2002"))
    return path


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty user's folder in place of the real one, which Windows finds by other variables."""
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("APPDATA", raising=False)
    return tmp_path
