import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package, check_writable, saving, write_atomically
from tests.excel.xlsx.samples import BASE, written

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")


@pytest.fixture
def path(tmp_path):
    file = tmp_path / "modèle 1.xlsx"
    file.write_bytes(BASE)
    return file


def failing(error):
    def fail(*arguments):
        raise error

    return fail


def test_a_package_can_be_saved_again_and_again(path):
    package = Package.open(path)
    for number in (1, 2):
        package.write([Block("Data", 1, 1, [[number]])])
        package.save(path)
        assert Package.open(path).values("Data")[1, 1] == number
    assert list(path.parent.iterdir()) == [path]


def test_a_file_that_changed_meanwhile_is_kept(path):
    package, theirs = Package.open(path), written(BASE, Block("Data", 1, 1, [[1]]))
    path.write_bytes(theirs)
    package.save(path.with_name("copy.xlsx"))
    with pytest.raises(InputError, match="changed since it was read"):
        package.save(path.parent / ".." / path.parent.name / path.name)
    assert path.read_bytes() == theirs


def test_a_name_that_excel_would_not_open_is_refused(path):
    with pytest.raises(InputError, match=r"ends in \.xlsx"):
        Package.open(path).save(path.with_suffix(".xlsm"))


@pytest.mark.parametrize(("marker", "program"), [("~${}", "Excel"), (".~lock.{}#", "LibreOffice")])
def test_an_open_file_is_refused(path, marker, program):
    path.with_name(marker.format(path.name)).touch()
    with pytest.raises(InputError, match=f"open in {program}.*can be deleted"):
        write_atomically(path, b"new")
    assert path.read_bytes() == BASE


def test_a_read_only_file_is_refused(path):
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(path, b"new")
    assert path.read_bytes() == BASE


def test_the_place_must_be_a_file_in_a_folder(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        check_writable(tmp_path / "none" / "a.csv")
    with pytest.raises(InputError, match="not a file"):
        check_writable(tmp_path)


@pytest.mark.parametrize("hard_links", [True, False])
def test_without_overwrite_only_a_new_file_is_written(path, monkeypatch, hard_links):
    if not hard_links:
        monkeypatch.setattr(os, "link", failing(OSError(errno.EPERM, "no links")))
    new, contested = path.with_name("new.csv"), path.with_name("contested.csv")
    write_atomically(new, b"new", overwrite=False)
    with pytest.raises(InputError, match="already exists"):
        Package.open(path).save(path, overwrite=False)
    with pytest.raises(InputError, match="already exists"):
        write_atomically(contested, b"new", overwrite=False, last_check=contested.touch)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == {path: BASE, new: b"new", contested: b""}


@pytest.mark.parametrize(
    ("step", "error", "raised", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space"), InputError, "disk is full"),
        ("fsync", OSError(errno.EIO, "Device fault"), InputError, "Device fault"),
        ("replace", PermissionError(errno.EACCES, "Denied"), InputError, "open in another program"),
        ("fsync", KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failure_leaves_the_folder_as_it_was(path, monkeypatch, step, error, raised, message):
    monkeypatch.setattr(saving, "_REPLACE_PAUSES", (0,))
    monkeypatch.setattr(os, step, failing(error))
    with pytest.raises(raised, match=message):
        write_atomically(path, b"new")
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == BASE


def test_a_process_that_dies_leaves_the_original(path):
    code = (
        "import os, sys; from assa_xl.excel.xlsx import write_atomically;"
        "os.fsync = lambda file: os._exit(9); write_atomically(sys.argv[1], b'new')"
    )
    assert subprocess.run([sys.executable, "-c", code, path], cwd=Path(__file__).parents[3]).returncode == 9
    assert path.read_bytes() == BASE


@posix_only
def test_a_link_is_followed_and_permissions_are_kept(path):
    link = path.with_name("link.xlsx")
    link.symlink_to(path)
    path.chmod(0o640)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o640)
