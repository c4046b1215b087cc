"""Status 2 means that no file changed, and status 1 only that verify found differences."""

import errno
import io
import os
import sys
from pathlib import Path

import pytest

from assa_xl.cli import main
from assa_xl.excel.xlsx import saving
from assa_xl.jobs import books
from tests.books import cell_value


@pytest.fixture
def small(new_book, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.xlsx", "b.xlsx"):
        Path(name).write_bytes(new_book(".xlsx", "--model", "assa600"))
    return Path("a.xlsx")


def contents():
    return {file: file.read_bytes() for file in Path().iterdir()}


@pytest.mark.parametrize("arguments", ["run a.xlsx", "compare a.xlsx no-aids", "aggregate a.xlsx b.xlsx -o total.xlsx"])
@pytest.mark.parametrize("locked", [".csv", ".xlsx"])
def test_a_file_that_another_program_holds_leaves_every_file_as_it_was(small, command, monkeypatch, arguments, locked):
    def replace(source, target, real=os.replace):
        if Path(target).suffix == locked:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    Path("x.csv").write_text("earlier")
    monkeypatch.setattr(saving, "_REPLACE_PAUSES", ())
    monkeypatch.setattr(os, "replace", replace)
    before, ran = contents(), command(*arguments.split(), "--to", 1986, "--csv", "x.csv")
    assert (ran.status, contents() == before) == (2, True)
    assert f"{locked}: the file cannot be saved: it is open in another program" in ran.err


def broken(number):
    class Broken(io.RawIOBase):
        def writable(self):
            return True

        def write(self, data):
            if self.failed:
                return len(data)
            self.failed = True
            raise OSError(number, os.strerror(number))

        failed = False

    return io.TextIOWrapper(Broken(), write_through=True)


@pytest.mark.parametrize(("number", "status"), [(errno.EPIPE, 0), (errno.EINVAL, 0), (errno.ENOSPC, 3)])
def test_standard_output_that_fails_stops_no_save(small, monkeypatch, capsys, number, status):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", broken(number))
        assert main(["run", "a.xlsx", "--to", "1986", "--csv", "-"]) == status
    assert ("standard output is incomplete" in capsys.readouterr().err) == bool(status)
    assert cell_value(small, "CurrYear") == 1986


def test_a_closed_pipe_does_not_hide_differences(small, monkeypatch):
    Path("x.csv").write_text("indicator,group,sex,ages,year,value\npopulation,all,male,all,1986,5\n")
    monkeypatch.setattr(sys, "stdout", broken(errno.EPIPE))
    assert main(["verify", "a.xlsx", "--against", "x.csv"]) == 1


@pytest.mark.parametrize(("error", "words"), [(MemoryError(), "not enough memory"), (KeyError("x"), "KeyError: 'x'")])
def test_an_unexpected_failure_has_its_own_status_and_one_line(command, monkeypatch, error, words):
    def fail(path):
        raise error

    monkeypatch.setattr(books, "check", fail)
    monkeypatch.delenv("ASSA_XL_TRACEBACK", raising=False)
    ran = command("check", "a.xlsx")
    assert (ran.status, words in ran.err, ran.err.count("\n")) == (3, True, 1)
    monkeypatch.setenv("ASSA_XL_TRACEBACK", "1")
    assert "Traceback" in command("check", "a.xlsx").err
