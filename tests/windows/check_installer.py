"""A double-click on the installer. Only `.ci/windows` runs these."""

import shutil
import zipfile

import pytest

from tests.windows import wine

INSTALLER = "Install on Windows.cmd"
BOOK, INSTALLED = wine.HOME / "My model.xlsm", wine.HOME / "assa-xl"


@pytest.fixture
def folder(tmp_path):
    return wine.download(tmp_path / "Zoë's R&D (1)!")


def double_click(folder, **variables):
    """With Explorer's command line, whose quotes Wine would escape if they came from Linux."""
    explorer = 'import subprocess, sys; sys.exit(subprocess.call(f\'cmd /c ""{sys.argv[1]}" "\'))'
    ran = wine.run(wine.PYTHON, "-c", explorer, folder / INSTALLER, seconds=1200, **variables)
    assert "Press any key" in ran.out, ran.out + ran.err
    return ran


def test_inside_a_zip_file_it_says_to_extract(tmp_path):
    shutil.copy(wine.REPOSITORY / INSTALLER, tmp_path)
    ran = double_click(tmp_path)
    assert (ran.status, "Extract All" in ran.out) == (1, True)


@pytest.fixture
def store_stub(tmp_path):
    """A python.exe that is not Python and fails, as the one that points to the Microsoft Store does."""
    (tmp_path / "WindowsApps").mkdir()
    shutil.copy(wine.DRIVE / "windows/system32/hostname.exe", tmp_path / "WindowsApps/python.exe")
    return wine.windows_path(tmp_path / "WindowsApps")


def test_without_python_it_says_how_to_get_it(folder, store_stub):
    ran = double_click(folder, WINEPATH=store_stub)
    assert (ran.status, "python.org" in ran.out) == (1, True)
    assert not INSTALLED.exists()


def test_it_installs_without_excel_and_then_again_with_it(folder, store_stub):
    usual = wine.HOME / "AppData/Local/Programs/Python/Python311"
    usual.parent.mkdir(parents=True)
    usual.symlink_to(wine.PYTHON.parent)
    ran = double_click(folder, WINEPATH=store_stub)
    assert (ran.status, "NOT ready" in ran.out) == (1, True), ran.out + ran.err
    with zipfile.ZipFile(BOOK) as made:
        assert "xl/vbaProject.bin" in made.namelist()

    BOOK.write_bytes(b"a year's work")
    assert wine.run("reg", "add", r"HKCR\Excel.Application", "/f").status == 0
    ran = double_click(folder, WINEPATH=wine.windows_path(wine.PYTHON.parent))
    assert (ran.status, "Enable Content" in ran.out) == (0, True), ran.out + ran.err
    assert BOOK.read_bytes() == b"a year's work"
    assert zipfile.is_zipfile(wine.HOME / "AppData/Roaming/Microsoft/Excel/XLSTART/xlwings.xlam")

    shutil.rmtree(folder)
    ran = wine.run(INSTALLED / "Scripts/assa-xl.exe", "new", folder.with_name("later.xlsx"), "--model", "assa600")
    assert ran.status == 0, ran.err

    # As from Python 3.15, xlwings then reads its settings, which name the user's folder, as UTF-8.
    ran = wine.run(INSTALLED / "Scripts/python.exe", "-c", "import xlwings", PYTHONUTF8="1")
    assert ran.status == 0, ran.err
