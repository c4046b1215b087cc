"""The README's first command on Windows Python, and what it installs. Only `.ci/windows` runs these."""

import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from tests.books import line, read_export
from tests.legacy.replay.small import small_book
from tests.library_rows import add_library_rows, assert_library_rows
from tests.windows import wine


def compiled():
    """Machine code, or the reason why there is none."""
    return list((wine.DRIVE / "compiled").glob("model-*.bin"))


@pytest.fixture(scope="module")
def first():
    folder = wine.download(wine.DRIVE / "Zoë Müller" / "assa xl")
    for _ in range(2):
        ran = wine.run(wine.PYTHON, r"scripts\bootstrap.py", "run", "--csv", "first.csv", folder=folder, seconds=1200)
        assert ran.status == 0, ran.out + ran.err
        unstarted = [path for path in compiled() if wine.NOT_STARTED.search(path.read_bytes())]
        if not unstarted:
            break
        unstarted[0].unlink()
    return SimpleNamespace(folder=folder, ran=ran, programs=folder / ".venv" / "Scripts")


@pytest.fixture
def windows(first, tmp_path):
    """Runs the installed command, away from its source."""
    return lambda *arguments: wine.run(first.programs / "assa-xl.exe", *arguments, folder=tmp_path)


def assert_same(export, expected):
    assert len(expected) > 1000
    assert export == pytest.approx(expected, rel=1e-9, abs=1e-9)


def test_the_first_command_loads_the_fast_form_and_gives_the_numbers_of_linux(first, command, tmp_path):
    assert "slower form" not in first.ran.err, [path.read_bytes()[-2000:] for path in compiled()]
    assert compiled()
    command("new", tmp_path / "linux.xlsx", "--model", "sa2025")
    expected = command("run", tmp_path / "linux.xlsx", "--csv", "-").export
    assert_same(read_export((first.folder / "first.csv").read_text("utf-8-sig")), expected)


def test_the_installed_command_saves_a_workbook_with_formulas_of_the_users(windows, command, book):
    add_library_rows(book)
    options = ("--to", 1995, "--set", "Assumptions!C27=900", "--csv", "-")
    expected = command("run", book, "--no-save", *options).export
    assert_same(windows("run", book, *options).export, expected)
    assert_library_rows(book, range(1985, 1996))


@contextmanager
def held_open(path, sharing):
    """By another program. Excel lets others read a file, and some programs let them do nothing."""
    code = (
        "import sys, _winapi as w;"
        f"w.CreateFile(sys.argv[1], w.GENERIC_READ | w.GENERIC_WRITE, {sharing}, 0, w.OPEN_EXISTING, 0, 0);"
        "print('held', flush=True); sys.stdin.read()"
    )
    holder = ["timeout", "120", *wine.command_line(wine.PYTHON, "-c", code, path)]
    with subprocess.Popen(holder, env=wine.environment(), stdin=-1, stdout=-1, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline().strip() == b"held"
        yield


@pytest.mark.parametrize(("suffix", "sharing"), [(".xlsx", 1), (".xlsx", 0), (".csv", 1)])
def test_a_locked_file_is_named_and_no_file_changes(windows, book, suffix, sharing):
    export, locked = book.with_suffix(".csv"), book.with_suffix(suffix)
    export.write_text("mine")
    before = {path: path.read_bytes() for path in book.parent.iterdir()}
    with held_open(locked, sharing):
        ran = windows("run", book, "--to", 1987, "--set", "Assumptions!C27=900", "--csv", export)
    assert (ran.status, locked.name in ran.err) == (2, True), ran.err
    assert {path: path.read_bytes() for path in book.parent.iterdir()} == before


def test_aggregate_expands_a_wildcard(windows, command, new_book, tmp_path):
    books = [tmp_path / f"{province}.xlsm" for province in ("EC", "KZ")]
    for book in books:
        book.write_bytes(new_book(".xlsm", "--province", book.stem))
        assert command("run", book, "--to", 1995).status == 0
    assert_same(windows("aggregate", "*.xlsm", "--csv", "-").export, command("aggregate", *books, "--csv", "-").export)


def test_a_replay(windows, tmp_path):
    original = small_book(tmp_path / "original é.xlsm", cells={"C1": ("=HARMEAN(1,4,4)", 2)})
    ran = windows("replay", original, "--set", "Growth=20%", "--to", 1995, "--csv", "-")
    assert "4 of 4 formulas agree" in ran.err
    expected = {year: 1000 * 1.2 ** (year - 1985) for year in range(1985, 1996)}
    assert line(ran.export, "population") == pytest.approx(expected)


def test_clicks_through_xlwings_and_pywin32(first, new_book, tmp_path):
    book = tmp_path / "model.xlsm"
    book.write_bytes(new_book(".xlsm", "--model", "assa2002"))
    ran = wine.run(first.programs / "python.exe", "-m", "tests.windows.clicks", book, folder=first.folder)
    assert (ran.status, ran.out.split()[-1:]) == (0, ["passed"]), ran.out + ran.err
