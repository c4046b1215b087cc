import errno
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError, PartlySavedError
from assa_xl.excel.xlsx import Package, Write, check_writable, saving, write_atomically, write_together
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
        write_together([Write(contested, b"new", False, contested.touch)])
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


def contents(folder):
    return {file: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}


@pytest.mark.parametrize("earlier", [True, False])
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_files_are_saved_together_whichever_call_fails(path, monkeypatch, step, error, earlier):
    export, real = path.with_name("export.csv"), getattr(os, step)
    if earlier:
        export.write_bytes(b"old")
    before = contents(path.parent)
    for fails in range(3 if step == "fsync" and earlier else 2):
        calls = (failing(error) if k == fails else real for k in count())
        monkeypatch.setattr(os, step, lambda *arguments, calls=calls: next(calls)(*arguments))
        with pytest.raises((InputError, KeyboardInterrupt)):
            write_together([Write(export, b"rows"), Write(path, b"new")])
        assert contents(path.parent) == before
    write_together([Write(export, b"rows"), Write(path, b"new")])
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == {export: b"rows", path: b"new"}


def test_a_file_that_cannot_be_put_back_is_named(path, monkeypatch):
    (export := path.with_name("export.csv")).write_bytes(b"old")
    calls = iter([os.replace, *[failing(OSError(errno.EIO, "Device fault"))] * 2])
    monkeypatch.setattr(os, "replace", lambda *arguments: next(calls)(*arguments))
    with pytest.raises(PartlySavedError, match=r"export\.csv has the new results.*1\.xlsx could not be saved"):
        write_together([Write(export, b"rows"), Write(path, b"new")])


def test_a_killed_save_leaves_the_original_and_is_cleared_up_but_a_live_one_is_not(path):
    code = (
        "import os, sys; from assa_xl.excel.xlsx import write_atomically;"
        "os.fsync = lambda file: (print(flush=True), input(), os._exit(9)); write_atomically(sys.argv[1], b'new')"
    )
    other, pipes = path.with_name("other.csv"), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, path], cwd=Path(__file__).parents[3], **pipes) as saver:
        saver.stdout.readline()
        write_atomically(other, b"new")
        assert len(list(path.parent.glob(".assa-xl-*.tmp"))) == 1
        saver.communicate(b"\n")
    assert (saver.returncode, path.read_bytes()) == (9, BASE)
    write_atomically(other, b"new")
    assert set(path.parent.iterdir()) == {path, other}


def test_what_another_computer_or_an_earlier_version_left_goes_when_it_is_old(path):
    ours = {path.with_name(f".assa-xl-{owner}0123456789ab.tmp") for owner in ("", "00000000-999999999-")}
    theirs = {path.with_name(name) for name in (".assa-xl-notes.tmp", "0123456789ab.tmp")}
    for file in ours | theirs:
        file.touch()
    write_atomically(path, b"new")
    assert set(path.parent.iterdir()) == {path, *ours, *theirs}
    for file in ours | theirs:
        os.utime(file, (1e9, 1e9))
    write_atomically(path, b"new")
    assert set(path.parent.iterdir()) == {path, *theirs}


@posix_only
def test_a_link_is_followed_and_permissions_are_kept(path):
    link = path.with_name("link.xlsx")
    link.symlink_to(path)
    path.chmod(0o640)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o640)
